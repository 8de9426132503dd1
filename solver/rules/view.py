"""What a rule looks at, and how it says that it is broken."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, pairwise, product
from math import comb
from typing import NamedTuple

from solver.problem import Placements, Problem, Scope, SessionKey
from solver.weeks import Weeks

MOST_PAIRS_LISTED = 50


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

    def __init__(self, problem: Problem, scope: Scope, placements: Placements) -> None:
        self.problem, self.scope, self.n = problem, scope, scope.rule.n
        self.listed = [placed(problem, key, placements) for key in scope.sessions]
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


def placed(problem: Problem, key: SessionKey, placements: Placements) -> Placed | None:
    if (place := placements.get(key)) is None:
        return None
    session = problem.sessions[key]
    return Placed(key, place.day, place.start, place.start + session.length, place.room, session.meets_in(place.weeks))


Breaches = Iterator[Breach]


def broken_pairs(
    sessions: list[Placed],
    breaks: Callable[[Placed, Placed], bool],
    looks: Callable[[Placed], Hashable],
    day: int | None = None,
) -> Breaches:
    """A breach for each pair that `breaks`, or a single one for all of them if they are too many to read.

    `looks` is all that `breaks` sees of a session. Those that look alike are judged together, because thousands of
    sessions make millions of pairs.
    """
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for position, session in enumerate(sessions):
        alike[looks(session)].append(position)
    within = [crowd for crowd in alike.values() if len(crowd) > 1 and breaks(sessions[crowd[0]], sessions[crowd[1]])]
    across = [
        (one, other) for one, other in combinations(alike.values(), 2) if breaks(sessions[one[0]], sessions[other[0]])
    ]
    count = sum(comb(len(crowd), 2) for crowd in within) + sum(len(one) * len(other) for one, other in across)
    if count > MOST_PAIRS_LISTED:
        involved = set(chain(*within, *chain(*across)))
        yield Breach(count, [sessions[position] for position in sorted(involved)], day, merged=True)
    elif count:
        pairs = chain(*(combinations(crowd, 2) for crowd in within), *(product(*crowds) for crowds in across))
        for first, second in sorted(map(sorted, pairs)):
            yield Breach(1, (sessions[first], sessions[second]), day)


def overlap(one: Placed, other: Placed) -> bool:
    same_hours = one.day == other.day and one.start < other.end and other.start < one.end
    return same_hours and not one.weeks.isdisjoint(other.weeks)


def overlapping_pairs(sessions: list[Placed], day: int) -> Breaches:
    return broken_pairs(sessions, overlap, lambda session: (session.start, session.end, session.weeks), day)


def beyond_the_first(sessions: list[Placed], value: Callable[[Placed], Hashable]) -> Breach:
    return Breach(len({value(session) for session in sessions}) - 1, sessions)


def pairs_of_a_day(
    view: View, breaks: Callable[[Placed, Placed], bool], also_looks: Callable[[Placed], Hashable] | None = None
) -> Breaches:
    """`breaks` is asked of two sessions of one day, in both orders. It sees their periods, and `also_looks`."""

    def either_way(one: Placed, other: Placed) -> bool:
        return breaks(one, other) or breaks(other, one)

    def looks(session: Placed) -> Hashable:
        return session.start, session.end, also_looks and also_looks(session)

    for day in view.days:
        yield from broken_pairs(view.in_turn(day), either_way, looks, day)
