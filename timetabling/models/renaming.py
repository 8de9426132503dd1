from django.db import models

from timetabling.models.institution import Institution
from timetabling.models.term import Term


class Renaming(models.Model):
    """Codes of one kind that changed at one moment. It names no record, as what is published outlives a record."""

    institution = models.ForeignKey(Institution, models.CASCADE, "+")
    term = models.ForeignKey(Term, models.CASCADE, "renamings", null=True)  # empty for rooms and teachers
    kind = models.CharField(max_length=10)
    codes = models.JSONField()  # {former: new}
    only_noted = models.BooleanField(default=False)  # the records came under their new codes, so none was renamed

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind}: {self.codes}"
