"""What becomes of changed and extra meetings when a new version takes over."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from datetime import date
from typing import NamedTuple

from solver.problem import SessionKey
from timetabling.dates.meetings import LOST, Meeting
from timetabling.dates.stored_changes import DatedRecords, delete_records, write_records
from timetabling.dates.weekly import WeeklySession
from timetabling.models import MeetingChange
from timetabling.models.dates import FIRST_EXTRA_NUMBER, DatedRecord

# How a course's meetings of one date are recognised in the next version, the surest sign first. Numbers alone will
# not do: a new solve may swap two sessions of a course, and for the students nothing has changed.
_SIGNS: tuple[Callable[[WeeklySession], object], ...] = (
    lambda session: (session.start, session.end),
    lambda session: session.number,
    lambda session: 60 * (session.end.hour - session.start.hour) + session.end.minute - session.start.minute,
)


class _Occasion(NamedTuple):
    """Only meetings of one occasion can stand for each other."""

    course: str
    day: date
    lost: bool
    extra_number: int  # 0 for the weekly sessions

    @classmethod
    def of(cls, session: SessionKey, day: date, lost: bool) -> "_Occasion":
        return cls(session.course, day, lost, session.number if session.number >= FIRST_EXTRA_NUMBER else 0)


class CarriedOver(NamedTuple):
    kept: list[DatedRecord]  # a change is an unsaved copy, under the new version's session number
    lapsed: list[DatedRecord]  # the new version has no such meeting
    revived: list[DatedRecord]  # had lapsed, and the new version has the meeting again

    @property
    def applying(self) -> DatedRecords:
        return DatedRecords.of(self.kept + self.revived)


def carry_over(records: Sequence[DatedRecord], before: Iterable[Meeting], after: Iterable[Meeting]) -> CarriedOver:
    """`before` and `after` are the usual meetings of the old and the new pattern on their dates, lost ones too."""
    old, new = _by_occasion(before), _by_occasion(after)
    kept, lapsed, dormant = [], [], []
    for record in records:
        successors = _successors(old[_occasion(record)], new[_occasion(record)])
        if record.number not in successors:
            dormant.append(record)
        elif (number := successors[record.number]) is None:
            lapsed.append(record)
        else:
            kept.append(copy(record))
            kept[-1].number = number
    claimed = {(record.key, record.date) for record in kept}
    revived = [
        record
        for record in dormant
        if (record.key, record.date) not in claimed
        and any(session.number == record.number for session in new[_occasion(record)])
    ]
    return CarriedOver(kept, lapsed, revived)


def renumber(stored: Sequence[MeetingChange], carried: CarriedOver) -> None:
    """Save the new numbers. A change that does not apply gives way to one that takes its number."""
    numbers = {change.pk: change.number for change in stored}
    renumbered = [change for change in DatedRecords.of(carried.kept).changes if change.number != numbers[change.pk]]
    claimed = {(change.key, change.date) for change in renumbered}
    delete_records([change for change in stored if (change.key, change.date) in claimed])
    write_records(renumbered)


def _occasion(record: DatedRecord) -> _Occasion:
    return _Occasion.of(record.key, record.date, isinstance(record, MeetingChange) and record.makes_up)


def _by_occasion(meetings: Iterable[Meeting]) -> defaultdict[_Occasion, list[WeeklySession]]:
    sessions = defaultdict(list)
    for meeting in meetings:
        sessions[_Occasion.of(meeting.session.key, meeting.usual_date, meeting.status == LOST)].append(meeting.session)
    return sessions


def _successors(old: list[WeeklySession], new: list[WeeklySession]) -> dict[int, int | None]:
    """Each old session's number in the new version, or None."""
    numbers: dict[int, int | None] = dict.fromkeys(session.number for session in old)
    for sign in _SIGNS:
        for session in old:
            if numbers[session.number] is None:
                free = (other for other in new if other.number not in numbers.values())
                numbers[session.number] = next((other.number for other in free if sign(other) == sign(session)), None)
    return numbers
