"""Meetings that come or go when a version begins in a week in which an earlier one has kept or left out some.

The exceptions of that week are decided afresh, so a meeting can change although the weekly patterns are the same.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from timetabling.dates.calendar import shifted
from timetabling.dates.in_force import InForce
from timetabling.meetings.changeovers import CalendarChange, Changeover
from timetabling.meetings.comparison import place_of
from timetabling.meetings.weekly import WeeklySession

SessionsOf = Callable[[InForce], Iterable[WeeklySession]]


class _Held(NamedTuple):
    timetable: int
    session: WeeklySession
    day: date

    @property
    def when(self) -> tuple[object, ...]:
        """Without the session's number, which readers do not know."""
        return self.session.course.code, self.day, self.session.start

    @property
    def place(self) -> tuple[object, ...]:
        return self.when, self.session.shown_end, self.session.room


class Takeover(NamedTuple):
    """A kept meeting gives way to one at the same hour, which other people may have."""

    old: int  # the id of the timetable that had it
    day: date
    before: WeeklySession
    after: WeeklySession


def courses_with_exceptions(earlier: Iterable[InForce], new: InForce) -> set[str]:
    """Those with an exception in what is left of the week when `new` begins."""
    days = _rest_of_week(new)
    courses: set[str] = set()
    for version in earlier:
        courses.update(key.course for key, day in (*version.without, *version.beyond) if day in days)
    return courses


def first_week_changeovers(
    before: Sequence[InForce],
    after: Sequence[InForce],
    new: InForce,
    sessions_of: SessionsOf,
    told: Sequence[Changeover],
) -> list[Changeover]:
    """One for each meeting in the first week of `new` that comes or goes, and is not `told` yet."""
    if not (courses := courses_with_exceptions(before, new)):
        return []
    then, now = (list(_held(versions, sessions_of, courses, _rest_of_week(new))) for versions in (before, after))
    known, remaining = {one.place for one in then}, {one.when for one in now}
    # One that only gets another room or length must not read as called off.
    differing = [(one, False) for one in then if one.when not in remaining]
    differing += [(one, True) for one in now if one.place not in known]
    found = []
    for one, gained in differing:
        if not any(_tells(changeover, one, gained) for changeover in told):
            dates = {one.session.key: [CalendarChange(one.day, one.session, gained)]}
            found.append(Changeover(new.first, one.timetable, {}, dates))
    return found


def first_week_takeovers(
    before: Sequence[InForce], new: InForce, sessions_of: SessionsOf, told: Sequence[Changeover]
) -> list[Takeover]:
    """No weekly change speaks of these: the pattern that they belong to has ended already."""
    if not (courses := courses_with_exceptions(before, new)):
        return []
    days = _rest_of_week(new)
    successors = {one.when: one.session for one in _held([new], sessions_of, courses, days)}
    found = []
    for version in before:
        if not version.beyond:
            continue
        for one in _held([version], sessions_of, courses, days):
            is_replaced = not version.holds_on(one.day) and one.when in successors
            if is_replaced and not any(_tells(changeover, one, False) for changeover in told):
                found.append(Takeover(one.timetable, one.day, one.session, successors[one.when]))
    return found


def _rest_of_week(version: InForce) -> list[date]:
    if version.first == date.min:  # it follows no other
        return []
    start = version.calendar.week_start(version.first)
    return [shifted(start, number) for number in range((version.first - start).days, 7)]


def _held(
    versions: Iterable[InForce], sessions_of: SessionsOf, courses: Collection[str], days: Sequence[date]
) -> Iterator[_Held]:
    for version in versions:
        if not version.teaches_between(days[0], days[-1]):
            continue
        for session in sessions_of(version):
            if session.course.code not in courses:
                continue
            usual = version.calendar.dates_on(session.days, session.weeks, session.span)
            for day in days:
                if (day in usual or (session.key, day) in version.spared) and version.has_meeting(session.key, day):
                    yield _Held(version.timetable.pk, session, day)


def _tells(changeover: Changeover, meeting: _Held, gained: bool) -> bool:
    for day, session, is_gain in changeover.calendar_changes():
        if is_gain == gained and (session.course.code, day, session.start) == meeting.when:
            return True
    place = place_of(meeting.session)
    is_named = False
    for key, (before, after) in changeover.weekly.items():
        if key.course != meeting.session.course.code:
            continue
        own, other = (after, before) if gained else (before, after)
        if other and place_of(other) == place:  # only its people or its number change, and no line gives the time
            return False
        if own and place_of(own) == place and changeover.first_for(key) <= meeting.day:
            is_named = True
    return is_named
