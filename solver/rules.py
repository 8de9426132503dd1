"""Each rule, stated once: a function from one scope's placed sessions to the places where it is broken."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, Flag, auto
from functools import cached_property
from itertools import chain, combinations, pairwise, product
from math import comb
from typing import Literal, NamedTuple

from solver.problem import Placements, Problem, Scope, SessionKey, weeks_meet

KINDS = ("teacher", "curriculum", "course", "sessions")
MOST_PAIRS_LISTED = 50


class Placed(NamedTuple):
    key: SessionKey
    day: int
    start: int
    end: int  # the period after its last
    room: str | None
    weeks: str


class Breach(NamedTuple):
    units: int  # zero or less is no breach
    sessions: Iterable[Placed]
    day: int | None = None
    merged: bool = False  # it stands for many pairs, a unit for each


class View:
    """What a rule looks at: the placed sessions of one scope, in its order."""

    def __init__(self, problem: Problem, scope: Scope, placements: Placements) -> None:
        self.problem, self.scope, self.n = problem, scope, scope.rule.n
        self.listed = [placed(problem, key, placements) for key in scope.sessions]
        self.sessions = [session for session in self.listed if session]

    @cached_property
    def days(self) -> dict[int, list[Placed]]:
        days = defaultdict(list)
        for session in self.sessions:
            days[session.day].append(session)
        return dict(sorted(days.items()))

    @property
    def housed(self) -> list[Placed]:
        return [session for session in self.sessions if session.room in self.problem.room]

    def busy(self, day: int) -> set[int]:
        return {period for session in self.days[day] for period in range(session.start, session.end)}

    def gaps(self, day: int) -> int:
        busy, closed = self.busy(day), self.problem.closed(self.scope.owner)
        return sum(period not in busy and (day, period) not in closed for period in range(min(busy), max(busy)))

    def stretches(self) -> Iterator[tuple[int, int, list[Placed]]]:
        """Each run of adjacent busy periods, as its day, length and sessions."""
        for day, sessions in self.days.items():
            busy = self.busy(day)
            for first in sorted(busy):
                if first - 1 not in busy or first - 1 in self.problem.breaks:
                    last = first
                    while last + 1 in busy and last not in self.problem.breaks:
                        last += 1
                    yield day, last - first + 1, [session for session in sessions if first <= session.start <= last]

    def steps(self) -> list[tuple[Placed, Placed]]:
        """Each session with the one listed before it, where both are placed."""
        return [(before, after) for before, after in pairwise(self.listed) if before and after]

    def adjoin(self, before: Placed, after: Placed) -> bool:
        return before.day == after.day and before.end == after.start and before.end - 1 not in self.problem.breaks


def placed(problem: Problem, key: SessionKey, placements: Placements) -> Placed | None:
    if (place := placements.get(key)) is None:
        return None
    return Placed(key, place.day, place.start, place.start + problem.sessions[key].length, place.room, place.weeks)


Breaches = Iterator[Breach]
Statement = Callable[[View], Breaches]
Value = Literal["n", "window", "rooms"] | None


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


class Family(Enum):
    """What a rule is a function of, which decides how the search keeps its score."""

    BUSY_PERIODS = auto()  # which periods of each day an owner has busy
    DAYS_USED = auto()  # which days an owner uses
    OWN_ROOM = auto()  # one session and its room, wherever the others are
    RELATION = auto()  # how several sessions stand to each other


class Reads(Flag):
    """The parts of a placement that can change a rule's verdict."""

    DAY = auto()
    PERIODS = auto()
    ROOM = auto()
    TIME = DAY | PERIODS


class Group(Enum):
    """Where a user looks for a rule."""

    DAY = auto()
    WEEK = auto()
    TOGETHER = auto()
    ROOMS = auto()


@dataclass(frozen=True)
class RuleType:
    breaches: Statement
    family: Family
    reads: Reads
    group: Group
    value: Value  # the field of Rule that it reads
    needs_all: bool  # placing one more session can mend it, so a half-built timetable cannot be judged by it

    @property
    def reads_rooms(self) -> bool:
        return Reads.ROOM in self.reads


RULES: dict[str, RuleType] = {}


def rule(
    family: Family, reads: Reads, group: Group, value: Value = None, *, needs_all: bool = False
) -> Callable[[Statement], Statement]:
    """Declare a rule under its function's name. Every list of rules elsewhere is derived from these traits."""

    def register(statement: Statement) -> Statement:
        RULES[statement.__name__] = RuleType(statement, family, reads, group, value, needs_all)
        return statement

    return register


def rules_of(family: Family) -> frozenset[str]:
    return frozenset(name for name, declared in RULES.items() if declared.family is family)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n", needs_all=True)
def max_gaps_per_day(view: View) -> Breaches:
    for day, sessions in view.days.items():
        yield Breach(view.gaps(day) - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.WEEK, "n", needs_all=True)
