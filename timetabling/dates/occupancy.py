"""What other terms, bookings and moved meetings hold, laid on a term's weekly grid for the solver."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, time
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from solver.problem import EVERY_WEEK, Owner, Problem, SessionKey, Slot, Taken
from solver.weeks import parity
from timetabling.common import zones
from timetabling.common.notation import Span, periods_overlapping
from timetabling.dates.bookings import future_bookings
from timetabling.dates.collisions import Use, published_meetings, shared_needs
from timetabling.dates.meetings import MOVED, meetings
from timetabling.dates.weeks import Calendar, today_in, weekday
from timetabling.models import EventBooking, MeetingChange, Publication, Term
from timetabling.store.database import consistent_reads
from timetabling.store.term_data import TermData

Sessions = frozenset[SessionKey]


class _Cell(NamedTuple):
    slot: Slot
    week: int  # as the problem numbers them
    exempt: Sessions


class _Situation(NamedTuple):
    """All that the answer depends on."""

    term: Term
    problem: Problem
    calendar: Calendar
    periods: tuple[Span, ...]
    today: date
    since: date
    bookings: tuple[EventBooking, ...]
    stamps: tuple[object, ...]


def with_taken(data: TermData) -> TermData:
    """The term with `problem.taken` filled in, for a version published today; `data` itself if nothing is taken."""
    term = data.term
    with consistent_reads():
        neighbours = {"term__institution": term.institution_id}
        published = tuple(Publication.objects.filter(**neighbours).values_list("term", "pk", "published_at"))
        changes = MeetingChange.objects.filter(**neighbours).order_by("pk").values_list("pk", "updated_at")
        booked = tuple(future_bookings(term.institution_id, term.ends_on))
        today = today_in(term.time_zone)
        under_way = term.starts_on < today <= term.ends_on and any(row[0] == term.pk for row in published)
        stamps = (published, tuple(changes), tuple(booking.updated_at for booking in booked), get_language())
        since = today if under_way else term.starts_on
        problem = _problem_in(
            _Situation(term, data.problem, Calendar.of_term(data), data.periods, today, since, booked, stamps)
        )
    return data if problem is data.problem else replace(data, problem=problem)


@lru_cache(maxsize=4)  # the editor asks on every click, and a Problem keeps what it has worked out
def _problem_in(situation: _Situation) -> Problem:
    grid = _Grid(situation)
    held: dict[tuple[Owner, str], dict[tuple[Slot, int], Sessions]] = defaultdict(dict)
    for use, owners, holder in _holders(situation):
        for slot, week, exempt in grid.cells(use):
            for owner in owners:
                cells = held[owner, holder]
                # A session may stay only if it is off on every date on which the slot is held.
                cells[slot, week] = cells.get((slot, week), exempt) & exempt
    taken = [row for (owner, holder), cells in sorted(held.items()) for row in _rows(situation, owner, holder, cells)]
    return replace(situation.problem, taken=taken) if taken else situation.problem


def _holders(situation: _Situation) -> Iterator[tuple[Use, Iterable[Owner], str]]:
    term, problem, last = situation.term, situation.problem, situation.calendar.ends_on
    ours = {*problem.attendance, *(Owner("room", code) for code in problem.room)}
    phrase = _("term %(code)s")
    for meeting in published_meetings(term.institution_id, situation.since, last, but=term):
        if owners := ours.intersection(shared_needs(meeting)):
            yield meeting, owners, phrase % {"code": meeting.term.code}
    for booking in situation.bookings:
        holder = _("the booking “%(title)s” on %(date)s") % {"title": booking.title, "date": booking.date}
        yield booking, ours.intersection(shared_needs(booking)), holder
    if term.meeting_changes.filter(new_date__gte=situation.today).exists():
        for meeting in meetings(term, situation.today, last):
            if meeting.status == MOVED:
                session = problem.sessions.get(meeting.session.key)
                owners = ours.intersection((*shared_needs(meeting), *(session.attendees if session else ())))
                holder = _("%(session)s, moved to %(date)s") % {"session": meeting.session.key, "date": meeting.date}
                yield meeting, owners, holder


def _rows(situation: _Situation, owner: Owner, holder: str, cells: dict[tuple[Slot, int], Sessions]) -> Iterator[Taken]:
    weeks_of, slots = defaultdict(set), defaultdict(set)
    for (slot, week), exempt in cells.items():
        weeks_of[slot, exempt].add(week)
    for (slot, exempt), held in weeks_of.items():
        slots[frozenset(held), exempt].add(slot)
    for (weeks, exempt), own in slots.items():
        row = Taken(owner.kind, owner.code, frozenset(own), EVERY_WEEK, holder, exempt)
        if situation.problem.names_weeks:
            row = replace(row, span=weeks)
        elif len(weeks) == 1:
            row = replace(row, weeks=parity(min(weeks)))
        yield row


class _Grid:
    """Finds the slots of a term's week in which a session would really meet something that has a date."""

    def __init__(self, situation: _Situation) -> None:
        self.situation = situation
        self.calendar = situation.calendar
        self.dates = {day for day in self.calendar.teaching_dates if day >= situation.since}
        self.known: dict[tuple[date, time, time, str], list[_Cell]] = {}

    def cells(self, use: Use) -> list[_Cell]:
        when = use.date, use.start, use.end, use.time_zone
        if when not in self.known:
            zone = zones.time_zone(self.calendar.time_zone)
            start, end = use.starts_at.astimezone(zone), use.ends_at.astimezone(zone)
            days = sorted({start.date(), end.date()} & self.dates)
            self.known[when] = [cell for day in days for cell in self._cells_on(day, start, end)]
        return self.known[when]

    def _cells_on(self, day: date, start: datetime, end: datetime) -> list[_Cell]:
        periods = self.situation.periods
        since = start.time() if start.date() == day else time.min
        until = end.time() if end.date() == day else time.max
        exempt = frozenset(self._off.get(day, ()))
        covered = periods_overlapping(periods, since, until)
        for index, (before, after) in enumerate(pairwise(periods), 1):
            if not covered and before.end <= since and until <= after.start and not before.break_after:
                # Between two periods, only a session that goes on from one to the next is in the room.
                covered, exempt = (index,), exempt | self._not_running_into(day, after)
        position, week = self.calendar.days.index(weekday(day)), self.calendar.weeks[self.calendar.week_start(day)]
        if not self.situation.problem.names_weeks:  # its weeks 1 and 2 stand for all the odd and all the even ones
            week = 2 - week % 2
        return [_Cell((position, period), week, exempt) for period in covered]

    @cached_property
    def _off(self) -> dict[date, list[SessionKey]]:
        """The sessions whose meeting on a date is cancelled or moved."""
        off = defaultdict(list)
        for change in self.situation.term.meeting_changes.all():
            off[change.date].append(change.key)
        return off

    def _not_running_into(self, day: date, period: Span) -> Sessions:
        """Sessions of one period, and those that are published as starting with this one."""
        short = [key for key, session in self.situation.problem.sessions.items() if session.length == 1]
        that_day = meetings(self.situation.term, day, day)
        return frozenset((*short, *(meeting.session.key for meeting in that_day if meeting.start == period.start)))
