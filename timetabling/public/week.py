"""One week of a selection, ready for the template."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from solver.problem import ODD
from timetabling.common.formats import Formats
from timetabling.common.lanes import side_by_side
from timetabling.dates.meetings import VACATED, Meeting
from timetabling.dates.selection import Selection
from timetabling.dates.weeks import ZONE_MARGIN, shifted, today_in, weekday
from timetabling.public import sentences
from timetabling.public.addresses import Addresses
from timetabling.public.cards import Card, Cards
from timetabling.public.clashes import Attendance
from timetabling.public.fragments import fragment
from timetabling.public.grid import GridRows
from timetabling.public.news import PageNews
from timetabling.published.term import PublishedTerm
from timetabling.store.timetables import frozen_periods

CLASHES_LISTED = 8


class Day(NamedTuple):
    iso: str
    name: str
    initial: str
    number: str
    short_date: str
    today: bool
    holiday: bool
    quiet: str  # why there are no classes
    swap: str  # whose classes it has, unless its own
    style: str


class DayColumn(NamedTuple):
    day: Day
    heading: str
    cards: list[Card]


class Week:
    def __init__(
        self,
        published: PublishedTerm,
        selection: Selection,
        asked: date | None,
        personal: bool,
        addresses: Addresses,
        formats: Formats,
    ) -> None:
        self.published, self.selection, self.personal = published, selection, personal
        self.addresses, self.formats = addresses, formats
        self.today = today_in(published.calendar.time_zone)
        self.earliest, self.latest = map(published.calendar.week_start, published.span())
        wanted = published.calendar.week_start(asked) if asked else self._present_week()
        self.first = min(max(wanted, self.earliest), self.latest)
        self.last = shifted(self.first, 6)
        self.out_of_term = _out_of_term(wanted, self.first, asked is not None)
        self.calendar = published.calendar_on(self.last)
        self.attendance = Attendance(published.pattern_on(self.last), selection)
        self.news = PageNews(published, selection, formats)

    def context(self, path: str, query: str) -> dict[str, Any]:
        """`path` and `query`, which is empty or begins with "?", are this page's address without a week."""
        columns, grid = self._columns()
        days = tuple(column.day for column in columns)
        to_week = f"{query}&week=" if query else "?week="
        return {
            "title": self._title(),
            "dates": self.formats.dates(*(date.fromisoformat(days[end].iso) for end in (0, -1))),
            "out_of_term": self.out_of_term,
            "previous": f"{path}{to_week}{shifted(self.first, -7)}" if self.first > self.earliest else "",
            "next": f"{path}{to_week}{shifted(self.first, 7)}" if self.first < self.latest else "",
            "present": path + query,
            "strip": self._strip(to_week),
            "jump": fragment("jump", days=days),
            "days": columns,
            "clashes": self._weekly_clashes() if self.personal else [],
            "other_weeks": self._other_weeks(),
            "news": self.news.context(self.first, self.last, self.today),
            **grid,
        }

    def _other_weeks(self) -> list[str]:
        """So that a student does not take a half-term course for missing. A room has too many."""
        if self.selection.rooms:
            return []
        return sentences.other_weeks(self.attendance.sessions, self.calendar.week_number(self.first), self.formats)

    def _strip(self, to_week: str) -> str:
        """Its links have no path, so that one strip serves the pages of all records."""
        weeks = tuple(
            (f"{to_week}{start}", self.formats.number(number), start == self.first, 0 <= (self.today - start).days < 7)
            for start, number in self.published.calendar.weeks.items()
        )
        return fragment("weeks", weeks=weeks)

    def _present_week(self) -> date:
        """Once a week's teaching days are over, people want to see the next."""
        calendar = self.published.calendar
        start = calendar.week_start(self.today)
        last = shifted(start, 6)
        if any(weekday(day) in calendar.days for day in _dates(self.today, last)):
            return start
        still_to_come = self.published.meetings(self.selection, self.today, last)
        return start if still_to_come or self.published.bookings(self.selection, self.today, last) else shifted(last, 1)

    def _title(self) -> str:
        if (number := self.calendar.week_number(self.first)) is None:
            return _("No teaching this week")
        title = _("Week %(number)s · odd") if self.calendar.parity(self.first) == ODD else _("Week %(number)s · even")
        return title % {"number": self.formats.number(number)}

    def _columns(self) -> tuple[list[DayColumn], dict[str, Any]]:
        cards: dict[date, list[Card]] = defaultdict(list)
        for card in sorted(self._cards(), key=lambda card: (card.start, card.look == "off")):
            cards[card.date].append(card)
        dates = [day for day in _dates(self.first, self.last) if cards[day] or weekday(day) in self.calendar.days]
        periods = frozen_periods(self.published.version_on(self.last).timetable)
        intervals = {day: [(card.start, card.end) for card in cards[day]] for day in dates}
        rows = GridRows([*(period[:2] for period in periods), *(one for own in intervals.values() for one in own)])
        lanes = []
        for day in dates:
            places = side_by_side(intervals[day])
            lanes.append(max((place.lanes for place in places), default=1))
            for card, interval, place in zip(cards[day], intervals[day], places, strict=True):
                card.style += f";{rows.card_style(interval, place)}"
        hours = tuple((rows.line_style(moment), self.formats.clock(moment)) for moment in rows.labelled(periods))
        columns = []
        for position, day in enumerate(dates, 2):
            shown = self._day(day, position)
            columns.append(DayColumn(shown, fragment("heading", day=shown, busy=bool(cards[day])), cards[day]))
        return columns, {"style": rows.week_style(lanes), "hours": fragment("hours", hours=hours)}

    def _day(self, day: date, column: int) -> Day:
        formats, calendar, holiday = self.formats, self.published.calendar_on(day), self.published.holiday(day)
        swap, in_term = sentences.swap(calendar, day, formats), calendar.starts_on <= day <= calendar.ends_on
        if holiday is not None:
            quiet = holiday or _("Holiday")
        else:
            quiet = _("No classes") if in_term or swap else _("Outside the term")
        return Day(
            iso=day.isoformat(),
            name=formats.weekday(day.weekday()),
            initial=formats.short_weekday(day.weekday()),
            number=formats.day_of_month(day),
            short_date=formats.short_date(day),
            today=day == self.today,
            holiday=not swap and (holiday is not None or not in_term),
            quiet=quiet,
            swap=swap,
            style=f"--column:{column}",
        )

    def _cards(self) -> Iterator[Card]:
        cards = Cards(self.selection, self.attendance, self.addresses, self.formats)
        meetings = _without_echoes(self.published.meetings(self.selection, self.first, self.last))
        clashes = self._dated_clashes(meetings) if self.personal else {}
        for meeting in meetings:
            yield cards.of_meeting(meeting, self.news.tag(meeting), clashes.get(meeting, []))
        around = shifted(self.first, -ZONE_MARGIN), shifted(self.last, ZONE_MARGIN)
        for booking in self.published.bookings(self.selection, *around):
            yield cards.of_booking(booking, self.calendar.time_zone)
        for meeting in self.published.meetings_of_other_terms(self.selection.rooms, *around):
            yield cards.of_other_term(meeting, self.calendar.time_zone)

    def _dated_clashes(self, meetings: list[Meeting]) -> dict[Meeting, list[str]]:
        clashes = defaultdict(list)
        for day in {meeting.date for meeting in meetings}:
            for one, other in self.attendance.clashing_meetings(own for own in meetings if own.date == day):
                clashes[one].append(other.session.course.label)
                clashes[other].append(one.session.course.label)
        return clashes

    def _weekly_clashes(self) -> list[str]:
        pairs = list(islice(self.attendance.weekly_clashes(self.calendar.days), CLASHES_LISTED + 1))
        listed = [sentences.clash(one, other, self.formats) for one, other in pairs[:CLASHES_LISTED]]
        return [*listed, _("… and more.")] if pairs[CLASHES_LISTED:] else listed


def _dates(first: date, last: date) -> list[date]:
    return [shifted(first, offset) for offset in range((last - first).days + 1)]


def _out_of_term(wanted: date, shown: date, asked: bool) -> str:
    if wanted == shown:
        return ""
    if asked:
        return _("That date is outside the term. This is the nearest week.")
    if wanted < shown:
        return _("The term has not begun. This is its first week.")
    return _("The term is over. This is its last week.")


def _without_echoes(meetings: list[Meeting]) -> list[Meeting]:
    """A meeting that only changed rooms, or shifted within its own time, needs no second card beside it."""
    held = {(one.session.key, one.usual_date): one for one in meetings if one.happens}

    def is_echo(usual: Meeting) -> bool:
        moved = held.get((usual.session.key, usual.usual_date))
        return moved is not None and moved.date == usual.date and moved.start < usual.end and usual.start < moved.end

    return [meeting for meeting in meetings if meeting.status != VACATED or not is_echo(meeting)]
