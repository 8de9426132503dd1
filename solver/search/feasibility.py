"""Phase 1: place each waiting session where it evicts least. A course that often found no place is dear to evict."""

from solver.search.state.index_list import (
    NOBODY,
    UNPLACED,
    WALL,
    IndexList,
    hard_part,
    in_room,
    roll_back,
    room_of,
    uniform,
)
from solver.search.state.jit import entry, inlined, kernel
from solver.search.state.trial import (
    NO_ROOM_FREE,
    add_mover,
    commit,
    free_room,
    held_cells,
    is_free,
    is_mover,
    shift,
)

BLOCKED = 1e30
HARD_RULE_PRICE = 0.5  # below any eviction: annealing mends a rule more easily than it places a session
RANDOM_PLACES = 0.002


@kernel
def evict_holders(m: IndexList, session: int, owner: int, place: int) -> float:
    """Add those who hold an owner then to the movers, and return their price."""
    price = 0.0
    for cell in held_cells(m, place, m.sessions[session].length):
        other = m.holder[owner, cell]
        m.work += 1
        if other == NOBODY or is_mover(m, other):
            continue
        if other == WALL or m.sessions[other].pinned:
            return BLOCKED
        add_mover(m, other, UNPLACED)
        price += 1 + m.failures[m.sessions[other].course]
    return price


@inlined
def evict_people(m: IndexList, session: int, place: int, limit: float) -> float:
    record, price = m.sessions[session], 0.0
    for index in range(record.owners_from, record.owners_to):
        price += evict_holders(m, session, m.owners[index], place)
        if price > limit:
            break
    return price


@inlined
def cheapest_room(m: IndexList, session: int, when: int) -> tuple[int, float]:
    record, home = m.sessions[session], room_of(m.home[session])
    if m.home[session] != UNPLACED and is_free(m, home, when, record.length):
        return home, 0.0
    best_room, least = free_room(m, session, when), BLOCKED
    if best_room != NO_ROOM_FREE:
        return best_room, 0.0
    choice, evicted = m.room_classes[record.room_class], m.mover_count
    for index in range(choice.rooms_from, choice.rooms_to):
        price = evict_holders(m, session, m.rooms[index], when) + 0.1 * uniform(m)
        m.mover_count = evicted
        if price < least:
            best_room, least = m.rooms[index], price
    return best_room, least


@inlined
def cheapest_place(m: IndexList, session: int) -> int:
    record = m.sessions[session]
    best, least = UNPLACED, BLOCKED / 2
    anywhere = m.waiting_count < 100 and m.failures[record.course] > 0 and uniform(m) < RANDOM_PLACES
    for index in range(record.times_from, record.times_to):
        when = m.times[index]
        m.mover_count = 0
        add_mover(m, session, when)
        price = 0.01 * uniform(m) + evict_people(m, session, when, least * (1e9 if anywhere else 1))
        if price >= least and not (anywhere and price < BLOCKED):
            continue
        room, room_price = cheapest_room(m, session, when)
        price += room_price
        if price >= BLOCKED:
            continue
        if anywhere:
            price = uniform(m)
        elif price < least:
            price += HARD_RULE_PRICE * max(0, hard_part(shift(m, session, in_room(when, room))))
            roll_back(m, 0)
        if price < least:
            best, least = in_room(when, room), price
    m.mover_count = m.covered = 0
    return best


@entry
def place_waiting(m: IndexList, moves: int, work: int) -> None:
    """Runs until none is waiting, or until either count reaches its limit. One with no place at all stops waiting."""
    while m.waiting_count and m.moves < moves and m.work < work:
        m.moves += 1
        m.waiting_count -= 1
        session = m.waiting[m.waiting_count]
        place = cheapest_place(m, session)
        if place == UNPLACED:
            continue
        add_mover(m, session, place)
        evict_people(m, session, place, BLOCKED)
        evict_holders(m, session, room_of(place), place)
        change = 0
        for index in range(1, m.mover_count):
            change += shift(m, m.movers[index], UNPLACED)
            m.waiting[m.waiting_count] = m.movers[index]
            m.waiting_count += 1
        m.failures[m.sessions[session].course] += m.mover_count > 1
        commit(m, change + shift(m, session, place))
