"""The recount: every violation of a timetable as a record, in plain Python."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solver.problem import (
    HARD,
    WEEK_CHOICES,
    Owner,
    Placement,
    Placements,
    Problem,
    Rule,
    Scope,
    SessionKey,
    Slot,
    Taken,
    Time,
    weeks_meet,
)
from solver.rules import RULES, Placed, View, overlapping_pairs, placed


@dataclass(frozen=True)
class Violation:
    """`name` is a rule's, or times, taken, clash, outside_the_week, spans_a_break, room_not_allowed or wrong_weeks."""

    name: str
    sessions: tuple[SessionKey, ...]
    units: int = 1
    weight: int | None = HARD
    owner: Owner | None = None
    day: int | None = None
    source: Rule | Time | Taken | None = None
    merged: bool = False  # it stands for more pairs of its sessions than anyone would read, a unit for each

    @property
    def hard(self) -> bool:
        return self.weight is HARD

    @property
    def penalty(self) -> int:
        return self.units * (self.weight or 0)


@dataclass(frozen=True)
class Score:
    violations: tuple[Violation, ...]
    unplaced: tuple[SessionKey, ...]

    @property
    def faults(self) -> list[Violation]:
        return [violation for violation in self.violations if violation.hard]

    @property
    def complete(self) -> bool:
        return not self.unplaced and not self.faults

    @property
    def penalty(self) -> int:
        return sum(violation.penalty for violation in self.violations)

    @property
    def penalties(self) -> dict[str, int]:
        """By rule, and `times`; those that cost nothing are left out."""
        totals: Counter[str] = Counter()
        for violation in self.violations:
            totals[violation.name] += violation.penalty
        return dict(+totals)


def score(problem: Problem, placements: Placements) -> Score:
    violations = [
        violation
        for key in problem.sessions
        if key in placements
        for violation in placement_violations(problem, key, placements[key])
    ]
    violations += clashes(problem, placements, problem.sessions)
    violations += (violation for scope in problem.scopes for violation in scope_violations(problem, scope, placements))
    return Score(tuple(violations), tuple(key for key in problem.sessions if key not in placements))


def placement_violations(problem: Problem, key: SessionKey, place: Placement) -> Iterator[Violation]:
    """What one session breaks or pays by being there, wherever the others are."""
    session = problem.sessions[key]
    if not (0 <= place.day < problem.days and 0 <= place.start <= problem.periods - session.length):
        yield Violation("outside_the_week", (key,))
    elif not problem.fits(place.start, session.length):
        yield Violation("spans_a_break", (key,), day=place.day)
    if not session.may_take(place.room):
        yield Violation("room_not_allowed", (key,), day=place.day)
    if place.weeks not in WEEK_CHOICES[session.weeks]:
        yield Violation("wrong_weeks", (key,), day=place.day)

    slots = {(place.day, place.start + offset) for offset in range(session.length)}
    room = Owner("room", place.room or "")
    for time in (*problem.times_for(key), *(problem.times[row] for row in problem.times_of.get(room, ()))):
        counted = {(place.day, place.start)} if time.on_start else slots
        if time.penalty != 0 and (units := len(counted & time.slots)):
            yield Violation("times", (key,), units, time.penalty, Owner(time.kind, time.code), place.day, time)
    for owner in (room, *session.attendees):
        for taken in problem.taken_of.get(owner, ()):
            if key not in taken.exempt and weeks_meet(taken.weeks, place.weeks) and (units := len(slots & taken.slots)):
                yield Violation("taken", (key,), units, HARD, owner, place.day, taken)


def clashes(problem: Problem, placements: Placements, among: Iterable[SessionKey]) -> Iterator[Violation]:
    """Each pair of the given sessions that needs one teacher, group, course or room at once."""
    days: dict[tuple[Owner, int], list[Placed]] = defaultdict(list)
    for key in among:
        if session := placed(problem, key, placements):
            for owner in problem.sessions[key].attendees:
                days[owner, session.day].append(session)
            if session.room is not None:
                days[Owner("room", session.room), session.day].append(session)
    for (owner, day), sessions in days.items():
        if len(sessions) > 1:
            for breach in overlapping_pairs(sessions, day):
                keys = tuple(session.key for session in breach.sessions)
                yield Violation("clash", keys, breach.units, owner=owner, day=day, merged=breach.merged)


def scope_violations(problem: Problem, scope: Scope, placements: Placements) -> Iterator[Violation]:
    rule = scope.rule
    for units, sessions, day, merged in RULES[rule.name].breaches(View(problem, scope, placements)):
        if units > 0:
            keys = tuple(session.key for session in sessions) or scope.sessions
            yield Violation(rule.name, keys, units, rule.weight, scope.owner, day, rule, merged)


def slots_used(
    problem: Problem, placements: Placements, keys: Iterable[SessionKey], *, starts_only: bool = False
) -> frozenset[Slot]:
    sessions = filter(None, (placed(problem, key, placements) for key in keys))
    if starts_only:
        return frozenset((session.day, session.start) for session in sessions)
    return frozenset((session.day, period) for session in sessions for period in range(session.start, session.end))


def changed_sessions(problem: Problem, before: Placements, after: Placements) -> list[SessionKey]:
    """Sessions with another day, start, room or week. One that had no place before is new, and no change."""
    return [key for key in problem.sessions if key in before and after.get(key) != before[key]]
