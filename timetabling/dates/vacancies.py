"""Which rooms and people are free at a given moment, and which room suits a meeting best."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from functools import cached_property
from typing import NamedTuple

from solver.problem import EVERYONE, Owner, SessionKey
from timetabling.dates.absences import AbsenceIndex, absences_between
from timetabling.dates.bookings import bookings
from timetabling.dates.collisions import Use, needs, published_meetings, shared_needs
from timetabling.dates.meetings import Identity, Meeting
from timetabling.dates.misgivings import Misgivings
from timetabling.dates.weekly import Named
from timetabling.dates.weeks import ZONE_MARGIN, shifted
from timetabling.models import Room, Term

_When = tuple[date, time, time, str]  # with the time zone


class Vacancies:
    """An institution between two dates, read once. Groups and courses count only if they are those of `term`."""

    def __init__(
        self, institution_id: int, first: date, last: date, *, term: Term | None = None, but: Identity | None = None
    ) -> None:
        """A meeting that is about to move is not in its own way: name it in `but`."""
        self.absences = AbsenceIndex(absences_between(institution_id, first, last))
        self._term = term
        self._uses: dict[date, list[Use]] = defaultdict(list)
        for meeting in published_meetings(institution_id, first, last):
            if meeting.identity != but:
                self._uses[meeting.date].append(meeting)
        for booking in bookings(institution_id, shifted(first, -ZONE_MARGIN), shifted(last, ZONE_MARGIN)):
            self._uses[booking.date].append(booking)
        self._holds: dict[date, list[tuple[datetime, datetime, set[Owner]]]] = {}
        self._busy: dict[_When, set[Owner]] = {}

    def busy(self, use: Use) -> set[Owner]:
        """All that is held or away at some moment of its time. EVERYONE is among them during a closure of all."""
        when = _when(use)
        if when not in self._busy:
            starts_at, ends_at = use.starts_at, use.ends_at
            owners = self.absences.away_during(use)
            for offset in range(-ZONE_MARGIN, ZONE_MARGIN + 1):
                for since, until, held in self._holds_on(shifted(use.date, offset)):
                    if since < ends_at and starts_at < until:
                        owners |= held
            self._busy[when] = owners
        return self._busy[when]

    def is_free(self, owner: Owner, use: Use) -> bool:
        busy = self.busy(use)
        return owner not in busy and EVERYONE not in busy

    def _holds_on(self, day: date) -> list[tuple[datetime, datetime, set[Owner]]]:
        """Hundreds of meetings share a few dozen times."""
        if day not in self._holds:
            holds: dict[_When, tuple[datetime, datetime, set[Owner]]] = {}
            for use in self._uses.get(day, ()):
                if (when := _when(use)) not in holds:
                    holds[when] = use.starts_at, use.ends_at, set()
                is_ours = isinstance(use, Meeting) and use.term == self._term
                holds[when][2].update(needs(use) if is_ours else shared_needs(use))
            self._holds[day] = list(holds.values())
        return self._holds[day]


def _when(use: Use) -> _When:
    return use.date, use.start, use.end, use.time_zone


class RoomOffer(NamedTuple):
    room: Room
    drawbacks: list[str]  # none if it fits


class RoomFinder:
    """Offers an institution's rooms to any number of one term's meetings."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.misgivings = Misgivings(term)
        self._ranked: dict[tuple[SessionKey, Named | None], list[RoomOffer]] = {}

    def free(self, meeting: Meeting, vacancies: Vacancies) -> Iterator[RoomOffer]:
        """Best fit first, without those that are taken, closed or unavailable."""
        for offer in self._ranking(meeting):
            owner = Owner("room", offer.room.code)
            if vacancies.is_free(owner, meeting) and not self.misgivings.forbids(meeting, owner):
                yield offer

    def fitting(self, meeting: Meeting, vacancies: Vacancies) -> Iterator[Room]:
        for room, drawbacks in self.free(meeting, vacancies):
            if drawbacks:
                return
            yield room

    def _ranking(self, meeting: Meeting) -> list[RoomOffer]:
        """Those that fit: its own, then the smallest. After them the others that hold everyone, then the largest."""
        key = meeting.session.key, meeting.room
        if key not in self._ranked:
            own, students = meeting.room and meeting.room.code, self.misgivings.students(meeting)

            def rank(offer: RoomOffer) -> tuple[object, ...]:
                room, spare = offer.room, offer.room.capacity - students
                elsewhere = room.building != meeting.building
                return bool(offer.drawbacks), spare < 0, room.code != own, abs(spare), elsewhere, room.code

            offers = [RoomOffer(room, self.misgivings.about_room(_in_room(meeting, room))) for room in self._rooms]
            self._ranked[key] = sorted(offers, key=rank)
        return self._ranked[key]

    @cached_property
    def _rooms(self) -> list[Room]:
        return list(Room.objects.filter(institution=self.term.institution_id))


def _in_room(meeting: Meeting, room: Room) -> Meeting:
    return meeting._replace(room=Named(room.code, room.label), building=room.building)


def other_rooms(displaced: Sequence[Meeting]) -> dict[Identity, Room]:
    """A fitting room for each meeting of one closed room that can have one, so no two of them are at once.

    The meetings of a session get the same room wherever they can: students then have one change to remember.
    """
    if not displaced:
        return {}
    days = [meeting.date for meeting in displaced]
    vacancies = Vacancies(displaced[0].term.institution_id, min(days), max(days))
    finders = {term: RoomFinder(term) for term in {meeting.term for meeting in displaced}}
    series: dict[object, dict[Identity, list[Room]]] = defaultdict(dict)
    for meeting in displaced:
        if rooms := list(finders[meeting.term].fitting(meeting, vacancies)):
            series[meeting.term.pk, meeting.session.key][meeting.identity] = rooms
    found: dict[Identity, Room] = {}
    for options in series.values():
        dates_free = Counter(room for rooms in options.values() for room in rooms)
        found |= {identity: max(rooms, key=dates_free.__getitem__) for identity, rooms in options.items()}
    return found
