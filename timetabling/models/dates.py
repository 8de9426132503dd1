"""What happens on single dates, on top of the weekly pattern."""

from collections.abc import Iterable
from datetime import date, datetime, time
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import ProhibitNullCharactersValidator
from django.db import models
from django.db.models import F, Q
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from solver.problem import SessionKey
from timetabling.common import zones
from timetabling.models.base import CODE_LENGTH, NAME_LENGTH
from timetabling.models.institution import Room, Teacher
from timetabling.models.term import Term, default_time_zone
from timetabling.validation.limits import FIRST_YEAR, LAST_YEAR

FIRST_EXTRA_NUMBER = 1001  # a course's `sessions` cannot hold so many weekly ones


def _check_occasion(day: date | None, start: time | None, end: time | None, *texts: str) -> None:
    if day is not None and not FIRST_YEAR <= day.year <= LAST_YEAR:
        words = {"first": FIRST_YEAR, "last": LAST_YEAR}
        raise ValidationError(_("The year must be between %(first)s and %(last)s.") % words)
    if start is not None and end is not None and end <= start:
        raise ValidationError({"end": _("The end must be after the start.")})
    for text in texts:
        ProhibitNullCharactersValidator()(text)


class DatedRecord(models.Model):
    """What is said of one meeting. It names the meeting by code and date, so that it outlives a version."""

    course_code = models.CharField(_("course"), max_length=CODE_LENGTH)
    number = models.PositiveSmallIntegerField(_("session"))
    room = models.ForeignKey(Room, models.PROTECT, "+", null=True, blank=True, verbose_name=_("room"))
    has_own_teachers = models.BooleanField(default=False)  # then `teachers` replace the usual ones, even if none
    note = models.CharField(_("note"), max_length=NAME_LENGTH, blank=True)
    updated_at = models.DateTimeField(auto_now=True)

    if TYPE_CHECKING:  # each kind has these under names of its own
        term: Any
        term_id: int
        date: Any
        teachers: Any

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.key} {self.date}"

    def clean(self) -> None:
        for record in filter(None, (self.room, *(self.own_teachers or ()))):
            if record.institution_id != self.term.institution_id:
                words = {"kind": capfirst(record._meta.verbose_name), "record": record}
                raise ValidationError(_("%(kind)s %(record)s belongs to another institution.") % words)

    @property
    def key(self) -> SessionKey:
        return SessionKey(self.course_code, self.number)

    @cached_property
    def own_teachers(self) -> tuple[Teacher, ...] | None:
        """None if the usual ones teach."""
        return tuple(self.teachers.all()) if self.has_own_teachers else None

    def give_teachers(self, teachers: Iterable[Teacher] | None) -> None:
        """In memory; `dates.stored_changes` writes them."""
        self.has_own_teachers = teachers is not None
        self.own_teachers = None if teachers is None else tuple(dict.fromkeys(teachers))


class MeetingChange(DatedRecord):
    """One meeting cancelled, moved, or left in its place with other teachers or a note."""

    term = models.ForeignKey(Term, models.CASCADE, "meeting_changes", verbose_name=_("term"))
    date = models.DateField(_("usual date"))
    new_date = models.DateField(_("new date"), null=True, blank=True)  # empty unless it is moved
    start = models.TimeField(_("start"), null=True, blank=True)
    end = models.TimeField(_("end"), null=True, blank=True)
    stays = models.BooleanField(default=False)  # wherever the version in force has it on that date
    makes_up = models.BooleanField(default=False)  # for a meeting that a holiday or a swap has taken
    teachers: "models.ManyToManyField[Teacher, MeetingChangeTeacher]" = models.ManyToManyField(
        Teacher, "+", through="MeetingChangeTeacher", verbose_name=_("teachers")
    )

    class Meta:
        verbose_name = _("changed meeting")
        verbose_name_plural = _("changed meetings")
        ordering = ["date", "course_code", "number"]
        constraints = [
            models.UniqueConstraint(fields=["term", "course_code", "number", "date"], name="timetabling_change_once"),
            models.CheckConstraint(
                condition=Q(new_date=None, start=None, end=None, room=None)
                | Q(new_date__isnull=False, start__isnull=False, end__isnull=False, end__gt=F("start")),
                name="timetabling_change_whole",
            ),
        ]

    def clean(self) -> None:
        _check_occasion(self.new_date, self.start, self.end, self.note)
        super().clean()

    @property
    def cancelled(self) -> bool:
        return self.new_date is None and not self.stays


class ExtraMeeting(DatedRecord):
    """A session that meets just once. A MeetingChange can change it like any other."""

    term = models.ForeignKey(Term, models.CASCADE, "extra_meetings", verbose_name=_("term"))
    date = models.DateField(_("date"))
    start = models.TimeField(_("start"))
    end = models.TimeField(_("end"))
    teachers: "models.ManyToManyField[Teacher, ExtraMeetingTeacher]" = models.ManyToManyField(
        Teacher, "+", through="ExtraMeetingTeacher", verbose_name=_("teachers")
    )

    class Meta:
        verbose_name = _("extra meeting")
        verbose_name_plural = _("extra meetings")
        ordering = ["date", "start", "course_code", "number"]
        constraints = [
            models.UniqueConstraint(fields=["term", "course_code", "number"], name="timetabling_extra_once"),
            models.CheckConstraint(condition=Q(end__gt=F("start")), name="timetabling_extra_times"),
        ]

    def clean(self) -> None:
        _check_occasion(self.date, self.start, self.end, self.note)
        super().clean()


class MeetingChangeTeacher(models.Model):
    """Spelt out, like the next, so that deleting a teacher cannot alter a meeting."""

    meeting = models.ForeignKey(MeetingChange, models.CASCADE, "+")
    teacher = models.ForeignKey(Teacher, models.PROTECT, "+")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["meeting", "teacher"], name="timetabling_changeteacher_once")]

    def __str__(self) -> str:
        return f"{self.meeting}: {self.teacher}"


class ExtraMeetingTeacher(models.Model):
    meeting = models.ForeignKey(ExtraMeeting, models.CASCADE, "+")
    teacher = models.ForeignKey(Teacher, models.PROTECT, "+")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["meeting", "teacher"], name="timetabling_extrateacher_once")]

    def __str__(self) -> str:
        return f"{self.meeting}: {self.teacher}"


class Substitute(models.Model):
    """A teacher who was ever given a single meeting of the term.

    Their feed must go on answering once that is taken back, or their calendar would keep the event.
    """

    term = models.ForeignKey(Term, models.CASCADE, "substitutes")
    teacher = models.ForeignKey(Teacher, models.CASCADE, "+")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["term", "teacher"], name="timetabling_substitute_once")]

    def __str__(self) -> str:
        return str(self.teacher)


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
