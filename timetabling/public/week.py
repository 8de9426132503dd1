"""One week of a selection, ready for the template."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from timetabling.common.formats import Formats
from timetabling.common.lanes import side_by_side
from timetabling.dates.calendar import ZONE_MARGIN, shifted, today_in
from timetabling.meetings.dated import VACATED, Meeting
from timetabling.meetings.selection import CodeSelection
from timetabling.public import sentences
from timetabling.public.addresses import Addresses
from timetabling.public.cards import Card, Cards
from timetabling.public.clashes import Attendance
from timetabling.public.grid import grid_rows, whole_hours
from timetabling.public.news import PageNews
from timetabling.public.upcoming import UpcomingClass, upcoming_class, upcoming_meetings
from timetabling.public.week_frame import Day, week_frame
from timetabling.published.term import PublishedTerm

CLASHES_LISTED = 8


class DayColumn(NamedTuple):
    day: Day
    style: str
    cards: list[Card]


class Week:
    def __init__(
        self,
        published: PublishedTerm,
        selection: CodeSelection,
        asked: date | None,
        personal: bool,
        addresses: Addresses,
        formats: Formats,
    ) -> None:
        self.published, self.selection, self.personal = published, selection, personal
        self.shown = published.with_sharing_rooms(selection)
        self.addresses, self.formats = addresses, formats
        self.today = today_in(published.calendar.time_zone)
        self.is_present = asked is None
        self.earliest, self.latest = map(published.calendar.week_start, published.span)
        if asked:
            wanted = published.calendar.week_start(asked)
        else:
            wanted = self._present_week()
        self.first = min(max(wanted, self.earliest), self.latest)
        self.last = shifted(self.first, 6)
        self.out_of_term = _out_of_term(wanted, self.first, asked is not None)
        self.calendar = published.calendar_on(self.last)
        self.frame = week_frame(published, self.first, self.today, formats)
        self.attendance = Attendance(published.pattern_on(self.last), selection)
        self.meetings = _without_echoes(self.attended(published.meetings(self.shown, self.first, self.last)))
        self.cards = Cards(selection, self.attendance, addresses, formats)
        self.news = PageNews(published, self.shown, formats)

    def context(self, path: str, query: str) -> dict[str, Any]:
        """`path` and `query`, which is empty or begins with "?", are this page's address without a week."""
        cards: dict[date, list[Card]] = defaultdict(list)
        for card in sorted(self._cards(), key=lambda card: (card.start, card.look == "off")):
            cards[card.date].append(card)
        days = tuple(day for day in self.frame.days if day.teaching or day.date in cards)
        to_week = "?week="
        if query:
            to_week = f"{query}&week="
        previous, following = "", ""
        if self.first > self.earliest:
            previous = f"{path}{to_week}{shifted(self.first, -7)}"
        if self.first < self.latest:
            following = f"{path}{to_week}{shifted(self.first, 7)}"
        return {
            "title": self.frame.title,
            "dates": self.formats.dates(days[0].date, days[-1].date),
            "today": self.today.isoformat(),
            "is_present": self.is_present,
            "upcoming": self._upcoming(),
            "out_of_term": self.out_of_term,
            "previous": previous,
            "next": following,
            "present": path + query,
            "strip": self.frame.strip,
            "to_week": to_week,
            "clashes": self._weekly_clashes(),
            "other_weeks": self._other_weeks(),
            "news": self.news.context(self.first, self.last, self.today),
            **self._grid(days, cards),
        }

    def attended(self, meetings: list[Meeting]) -> list[Meeting]:
        """All of them, but on a student's own page."""
        return meetings

    def _upcoming(self) -> list[UpcomingClass]:
        """Nobody attends all that is in a room or a module, and whoever asks for a week has that on their mind."""
        if not self.is_present or self.selection.rooms or (self.selection.modules and not self.personal):
            return []
        upcoming = []
        for meeting in _without_echoes(self.attended(upcoming_meetings(self.published, self.selection, self.today))):
            card = self.cards.of_meeting(meeting, self.news.tag(meeting), [])
            upcoming.append(upcoming_class(meeting, card, self.formats))
        return upcoming

    def _other_weeks(self) -> list[str]:
        """So that a student does not take a half-term course for missing. A room has too many."""
        if self.selection.rooms or not any(session.span for session in self.attendance.sessions):
            return []
        return sentences.other_weeks(self.attendance.sessions, self.calendar.week_number(self.first), self.formats)

    def _present_week(self) -> date:
        """Once a week's teaching days are over, people want to see the next."""
        calendar = self.published.calendar
        start = calendar.week_start(self.today)
        last = shifted(start, 6)
        if not calendar.is_after_the_teaching_days(self.today):
            return start
        if self.published.meetings(self.shown, self.today, last):
            return start
        if self.published.bookings(self.shown, self.today, last):
            return start
        return shifted(last, 1)

    def _grid(self, days: Sequence[Day], cards: dict[date, list[Card]]) -> dict[str, Any]:
        intervals = []
        for day in days:
            intervals += [(card.start, card.end) for card in cards[day.date]]
        periods = self.frame.periods
        if intervals and any(meeting.by_clock for meeting in self.meetings):
            periods = whole_hours(intervals)
        rows = grid_rows(periods, intervals)
        columns, lanes = [], []
        for position, day in enumerate(days, 2):
            own = cards[day.date]
            places = side_by_side([(card.start, card.end) for card in own])
            lanes.append(max((place.lanes for place in places), default=1))
            for card, place in zip(own, places, strict=True):
                card.style += f";{rows.card_style((card.start, card.end), place)}"
            columns.append(DayColumn(day, f"--column:{position}", own))
        return {"days": columns, "style": rows.week_style(lanes), "hours": rows.hours(self.formats)}

    def _cards(self) -> Iterator[Card]:
        clashes = {}
        if self.personal:
            clashes = self._dated_clashes(self.meetings)
        for meeting in self.meetings:
            yield self.cards.of_meeting(meeting, self.news.tag(meeting), clashes.get(meeting, []))
        if self.selection.rooms:
            yield from self._guests()

    def _guests(self) -> Iterator[Card]:
        around = shifted(self.first, -ZONE_MARGIN), shifted(self.last, ZONE_MARGIN)
        for booking in self.published.bookings(self.shown, *around):
            yield self.cards.of_booking(booking, self.calendar.time_zone)
        for meeting in self.published.meetings_of_other_terms(self.shown.rooms, *around):
            yield self.cards.of_other_term(meeting, self.calendar.time_zone)

    def _dated_clashes(self, meetings: list[Meeting]) -> dict[Meeting, list[str]]:
        clashes = defaultdict(list)
        for day in {meeting.date for meeting in meetings}:
            for one, other in self.attendance.clashing_meetings(own for own in meetings if own.date == day):
                clashes[one].append(other.session.course.label)
                clashes[other].append(one.session.course.label)
        return clashes

    def _weekly_clashes(self) -> list[str]:
        if not self.personal:
            return []
        listed: list[str] = []
        for one, other in self.attendance.weekly_clashes(self.calendar.days):
            if len(listed) == CLASHES_LISTED:
                listed.append(_("… and more."))
                break
            listed.append(sentences.clash(one, other, self.formats))
        return listed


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
