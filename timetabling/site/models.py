from django.conf import settings
from django.db import models

CLAIM_LENGTH = 255


class Identity(models.Model):
    """Who an account is at the OpenID provider. Names and addresses change hands there; the subject does not."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+")
    issuer = models.TextField()
    subject = models.CharField(max_length=CLAIM_LENGTH)
    verified_address = models.EmailField(blank=True)  # in lower case, as of the last sign-in
    given_groups = models.ManyToManyField("auth.Group", "+")  # by a claim, and so not by a person

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="timetabling_identity_subject")]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"
