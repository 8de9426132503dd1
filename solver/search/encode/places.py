"""Works out beforehand which times and rooms each session may take, and what each costs."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from solver.problem import (
    EVEN,
    EVERY_WEEK,
    HARD,
    ODD,
    UNAVAILABLE,
    WEEK_CHOICES,
    Owner,
    Placements,
    Problem,
    Rule,
    Session,
    Slot,
    weeks_meet,
)
from solver.rules import Family, rules_of
from solver.search.encode.packing import bit_mask, pack, unit_cost
from solver.search.state.index_list import ALL_WEEKS, BAR, EVEN_WEEKS, FORBIDDEN, ODD_WEEKS, ROOM_CLASS, make_place

ROOM_COSTS = rules_of(Family.OWN_ROOM)
COMPILED_ROOM_COSTS = {"room_capacity", "prefer_rooms", "avoid_rooms"}
WEEKS = {EVERY_WEEK: ALL_WEEKS, ODD: ODD_WEEKS, EVEN: EVEN_WEEKS}


def encode_times(problem: Problem, sessions: np.ndarray, pins: Placements) -> dict[str, Any]:
    @cache
    def grid(slots: frozenset[Slot]) -> np.ndarray:
        return _grid(problem, slots)

    @cache
    def fitting(length: int) -> np.ndarray:
        return np.array([problem.fits(start, length) for start in range(problem.periods)])

    shape = (len(sessions), problem.days, problem.periods)
    costs, closed = np.zeros(shape, np.int64), np.zeros((2, *shape), bool)
    start_cost = np.zeros(shape, np.int64)
    legal = np.zeros((2, *shape), bool)  # odd weeks or all, and even weeks
    weeks_of_layer = np.full((2, len(sessions)), EVEN_WEEKS)
    for number, (key, session) in enumerate(problem.sessions.items()):
        open_starts = fitting(session.length)
        for time in problem.times_for(key):
            if time.closes:
                closed[:, number] |= grid(time.slots)
            elif time.penalty is UNAVAILABLE:
                open_starts = open_starts & ~grid(time.slots)
            elif time.on_start:
                start_cost[number] += grid(time.slots) * time.penalty
            else:
                costs[number] += grid(time.slots) * time.penalty
        for weeks in WEEK_CHOICES[session.weeks]:
            layer, pin = int(weeks == EVEN), pins.get(key)
            weeks_of_layer[layer, number] = WEEKS[weeks]
            legal[layer, number] = open_starts
            if pin:
                legal[layer, number] &= grid(frozenset([(pin.day, pin.start)])) & (pin.weeks == weeks)
            for taken in (taken for owner in session.attendees for taken in problem.taken_of.get(owner, ())):
                if weeks_meet(taken.weeks, weeks) and key not in taken.exempt:
                    closed[layer, number] |= grid(taken.slots)

    for offset in range(min(sessions["length"].max(initial=0), problem.periods)):
        longer, starts = sessions["length"] > offset, slice(problem.periods - offset)
        start_cost[longer, :, starts] += costs[longer, :, offset:]
        legal[:, longer, :, starts] &= ~closed[:, longer, :, offset:]
    start_cost += _self_overlaps(problem)[:, None, None]

    masks = np.zeros((len(sessions), 2, 8), np.int64)
    masks[:, :, : problem.days] = (legal << np.arange(problem.periods)).sum(axis=-1).swapaxes(0, 1)
    indices: Any = np.nonzero(legal.swapaxes(0, 1))
    number_of, layer_of, day, start = indices
    weeks_of_time: Any = weeks_of_layer[layer_of, number_of]
    counts = np.bincount(number_of, minlength=len(sessions))
    sessions["times_to"] = np.cumsum(counts)
    sessions["times_from"] = sessions["times_to"] - counts
    return {
        "times": make_place(day, start, weeks_of_time, 0),
        "legal_starts": masks.reshape(len(sessions), 16),
        "start_cost": start_cost.reshape(len(sessions), problem.days * problem.periods),
    }


def encode_rooms(problem: Problem, sessions: np.ndarray, pins: Placements) -> dict[str, Any]:
    """Sessions that have the same rooms at the same costs share a class."""
    capacity = np.array([room.capacity for room in problem.rooms] + [0], np.int64)

    @cache
    def among(codes: frozenset[str]) -> np.ndarray:
        return np.array([room.code in codes for room in problem.rooms] + [False])

    def costs_of(session: Session, rooms: frozenset[str], roomless: bool, rules: tuple[Rule, ...]) -> np.ndarray:
        costs, allowed = np.zeros_like(capacity), among(rooms).copy()
        allowed[-1] = roomless
        for rule in rules if session.rooms else ():
            if rule.name == "room_capacity":
                units = np.maximum(session.students - capacity, 0) * session.length
                units[-1] = 0
            else:
                units = among(problem.named_rooms(rule.rooms)) == (rule.name == "avoid_rooms")
            if rule.weight is HARD:
                allowed &= units == 0
            else:
                costs += units * unit_cost(rule.weight)
        return np.where(allowed, costs, FORBIDDEN)

    rules_for: dict[Any, list[Rule]] = {key: [] for key in problem.sessions}
    for scope in problem.scopes:
        for key in scope.sessions if scope.rule.name in ROOM_COSTS else ():
            rules_for[key].append(scope.rule)
    class_of_need: dict[Any, int] = {}
    class_of_costs: dict[bytes, int] = {}
    for number, (key, session) in enumerate(problem.sessions.items()):
        rooms, roomless = session.rooms, not session.needs_room
        if key in pins and rooms:
            rooms, roomless = rooms & {pins[key].room}, roomless and pins[key].room is None
        need = (roomless, bool(session.rooms), session.students, session.length, rooms, *map(id, rules_for[key]))
        if need not in class_of_need:
            costs = costs_of(session, rooms, roomless, tuple(rules_for[key]))
            class_of_need[need] = class_of_costs.setdefault(costs.tobytes(), len(class_of_costs))
        sessions["room_class"][number] = class_of_need[need]

    room_cost = np.frombuffer(b"".join(class_of_costs), np.int64).reshape(-1, len(capacity))
    classes = np.zeros(len(room_cost), ROOM_CLASS)
    by_cost = [np.argsort(row, kind="stable")[np.count_nonzero(row == FORBIDDEN) :] for row in room_cost]
    allowed_rooms = pack(classes, "rooms", [order.tolist() for order in by_cost])
    classes["cheapest_to"] = classes["rooms_from"] + [_cheapest_count(row) for row in room_cost]
    room_time_cost, room_start_cost = _room_time_costs(problem)
    return {
        "room_classes": classes,
        "rooms": allowed_rooms,
        "room_cost": room_cost,
        "has_room_times": room_time_cost.any() or room_start_cost.any(),
        "room_time_cost": room_time_cost,
        "room_start_cost": room_start_cost,
        "building": np.unique([room.building for room in problem.rooms] + [""], return_inverse=True)[1],
        **_bars(problem),
    }


def _cheapest_count(costs: np.ndarray) -> int:
    """How many rooms are tried first. Going without one, which comes last, is among them only if it is cheaper."""
    allowed = costs[costs != FORBIDDEN]
    if len(allowed) == 0:
        return 0
    return max(int(np.count_nonzero(costs[:-1] == allowed.min())), 1)


def room_walls(problem: Problem) -> Iterator[tuple[int, int, int, int]]:
    """Each room, day, period and weeks that no session may take."""
    for number, room in enumerate(problem.rooms):
        owner = Owner("room", room.code)
        times = (problem.times[row] for row in problem.times_of.get(owner, ()))
        walls = [(time.slots, EVERY_WEEK) for time in times if time.closes]
        walls += [(taken.slots, taken.weeks) for taken in problem.taken_of.get(owner, ()) if not taken.exempt]
        for slots, weeks in walls:
            yield from ((number, day, period, WEEKS[weeks]) for day, period in np.argwhere(_grid(problem, slots)))


def _bars(problem: Problem) -> dict[str, Any]:
    """A room that is taken for only some sessions cannot be walled off, so using it is charged as a hard rule."""
    numbers = {key: number for number, key in enumerate(problem.sessions)}
    rows, members = [], []
    for number, room in enumerate(problem.rooms):
        for taken in problem.taken_of.get(Owner("room", room.code), ()):
            for day in sorted({day for day, _ in taken.slots}) if taken.exempt else ():
                periods = bit_mask(period for on, period in taken.slots if on == day)
                rows.append((periods, number, day, WEEKS[taken.weeks], 0, 0))
                members.append([numbers[key] for key in taken.exempt if key in numbers])
    bars = np.array(rows, BAR)
    return {"bars": bars, "bar_count": len(bars), "bar_members": pack(bars, "members", members)}


def _grid(problem: Problem, slots: frozenset[Slot]) -> np.ndarray:
    return np.array([[(day, period) in slots for period in range(problem.periods)] for day in range(problem.days)])


def _room_time_costs(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Of periods, summed up through each day; and of starts. A barred start cannot be walled off, so it is charged."""
    starts = np.zeros((len(problem.rooms) + 1, problem.days, problem.periods), np.int64)
    costs = np.zeros((len(problem.rooms) + 1, problem.days, problem.periods + 1), np.int64)
    for number, room in enumerate(problem.rooms):
        for row in problem.times_of.get(Owner("room", room.code), ()):
            time = problem.times[row]
            if time.on_start:
                starts[number] += _grid(problem, time.slots) * unit_cost(time.penalty)
            else:
                costs[number, :, 1:] += _grid(problem, time.slots) * (time.penalty or 0)
    return costs.cumsum(axis=-1).reshape(len(costs), -1), starts.reshape(len(starts), -1)


def _self_overlaps(problem: Problem) -> np.ndarray:
    """A session that no_overlap lists twice overlaps itself wherever it is."""
    costs = dict.fromkeys(problem.sessions, 0)
    for scope in problem.scopes:
        for key, count in Counter(scope.sessions).items() if scope.rule.name == "no_overlap" else ():
            costs[key] += count * (count - 1) // 2 * unit_cost(scope.rule.weight)
    return np.array(list(costs.values()), np.int64)
