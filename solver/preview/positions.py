"""Where the sessions of a timetable are, and whom another one would run into."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from solver.problem import Owner, Placement, Placements, Problem, SessionKey
from solver.rules import Placed
from solver.rules.pairs import overlap


class Clash(NamedTuple):
    session: Placed
    other: Placed
    owners: Sequence[Owner]  # whom, or which room, both need


class Positions:
    def __init__(self, problem: Problem, placements: Placements) -> None:
        self.problem = problem
        # A session whose day or period the term has lost is in nobody's way.
        self.placements = {key: place for key, place in placements.items() if place.day >= 0 and place.start >= 0}
        self._placed: dict[SessionKey, Placed | None] = {}
        self._in_room: dict[tuple[str | None, int], list[SessionKey]] = defaultdict(list)
        for key, place in self.placements.items():
            if place.room is not None:
                self._in_room[place.room, place.day].append(key)
        self._shared: dict[SessionKey, dict[SessionKey, list[Owner]]] = {}
        self._rivals: dict[SessionKey, dict[int, list[Placed]]] = {}

    def at(self, key: SessionKey, place: Placement) -> Placed:
        session = self.problem.sessions[key]
        end = place.start + session.length
        return Placed(key, place.day, place.start, end, place.room, session.meets_in(place.weeks))

    def now(self, key: SessionKey) -> Placed | None:
        if key not in self._placed:
            self._placed[key] = self.at(key, self.placements[key]) if key in self.placements else None
        return self._placed[key]

    def holders(self, session: Placed, moving: Collection[SessionKey]) -> list[Placed]:
        """Those that stay in its room at its time."""
        others = (self.now(key) for key in self._in_room.get((session.room, session.day), ()) if key not in moving)
        return [other for other in others if other and overlap(session, other)]

    def clashes(self, sessions: Sequence[Placed], moving: Collection[SessionKey]) -> Iterator[Clash]:
        """Of these sessions with each other, and with those that are not moving."""
        for session in sessions:
            for other in self._rivals_of(session.key).get(session.day, ()):
                if session.start < other.end and overlap(session, other) and other.key not in moving:
                    yield Clash(session, other, self._shared[session.key][other.key])
            for other in self.holders(session, moving):
                yield Clash(session, other, [Owner("room", session.room or "")])
        for session, other in combinations(sessions, 2):
            if overlap(session, other):
                if owners := self._shared[session.key].get(other.key):
                    yield Clash(session, other, owners)
                if session.room is not None and session.room == other.room:
                    yield Clash(session, other, [Owner("room", session.room)])

    def _rivals_of(self, key: SessionKey) -> dict[int, list[Placed]]:
        """By day, the sessions that need one of its teachers or groups, or are of its course."""
        if key not in self._rivals:
            shared = self._shared[key] = defaultdict(list)
            for owner in self.problem.sessions[key].attendees:
                for other in self.problem.attendance[owner]:
                    shared[other].append(owner)
            self._rivals[key] = defaultdict(list)
            for rival in filter(None, map(self.now, shared)):
                self._rivals[key][rival.day].append(rival)
        return self._rivals[key]
