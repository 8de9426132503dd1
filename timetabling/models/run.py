from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from timetabling.models.term import Term
from timetabling.models.timetable import Timetable


class Run(models.Model):
    """The truth about one solve. The queue carries only its id."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("queued")
        RUNNING = "running", _("running")
        COMPLETE = "complete", _("complete")
        INCOMPLETE = "incomplete", _("incomplete")
        STOPPED = "stopped", _("stopped")
        FAILED = "failed", _("failed")

    term = models.ForeignKey(Term, models.CASCADE, "runs", verbose_name=_("term"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    timetable = models.ForeignKey(
        Timetable, models.SET_NULL, "runs", null=True, blank=True, verbose_name=_("timetable")
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, blank=True, verbose_name=_("started by")
    )

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["term"], condition=Q(status__in=["queued", "running"]), name="timetabling_one_active_run"
            )
        ]

    def __str__(self) -> str:
        return _("Run %(id)s") % {"id": self.pk}
