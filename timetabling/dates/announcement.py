"""All that one deed changes for the people of a term: the matter of its notices and of its history."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.splits import Hierarchy
from timetabling.dates.carry_over import CarriedOver
from timetabling.dates.changeovers import Changeover, changeover, not_told_by
from timetabling.dates.in_force import InForce
from timetabling.dates.meetings import VACATED, Meeting, as_usual, lay_out, meetings
from timetabling.dates.news import MeetingPair
from timetabling.dates.weekly import WeeklySession, weekly_sessions
from timetabling.models import Term


class Announcement(NamedTuple):
    meetings: Sequence[MeetingPair]
    changeovers: Sequence[Changeover] = ()
    hierarchy: Hierarchy | None = None  # the curricula of the version that is being published

    @property
    def is_first_version(self) -> bool:
        return any(one.old is None for one in self.changeovers)


def publication_announcement(
    term: Term,
    versions: Sequence[InForce],
    new: InForce,
    sessions: list[WeeklySession],
    carried: CarriedOver,
    hierarchy: Hierarchy,
) -> Announcement:
    """`versions` are those in force until `new` is published."""
    pairs = [*_lapsed(term, carried), *_revived(term, new, sessions, carried)]
    return Announcement(pairs, publication_changeovers(versions, new, sessions), hierarchy)


def publication_changeovers(
    versions: Sequence[InForce], new: InForce, sessions: list[WeeklySession]
) -> list[Changeover]:
    """Against each version that gives way. People have been told of those that were still waiting, too."""
    if not versions:
        return [changeover(None, (), new, sessions)]
    replaced = [old for old in versions if old.last >= max(new.first, old.calendar.starts_on)]
    patterns = weekly_sessions({old.timetable.pk for old in replaced})
    changeovers: list[Changeover] = []
    for old in replaced:
        shared_dates = new._replace(first=max(new.first, old.first), last=old.last)
        changeovers.append(
            not_told_by(changeover(old, patterns[old.timetable.pk], shared_dates, sessions), changeovers)
        )
    return [one for one in changeovers if one]


def _lapsed(term: Term, carried: CarriedOver) -> list[MeetingPair]:
    """The change of the weekly pattern does not tell a substitute, nor of a meeting that was somewhere else."""
    lapsed = set(carried.lapsed)
    return [
        (meeting, None)
        for meeting in (meetings(term) if lapsed else ())
        if lapsed & _records(meeting) and (meeting.off_pattern or meeting.teachers != meeting.session.teachers)
    ]


def _revived(term: Term, new: InForce, sessions: list[WeeklySession], carried: CarriedOver) -> list[MeetingPair]:
    revived = set(carried.revived)
    return [
        (None if meeting.extra else as_usual(meeting), meeting)
        for meeting in (lay_out(term, [(new, sessions)], carried.applying) if revived else ())
        if revived & _records(meeting) and meeting.status != VACATED
    ]


def _records(meeting: Meeting) -> set[object]:
    return {meeting.change, meeting.extra_meeting}
