"""What happens on single dates, on top of the weekly pattern."""

from datetime import date, datetime, time

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import ProhibitNullCharactersValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from solver.problem import SessionKey
from timetabling.common import zones
from timetabling.models.base import CODE_LENGTH, NAME_LENGTH
from timetabling.models.institution import Room
from timetabling.models.term import Term, default_time_zone
from timetabling.validation.limits import FIRST_YEAR, LAST_YEAR


def _check_occasion(day: date | None, start: time | None, end: time | None, *texts: str) -> None:
    if day is not None and not FIRST_YEAR <= day.year <= LAST_YEAR:
        words = {"first": FIRST_YEAR, "last": LAST_YEAR}
        raise ValidationError(_("The year must be between %(first)s and %(last)s.") % words)
    if start is not None and end is not None and end <= start:
        raise ValidationError({"end": _("The end must be after the start.")})
    for text in texts:
        ProhibitNullCharactersValidator()(text)


class MeetingChange(models.Model):
    """One meeting cancelled or moved. It names the meeting by code and date, so that it outlives a version."""

    term = models.ForeignKey(Term, models.CASCADE, "meeting_changes", verbose_name=_("term"))
    course_code = models.CharField(_("course"), max_length=CODE_LENGTH)
    number = models.PositiveSmallIntegerField(_("session"))
    date = models.DateField(_("usual date"))
    new_date = models.DateField(_("new date"), null=True, blank=True)  # empty if cancelled
    start = models.TimeField(_("start"), null=True, blank=True)
    end = models.TimeField(_("end"), null=True, blank=True)
    room = models.ForeignKey(Room, models.PROTECT, "+", null=True, blank=True, verbose_name=_("room"))
    note = models.CharField(_("note"), max_length=NAME_LENGTH, blank=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = _("cancelled or moved meeting")
        verbose_name_plural = _("cancelled and moved meetings")
        ordering = ["date", "course_code", "number"]
        constraints = [
            models.UniqueConstraint(fields=["term", "course_code", "number", "date"], name="timetabling_change_once"),
            models.CheckConstraint(
                condition=Q(new_date=None, start=None, end=None, room=None)
                | Q(new_date__isnull=False, start__isnull=False, end__isnull=False, end__gt=F("start")),
                name="timetabling_change_whole",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.course_code}#{self.number} {self.date}"

    def clean(self) -> None:
        _check_occasion(self.new_date, self.start, self.end, self.note)
        if self.room and self.room.institution_id != self.term.institution_id:
            raise ValidationError(_("Room %(room)s belongs to another institution.") % {"room": self.room})

    @property
    def key(self) -> SessionKey:
        return SessionKey(self.course_code, self.number)


class EventBooking(models.Model):
    room = models.ForeignKey(Room, models.PROTECT, "events", verbose_name=_("room"))
    title = models.CharField(_("title"), max_length=NAME_LENGTH)
    date = models.DateField(_("date"))
    start = models.TimeField(_("start"))
    end = models.TimeField(_("end"))
    time_zone = models.CharField(_("time zone"), max_length=64, default=default_time_zone)
    note = models.CharField(_("note"), max_length=NAME_LENGTH, blank=True)
    booked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, blank=True, verbose_name=_("booked by")
    )
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = _("event booking")
        verbose_name_plural = _("event bookings")
        ordering = ["date", "start"]
        indexes = [models.Index(fields=["date"], name="timetabling_event_date")]
        constraints = [models.CheckConstraint(condition=Q(end__gt=F("start")), name="timetabling_event_times")]

    def __str__(self) -> str:
        return self.title

    def clean(self) -> None:
        _check_occasion(self.date, self.start, self.end, self.title, self.note)
        try:
            zones.time_zone(self.time_zone or default_time_zone())
        except (KeyError, ValueError, OSError):
            raise ValidationError(_("There is no time zone “%(zone)s”.") % {"zone": self.time_zone}) from None

    @property
    def starts_at(self) -> datetime:
        return datetime.combine(self.date, self.start, zones.time_zone(self.time_zone))

    @property
    def ends_at(self) -> datetime:
        return datetime.combine(self.date, self.end, zones.time_zone(self.time_zone))
