"""Sessions that hard rules tie together, so that none of them can move alone."""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from solver.preview.positions import Positions
from solver.problem import HARD, Rule, Scope, SessionKey, Slot
from solver.rules import RULES, Reads, View

MOST_TIED = 40  # more than that is a rebuilding of the timetable, and the solver's job

_TYING_RULES = ("same_time", "same_day", "same_start", "back_to_back")


class Followers(NamedTuple):
    """What follows one session when it moves. Both lists begin with that session."""

    in_day: list[SessionKey]
    in_periods: list[SessionKey]

    @property
    def others(self) -> list[SessionKey]:
        return list(dict.fromkeys(self.in_day[1:] + self.in_periods[1:]))


def ties_of(positions: Positions, key: SessionKey) -> Followers:
    ties = Followers(_reached(positions, key, Reads.DAY), _reached(positions, key, Reads.PERIODS))
    return ties if len(ties.others) < MOST_TIED else Followers([key], [key])


def tied_starts(positions: Positions, ties: Followers, slot: Slot) -> dict[SessionKey, Slot]:
    """The session at `slot`, and those others that have to move for that."""
    key, (day, start) = ties.in_day[0], slot
    starts = {key: slot}
    for other in ties.others:
        place, shift = positions.placements[other], start - positions.placements[key].start
        new_day = day if other in ties.in_day else place.day
        new_start = place.start + shift if other in ties.in_periods else place.start
        if (new_day, new_start) != (place.day, place.start):
            starts[other] = new_day, new_start
    return starts


def _reached(positions: Positions, key: SessionKey, part: Reads) -> list[SessionKey]:
    found = [key]
    searched: set[tuple[Scope, SessionKey]] = set()
    for session in found:
        for scope in positions.problem.scopes_for[session]:
            if not _ties(scope.rule, part) or (scope, session) in searched:
                continue
            held = list(islice(_held_to(positions, scope, session), MOST_TIED + 1))
            if not RULES[scope.rule.name].stepwise:  # each of these is held to the same ones
                searched.update((scope, other) for other in held)
            found += (other for other in dict.fromkeys(held) if other not in found)
            if len(found) > MOST_TIED:
                return found
    return found


def _ties(rule: Rule, part: Reads) -> bool:
    return rule.weight is HARD and rule.name in _TYING_RULES and part in RULES[rule.name].reads


def _held_to(positions: Positions, scope: Scope, key: SessionKey) -> Iterator[SessionKey]:
    """A tie that is broken now holds nothing: moving one of its sessions alone is how it is mended."""
    declared = RULES[scope.rule.name]
    if declared.stepwise:
        pairs = [step for step in pairwise(scope.sessions) if key in step]
    else:
        pairs = [(key, other) for other in dict.fromkeys(scope.sessions)]
    for pair in pairs:
        sessions = list(map(positions.now, pair))
        breaches = declared.breaches(View(positions.problem, scope, sessions))
        if all(sessions) and not any(breach.units > 0 for breach in breaches):
            yield from (other for other in pair if other != key)
