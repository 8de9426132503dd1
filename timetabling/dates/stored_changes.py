"""Reads and writes a term's changed and extra meetings, each with its room and teachers."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Q, prefetch_related_objects

from timetabling.models import ExtraMeeting, MeetingChange, Substitute, Term
from timetabling.models.dates import FIRST_EXTRA_NUMBER, DatedRecord


class DatedRecords(NamedTuple):
    changes: list[MeetingChange]
    extras: list[ExtraMeeting]

    @classmethod
    def of(cls, records: Sequence[DatedRecord]) -> "DatedRecords":
        changes = [record for record in records if isinstance(record, MeetingChange)]
        return cls(changes, [record for record in records if isinstance(record, ExtraMeeting)])

    def between(self, first: date, last: date) -> "DatedRecords":
        """Those that bear on these dates. An extra meeting may have been moved there."""
        changes = [
            change
            for change in self.changes
            if first <= change.date <= last or (change.new_date and first <= change.new_date <= last)
        ]
        changed = {change.key for change in changes}
        extras = [extra for extra in self.extras if first <= extra.date <= last or extra.key in changed]
        return DatedRecords(changes, extras)

    @property
    def all(self) -> list[DatedRecord]:
        return [*self.changes, *self.extras]


def dated_records(term: Term, first: date = date.min, last: date = date.max) -> DatedRecords:
    in_range = Q(date__range=(first, last))
    changes = list(term.meeting_changes.filter(in_range | Q(new_date__range=(first, last))).select_related("room"))
    of_extras = {change.date for change in changes if change.number >= FIRST_EXTRA_NUMBER}
    extras = list(term.extra_meetings.filter(in_range | Q(date__in=of_extras)).select_related("room"))
    prefetch_related_objects([change for change in changes if change.has_own_teachers], "teachers")
    prefetch_related_objects([extra for extra in extras if extra.has_own_teachers], "teachers")
    return DatedRecords(changes, extras)


def delete_records(records: Sequence[DatedRecord]) -> None:
    for model in (MeetingChange, ExtraMeeting):
        if ids := [record.pk for record in records if isinstance(record, model) and record.pk]:
            model.objects.filter(pk__in=ids).delete()


def write_records(records: Sequence[DatedRecord]) -> None:
    """A stored one keeps its id, but is deleted and written again: rows cannot swap under a unique constraint."""
    named = [(record, teacher) for record in records for teacher in record.own_teachers or ()]
    delete_records(records)
    for model in (MeetingChange, ExtraMeeting):
        model.objects.bulk_create([record for record in records if isinstance(record, model)])  # type: ignore[misc]
        link: Any = model.teachers.through
        link.objects.bulk_create(
            link(meeting_id=record.pk, teacher=teacher) for record, teacher in named if isinstance(record, model)
        )
    substitutes = {(record.term_id, teacher.pk) for record, teacher in named}
    Substitute.objects.bulk_create(
        (Substitute(term_id=term, teacher_id=teacher) for term, teacher in substitutes), ignore_conflicts=True
    )
