"""What becomes of cancellations and moves when a new version takes over."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from datetime import date
from typing import NamedTuple

from timetabling.dates.meetings import Meeting
from timetabling.dates.weekly import WeeklySession
from timetabling.models import MeetingChange

# How a course's meetings of one date are recognised in the next version, the surest sign first. Numbers alone will
# not do: a new solve may swap two sessions of a course, and for the students nothing has changed.
_SIGNS: tuple[Callable[[WeeklySession], object], ...] = (
    lambda session: (session.start, session.end),
    lambda session: session.number,
    lambda session: 60 * (session.end.hour - session.start.hour) + session.end.minute - session.start.minute,
)


class CarriedOver(NamedTuple):
    kept: list[MeetingChange]  # unsaved copies, under the new version's session numbers
    lapsed: list[MeetingChange]  # the new version has no such meeting
    revived: list[MeetingChange]  # had lapsed, and the new version has the meeting again

    @property
    def applying(self) -> list[MeetingChange]:
        return self.kept + self.revived


def carry_over(changes: Sequence[MeetingChange], before: Iterable[Meeting], after: Iterable[Meeting]) -> CarriedOver:
    """`before` and `after` are the meetings of the old and the new pattern on the dates of the changes."""
    old, new = _by_course_and_date(before), _by_course_and_date(after)
    kept, lapsed, dormant = [], [], []
    for change in changes:
        day = change.course_code, change.date
        successors = _successors(old[day], new[day])
        if change.number not in successors:
            dormant.append(change)
        elif (number := successors[change.number]) is None:
            lapsed.append(change)
        else:
            kept.append(copy(change))
            kept[-1].number = number
    claimed = {(change.key, change.date) for change in kept}
    revived = [
        change
        for change in dormant
        if (change.key, change.date) not in claimed
        and any(session.number == change.number for session in new[change.course_code, change.date])
    ]
    return CarriedOver(kept, lapsed, revived)


def renumber(stored: Sequence[MeetingChange], carried: CarriedOver) -> None:
    """Save the new numbers. A change that does not apply gives way to one that takes its number."""
    numbers = {change.pk: change.number for change in stored}
    renumbered = [change for change in carried.kept if change.number != numbers[change.pk]]
    claimed = {(change.key, change.date) for change in renumbered}
    in_the_way = [change for change in stored if (change.key, change.date) in claimed]
    # Deleted and written again, as two rows cannot swap under a unique constraint.
    MeetingChange.objects.filter(pk__in=[change.pk for change in renumbered + in_the_way]).delete()
    MeetingChange.objects.bulk_create(renumbered)


def _by_course_and_date(meetings: Iterable[Meeting]) -> defaultdict[tuple[str, date], list[WeeklySession]]:
    sessions = defaultdict(list)
    for meeting in meetings:
        sessions[meeting.session.course.code, meeting.usual_date].append(meeting.session)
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
