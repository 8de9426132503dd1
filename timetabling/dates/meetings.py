"""Dated meetings: the weekly pattern of each version in force, with cancellations and moves laid over it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time
from functools import cache
from typing import NamedTuple

from django.db.models import Q

from solver.problem import SessionKey
from solver.weeks import Weeks
from timetabling.common import zones
from timetabling.dates.in_force import InForce, publications, version_on, versions_in_force
from timetabling.dates.selection import Selection
from timetabling.dates.weekly import Named, WeeklySession, ended_after, minutes_between, weekly_sessions
from timetabling.models import MeetingChange, Term
from timetabling.store.database import consistent_reads

SCHEDULED, CANCELLED, MOVED, VACATED = "scheduled", "cancelled", "moved", "vacated"


class Meeting(NamedTuple):
    """One session on one date. The term, `session.key` and `usual_date` name it for good, wherever it is moved."""

    term: Term
    session: WeeklySession
    usual_date: date
    date: date
    start: time
    end: time
    time_zone: str
    room: Named | None
    building: str
    status: str = SCHEDULED  # VACATED is the usual place of a meeting that was MOVED
    change: MeetingChange | None = None

    @property
    def happens(self) -> bool:
        return self.status in (SCHEDULED, MOVED)

    @property
    def note(self) -> str:
        return self.change.note if self.change else ""

    @property
    def starts_at(self) -> datetime:
        return datetime.combine(self.date, self.start, zones.time_zone(self.time_zone))

    @property
    def ends_at(self) -> datetime:
        return datetime.combine(self.date, self.end, zones.time_zone(self.time_zone))

    @property
    def shown_end(self) -> time:
        """When it really ends. A meeting that was moved and given another length lasts all of that."""
        if minutes_between(self.start, self.end) != minutes_between(self.session.start, self.session.end):
            return self.end
        return ended_after(self.session.minutes, self.start, self.end)

    @property
    def shown_ends_at(self) -> datetime:
        return datetime.combine(self.date, self.shown_end, zones.time_zone(self.time_zone))


def meetings(
    term: Term,
    first: date = date.min,
    last: date = date.max,
    selection: Selection | None = None,
    *,
    vacated: bool = False,
    versions: Sequence[InForce] | None = None,
) -> list[Meeting]:
    """The published meetings from `first` to `last`, in the order of time, cancelled ones among them.

    A moved meeting is at its new place; with `vacated`, also at its usual one. A caller that has read the `versions`
    in force passes them, so that all it shows comes from one publication.
    """
    with consistent_reads():
        if versions is None:
            versions = versions_in_force(publications(term))
        in_range = Q(date__range=(first, last)) | Q(new_date__range=(first, last))
        changes = list(MeetingChange.objects.filter(in_range, term=term).select_related("room").order_by())
        needed = [
            version
            for version in versions
            if (version.first <= last and first <= version.last)
            or any(version.first <= change.date <= version.last for change in changes)
        ]
        ids = {version.timetable.pk for version in needed}
        sessions = weekly_sessions(ids, _with_visitors(selection, changes))
        found = lay_out(term, [(version, sessions[version.timetable.pk]) for version in needed], changes, first, last)
        if selection is not None and selection.rooms:
            found = _without_other_rooms(found, selection, ids)
    return in_order(meeting for meeting in found if vacated or meeting.status != VACATED)


def in_order(found: Iterable[Meeting]) -> list[Meeting]:
    return sorted(found, key=lambda one: (one.date, one.start, one.session.course.code, one.session.number))


def usual_meeting(term: Term, session: SessionKey, day: date) -> Meeting | None:
    """As the version in force on that date has it, whatever was changed since."""
    if (version := version_on(versions_in_force(publications(term)), day)) is None:
        return None
    sessions = weekly_sessions([version.timetable.pk], Selection(courses=(session.course,)))[version.timetable.pk]
    that_day = lay_out(term, [(version, sessions)], (), day, day)
    return next((meeting for meeting in that_day if meeting.session.key == session), None)


def applying_changes(changes: Sequence[MeetingChange]) -> set[MeetingChange]:
    """Those whose meeting the version in force has. The others are kept in case an older version returns."""
    applying = set()
    for term in {change.term for change in changes}:
        own = [change for change in changes if change.term == term]
        days, courses = [change.date for change in own], tuple({change.course_code for change in own})
        found = meetings(term, min(days), max(days), Selection(courses=courses), vacated=True)
        applying |= {meeting.change for meeting in found if meeting.change}
    return applying


def lay_out(
    term: Term,
    patterns: Iterable[tuple[InForce, Iterable[WeeklySession]]],
    changes: Iterable[MeetingChange],
    first: date = date.min,
    last: date = date.max,
) -> Iterator[Meeting]:
    """Without the database, so that a version can be tried before it is published."""
    changed: dict[SessionKey, dict[date, MeetingChange]] = {}
    for change in changes:
        changed.setdefault(change.key, {})[change.date] = change
    for version, sessions in patterns:
        for meeting in _of_version(term, version, sessions, changed, first, last):
            if first <= meeting.date <= last:
                yield meeting


def _of_version(
    term: Term,
    version: InForce,
    sessions: Iterable[WeeklySession],
    changed: Mapping[SessionKey, Mapping[date, MeetingChange]],
    first: date,
    last: date,
) -> Iterator[Meeting]:
    @cache
    def dates(day: str, weeks: str, span: Weeks) -> list[date]:
        return [one for one in version.calendar.dates(day, weeks, span) if version.first <= one <= version.last]

    zone = version.calendar.time_zone
    for session in sessions:
        changes = changed.get(session.key, {})
        for day in dates(session.day, session.weeks, session.span):
            if first <= day <= last or day in changes:
                usual = Meeting(
                    term, session, day, day, session.start, session.end, zone, session.room, session.building
                )
                yield from changed_by(usual, changes[day]) if day in changes else (usual,)


def changed_by(usual: Meeting, change: MeetingChange) -> tuple[Meeting, ...]:
    """The meeting at its usual place and, if it is moved, at its new one."""
    if change.new_date is None or change.start is None or change.end is None:
        return (usual._replace(status=CANCELLED, change=change),)
    room = change.room
    moved = usual._replace(
        date=change.new_date,
        start=change.start,
        end=change.end,
        room=Named(room.code, room.label) if room else None,
        building=room.building if room else "",
        status=MOVED,
        change=change,
    )
    return usual._replace(status=VACATED, change=change), moved


def _with_visitors(selection: Selection | None, changes: Iterable[MeetingChange]) -> Selection | None:
    """Adds the courses that have a meeting moved into one of the rooms."""
    if selection is None:
        return None
    visitors = {change.course_code for change in changes if change.room and change.room.code in selection.rooms}
    return selection._replace(courses=(*selection.courses, *visitors))


def _without_other_rooms(found: Iterable[Meeting], selection: Selection, ids: Collection[int]) -> Iterator[Meeting]:
    """Selecting a room takes only the meetings that are in it, not all those of a session that visits or leaves it."""
    otherwise = selection._replace(rooms=())
    patterns = weekly_sessions(ids, otherwise) if any(otherwise) else {}
    anywhere = {session for sessions in patterns.values() for session in sessions}
    return (
        meeting
        for meeting in found
        if meeting.session in anywhere or (meeting.room and meeting.room.code in selection.rooms)
    )
