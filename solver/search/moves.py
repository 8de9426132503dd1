"""The moves of phase 2. Each makes a trial and returns its change in cost, or FAILED."""

from solver.search.estimate import estimate, estimate_place, estimate_time
from solver.search.index_list import (
    ALL_WEEKS,
    MAX_MOVERS,
    NOBODY,
    UNPLACED,
    WALL,
    WHEN,
    IndexList,
    below,
    between,
    day_of,
    hard_part,
    in_room,
    make_place,
    roll_back,
    room_of,
    soft_part,
    start_of,
    uniform,
    weeks_of,
)
from solver.search.jit import inlined, kernel, lowest_bit
from solver.search.trial import (
    NO_ROOM_FREE,
    add_mover,
    flip_room,
    free_room,
    free_starts,
    held_cells,
    is_mover,
    room_allowed,
    is_free,
    shift,
    time_allowed,
    time_cost,
    weeks_open_to,
)

FAILED = 1 << 62
SLIDE, TRADE, CHAIN, EVICT, REHOUSE, GATHER, FOLLOW, GO_HOME = range(8)
MOVE_COUNT = 8


@inlined
def energy(m: IndexList, cost: int) -> float:
    return soft_part(cost) * m.soft_scale + hard_part(cost) * m.hard_price


@inlined
def too_dear(m: IndexList, estimated: int) -> bool:
    return energy(m, estimated) > m.allowance + m.knobs[0] * m.temperature


@inlined
def random_time(m: IndexList, session: int) -> int:
    record = m.sessions[session]
    return m.times[between(m, record.times_from, record.times_to)]


@inlined
def random_kin(m: IndexList, session: int) -> int:
    """The session itself if it has none."""
    record = m.sessions[session]
    return m.kin[between(m, record.kin_from, record.kin_to)] if record.kin_to > record.kin_from else session


@inlined
def random_room(m: IndexList, session: int) -> int:
    """Mostly a room that its kin use, or one of the cheapest."""
    draw = uniform(m)
    if draw < m.knobs[1]:
        room = room_of(m.settled[random_kin(m, session)])
        if room != room_of(m.settled[session]) and room_allowed(m, session, room):
            return room
    choice = m.room_classes[m.sessions[session].room_class]
    return m.rooms[between(m, choice.rooms_from, choice.cheapest_to if draw < 0.9 else choice.rooms_to)]


@inlined
def displaced(m: IndexList, session: int, source: int, target: int) -> int:
    """Where a session goes if it moves as from `source` to `target`; UNPLACED if it may not."""
    place = m.settled[session]
    start, day = start_of(place) + start_of(target) - start_of(source), day_of(target)
    weeks = weeks_of(place)
    if weeks != ALL_WEEKS:
        weeks ^= weeks_of(source) ^ weeks_of(target)
    place = make_place(day, start & 63, weeks, room_of(place))
    return place if 0 <= start < 63 and time_allowed(m, session, place) else UNPLACED


@inlined
def pull_in(m: IndexList, mover: int, owner: int, limit: int) -> bool:
    """Those who hold an owner at a mover's target join the movers, going the opposite way."""
    session, target = m.movers[mover], m.targets[mover]
    return is_free(m, owner, target, m.sessions[session].length) or pull_in_holders(m, mover, owner, limit)


@kernel
def pull_in_holders(m: IndexList, mover: int, owner: int, limit: int) -> bool:
    session, target = m.movers[mover], m.targets[mover]
    m.work += 5
    for cell in held_cells(m, target, m.sessions[session].length):
        other = m.holder[owner, cell]
        if other == NOBODY or is_mover(m, other):
            continue
        if other == WALL or m.mover_count >= limit:
            return False
        place = displaced(m, other, target, m.settled[session])
        if place == UNPLACED or (m.sessions[other].twin == m.sessions[session].twin and place == m.settled[session]):
            return False
        add_mover(m, other, place)
    return True