def max_gaps_per_week(view: View) -> Breaches:
    gaps = {day: view.gaps(day) for day in view.days}
    yield Breach(sum(gaps.values()) - view.n, [session for session in view.sessions if gaps[session.day]])


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, needs_all=True)
def no_isolated_periods(view: View) -> Breaches:
    for day, length, sessions in view.stretches():
        yield Breach(int(length == 1), sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n")
def max_periods_per_day(view: View) -> Breaches:
    for day, sessions in view.days.items():
        yield Breach(len(view.busy(day)) - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n", needs_all=True)
def min_periods_per_day(view: View) -> Breaches:
    for day, sessions in view.days.items():
        yield Breach(view.n - len(view.busy(day)), sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n")
def max_consecutive_periods(view: View) -> Breaches:
    for day, length, sessions in view.stretches():
        yield Breach(length - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "window")
def free_period_between(view: View) -> Breaches:
    window = set(view.scope.rule.window)
    for day, sessions in view.days.items():
        if window <= view.busy(day):
            yield Breach(1, [session for session in sessions if window & set(range(session.start, session.end))], day)


@rule(Family.DAYS_USED, Reads.DAY, Group.WEEK, "n")
def max_days(view: View) -> Breaches:
    yield Breach(len(view.days) - view.n, view.sessions)


@rule(Family.DAYS_USED, Reads.DAY, Group.WEEK, "n", needs_all=True)
def min_days(view: View) -> Breaches:
    yield Breach(view.n - len(view.days), view.sessions)


@rule(Family.RELATION, Reads.DAY, Group.WEEK, "n")
def min_days_apart(view: View) -> Breaches:
    def too_close(one: Placed, other: Placed) -> bool:
        return abs(one.day - other.day) < view.n

    yield from broken_pairs(view.sessions, too_close, lambda session: session.day)


@rule(Family.DAYS_USED, Reads.DAY, Group.WEEK, "n", needs_all=True)
def max_days_apart(view: View) -> Breaches:
    for earlier, later in pairwise(view.days):
        yield Breach(int(later - earlier > view.n), view.days[earlier] + view.days[later])


def beyond_the_first(sessions: list[Placed], value: Callable[[Placed], Hashable]) -> Breach:
    return Breach(len({value(session) for session in sessions}) - 1, sessions)


@rule(Family.RELATION, Reads.PERIODS, Group.TOGETHER)
def same_start(view: View) -> Breaches:
    yield beyond_the_first(view.sessions, lambda session: session.start)


@rule(Family.RELATION, Reads.DAY, Group.TOGETHER)
def same_day(view: View) -> Breaches:
    yield beyond_the_first(view.sessions, lambda session: session.day)


@rule(Family.RELATION, Reads.TIME, Group.TOGETHER)
def same_time(view: View) -> Breaches:
    yield beyond_the_first(view.sessions, lambda session: (session.day, session.start))


def overlap(one: Placed, other: Placed) -> bool:
    return (
        one.day == other.day and one.start < other.end and other.start < one.end and weeks_meet(one.weeks, other.weeks)
    )


def overlapping_pairs(sessions: list[Placed], day: int) -> Breaches:
    return broken_pairs(sessions, overlap, lambda session: (session.start, session.end, session.weeks), day)


@rule(Family.RELATION, Reads.TIME, Group.TOGETHER)
def no_overlap(view: View) -> Breaches:
    for day, sessions in view.days.items():
        yield from overlapping_pairs(sessions, day)


@rule(Family.RELATION, Reads.TIME, Group.TOGETHER)
def in_order(view: View) -> Breaches:
    for before, after in view.steps():
        yield Breach(int((after.day, after.start) < (before.day, before.end)), (before, after))


@rule(Family.RELATION, Reads.TIME, Group.TOGETHER)
def back_to_back(view: View) -> Breaches:
    for before, after in view.steps():
        yield Breach(int(not view.adjoin(before, after)), (before, after))


@rule(Family.RELATION, Reads.TIME | Reads.ROOM, Group.DAY, needs_all=True)
def double_periods(view: View) -> Breaches:
    for day, sessions in view.days.items():
        if len(set(sessions)) == 1:
            continue
        starting = {(session.room, session.start): session for session in sessions}
        ending = {(session.room, session.end): session for session in sessions}
        for session in sessions:
            before, after = ending.get((session.room, session.start)), starting.get((session.room, session.end))
            if not (before and view.adjoin(before, session)) and not (after and view.adjoin(session, after)):
                yield Breach(1, (session,), day)


@rule(Family.OWN_ROOM, Reads.ROOM, Group.ROOMS)
def room_capacity(view: View) -> Breaches:
    for session in view.housed:
        standing = view.problem.sessions[session.key].students - view.problem.room[session.room or ""].capacity
        yield Breach(standing * (session.end - session.start), (session,), session.day)


@rule(Family.OWN_ROOM, Reads.ROOM, Group.ROOMS, "rooms")
def prefer_rooms(view: View) -> Breaches:
    preferred = view.problem.named_rooms(view.scope.rule.rooms)
    yield from (Breach(1, (session,), session.day) for session in view.housed if session.room not in preferred)


@rule(Family.OWN_ROOM, Reads.ROOM, Group.ROOMS, "rooms")
def avoid_rooms(view: View) -> Breaches:
    avoided = view.problem.named_rooms(view.scope.rule.rooms)
    yield from (Breach(1, (session,), session.day) for session in view.housed if session.room in avoided)


@rule(Family.RELATION, Reads.ROOM, Group.ROOMS)
def same_room(view: View) -> Breaches:
    yield beyond_the_first(view.housed, lambda session: session.room)


RULES["fewest_rooms"] = RULES["same_room"]


@rule(Family.RELATION, Reads.TIME | Reads.ROOM, Group.ROOMS)
def no_building_change(view: View) -> Breaches:
    def building(session: Placed) -> str:
        return view.problem.room[session.room or ""].building

    def changes_building(one: Placed, other: Placed) -> bool:
        return building(one) != building(other) and (view.adjoin(one, other) or view.adjoin(other, one))

    for day, sessions in view.days.items():
        housed = [session for session in sessions if session.room in view.problem.room and building(session)]
        yield from broken_pairs(housed, changes_building, lambda each: (each.start, each.end, building(each)), day)
