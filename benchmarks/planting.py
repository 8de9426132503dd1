"""Invents a faculty's courses together with a timetable for them, so that the term is known to have one."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import NamedTuple

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
PERIODS = 10
LENGTHS = ((2, 2), (2, 2), (2, 1), (3,), (2,))  # of a course's sessions, drawn evenly
LAB_SHARE = 0.15  # of the rooms, and of the courses
SEATS = (70, 50, 35)
TRIES = 300  # courses drawn for one group before the faculty is begun again

Slot = tuple[int, int]  # day, period


class Size(NamedTuple):
    periods: int  # of teaching in a week
    teachers: int
    groups: int
    rooms: int


class PlantedRoom(NamedTuple):
    code: str
    seats: int
    kind: str  # its room set


class PlantedSession(NamedTuple):
    day: int
    start: int
    length: int
    room: str


@dataclass(frozen=True)
class PlantedCourse:
    code: str
    teacher: str
    group: str
    room_kind: str
    sessions: list[PlantedSession]


class DeadEnd(Exception):
    """The courses so far leave no space for the rest."""


class Faculty:
    """A course's sessions lie on different days, in rooms that seat its group. No group has a gap."""

    def __init__(self, name: str, size: Size, random: Random) -> None:
        self.name, self.random = name, random
        self.teachers = [f"{name}-T{number + 1}" for number in range(size.teachers)]
        self.students = {
            f"{name}-G{number + 1}": SEATS[number % len(SEATS)] - random.randint(0, 14) for number in range(size.groups)
        }
        self.labs, self.halls = f"{name}-labs", f"{name}-halls"
        labs = max(1, round(LAB_SHARE * size.rooms))
        self.rooms = [PlantedRoom(f"{name}-L{number + 1}", max(SEATS), self.labs) for number in range(labs)]
        for number in range(size.rooms - labs):
            self.rooms.append(PlantedRoom(f"{name}-R{number + 1}", SEATS[number % len(SEATS)], self.halls))
        self.busy: dict[str, set[Slot]] = defaultdict(set)  # by the code of a teacher, group or room
        self.courses: list[PlantedCourse] = []
        quotas = Counter(period % size.groups for period in range(size.periods))
        largest_first = sorted(self.students, key=lambda group: -self.students[group])
        for position, group in enumerate(largest_first):
            self._fill(group, quotas[position])

    def periods_by_day(self, code: str) -> dict[int, list[int]]:
        days = defaultdict(list)
        for day, period in sorted(self.busy[code]):
            days[day].append(period)
        return days

    def _fill(self, group: str, quota: int) -> None:
        for _ in range(TRIES):
            missing = quota - len(self.busy[group])
            if not missing:
                return
            lengths = self.random.choice(LENGTHS)
            if sum(lengths) > missing:
                lengths = (min(missing, 2),)
            self._try_course(group, lengths)
        raise DeadEnd

    def _try_course(self, group: str, lengths: tuple[int, ...]) -> None:
        teacher = min(self.random.sample(self.teachers, 4), key=lambda teacher: len(self.busy[teacher]))
        room_kind = self.labs if self.random.random() < LAB_SHARE else self.halls
        rooms = [room for room in self.rooms if room.kind == room_kind and room.seats >= self.students[group]]
        rooms.sort(key=lambda room: room.seats)
        sessions: list[PlantedSession] = []
        for length in lengths:
            days = [day for day in range(len(DAYS)) if all(session.day != day for session in sessions)]
            if (session := self._find_place(group, teacher, rooms, days, length)) is None:
                return
            sessions.append(session)
        for session in sessions:
            for code in (group, teacher, session.room):
                self.busy[code] |= _slots(session.day, session.start, session.length)
        self.courses.append(PlantedCourse(f"{self.name}-C{len(self.courses) + 1}", teacher, group, room_kind, sessions))

    def _find_place(
        self, group: str, teacher: str, rooms: list[PlantedRoom], days: list[int], length: int
    ) -> PlantedSession | None:
        """Next to what the group has that day, and by preference on a day on which the teacher comes anyway."""
        taught, attended = self.periods_by_day(teacher), self.periods_by_day(group)
        places = list(product(days, range(PERIODS - length + 1)))
        self.random.shuffle(places)
        places.sort(key=lambda place: place[0] not in taught)
        for day, start in places:
            if day in attended and start not in (attended[day][0] - length, attended[day][-1] + 1):
                continue
            slots = _slots(day, start, length)
            if slots & self.busy[teacher]:
                continue
            for room in rooms:
                if not slots & self.busy[room.code]:
                    return PlantedSession(day, start, length, room.code)
        return None


def plant_faculty(name: str, size: Size, random: Random) -> Faculty:
    while True:
        with suppress(DeadEnd):
            return Faculty(name, size, random)


def _slots(day: int, start: int, length: int) -> set[Slot]:
    return {(day, period) for period in range(start, start + length)}
