"""FET's days and hours are free text. Only their order is certain; weekdays and clock times are read if they can be."""

import gettext
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import time
from itertools import pairwise
from pathlib import Path
from statistics import median_low

import django.conf
from anyascii import anyascii
from django.utils.translation import gettext as _

from solver.problem import Slot
from timetabling.common.notation import WEEKDAYS, Span
from timetabling.common.windows import Block, blocks_of, join_blocks
from timetabling.files.fet.document import FetDocument
from timetabling.files.made_up import made_up_periods
from timetabling.validation.days import read_day
from timetabling.validation.text import keyword, plain, short

_FULL_DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_CLOCK = re.compile(r"(?<![0-9])([01]?[0-9]|2[0-4])[:.h]([0-5][0-9])(?![0-9])")
_DAWN, _NOON, _LAST_MINUTE = 6 * 60, 12 * 60, 24 * 60 - 1
_LONGEST_STEP = 6 * 60  # from one hour's start to the next
_EARLIEST_HOUR = 7  # bare numbers that begin lower count the hours of teaching, not those of the clock


@dataclass(frozen=True)
class FetWeek:
    days: Sequence[str]
    periods: Sequence[Span]

    def blocks(self, slots: frozenset[Slot]) -> list[Block]:
        return blocks_of(slots, self.days, self.periods)

    def window(self, slots: frozenset[Slot]) -> str:
        """As a rule's `during`."""
        return join_blocks(self.blocks(slots))

    def name(self, slot: Slot) -> str:
        day, period = slot
        return f"{self.days[day]} {self.periods[period].start:%H:%M}"


def read_week(document: FetDocument) -> FetWeek:
    return FetWeek(_read_days(document), [Span(start, end, False) for start, end in _read_hours(document)])


def _read_days(document: FetDocument) -> Sequence[str]:
    names = list(document.days)
    days = next((days for days in _readings(names) if _in_week_order(days)), None)
    if days is None:
        days = list(WEEKDAYS[: len(names)])
        text = _("the days' names are not weekdays in their order, so it was assumed that %(days)s")
        pairs = (f"“{short(name)}” = {day}" for name, day in zip(names, days, strict=True))
        document.note(text % {"days": ", ".join(pairs)})
    return days


def _readings(names: list[str]) -> Iterator[list[str]]:
    """The names as weekdays, in each language that knows them all. Django brings the languages."""
    with suppress(ValueError):
        yield [read_day(name) for name in names]
    words = [keyword(anyascii(name)) for name in names]
    for catalogue in sorted(Path(django.conf.__file__).parent.glob("locale/*/LC_MESSAGES/django.mo")):
        with catalogue.open("rb") as file:
            language = gettext.GNUTranslations(file)
        known = [keyword(anyascii(language.gettext(name))) for name in _FULL_DAY_NAMES]
        matches = [_days_beginning(word, known) for word in words]
        if all(len(days) == 1 for days in matches):
            yield [days[0] for days in matches]


def _days_beginning(word: str, names: list[str]) -> list[str]:
    if word in names:  # Turkish Pazar begins Pazartesi
        return [WEEKDAYS[names.index(word)]]
    return [day for day, name in zip(WEEKDAYS, names, strict=True) if len(word) > 1 and name.startswith(word)]


def _in_week_order(days: list[str]) -> bool:
    steps = [(WEEKDAYS.index(day) - WEEKDAYS.index(days[0])) % 7 for day in days]
    return all(earlier < later for earlier, later in pairwise(steps))


def _read_hours(document: FetDocument) -> Sequence[tuple[time, time]]:
    names = [plain(name) for name in document.hours]
    minutes = _periods_from(_clock_times(names))
    if minutes is None:
        periods = made_up_periods(len(names))
        text = _("the hours' names give no clock times in order, so these were assumed: %(periods)s")
    else:
        periods = [(time(*divmod(start, 60)), time(*divmod(end, 60))) for start, end in minutes]
        text = _("the hours' names were read as %(periods)s")
    document.note(text % {"periods": ", ".join(f"{start:%H:%M}-{end:%H:%M}" for start, end in periods)})
    return periods


def _clock_times(names: list[str]) -> list[list[int]]:
    """The minutes of the day that each name mentions: none, a start, or a start and an end."""
    if all(re.fullmatch("[0-9]{1,2}", name) for name in names) and int(names[0]) >= _EARLIEST_HOUR:
        return [[int(name) * 60] for name in names]
    return [[int(hour) * 60 + int(minute) for hour, minute in _CLOCK.findall(name)[:2]] for name in names]


def _periods_from(mentioned: list[list[int]]) -> list[tuple[int, int]] | None:
    """None unless the starts rise through one day. A name without a time, such as Lunch, fills the gap it stands in."""
    starts: list[int] = []
    ends: list[int | None] = []
    for times in mentioned:
        if times:
            start = _later_than(starts[-1], times[0]) if starts else _first_start(times[0])
        elif ends and ends[-1]:
            start = ends[-1]
        else:
            return None
        if start >= _LAST_MINUTE or (starts and start <= starts[-1]):
            return None
        starts.append(start)
        ends.append(_end_after(start, times))

    usual = median_low([later - earlier for earlier, later in pairwise(starts)] or [60])
    periods = []
    for start, end, following in zip(starts, ends, [*starts[1:], _LAST_MINUTE], strict=True):
        periods.append((start, min(end or start + usual, following)))
    return periods


def _first_start(minutes: int) -> int:
    return minutes + _NOON if 60 <= minutes < _DAWN else minutes


def _later_than(earlier: int, minutes: int) -> int:
    """Many write the afternoon on the 12-hour clock, with or without a zero in front."""
    if minutes < min(earlier, _NOON) and minutes + _NOON - earlier <= _LONGEST_STEP:
        return minutes + _NOON
    return minutes


def _end_after(start: int, times: list[int]) -> int | None:
    if len(times) == 2 and (end := _later_than(start, times[1])) > start:
        return end
    return None
