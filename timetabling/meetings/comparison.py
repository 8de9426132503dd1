"""Two versions of a timetable as new, cancelled and moved sessions."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver.problem import SessionKey
from timetabling.meetings.selection import CodeSelection
from timetabling.meetings.weekly import WeeklySession, weekly_sessions
from timetabling.models import Timetable
from timetabling.store.database import consistent_reads


class SessionChange(NamedTuple):
    before: WeeklySession
    after: WeeklySession


@dataclass(frozen=True)
class Comparison:
    """False if nothing differs. A session without a place is not in its version."""

    new: list[WeeklySession]
    cancelled: list[WeeklySession]
    moved: list[SessionChange]  # another day, time, room or week
    altered: list[SessionChange]  # in the same place, with other teachers or curricula

    def __bool__(self) -> bool:
        return bool(self.new or self.cancelled or self.moved or self.altered)

    def __str__(self) -> str:
        counts = {name: len(sessions) for name, sessions in vars(self).items()}
        if self.altered:
            return (
                _("%(new)s new, %(cancelled)s cancelled, %(moved)s moved, %(altered)s with other teachers or curricula")
                % counts
            )
        return _("%(new)s new, %(cancelled)s cancelled, %(moved)s moved") % counts


def compare(old: Timetable | None, new: Timetable, selection: CodeSelection | None = None) -> Comparison:
    """With a selection, only the sessions that it takes in either version."""
    ids = {new.pk}
    if old:
        ids.add(old.pk)
    with consistent_reads():
        sessions = weekly_sessions(ids, selection)
        if selection is not None:
            # A session that has left a room, say, has moved; it is not cancelled.
            keys: set[SessionKey] = set()
            for own in sessions.values():
                keys.update(session.key for session in own)
            courses = CodeSelection(courses=tuple({key.course for key in keys}))
            for pk, own in weekly_sessions(ids, courses).items():
                sessions[pk] = [session for session in own if session.key in keys]
    if old is None:
        return difference((), sessions[new.pk])
    return difference(sessions[old.pk], sessions[new.pk])


def difference(old: Iterable[WeeklySession], new: Iterable[WeeklySession]) -> Comparison:
    # Versions that were read together share the objects of their unchanged sessions, which are most.
    then = {id(session): session for session in old}
    changed = []
    for session in new:
        if then.pop(id(session), None) is None:
            changed.append(session)
    before = {session.key: session for session in then.values()}
    added, moved, altered = [], [], []
    for session in changed:
        former = before.pop(session.key, None)
        if former is None:
            added.append(session)
        elif place_of(former) != place_of(session):
            moved.append(SessionChange(former, session))
        elif _people(former) != _people(session):
            altered.append(SessionChange(former, session))
    return Comparison(new=added, cancelled=list(before.values()), moved=moved, altered=altered)


def place_of(session: WeeklySession) -> tuple[object, ...]:
    return (
        session.days,
        session.start,
        session.shown_end,
        session.weeks,
        session.span,
        session.room and session.room.code,
    )


def _people(session: WeeklySession) -> tuple[object, ...]:
    teachers, guests = [teacher.code for teacher in session.teachers], [guest.code for guest in session.guests]
    return teachers, [group.code for group in session.curricula], session.subgroups, guests
