"""Reads and writes a term's changed and extra meetings, each with its room and teachers."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Prefetch, Q, prefetch_related_objects

from timetabling.models import ExtraMeeting, MeetingChange, Session, Substitute, Term
from timetabling.models.dates import FIRST_EXTRA_NUMBER, DatedRecord, ExtraMeetingTeacher, MeetingChangeTeacher


class DatedRecords(NamedTuple):
    changes: list[MeetingChange]
    extras: list[ExtraMeeting]

    @classmethod
    def of(cls, records: Sequence[DatedRecord]) -> "DatedRecords":
        changes, extras = [], []
        for record in records:
            if isinstance(record, MeetingChange):
                changes.append(record)
            elif isinstance(record, ExtraMeeting):
                extras.append(record)
        return cls(changes, extras)

    def between(self, first: date, last: date) -> "DatedRecords":
        """Those that bear on these dates. An extra meeting may have been moved there."""
        changes = []
        for change in self.changes:
            is_moved_here = change.new_date is not None and first <= change.new_date <= last
            if first <= change.date <= last or is_moved_here:
                changes.append(change)
        changed = {change.key for change in changes}
        extras = [extra for extra in self.extras if first <= extra.date <= last or extra.key in changed]
        return DatedRecords(changes, extras)

    @property
    def all(self) -> list[DatedRecord]:
        return [*self.changes, *self.extras]

    def courses_unlike(self, other: "DatedRecords") -> set[str]:
        """The codes of those whose records are not the same in both."""
        own, others = (set(map(_contents, records.all)) for records in (self, other))
        return {code for code, _values, _teachers in own ^ others}


def _contents(record: DatedRecord) -> tuple[str, tuple[object, ...], frozenset[object]]:
    values = tuple(getattr(record, field.attname) for field in record._meta.concrete_fields)
    teachers = record.stand_ins if isinstance(record, MeetingChange) else record.own_teachers
    return record.course_code, values, frozenset(teachers or ())


def dated_records(term: Term, first: date = date.min, last: date = date.max) -> DatedRecords:
    in_range = Q(date__range=(first, last))
    changes = list(term.meeting_changes.filter(in_range | Q(new_date__range=(first, last))).select_related("room"))
    of_extras = {change.date for change in changes if change.number >= FIRST_EXTRA_NUMBER}
    extras = list(term.extra_meetings.filter(in_range | Q(date__in=of_extras)).select_related("room"))
    read_teachers([*changes, *extras])
    return DatedRecords(changes, extras)


def read_teachers(records: Sequence[DatedRecord]) -> None:
    """For all of them at once."""
    changes, extras = DatedRecords.of(records)
    rows = MeetingChangeTeacher.objects.select_related("teacher", "replaces")
    prefetch_related_objects(changes, Prefetch("stand_in_rows", rows))
    prefetch_related_objects([extra for extra in extras if extra.has_own_teachers], "teachers")


def course_ids(timetable_ids: Collection[int], codes: Collection[str]) -> dict[tuple[int, str], int | None]:
    """Which course each code stands for in each timetable. None if that course has been deleted."""
    sessions = Session.objects.filter(timetable__in=timetable_ids, course_code__in=codes).order_by()
    return {(pk, code): course for pk, code, course in sessions.values_list("timetable", "course_code", "course")}


def delete_records(records: Sequence[DatedRecord]) -> None:
    for model in (MeetingChange, ExtraMeeting):
        ids = [record.pk for record in records if isinstance(record, model) and record.pk]
        if ids:
            model.objects.filter(pk__in=ids).delete()


def write_records(records: Sequence[DatedRecord]) -> None:
    """A stored one keeps its id, but is deleted and written again: rows cannot swap under a unique constraint."""
    # This also reads the teachers of a stored one, while they are still there.
    substitutes = set()
    for record in records:
        for teacher in record.own_teachers or ():
            substitutes.add((record.term_id, teacher.pk))
    changes, extras = DatedRecords.of(records)
    delete_records(records)
    MeetingChange.objects.bulk_create(changes)
    ExtraMeeting.objects.bulk_create(extras)
    stand_in_rows, teacher_rows = [], []
    for change in changes:
        for stand_in in change.stand_ins:
            stand_in_rows.append(MeetingChangeTeacher(meeting_id=change.pk, **stand_in._asdict()))
    for extra in extras:
        for teacher in extra.own_teachers or ():
            teacher_rows.append(ExtraMeetingTeacher(meeting_id=extra.pk, teacher=teacher))
    MeetingChangeTeacher.objects.bulk_create(stand_in_rows)
    ExtraMeetingTeacher.objects.bulk_create(teacher_rows)
    Substitute.objects.bulk_create(
        (Substitute(term_id=term, teacher_id=teacher) for term, teacher in substitutes), ignore_conflicts=True
    )
