"""What an edit would do to a timetable, from a recount of only the part that it touches."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice, product

from solver.problem import (
    HARD,
    WEEK_CHOICES,
    Owner,
    Placement,
    Placements,
    Problem,
    Scope,
    SessionKey,
    Slot,
)
from solver.rules import RULES, Reads, reads_of
from solver.scoring import Violation, clashes, exact_penalties, placement_violations, scope_violations

Changes = Mapping[SessionKey, Placement | None]  # None unplaces

_ROOMS_TRIED_IN_A_SWAP = 4


@dataclass(frozen=True)
class Effect:
    penalties: dict[str, int]  # the change by rule, and `times`
    broken: int  # the change in units of hard constraints broken
    faults: list[Violation]  # what forbids the edit
    pending: list[Violation]  # hard rules that it breaks further, but that sessions still unplaced could mend
    exact: dict[str, Fraction | int]  # `penalties` before any rounding

    @property
    def penalty(self) -> int:
        return sum(self.penalties.values())


@dataclass(frozen=True)
class Option:
    """An edit on offer. One with faults is impossible, and has no figures."""

    changes: dict[SessionKey, Placement]
    faults: list[Violation]
    penalties: dict[str, int]
    pending: Sequence[Violation] = ()  # as in Effect

    @property
    def penalty(self) -> int:
        return sum(self.penalties.values())

    @property
    def lacks_a_room(self) -> bool:
        return bool(self.faults) and all(map(_about_the_room, self.faults))


def _about_the_room(fault: Violation) -> bool:
    if fault.name in RULES:
        return RULES[fault.name].reads_rooms
    return fault.name == "room_not_allowed" or (fault.owner is not None and fault.owner.kind == "room")


def _as_read(place: Placement | None, reads: Reads) -> Placement | None:
    """The place without what a rule cannot see, so that one recount serves all the places that look alike to it."""
    if place is None:
        return None
    if Reads.DAY not in reads:
        place = place._replace(day=0)
    if Reads.PERIODS not in reads:
        place = place._replace(start=0)
    if Reads.ROOM not in reads:
        place = place._replace(room=None)
    return place


def _reasons(faults: list[Violation]) -> list[Violation]:
    """Where no room would help, the one that happened to be tried is not to blame."""
    return [fault for fault in faults if not _about_the_room(fault)] or faults


class Preview:
    """Answers questions about one timetable, which it leaves as it is.

    An edit is forbidden if a session that it places breaks what is always hard, or if a hard rule is broken more than
    before; a rule that needs all its sessions waits until they are placed. So a faulty timetable can be mended step by
    step, and unplacing is always possible.
    """

    def __init__(
        self, problem: Problem, placements: Placements, totals: Mapping[str, Fraction | int] | None = None
    ) -> None:
        """`totals` are the timetable's exact penalties by rule. If they are known, they save a recount."""
        self.problem = problem
        self._totals = dict(totals or {})
        self.work = 0  # sessions that rules have been recounted over, for callers that must bound their time
        self._placements = dict(placements)
        self._in_room: dict[str | None, list[SessionKey]] = defaultdict(list)
        for key, place in placements.items():
            if place.room is not None:
                self._in_room[place.room].append(key)
        self._recounts: dict[tuple[object, ...], list[Violation]] = {}
        self._rankings: dict[SessionKey, list[str | None]] = {}

    def violations(self, keys: Collection[SessionKey]) -> list[Violation]:
        """Those that any of these sessions has a part in."""
        of_rules = (violation for scope in self._scopes(keys) for violation in self._recount(scope, {}))
        wanted = set(keys)
        return self._local(keys) + [violation for violation in of_rules if not wanted.isdisjoint(violation.sessions)]

    def effect(self, changes: Changes) -> Effect:
        before = self._local(changes)
        with self._applied(changes):
            after = self._local(changes)
        faults = [violation for violation in after if violation.hard]
        pending: list[Violation] = []
        for scope in self._scopes(changes):
            was, now = self._recount(scope, {}), self._recount(scope, changes)
            before += was
            after += now
            excused = was if _broken(was) and self._can_judge(scope, {}) else []
            if _broken(now) > _broken(excused) and self._can_judge(scope, changes):
                known = {(violation.sessions, violation.units, violation.day) for violation in excused}
                faults += [each for each in now if (each.sessions, each.units, each.day) not in known]
            elif _broken(now) > _broken(was):
                pending += now
        old, new = exact_penalties(before), exact_penalties(after)
        exact = {name: new.get(name, 0) - old.get(name, 0) for name in new | old}
        return Effect(self._rounded(exact), _broken(after) - _broken(before), faults, pending, exact)

    def _rounded(self, exact: Mapping[str, Fraction | int]) -> dict[str, int]:
        changes = {}
        for name, change in exact.items():
            if change.denominator != 1:  # then the rounding of the rule's whole total decides
                change = math.ceil(self._total(name) + change) - math.ceil(self._total(name))
            if change:
                changes[name] = int(change)
        return changes

    def _total(self, name: str) -> Fraction | int:
        if name not in self._totals:
            scopes = (scope for scope in self.problem.scopes if scope.rule.name == name and scope.rule.weight)
            found = (each for scope in scopes for each in scope_violations(self.problem, scope, self._placements))
            self._totals[name] = sum(violation.exact_penalty for violation in found)
        return self._totals[name]

    def option(self, changes: dict[SessionKey, Placement]) -> Option:
        with self._applied(changes):
            faults = [violation for violation in self._local(changes) if violation.hard]
        if faults:  # true of most places, and known without recounting any rule
            return Option(changes, _reasons(faults), {})
        effect = self.effect(changes)
        return Option(changes, _reasons(effect.faults), {} if effect.faults else effect.penalties, effect.pending)

    def places(self, key: SessionKey, room: str | None = None) -> dict[Slot, Option]:
        """The session at every start of the week: in `room`, or else in its own if it can, or in the best one free."""
        slots = product(range(self.problem.days), range(self.problem.periods))
        return {slot: self._settle({key: slot}, room) for slot in slots}

    def swap(self, one: SessionKey, other: SessionKey, room: str | None = None) -> Option:
        """Each starts where the other did. Failing that, two of different lengths may end where the other did."""
        here, there = self._placements[one], self._placements[other]
        longer = self.problem.sessions[one].length - self.problem.sessions[other].length
        mine = dict.fromkeys([(there.day, there.start), (there.day, there.start - longer)])
        theirs = dict.fromkeys([(here.day, here.start), (here.day, here.start + longer)])
        options = [self._settle({one: first, other: second}, room) for first, second in product(mine, theirs)]
        return next((option for option in options if not option.faults), options[0])

    def rooms(self, key: SessionKey) -> dict[str | None, Option]:
        """A placed session in each of its allowed rooms. Where one other session is in the way, they trade rooms."""
        place, options = self._placements[key], {}
        for room in self._room_choices(key):
            moved = place._replace(room=room)
            options[room] = self.option({key: moved})
            holders = [other for other in self._in_room[room] if other != key and self._meets(other, key, moved)]
            if len(holders) == 1:
                trade = self.option({key: moved, holders[0]: self._placements[holders[0]]._replace(room=place.room)})
                if not trade.faults:
                    options[room] = trade
        return options

    def _settle(self, starts: dict[SessionKey, Slot], room: str | None) -> Option:
        """Choose rooms and weeks for sessions whose starts are given."""
        failed = []
        for weeks in product(*map(self._weeks, starts)):
            choices = [
                self._housed(key, Placement(*starts[key], room, week), starts)
                for key, week in zip(starts, weeks, strict=True)
            ]
            if len(choices) == 1:
                tries: Iterator[tuple[Placement, ...]] = zip(choices[0])  # lazily: the first room nearly always does
            else:
                tries = product(*(islice(rooms, _ROOMS_TRIED_IN_A_SWAP) for rooms in choices))
            for places in tries:
                option = self.option(dict(zip(starts, places, strict=True)))
                if not option.faults:
                    return option
                failed.append(option)
                if not option.lacks_a_room:
                    break
        return min(failed, key=lambda option: (not option.lacks_a_room, len(option.faults)))

    def _weeks(self, key: SessionKey) -> list[str]:
        place = self._placements.get(key)
        session = self.problem.sessions[key]
        choices = session.week_choices or WEEK_CHOICES[session.weeks]  # without a week, the fault is the answer
        return sorted(choices, key=lambda weeks: place is None or weeks != place.weeks)

    def _housed(self, key: SessionKey, place: Placement, moving: Collection[SessionKey]) -> Iterator[Placement]:
        """The place with each room that is free. If none is, with the best, whose fault is then the reason."""
        rooms, found = self._ranked_rooms(key) if place.room is None else [place.room], False
        for room in rooms:
            if not any(other not in moving and self._meets(other, key, place) for other in self._in_room[room]):
                found = True
                yield place._replace(room=room)
        if not found:
            yield place._replace(room=rooms[0])

    def _ranked_rooms(self, key: SessionKey) -> list[str | None]:
        """Without those that hard rules forbid, unless that is all: its own first, then the cheapest and smallest."""
        if key not in self._rankings:
            own = self._placements[key].room if key in self._placements else None
            scopes = [scope for scope in self._scopes([key]) if RULES[scope.rule.name].reads == Reads.ROOM]
            ranks = []
            for order, room in enumerate(self._room_choices(key)):
                found = [each for scope in scopes for each in self._recount(scope, {key: Placement(0, 0, room)})]
                penalty = sum(violation.exact_penalty for violation in found)
                is_own = room is not None and room == own
                seats = math.inf if room is None else self.problem.room[room].capacity
                ranks.append((_broken(found), not is_own, penalty, seats, order, room))
            ranks.sort()
            now = sum(_broken(self._recount(scope, {})) for scope in scopes)
            allowed = [rank for rank in ranks if rank[0] <= now] or ranks[:1]
            self._rankings[key] = [rank[-1] for rank in allowed] or [None]
        return self._rankings[key]

    def _room_choices(self, key: SessionKey) -> list[str | None]:
        session = self.problem.sessions[key]
        choices: list[str | None] = [*sorted(session.rooms)]
        if session.room_optional:
            choices.append(None)
        return choices

    def _meets(self, other: SessionKey, key: SessionKey, place: Placement) -> bool:
        """Whether `other`, where it is, would meet `key` at `place`."""
        there, sessions = self._placements.get(other), self.problem.sessions
        return (
            there is not None
            and there.day == place.day
            and -sessions[other].length < there.start - place.start < sessions[key].length
            and not sessions[other].meets_in(there.weeks).isdisjoint(sessions[key].meets_in(place.weeks))
        )

    def _local(self, keys: Collection[SessionKey]) -> list[Violation]:
        """What these sessions break or pay by their own places, clashes included."""
        violations: list[Violation] = []
        done: set[SessionKey] = set()
        for key in keys:
            done.add(key)
            if place := self._placements.get(key):
                violations += placement_violations(self.problem, key, place)
                for owner, others in self._rivals(key, place, keys):
                    violations += (
                        Violation("clash", (key, other), owner=owner, day=place.day)
                        for other in others
                        if other not in done and self._meets(other, key, place)
                    )
        return violations

    def _rivals(
        self, key: SessionKey, place: Placement, moving: Collection[SessionKey]
    ) -> Iterator[tuple[Owner, Collection[SessionKey]]]:
        """Everyone whom the session needs, and its room, each with the sessions that need them too."""
        for owner in self.problem.sessions[key].attendees:
            yield owner, self.problem.attendance[owner]
        if place.room is not None:
            candidates = dict.fromkeys([*moving, *self._in_room[place.room]])
            there = [
                other
                for other in candidates
                if other in self._placements and self._placements[other].room == place.room
            ]
            yield Owner("room", place.room), there

    def _scopes(self, keys: Collection[SessionKey]) -> list[Scope]:
        return self.problem.parts_for(keys)

    def _recount(self, scope: Scope, changes: Changes) -> list[Violation]:
        reads = reads_of(scope.rule)
        asked = (scope, *((key, _as_read(place, reads)) for key, place in changes.items()))
        if asked not in self._recounts:
            self.work += len(scope.sessions)
            with self._applied(changes):
                self._recounts[asked] = list(scope_violations(self.problem, scope, self._placements))
        return self._recounts[asked]

    def _can_judge(self, scope: Scope, changes: Changes) -> bool:
        if not RULES[scope.rule.name].needs_all:
            return True
        return all(changes.get(key, self._placements.get(key)) for key in scope.sessions)

    @contextmanager
    def _applied(self, changes: Changes) -> Iterator[None]:
        before = {key: self._placements.get(key) for key in changes}
        apply(self._placements, changes)
        try:
            yield
        finally:
            apply(self._placements, before)


def apply(placements: dict[SessionKey, Placement], changes: Changes) -> None:
    for key, place in changes.items():
        if place is None:
            placements.pop(key, None)
        else:
            placements[key] = place


def _broken(violations: list[Violation]) -> int:
    return sum(violation.units for violation in violations if violation.hard)


def is_complete(problem: Problem, placements: Placements) -> bool:
    """The same as `score(...).complete`, but it skips the soft rules and stops at the first fault."""
    if len(placements) < len(problem.sessions):
        return False
    violations = chain(
        (each for key, place in placements.items() for each in placement_violations(problem, key, place)),
        clashes(problem, placements, placements),
        *(scope_violations(problem, scope, placements) for scope in problem.scopes if scope.rule.weight is HARD),
    )
    return not any(violation.hard for violation in violations)
