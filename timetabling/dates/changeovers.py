"""What changes for people on the date from which another version holds."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from solver.problem import SessionKey
from timetabling.dates.comparison import difference
from timetabling.dates.in_force import InForce
from timetabling.dates.weekly import WeeklySession


class WeeklyChange(NamedTuple):
    before: WeeklySession | None  # None if it is new
    after: WeeklySession | None  # None if it is dropped


class CalendarChange(NamedTuple):
    """A session loses or gains one date, as by a new holiday or swap."""

    day: date
    session: WeeklySession
    gained: bool


@dataclass(frozen=True)
class Changeover:
    """False if nothing changes."""

    first: date
    old: int | None  # the id of the timetable that gives way; None at a term's first publication
    weekly: dict[SessionKey, WeeklyChange]
    dates: dict[SessionKey, list[CalendarChange]]

    def __bool__(self) -> bool:
        return bool(self.weekly or self.dates)

    def of_sessions(self, keys: Collection[SessionKey]) -> "Changeover":
        ordered = sorted(keys)
        return replace(
            self,
            weekly={key: self.weekly[key] for key in ordered if key in self.weekly},
            dates={key: self.dates[key] for key in ordered if key in self.dates},
        )

    def calendar_changes(self) -> list[CalendarChange]:
        changes = (change for own in self.dates.values() for change in own)
        return sorted(changes, key=lambda change: (change.day, change.gained, change.session.start))


def changeover(
    old: InForce | None, old_sessions: Iterable[WeeklySession], new: InForce, new_sessions: list[WeeklySession]
) -> Changeover:
    """For the dates on which `new` holds."""
    compared = difference(old_sessions, new_sessions)
    weekly = {session.key: WeeklyChange(None, session) for session in compared.new}
    weekly |= {session.key: WeeklyChange(session, None) for session in compared.cancelled}
    weekly |= {after.key: WeeklyChange(before, after) for before, after in (*compared.moved, *compared.altered)}
    dates = {}
    if old and old.calendar != new.calendar:
        fresh = {session.key for session in compared.new}
        for session in new_sessions:
            if session.key not in fresh and (own := list(_calendar_changes(session, old, new))):
                dates[session.key] = own
    return Changeover(max(new.first, new.calendar.starts_on), old and old.timetable.pk, weekly, dates)


def not_told_by(later: Changeover, told: Iterable[Changeover]) -> Changeover:
    """Without what those say already."""
    weekly, dates = dict(later.weekly), dict(later.dates)
    for earlier in told:
        weekly = {key: change for key, change in weekly.items() if key not in earlier.weekly}
        dates = {key: [one for one in own if one not in earlier.dates.get(key, ())] for key, own in dates.items()}
    return replace(later, weekly=weekly, dates={key: own for key, own in dates.items() if own})


def _calendar_changes(session: WeeklySession, old: InForce, new: InForce) -> Iterator[CalendarChange]:
    if session.day not in old.calendar.days:  # then it has moved, which says it all
        return
    then, now = (set(version.calendar.dates(session.day, session.weeks, session.span)) for version in (old, new))
    for day in sorted(then ^ now):
        if new.first <= day <= new.last:
            yield CalendarChange(day, session, gained=day in now)