@kernel
def close_chain(m: IndexList, with_rooms: bool, limit: int, change: int) -> bool:
    """Grow the movers into a Kempe chain of at most `limit` sessions. `change` is the estimate for the first.

    It gives up as soon as the steps so far cost too much: a good chain is then found from its other end.
    """
    mover = 0
    while mover < m.mover_count:
        record = m.sessions[m.movers[mover]]
        change += estimate(m, m.movers[mover], m.targets[mover]) if mover else 0
        if too_dear(m, change):
            return False
        m.work += 4 + record.owners_to - record.owners_from
        if with_rooms and not pull_in(m, mover, room_of(m.targets[mover]), limit):
            return False
        for index in range(record.owners_from, record.owners_to):
            if not pull_in(m, mover, m.owners[index], limit):
                return False
        mover += 1
    return True


@kernel
def shift_movers(m: IndexList) -> int:
    change = 0
    for index in range(m.mover_count):
        change += shift(m, m.movers[index], m.targets[index])
    return change


@kernel
def usual_or_free_room(m: IndexList, session: int, when: int) -> int:
    length, room = m.sessions[session].length, room_of(m.settled[session])
    if is_free(m, room, when, length):
        return room
    room = room_of(m.settled[random_kin(m, session)])
    if room_allowed(m, session, room) and is_free(m, room, when, length):
        return room
    return free_room(m, session, when)


@kernel
def house_movers(m: IndexList) -> bool:
    """Give each mover a room that will be free at its target."""
    for index in range(m.mover_count):
        flip_room(m, m.settled[m.movers[index]], m.sessions[m.movers[index]].length)
    for index in range(m.mover_count):
        session = m.movers[index]
        room = usual_or_free_room(m, session, m.targets[index])
        if room == NO_ROOM_FREE:
            return False
        m.targets[index] = in_room(m.targets[index], room)
        flip_room(m, m.targets[index], m.sessions[session].length)
    roll_back(m, 0)
    m.covered = 0
    return True


@inlined
def slide(m: IndexList, change: int) -> int:
    """Another time in the same room; whoever is in the way goes the opposite way, in their own room."""
    return shift_movers(m) if close_chain(m, True, int(m.knobs[2]), change) else FAILED


@inlined
def chain(m: IndexList, change: int) -> int:
    """As `slide`, but only people are in the way: each mover takes a room that is free."""
    return shift_movers(m) if close_chain(m, False, int(m.knobs[3]), change) and house_movers(m) else FAILED


@inlined
def trade(m: IndexList, change: int) -> int:
    """Another time and room; whoever has that room takes the one left."""
    left = room_of(m.settled[m.movers[0]])
    if not pull_in(m, 0, room_of(m.targets[0]), 3):
        return FAILED
    for index in range(1, m.mover_count):
        if not room_allowed(m, m.movers[index], left):
            return FAILED
        m.targets[index] = in_room(m.targets[index], left)
    return shift_movers(m) if close_chain(m, True, int(m.knobs[4]), change) else FAILED


@kernel
def swap_rooms(m: IndexList) -> int:
    """The movers go to other rooms at their own times; whoever is in a mover's way takes the room that it left."""
    mover = 0
    while mover < m.mover_count:
        session, target = m.movers[mover], m.targets[mover]
        if m.sessions[session].pinned or not room_allowed(m, session, room_of(target)):
            return FAILED
        for cell in held_cells(m, target, m.sessions[session].length):
            other = m.holder[room_of(target), cell]
            if other != NOBODY and not is_mover(m, other):
                if other == WALL or m.mover_count == MAX_MOVERS:
                    return FAILED
                add_mover(m, other, in_room(m.settled[other], room_of(m.settled[session])))
        mover += 1
    return shift_movers(m)


@inlined
def rehouse(m: IndexList, session: int, with_kin: bool) -> int:
    """Another room, for one session or for all its kin."""
    room, record = random_room(m, session), m.sessions[session]
    if room == room_of(m.settled[session]):
        return FAILED
    if not with_kin and too_dear(m, estimate_place(m, session, m.settled[session], in_room(m.settled[session], room))):
        return FAILED
    add_mover(m, session, in_room(m.settled[session], room))
    for index in range(record.kin_from, record.kin_to if with_kin else 0):
        other = m.kin[index]
        if m.settled[other] != UNPLACED and room_of(m.settled[other]) != room:
            add_mover(m, other, in_room(m.settled[other], room))
    return swap_rooms(m)


