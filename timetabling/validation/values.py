"""Readers of single values as people write them. Each raises ValueError with a hint."""

import re
from datetime import time
from decimal import Decimal
from functools import cache, lru_cache
from zoneinfo import available_timezones

from django.utils.translation import gettext as _

from solver.problem import ALTERNATE, EVEN, EVERY_WEEK, ODD
from timetabling.common.notation import WEEKDAYS
from timetabling.validation.limits import MAX_SESSION_PERIODS
from timetabling.validation.text import closest, fold, keyword, plain, short, split_items

END_OF_DAY = time(23, 59)

_DAY_NAMES = (
    "monday mo دوشنبه 2شنبه",
    "tuesday tu tues سهشنبه 3شنبه",
    "wednesday we weds چهارشنبه 4شنبه",
    "thursday th thur thurs پنجشنبه 5شنبه",
    "friday fr جمعه آدینه",
    "saturday sa شنبه",
    "sunday su یکشنبه 1شنبه",
)
_DAYS = {name: day for day, names in zip(WEEKDAYS, _DAY_NAMES, strict=True) for name in (day.lower(), *names.split())}
_YES = {"yes", "y", "true", "x", "1", "1.0", "✓", "✔", "×", "بله", "بلی", "آری"}
_NO = {"", "no", "n", "false", "0", "0.0", "-", "خیر", "نه"}
# A spreadsheet saves TRUE and FALSE in its own language.
_YES |= {"wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
_NO |= {"falsch", "faux", "falso", "onwaar"}
_WEEKS = {"": EVERY_WEEK, ODD: ODD, EVEN: EVEN, ALTERNATE: ALTERNATE, "فرد": ODD, "زوج": EVEN}
_HALVES = {"am": 0, "pm": 12, "صبح": 0, "قظ": 0, "عصر": 12, "بظ": 12, "بعدازظهر": 12}

_RANGE = re.compile(r"\s*[-‐‑–—−]\s*| to | تا ")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(?:[, '’٬][0-9]{3})+(?:\.0+)?")
_NUMBER = re.compile(r"[-+]?[0-9]{1,30}(?:[.,٫][0-9]{0,30})?(?:e[-+]?[0-9]{1,2})?")
_CLOCK = re.compile(r"([0-9]{1,2})(?: ?[:.h٫]? ?([0-5][0-9])(?:[:.]([0-9]{2})(?:\.0+)?)?)? ?h?([^0-9]*)")
_SPREADSHEET_EPOCH = re.compile(r"^(?:1899-12-3[01]|1900-01-0[01]|1904-01-01)[ t]")
_SESSION = re.compile(r"([0-9]{1,9})(?:\.0+)?([^0-9]*)")


def read_number(text: str) -> int:
    """A whole number, which may be negative."""
    digits = fold(text).replace("−", "-")
    if _GROUPED.fullmatch(digits):
        digits = re.sub(r"[, '’٬]", "", digits)
    elif re.fullmatch(r"[1-9][0-9]{0,2}(\.[0-9]{3})+", digits):
        raise ValueError(_("“%(text)s” may mean thousands or decimals; write it with no point") % {"text": short(text)})
    if _NUMBER.fullmatch(digits) and (number := Decimal(re.sub("[,٫]", ".", digits))) == int(number):
        return int(number)
    raise ValueError(_("“%(text)s” is not a whole number; write digits only, such as 30") % {"text": short(text)})


def read_yes_no(text: str) -> bool:
    if (word := fold(text).rstrip(".")) not in _YES | _NO:
        raise ValueError(_("“%(text)s” is neither yes nor no; write yes, or leave it empty") % {"text": short(text)})
    return word in _YES


def read_day(text: str) -> str:
    if day := _DAYS.get(keyword(text)):
        return day
    raise ValueError(
        _("“%(text)s” is not a day; write one of %(days)s") % {"text": short(text), "days": ", ".join(WEEKDAYS)}
    )


@lru_cache(maxsize=256)
def read_days(text: str) -> tuple[str, ...]:
    """A list of days, or of ranges such as `Sat-Wed`."""
    days: list[str] = []
    for item in split_items(text):
        ends = _RANGE.split(fold(item))
        if keyword(item) in _DAYS:
            days.append(read_day(item))
        elif len(ends) == 2:
            first, last = (WEEKDAYS.index(read_day(end)) for end in ends)
            days += (WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1))
        else:
            days += map(read_day, re.split(r"[ /]+", item))
    return tuple(days)


@lru_cache(maxsize=1024)
def read_time(text: str) -> time:
    """A time of day in whole minutes. 24:00 is the day's last minute."""
    minutes = _minutes(_SPREADSHEET_EPOCH.sub("", fold(text)))
    if minutes is None or minutes > 24 * 60:
        raise ValueError(
            _("“%(text)s” is not a time of day; write hours and minutes, such as 08:30 or 14:00")
            % {"text": short(text)}
        )
    return END_OF_DAY if minutes == 24 * 60 else time(*divmod(minutes, 60))


def _minutes(text: str) -> int | None:
    if re.fullmatch(r"0[.,][0-9]{1,30}", text):  # a spreadsheet's own form: the fraction of the day
        minutes = float(text.replace(",", ".")) * 24 * 60
        return round(minutes) if abs(minutes - 5 * round(minutes / 5)) < 0.1 else None
    if re.fullmatch(r"[0-9]{1,2}\.[0-4]", text):  # 9.30 typed into a spreadsheet; but 9.5 may be half past
        text += "0"
    if not (match := _CLOCK.fullmatch(text)) or int(match[3] or 0):
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    if not match[4].strip("."):
        return hour * 60 + minute
    half = _HALVES.get(keyword(match[4]))
    if half is None or (hour > 12 + half - 1 and hour != 12):
        return None
    return (hour % 12 + half) * 60 + minute


def read_window(text: str) -> tuple[time, time]:
    ends = _RANGE.split(fold(text))
    if len(ends) != 2:
        raise ValueError(_("“%(text)s” is not a range of times; write it like 11:00-14:00") % {"text": short(text)})
    start, end = map(read_time, ends)
    if re.search(r"p\.?m", ends[1]) and not re.search("[a-z]", ends[0]) and start.hour + 12 <= end.hour:
        start = start.replace(hour=start.hour + 12)  # 1-3 PM
    if end <= start:
        raise ValueError(_("“%(text)s” must end after it starts; use the 24-hour clock") % {"text": short(text)})
    return start, end


def read_weeks(text: str) -> str:
    """Empty, odd, even or alternate."""
    if (weeks := _WEEKS.get(keyword(text).removesuffix("weeks"))) is None:
        raise ValueError(_("“%(text)s” is not odd, even or alternate") % {"text": short(text)})
    return weeks


@lru_cache(maxsize=256)
def read_sessions(text: str) -> str:
    """`2 + 1 (Odd)` as `2+1 odd`."""
    if re.fullmatch(r"[0-9],5", folded := fold(text)):
        raise ValueError(
            _("“%(text)s” may be a fraction; sessions last whole periods, joined by + as in 2+1") % {"text": folded}
        )
    sessions = []
    for part in re.split(r"[+;,،؛]", folded):
        match = _SESSION.fullmatch(part.strip())
        if not match or not 1 <= int(match[1]) <= MAX_SESSION_PERIODS:
            raise ValueError(
                _("“%(text)s” is not a list of session lengths in periods; write it like 3, 2+2 or 2+1 odd")
                % {"text": short(text)}
            )
        sessions.append(f"{int(match[1])} {read_weeks(match[2])}".strip())
    return "+".join(sessions)


def read_time_zone(text: str) -> str:
    zones = _time_zones()
    if zone := zones.get(_zone_key(text)):
        return zone
    cities = {zone.rpartition("/")[2]: zone for zone in zones.values() if not zone.startswith("Etc/")}
    names = {"text": short(text), "guess": cities.get(closest(text.rpartition("/")[2], cities) or "")}
    if names["guess"]:
        raise ValueError(_("no time zone “%(text)s”; did you mean %(guess)s?") % names)
    raise ValueError(_("no time zone “%(text)s”; write its name, such as Asia/Tehran or Europe/Berlin") % names)


def _zone_key(text: str) -> str:
    return plain(text).lower().replace(" ", "").replace("_", "")


@cache
def _time_zones() -> dict[str, str]:
    return {_zone_key(zone): zone for zone in sorted(available_timezones() - {"localtime", "Factory"})}
