"""The checks on a row of the `swaps` sheet."""

from collections.abc import Iterable, Sequence
from datetime import date

from django.utils.translation import gettext as _

from timetabling.common.notation import WEEKDAYS
from timetabling.common.swaps import SWAP_REACH, followed_date, is_within_reach
from timetabling.validation.days import read_day
from timetabling.validation.records import Record, likely_date
from timetabling.validation.text import plain, short


def check_swap(record: Record) -> None:
    record.convert("date", likely_date)
    record.convert("follows", _read_follows)


def check_swap_in_term(record: Record, starts_on: date, ends_on: date, days: Sequence[str]) -> None:
    day, follows = record.get("date"), record.get("follows")
    if not day or not follows:
        return
    followed = followed_date(day, follows, days)
    words = {"date": day, "followed": followed, "day": WEEKDAYS[followed.weekday()], "days": ", ".join(days)}
    words |= {"first": starts_on, "last": ends_on, "reach": SWAP_REACH}
    if not is_within_reach(day, starts_on, ends_on):
        text = _("%(date)s is more than %(reach)s days outside the term, which runs from %(first)s to %(last)s")
        record.fail("date", text % words)
    elif followed == day:
        record.fail("follows", _("%(date)s would follow itself; name another day") % words)
    elif words["day"] not in days:
        record.fail("follows", _("a %(day)s has no classes to take over; the term teaches on %(days)s") % words)
    elif not starts_on <= followed <= ends_on:
        record.fail("follows", _("%(followed)s is outside the term, which runs from %(first)s to %(last)s") % words)


def check_swaps_differ(records: Iterable[Record]) -> None:
    seen = set()
    for record in records:
        if (day := record.get("date")) in seen:
            record.errors.append(("date", _("%(date)s follows another day already; give it one row") % {"date": day}))
        elif day:
            seen.add(day)


def _read_follows(text: str) -> str:
    try:
        day = date.fromisoformat(plain(text))
    except ValueError:
        return _read_weekday(text)
    return likely_date(day).isoformat()


def _read_weekday(text: str) -> str:
    try:
        return read_day(text)
    except ValueError:
        sentence = _("“%(text)s” is neither one day of the week, such as Mon, nor a date, such as 2027-03-22")
        raise ValueError(sentence % {"text": short(text)}) from None
