"""Teaching dates, week numbers, and odd and even weeks."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property, lru_cache

from django.utils import timezone

from solver.weeks import EVERY_WEEK, Weeks, narrowed, parity
from timetabling.common import zones
from timetabling.common.notation import WEEKDAYS, split_list
from timetabling.common.weeks import days_into_week, numbered_weeks, teaching_dates
from timetabling.models import Timetable
from timetabling.store.term_data import TermData

ZONE_MARGIN = 2  # days by which the dates of one moment can differ between time zones


def right_now() -> datetime:
    """Aware, even in a project without USE_TZ."""
    return timezone.now().astimezone(UTC)


def today_in(time_zone: str) -> date:
    return right_now().astimezone(zones.time_zone(time_zone)).date()


def weekday(day: date) -> str:
    return WEEKDAYS[day.weekday()]


def shifted(day: date, days: int) -> date:
    """Stops at the first and the last date that there is."""
    return date.fromordinal(min(max(day.toordinal() + days, 1), date.max.toordinal()))


@dataclass(frozen=True)
class Calendar:
    starts_on: date
    ends_on: date
    time_zone: str
    days: tuple[str, ...]
    holidays: tuple[tuple[date, date, str], ...] = ()  # from, to (included), name

    @classmethod
    def of(cls, timetable: Timetable) -> "Calendar":
        """As the version froze it."""
        holidays = tuple(
            (date.fromisoformat(first), date.fromisoformat(last), name) for first, last, name in timetable.holidays
        )
        days = tuple(split_list(timetable.days))
        return _shared(cls(timetable.starts_on, timetable.ends_on, timetable.time_zone, days, holidays))

    @classmethod
    def of_term(cls, data: TermData) -> "Calendar":
        """As the term has it today."""
        return cls(data.term.starts_on, data.term.ends_on, data.term.time_zone, data.days, data.holidays)

    def week_start(self, day: date) -> date:
        return shifted(day, -days_into_week(day, self.days))

    def holiday(self, day: date) -> str | None:
        """The holiday's name, which may be empty, or None on any other day."""
        return next((name for first, last, name in self.holidays if first <= day <= last), None)

    @cached_property
    def teaching_dates(self) -> tuple[date, ...]:
        return tuple(teaching_dates(self.starts_on, self.ends_on, self.days, self.holidays))

    @cached_property
    def weeks(self) -> dict[date, int]:
        return numbered_weeks(self.starts_on, self.ends_on, self.days, self.holidays)

    @cached_property
    def all_weeks(self) -> Weeks:
        return frozenset(self.weeks.values())

    def week_numbers(self, weeks: str, span: Weeks) -> Weeks:
        """The weeks in which a session meets. An empty span is the whole term."""
        return narrowed(span or self.all_weeks, weeks)

    def week_number(self, day: date) -> int | None:
        """None in a week without teaching, which is not counted."""
        return self.weeks.get(self.week_start(day))

    def parity(self, day: date) -> str | None:
        if (number := self.week_number(day)) is None:
            return None
        return parity(number)

    def dates(self, day: str, weeks: str = EVERY_WEEK, span: Weeks = frozenset()) -> tuple[date, ...]:
        """When a session on that weekday meets: in each week of its span, or in the odd or even ones."""
        numbers = self.week_numbers(weeks, span)
        return tuple(one for one, number in self._numbered_dates.get(day, ()) if number in numbers)

    @cached_property
    def _numbered_dates(self) -> dict[str, list[tuple[date, int]]]:
        dates: dict[str, list[tuple[date, int]]] = {day: [] for day in self.days}
        for day in self.teaching_dates:
            dates[weekday(day)].append((day, self.weeks[self.week_start(day)]))
        return dates


@lru_cache(maxsize=64)
def _shared(calendar: Calendar) -> Calendar:
    """The first that was equal to it, which has worked out its weeks already."""
    return calendar
