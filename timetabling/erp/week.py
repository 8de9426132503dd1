"""One week of a student, a teacher or a room, day by day, for a host's own page."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from timetabling.dates.calendar import today_in, weekday
from timetabling.meetings.dated import Meeting
from timetabling.published.term import PublishedTerm


class Day(NamedTuple):
    date: date
    is_today: bool
    holiday: str | None
    meetings: list[Meeting]


def present_day(found: PublishedTerm, meetings_between: Callable[[date, date], list[Meeting]]) -> date:
    """A day of the week that the student pages open on: the next once this one is over, and none outside the term."""
    calendar = found.calendar
    day = today_in(calendar.time_zone)
    last = calendar.week_start(day) + timedelta(6)
    if calendar.is_after_the_teaching_days(day) and not meetings_between(day, last):
        day = last + timedelta(1)
    return min(max(day, calendar.starts_on), calendar.ends_on)


def days_of_week(found: PublishedTerm, first: date, meetings: list[Meeting]) -> list[Day]:
    """The teaching days, and any other on which there is a meeting."""
    today, days = today_in(found.calendar.time_zone), []
    for offset in range(7):
        day = first + timedelta(offset)
        own = [meeting for meeting in meetings if meeting.date == day]
        if own or weekday(day) in found.calendar_on(day).days:
            days.append(Day(day, day == today, found.holiday(day), own))
    return days
