"""Rules that count pairs of sessions. Thousands of sessions make millions of pairs, so alike ones go together."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, combinations, product
from math import comb
from typing import NamedTuple

from solver.rules.view import Breach, Breaches, Placed, View

MOST_PAIRS_LISTED = 50

PairTest = Callable[[Placed, Placed], bool]
Crowd = list[int]  # the positions of sessions that look alike


class Pairing(NamedTuple):
    breaks: PairTest  # the same in either order
    looks: Callable[[Placed], Hashable]  # all that `breaks` sees of a session
    near: PairTest | None = None  # sees only the periods, and holds of every pair that breaks; it saves time
    across_days: bool = False  # if not, only sessions of one day are paired
    once: bool = False  # a session counts once however often it is listed


def pairs_of_a_day(
    breaks: PairTest, also_looks: Callable[[Placed], Hashable] | None = None, near: PairTest | None = None
) -> Pairing:
    """`breaks` is asked of two sessions of one day, in both orders. It sees their periods, and `also_looks`."""

    def either_way(one: Placed, other: Placed) -> bool:
        return breaks(one, other) or breaks(other, one)

    def looks(session: Placed) -> Hashable:
        return session.start, session.end, also_looks and also_looks(session)

    return Pairing(either_way, looks, near, once=True)


def pair_breaches(view: View, pairing: Pairing) -> Breaches:
    if pairing.across_days:
        yield from _broken_pairs(view.sessions, pairing, None)
        return
    for day, sessions in view.days.items():
        if len(sessions) > 1:
            yield from _broken_pairs(view.in_turn(day) if pairing.once else sessions, pairing, day)


def _broken_pairs(sessions: Sequence[Placed], pairing: Pairing, day: int | None) -> Breaches:
    """A breach for each pair, or a single one for all of them if they are too many to read."""
    alike: dict[Hashable, Crowd] = defaultdict(list)
    for position, session in enumerate(sessions):
        alike[pairing.looks(session)].append(position)
    breaks = pairing.breaks
    within = [crowd for crowd in alike.values() if len(crowd) > 1 and breaks(sessions[crowd[0]], sessions[crowd[1]])]
    across = [
        (one, other)
        for one, other in _candidates(sessions, alike.values(), pairing.near)
        if breaks(sessions[one[0]], sessions[other[0]])
    ]
    count = sum(comb(len(crowd), 2) for crowd in within) + sum(len(one) * len(other) for one, other in across)
    if count > MOST_PAIRS_LISTED:
        crowds = {crowd[0]: crowd for crowd in chain(within, *across)}
        yield Breach(count, [sessions[position] for position in sorted(chain(*crowds.values()))], day, merged=True)
    elif count:
        pairs = chain(*(combinations(crowd, 2) for crowd in within), *(product(*crowds) for crowds in across))
        for first, second in sorted(map(sorted, pairs)):
            yield Breach(1, (sessions[first], sessions[second]), day)


def _candidates(
    sessions: Sequence[Placed], crowds: Iterable[Crowd], near: PairTest | None
) -> Iterator[tuple[Crowd, Crowd]]:
    if near is None:
        yield from combinations(crowds, 2)
        return
    by_periods: dict[tuple[int, int], list[Crowd]] = defaultdict(list)
    for crowd in crowds:
        by_periods[sessions[crowd[0]].start, sessions[crowd[0]].end].append(crowd)
    groups = [(sessions[own[0][0]], own) for own in by_periods.values()]
    for sample, own in groups:
        if near(sample, sample):
            yield from combinations(own, 2)
    for (one, ours), (other, theirs) in combinations(groups, 2):
        if near(one, other):
            yield from product(ours, theirs)


def overlap(one: Placed, other: Placed) -> bool:
    same_hours = one.day == other.day and one.start < other.end and other.start < one.end
    return same_hours and not one.weeks.isdisjoint(other.weeks)


OVERLAPS = Pairing(overlap, lambda session: (session.start, session.end, session.weeks))


def overlapping_pairs(sessions: list[Placed], day: int) -> Breaches:
    return _broken_pairs(sessions, OVERLAPS, day)
