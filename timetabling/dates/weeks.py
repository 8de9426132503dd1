"""Teaching dates, week numbers, and odd and even weeks."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cached_property, lru_cache

from django.utils import timezone

from solver.problem import EVEN, EVERY_WEEK, ODD
from timetabling.common import zones
from timetabling.common.notation import WEEKDAYS, split_list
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
        """A week begins on the first of the teaching days."""
        return shifted(day, -((day.weekday() - WEEKDAYS.index(self.days[0])) % 7))

    def holiday(self, day: date) -> str | None:
        """The holiday's name, which may be empty, or None on any other day."""
        return next((name for first, last, name in self.holidays if first <= day <= last), None)

    @cached_property
    def teaching_dates(self) -> tuple[date, ...]:
        days = (self.starts_on + timedelta(offset) for offset in range((self.ends_on - self.starts_on).days + 1))
        return tuple(day for day in days if weekday(day) in self.days and self.holiday(day) is None)

    @cached_property
    def weeks(self) -> dict[date, int]:
        """The number of each week that has a teaching date, by the date on which it begins."""
        starts = dict.fromkeys(map(self.week_start, self.teaching_dates))
        return {start: number for number, start in enumerate(starts, 1)}

    def week_number(self, day: date) -> int | None:
        """None in a week without teaching, which is not counted."""
        return self.weeks.get(self.week_start(day))

    def parity(self, day: date) -> str | None:
        if (number := self.week_number(day)) is None:
            return None
        return ODD if number % 2 else EVEN

    def dates(self, day: str, weeks: str = EVERY_WEEK) -> tuple[date, ...]:
        """When a session on that weekday meets: every week, or in odd or even ones."""
        return self._dates.get((day, weeks), ())

    @cached_property
    def _dates(self) -> dict[tuple[str, str | None], tuple[date, ...]]:
        dates = defaultdict(list)
        for day in self.teaching_dates:
            for weeks in (EVERY_WEEK, self.parity(day)):
                dates[weekday(day), weeks].append(day)
        return {key: tuple(days) for key, days in dates.items()}


@lru_cache(maxsize=64)
def _shared(calendar: Calendar) -> Calendar:
    """The first that was equal to it, which has worked out its weeks already."""
    return calendar