@kernel
def add_holders(m: IndexList, session: int, owner: int, place: int, limit: int) -> bool:
    if is_free(m, owner, place, m.sessions[session].length):
        return True
    for cell in held_cells(m, place, m.sessions[session].length):
        other = m.holder[owner, cell]
        if other != NOBODY and not is_mover(m, other):
            if other == WALL or m.mover_count >= limit or m.sessions[other].pinned:
                return False
            add_mover(m, other, UNPLACED)
    return True


@kernel
def place_cheaply(m: IndexList, session: int) -> int:
    """Put a lifted session at its cheapest free time, give or take the temperature."""
    best, least = UNPLACED, 1e30
    for weeks in weeks_open_to(m, session):
        for day in range(m.days):
            starts = free_starts(m, session, day, weeks)
            while starts:
                when = make_place(day, lowest_bit(starts), weeks, 0)
                starts &= starts - 1
                room = usual_or_free_room(m, session, when)
                if room != NO_ROOM_FREE:
                    price = energy(m, estimate(m, session, in_room(when, room))) + m.knobs[5] * m.temperature * uniform(
                        m
                    )
                    if price < least:
                        best, least = in_room(when, room), price
    return FAILED if best == UNPLACED else shift(m, session, best)


@kernel
def evict(m: IndexList, keep_rooms: bool) -> int:
    """The movers take their targets; those in the way each take their cheapest free place."""
    leaders = m.mover_count
    limit = min(leaders * int(m.knobs[6]), MAX_MOVERS)
    for mover in range(leaders):
        session, record = m.movers[mover], m.sessions[m.movers[mover]]
        m.work += 4 + record.owners_to - record.owners_from
        for index in range(record.owners_from, record.owners_to):
            if not add_holders(m, session, m.owners[index], m.targets[mover], limit):
                return FAILED
    change = 0
    for mover in range(m.mover_count):
        change += shift(m, m.movers[mover], UNPLACED)
    for mover in range(leaders):
        session, target = m.movers[mover], m.targets[mover]
        room = NO_ROOM_FREE if keep_rooms else usual_or_free_room(m, session, target)
        if room == NO_ROOM_FREE:
            room, lifted = room_of(target) if keep_rooms else random_room(m, session), m.mover_count
            if not add_holders(m, session, room, target, limit):
                return FAILED
            for index in range(lifted, m.mover_count):
                change += shift(m, m.movers[index], UNPLACED)
        change += shift(m, session, in_room(target, room))
    evicted = m.mover_count - leaders
    first = below(m, evicted)
    for turn in range(evicted):
        placing = place_cheaply(m, m.movers[leaders + (first + turn) % evicted])
        if placing == FAILED:
            return FAILED
        change += placing
    return change


@inlined
def follow(m: IndexList, session: int, when: int) -> bool:
    """Its kin move with it: those of its day to the new day, and all by as many periods."""
    record, source = m.sessions[session], m.settled[session]
    for index in range(record.kin_from, record.kin_to):
        other = m.kin[index]
        there = m.settled[other]
        if there != UNPLACED:
            day = day_of(when) if day_of(there) == day_of(source) else day_of(there)
            place = displaced(m, other, source, make_place(day, start_of(when), weeks_of(source), 0))
            if place == UNPLACED:
                return False
            add_mover(m, other, place)
    return True


@inlined
def try_move(m: IndexList, kind: int, session: int) -> int:
    here = m.settled[session]
    if kind in (REHOUSE, GATHER):
        return rehouse(m, session, kind == GATHER)
    if kind == GO_HOME:
        if m.home[session] == UNPLACED or m.home[session] == here:
            return FAILED
        add_mover(m, session, m.home[session])
        return evict(m, True)
    when = random_time(m, session)
    if when == here & WHEN:
        return FAILED
    target = in_room(when, random_room(m, session) if kind == TRADE else room_of(here))
    change = estimate_time(m, session, here, target)
    if kind == FOLLOW:
        change += time_cost(m, session, when) - time_cost(m, session, here)
    else:
        change += estimate_place(m, session, here, target)
    if too_dear(m, change):
        return FAILED
    add_mover(m, session, target)
    if kind == SLIDE:
        return slide(m, change)
    if kind == TRADE:
        return trade(m, change)
    if kind == CHAIN:
        return chain(m, change)
    return evict(m, False) if kind == EVICT or follow(m, session, when) else FAILED
