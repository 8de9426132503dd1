"""What a rule looks at, and how it says that it is broken."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from solver.problem import Placements, Problem, Scope, SessionKey
from solver.weeks import Weeks


class Placed(NamedTuple):
    key: SessionKey
    day: int
    start: int
    end: int  # the period after its last
    room: str | None
    weeks: Weeks  # in which it really meets


class Breach(NamedTuple):
    units: int  # zero or less is no breach
    sessions: Iterable[Placed]
    day: int | None = None
    merged: bool = False  # it stands for many pairs, a unit for each


class View:
    """What a rule looks at: the placed sessions of one scope, in its order, as far as they lie in `during`."""

    def __init__(self, problem: Problem, scope: Scope, listed: Sequence[Placed | None]) -> None:
        """`listed` has None for a session that is unplaced."""
        self.problem, self.scope, self.n = problem, scope, scope.rule.n
        self.listed = listed
        self.sessions = [session for session in self.listed if session]
        if scope.rule.during:
            self.sessions = [session for session in self.sessions if self.periods_of(session)]

    @cached_property
    def days(self) -> dict[int, list[Placed]]:
        days = defaultdict(list)
        for session in self.sessions:
            days[session.day].append(session)
        return dict(sorted(days.items()))

    @property
    def housed(self) -> list[Placed]:
        return [session for session in self.sessions if session.room in self.problem.room]

    def in_turn(self, day: int) -> list[Placed]:
        """The day's sessions by their starts, each once however often it is listed."""
        return sorted(dict.fromkeys(self.days[day]), key=lambda session: session.start)

    def tags_of(self, session: Placed) -> tuple[str, ...]:
        return self.problem.sessions[session.key].tags

    def building(self, session: Placed) -> str:
        room = self.problem.room.get(session.room or "")
        return room.building if room else ""

    def periods_of(self, session: Placed) -> Sequence[int]:
        periods = range(session.start, session.end)
        if during := self.scope.rule.during:
            return [period for period in periods if (session.day, period) in during]
        return periods

    def busy(self, day: int) -> set[int]:
        return {period for session in self.days[day] for period in self.periods_of(session)}

    def usable(self, day: int, periods: Iterable[int]) -> set[int]:
        """Those that the rule sees, and in which the owner is available."""
        closed, during = self.problem.closed(self.scope.owner), self.scope.rule.during
        usable = {period for period in periods if (day, period) not in closed}
        if during:
            return {period for period in usable if (day, period) in during}
        return usable

    def gaps(self, day: int) -> int:
        busy = self.busy(day)
        return len(self.usable(day, range(min(busy), max(busy))) - busy)

    def stretches(self) -> Iterator[tuple[int, int, list[Placed]]]:
        """Each run of adjacent busy periods, as its day, length and sessions."""
        for day, sessions in self.days.items():
            busy = self.busy(day)
            for first in sorted(busy):
                if first - 1 not in busy or first - 1 in self.problem.breaks:
                    last = first
                    while last + 1 in busy and last not in self.problem.breaks:
                        last += 1
                    within = [session for session in sessions if session.start <= last and first < session.end]
                    yield day, last - first + 1, within

    def steps(self) -> list[tuple[Placed, Placed]]:
        """Each session with the one listed before it, where both are placed."""
        return [(before, after) for before, after in pairwise(self.listed) if before and after]

    def adjoin(self, before: Placed, after: Placed) -> bool:
        return before.day == after.day and before.end == after.start and before.end - 1 not in self.problem.breaks

    def side_by_side(self, one: Placed, other: Placed) -> bool:
        return self.adjoin(one, other) or self.adjoin(other, one)


def placed(problem: Problem, key: SessionKey, placements: Placements) -> Placed | None:
    if (place := placements.get(key)) is None:
        return None
    session = problem.sessions[key]
    return Placed(key, place.day, place.start, place.start + session.length, place.room, session.meets_in(place.weeks))


Breaches = Iterator[Breach]


def beyond_the_first(sessions: list[Placed], value: Callable[[Placed], Hashable]) -> Breach:
    return Breach(len({value(session) for session in sessions}) - 1, sessions)
