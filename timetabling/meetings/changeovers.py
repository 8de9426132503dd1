"""What changes for people on the date from which another version holds."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from solver.problem import SessionKey
from timetabling.dates.calendar import shifted
from timetabling.dates.in_force import InForce
from timetabling.meetings.comparison import difference
from timetabling.meetings.weekly import WeeklySession, weekly_sessions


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
    put_off: dict[SessionKey, date] = field(default_factory=dict)  # those that stay as they were at first

    def __bool__(self) -> bool:
        return bool(self.weekly or self.dates)

    def first_for(self, key: SessionKey) -> date:
        """The date from which that session's weekly change holds."""
        return self.put_off.get(key, self.first)

    def of_sessions(self, keys: Collection[SessionKey]) -> "Changeover":
        weekly, dates = {}, {}
        for key in sorted(keys):
            if key in self.weekly:
                weekly[key] = self.weekly[key]
            if key in self.dates:
                dates[key] = self.dates[key]
        return replace(self, weekly=weekly, dates=dates)

    def shown_as(self, shown: Callable[[WeeklySession], WeeklySession]) -> "Changeover":
        """With each session under the code and name by which some reader knows it."""
        weekly, dates, put_off = {}, {}, {}
        for key, (before, after) in self.weekly.items():
            change = WeeklyChange(before and shown(before), after and shown(after))
            session = change.after or change.before
            assert session is not None
            weekly[session.key], put_off[session.key] = change, self.first_for(key)
        for own in self.dates.values():
            session = shown(own[0].session)
            dates[session.key] = [one._replace(session=session) for one in own]
        return replace(self, weekly=weekly, dates=dates, put_off=put_off)

    def calendar_changes(self) -> list[CalendarChange]:
        changes = []
        for own in self.dates.values():
            changes += own
        return sorted(changes, key=lambda change: (change.day, change.gained, change.session.start))


def changeover(
    old: InForce | None, old_sessions: Iterable[WeeklySession], new: InForce, new_sessions: list[WeeklySession]
) -> Changeover:
    """For the dates on which `new` holds."""
    compared = difference(old_sessions, new_sessions)
    weekly = {}
    for session in compared.new:
        weekly[session.key] = WeeklyChange(None, session)
    for session in compared.cancelled:
        weekly[session.key] = WeeklyChange(session, None)
    for before, after in (*compared.moved, *compared.altered):
        weekly[after.key] = WeeklyChange(before, after)
    dates = {}
    if old and old.calendar != new.calendar:
        fresh = {session.key for session in compared.new}
        for session in new_sessions:
            if session.key in fresh:  # it has no dates to lose
                continue
            own = list(_calendar_changes(session, old, new))
            if own:
                dates[session.key] = own
    first = max(new.first, new.calendar.starts_on)
    return Changeover(first, old and old.timetable.pk, weekly, dates, _put_off(new, first, weekly))


def _put_off(new: InForce, first: date, weekly: Mapping[SessionKey, WeeklyChange]) -> dict[SessionKey, date]:
    """A session with an exception in the first week changes a week later, unless it has further days in that one."""
    next_week = shifted(new.calendar.week_start(first), 7)
    last_exceptions = {key: day for key, day in sorted(new.without) if first <= day < next_week}
    found = {}
    for key, last in last_exceptions.items():
        found[key] = next_week
        after = weekly[key].after if key in weekly else None
        if after is None or len(after.days) == 1:
            continue
        if any(last < day < next_week for day in new.calendar.dates_on(after.days, after.weeks, after.span)):
            found[key] = shifted(last, 1)
    return found


def holiday_changeovers(before: Sequence[InForce], after: Sequence[InForce]) -> list[Changeover]:
    """For the holidays that the last version of `after` brings to the dates of the earlier ones."""
    calendars = {(version.timetable.pk, version.first): version for version in before}
    found = []
    for version in after[:-1]:
        old = calendars[version.timetable.pk, version.first]
        if old.calendar != version.calendar:
            sessions = weekly_sessions([version.timetable.pk])[version.timetable.pk]
            found.append(changeover(old, sessions, version, sessions))
    return [one for one in found if one]


def not_told_by(later: Changeover, told: Iterable[Changeover]) -> Changeover:
    """Without what those say already."""
    weekly, dates = dict(later.weekly), dict(later.dates)
    for earlier in told:
        for key in earlier.weekly:
            weekly.pop(key, None)
        for key, own in earlier.dates.items():
            if key in dates:
                dates[key] = [change for change in dates[key] if change not in own]
    return replace(later, weekly=weekly, dates={key: own for key, own in dates.items() if own})


def _calendar_changes(session: WeeklySession, old: InForce, new: InForce) -> Iterator[CalendarChange]:
    if not set(session.days).issubset(old.calendar.days):  # then it has moved, which says it all
        return
    then, now = (set(version.calendar.dates_on(session.days, session.weeks, session.span)) for version in (old, new))
    for day in sorted(then ^ now):
        if day in then and (session.key, day) in old.without:  # it had no such meeting to lose
            continue
        if new.has_meeting(session.key, day) and (session.key, day) not in new.spared:
            yield CalendarChange(day, session, gained=day in now)
