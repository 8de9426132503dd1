"""Teaching dates, week numbers, and odd and even weeks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from django.utils import timezone

from solver.weeks import EVERY_WEEK, Weeks, narrowed, parity
from timetabling.common.notation import WEEKDAYS, split_list
from timetabling.common.teaching_weeks import days_into_week, numbered_weeks, teaching_dates
from timetabling.models import Timetable
from timetabling.store.term_data import TermData

ZONE_MARGIN = 2  # days by which the dates of one moment can differ between time zones


def right_now() -> datetime:
    """Aware, even in a project without USE_TZ."""
    return timezone.now().astimezone(UTC)


def today_in(time_zone: str) -> date:
    return right_now().astimezone(ZoneInfo(time_zone)).date()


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
    swaps: tuple[tuple[date, date], ...] = ()  # a date, and the one whose meetings it has
    later_holidays: tuple[date, ...] = ()  # the last of `holidays`, which a later version has brought

    @classmethod
    def of(cls, timetable: Timetable) -> "Calendar":
        """As the version froze it."""
        holidays, swaps = [], []
        for first, last, name in timetable.holidays:
            holidays.append((date.fromisoformat(first), date.fromisoformat(last), name))
        for day, followed in timetable.swaps:
            swaps.append((date.fromisoformat(day), date.fromisoformat(followed)))
        days = tuple(split_list(timetable.days))
        calendar = cls(timetable.starts_on, timetable.ends_on, timetable.time_zone, days, tuple(holidays), tuple(swaps))
        return _shared(calendar)

    @classmethod
    def of_term(cls, data: TermData) -> "Calendar":
        """As the term has it today."""
        return cls(data.term.starts_on, data.term.ends_on, data.term.time_zone, data.days, data.holidays, data.swaps)

    def with_holidays_of(self, later: "Calendar", first: date, last: date) -> "Calendar":
        """Without the classes of those dates between `first` and `last` that are holidays in a later calendar."""
        holidays, closed = list(self.holidays), []
        for day in self.teaching_dates:
            if not first <= day <= last or later.follows(day) is not None:
                continue
            name = later.holiday(day)
            if name is not None:  # and not a date that the later term merely lacks
                holidays.append((day, day, name))
                closed.append(day)
        if not closed:
            return self
        swaps = tuple(swap for swap in self.swaps if swap[0] not in closed)
        later_holidays = (*self.later_holidays, *closed)
        return _shared(replace(self, holidays=tuple(holidays), swaps=swaps, later_holidays=later_holidays))

    def week_start(self, day: date) -> date:
        return shifted(day, -days_into_week(day, self.days))

    def is_after_the_teaching_days(self, day: date) -> bool:
        """Of its week, as on a weekend."""
        return all(weekday(shifted(day, ahead)) not in self.days for ahead in range(7 - days_into_week(day, self.days)))

    def holiday(self, day: date) -> str | None:
        """The holiday's name, which may be empty, or None on any other day."""
        for first, last, name in self.holidays:
            if first <= day <= last:
                return name
        return None

    @cached_property
    def teaching_dates(self) -> tuple[date, ...]:
        """The dates that have classes, a swap's among them."""
        return tuple(self._followed)

    def follows(self, day: date) -> date | None:
        """The date whose meetings it has: itself, unless it is swapped. None if it has no classes."""
        return self._followed.get(day)

    def is_swapped(self, day: date) -> bool:
        return self._followed.get(day, day) != day

    @cached_property
    def extent(self) -> tuple[date, date]:
        """The term's first and last date, or a swap's that lies beyond."""
        dates = [self.starts_on, self.ends_on, *(day for day, _followed in self.swaps)]
        return min(dates), max(dates)

    @cached_property
    def weeks(self) -> dict[date, int]:
        """A holiday that a later version has brought only takes its dates: it renumbers no week."""
        own = self.holidays[: len(self.holidays) - len(self.later_holidays)]
        return numbered_weeks(self.starts_on, self.ends_on, self.days, own)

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
        return tuple(one for one, own in self._by_weekday.get(day, ()) if self.meets(own, weeks, span))

    def dates_on(self, days: Sequence[str], weeks: str, span: Weeks) -> list[date]:
        """When a session meets that has all those weekdays."""
        found: list[date] = []
        for day in days:
            found += self.dates(day, weeks, span)
        return sorted(found)

    def lost_dates(self, days: Sequence[str], weeks: str, span: Weeks) -> list[date]:
        """When it would meet but for a holiday or a swap, unless a swap holds that date's meetings elsewhere."""
        held = self.dates_on(days, weeks, span)
        return [one for one in self._lost if weekday(one) in days and self.meets(one, weeks, span) and one not in held]

    def meets(self, day: date, weeks: str, span: Weeks) -> bool:
        """In the week of that date. A week that is not counted has the sessions that meet on both sides of it."""
        if not weeks and not span:
            return True
        own = self.week_numbers(weeks, span)
        if (number := self.week_number(day)) is not None:
            return number in own
        before = self.weeks_before(day)
        return {before, before + 1} <= own or (not weeks and own >= self.all_weeks)

    def weeks_before(self, day: date) -> int:
        """How many teaching weeks are over when the week of that date begins."""
        week_start = self.week_start(day)
        return sum(start < week_start for start in self.weeks)

    @cached_property
    def _followed(self) -> dict[date, date]:
        usual = {day: day for day in teaching_dates(self.starts_on, self.ends_on, self.days, self.holidays)}
        return dict(sorted((usual | dict(self.swaps)).items()))

    @cached_property
    def _by_weekday(self) -> dict[str, list[tuple[date, date]]]:
        dates: dict[str, list[tuple[date, date]]] = {day: [] for day in self.days}
        for day, followed in self._followed.items():
            dates[weekday(followed)].append((day, followed))
        return dates

    @cached_property
    def _lost(self) -> list[date]:
        held = set(self._followed.values())
        return [day for day in teaching_dates(self.starts_on, self.ends_on, self.days, ()) if day not in held]


@lru_cache(maxsize=64)
def _shared(calendar: Calendar) -> Calendar:
    """The first that was equal to it, which has worked out its weeks already."""
    return calendar
