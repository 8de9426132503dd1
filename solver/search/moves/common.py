"""What the moves share."""

import math

from solver.search.state.index_list import (
    ALL_WEEKS,
    UNPLACED,
    IndexList,
    between,
    day_of,
    make_place,
    room_of,
    start_of,
    uniform,
    weeks_of,
)
from solver.search.state.jit import inlined, kernel
from solver.search.state.occupancy import is_free
from solver.search.state.trial import free_room, room_allowed, shift, time_allowed

FAILED = math.inf  # as the energy of a move that cannot be made

KINS_ROOM, CHEAP_ROOM = 0.5, 0.9  # cumulative chances, when a room is drawn


@inlined
def too_dear(m: IndexList, change: float) -> bool:
    return change > m.allowance


@inlined
def random_time(m: IndexList, session: int) -> int:
    record = m.sessions[session]
    return m.times[between(m, record.times_from, record.times_to)]


@inlined
def usual_room(m: IndexList, session: int) -> int:
    """Its own. For an unplaced session, the one that it had before the repair, or one of the cheapest."""
    place = m.settled[session] or m.home[session]
    if place != UNPLACED:
        return room_of(place)
    choice = m.room_classes[m.sessions[session].room_class]
    return m.rooms[between(m, choice.rooms_from, choice.cheapest_to)]


@inlined
def kins_room(m: IndexList, session: int) -> int:
    """The room of one of its kin, at random; its own if that will not do."""
    record, own = m.sessions[session], usual_room(m, session)
    if record.kin_from == record.kin_to:
        return own
    room = room_of(m.settled[m.kin[between(m, record.kin_from, record.kin_to)]])
    return room if room_allowed(m, session, room) else own


@kernel
def random_room(m: IndexList, session: int) -> int:
    draw = uniform(m)
    if draw < KINS_ROOM:
        room = kins_room(m, session)
        if room != room_of(m.settled[session]):
            return room
    choice = m.room_classes[m.sessions[session].room_class]
    return m.rooms[between(m, choice.rooms_from, choice.cheapest_to if draw < CHEAP_ROOM else choice.rooms_to)]


@kernel
def usual_or_free_room(m: IndexList, session: int, when: int) -> int:
    room = usual_room(m, session)
    if is_free(m, room, session, when):
        return room
    room = kins_room(m, session)
    return room if is_free(m, room, session, when) else free_room(m, session, when)


@inlined
def displaced(m: IndexList, session: int, source: int, target: int) -> int:
    """Where a session goes if it moves as from `source` to `target`; UNPLACED if it may not."""
    place = m.settled[session]
    start, day = start_of(place) + start_of(target) - start_of(source), day_of(target)
    weeks = weeks_of(place)
    if weeks != ALL_WEEKS and weeks_of(source) != weeks_of(target):
        weeks ^= ALL_WEEKS
    place = make_place(day, start & 63, weeks, room_of(place))
    return place if 0 <= start < 63 and time_allowed(m, session, place) else UNPLACED


@kernel
def shift_movers(m: IndexList) -> float:
    change = 0.0
    for index in range(m.mover_count):
        change += shift(m, m.movers[index], m.targets[index])
    return change
