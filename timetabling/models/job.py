from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from timetabling.models.institution import Department, Institution


class Job(models.Model):
    """A person holds a group's permissions, but only in one institution, or in one of its departments."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+", verbose_name=_("person"))
    group = models.ForeignKey(
        "auth.Group",
        models.CASCADE,
        "+",
        verbose_name=_("role"),
        help_text=_("The group whose permissions they have there. Do not also make them a member of it."),
    )
    institution = models.ForeignKey(Institution, models.CASCADE, "jobs", verbose_name=_("institution"))
    department = models.ForeignKey(
        Department,
        models.CASCADE,
        "jobs",
        null=True,
        blank=True,
        verbose_name=_("department"),
        help_text=_("Empty: the whole institution."),
    )

    class Meta:
        verbose_name = _("job")
        verbose_name_plural = _("jobs")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["user", "group", "department"],
                name="timetabling_job_once_in_department",
                violation_error_message=_("They have this job already."),
            ),
            models.UniqueConstraint(
                fields=["user", "group", "institution"],
                condition=Q(department=None),
                name="timetabling_job_once_in_institution",
                violation_error_message=_("They have this job already."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.user.get_username()}: {self.group}, {self.department or self.institution}"

    def clean(self) -> None:
        if self.department and self.institution_id and self.department.institution_id != self.institution_id:
            raise ValidationError({"department": _("It belongs to another institution.")})
