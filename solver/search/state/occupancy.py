"""Who is busy when: the masks, which a trial changes, and the holders, which show the committed timetable.

People have a mask of periods for each day. If they attend fortnightly sessions, they also have one for odd and one for
even weeks. Other weeks are the encoder's business: it makes an owner of each selection of sessions that some week sees.
That cannot be done for rooms, whose sessions change. So if the term names weeks, a room has a mask of weeks for each
period instead.
"""

import numpy as np

from solver.search.state.index_list import (
    ALL_WEEKS,
    EVEN_WEEKS,
    NOBODY,
    ODD_WEEKS,
    OWNER_CELLS,
    UNPLACED,
    IndexList,
    day_of,
    periods_of,
    room_of,
    start_of,
    weeks_of,
    write,
)
from solver.search.state.jit import count_bits, entry, inlined, kernel

LEAVE, TAKE = -1, 1


@inlined
def mask_cell(m: IndexList, owner: int, day: int, weeks: int) -> int:
    """Of the mask for odd weeks, for even weeks, or for both together."""
    layer = 0 if weeks == ALL_WEEKS else weeks
    return m.masks_at + layer * m.layer_size + owner * OWNER_CELLS + day


@inlined
def first_slot(m: IndexList, place: int) -> int:
    return day_of(place) * m.periods + start_of(place)


@inlined
def weeks_cell(m: IndexList, room: int, slot: int) -> int:
    return m.room_weeks_at + room * m.days * m.periods + slot


@inlined
def real_weeks(m: IndexList, session: int, place: int) -> int:
    """The weeks in which a session meets if it is at that place, as a mask."""
    return m.week_masks[session, weeks_of(place)]


@inlined
def busy(m: IndexList, person: int, day: int, weeks: int) -> int:
    """The periods of a day in which a person cannot take a session of those weeks."""
    return m.cells[mask_cell(m, person, day, weeks)]


@inlined
def is_free(m: IndexList, owner: int, session: int, place: int) -> bool:
    if owner < m.rooms_by_week:
        return is_free_in_its_weeks(m, owner, session, place)
    return busy(m, owner, day_of(place), weeks_of(place)) & periods_of(place, m.sessions[session].length) == 0


@kernel
def is_free_in_its_weeks(m: IndexList, room: int, session: int, place: int) -> bool:
    first, taken = weeks_cell(m, room, first_slot(m, place)), 0
    for cell in range(first, first + m.sessions[session].length):
        taken |= m.cells[cell]
    m.work += 1
    return taken & real_weeks(m, session, place) == 0


@inlined
def flipped(m: IndexList, owner: int, place: int, periods: int, step: int) -> int:
    """The day's mask once those periods have gone from free to busy, or back. Flips commute: a swap needs no order."""
    if m.layers == 1:
        mask = busy(m, owner, day_of(place), ALL_WEEKS)
        m.covered += count_bits(mask ^ periods) - count_bits(mask)
        return mask ^ periods
    return flip_layers(m, owner, place, periods, step)


@kernel
def flip_layers(m: IndexList, owner: int, place: int, periods: int, step: int) -> int:
    both = 0
    for layer in range(ODD_WEEKS, ALL_WEEKS):
        cell = mask_cell(m, owner, day_of(place), layer)
        if weeks_of(place) & m.owner_weeks[owner] & layer:
            flip(m, cell, periods, step)
        both |= m.cells[cell]
    return both


@inlined
def flip(m: IndexList, cell: int, bits: int, step: int) -> None:
    """A session may take more bits than it left, so only what differs from a flip without a clash is counted."""
    mask = m.cells[cell]
    m.covered += count_bits(mask ^ bits) - count_bits(mask) - step * count_bits(bits)
    write(m, cell, mask ^ bits)


@inlined
def flip_room(m: IndexList, session: int, place: int, step: int) -> None:
    room = room_of(place)
    if place == UNPLACED or room == m.no_room:
        return
    if m.rooms_by_week:
        flip_room_weeks(m, session, place, step)
    else:
        periods = periods_of(place, m.sessions[session].length)
        mask = flipped(m, room, place, periods, step)
        write(m, mask_cell(m, room, day_of(place), ALL_WEEKS), mask)
        if m.layers == 1:  # a session may go from a room to none
            m.covered -= step * m.sessions[session].length


@kernel
def flip_room_weeks(m: IndexList, session: int, place: int, step: int) -> None:
    first = weeks_cell(m, room_of(place), first_slot(m, place))
    for cell in range(first, first + m.sessions[session].length):
        flip(m, cell, real_weeks(m, session, place), step)


@inlined
def held_cells(m: IndexList, owner: int, session: int, place: int) -> range:
    """The columns for which to ask `holder_of`."""
    first, length = first_slot(m, place), m.sessions[session].length
    if owner < m.rooms_by_week:
        m.work += length << m.week_bits >> 2
        return range(first << m.week_bits, first + length << m.week_bits, 1)
    weeks = weeks_of(place)
    return range(first * m.layers + (weeks == EVEN_WEEKS), (first + length) * m.layers, 1 if weeks == ALL_WEEKS else 2)


@inlined
def week_of_column(m: IndexList, column: int) -> int:
    return column & (1 << m.week_bits) - 1


@inlined
def holder_of(m: IndexList, owner: int, column: int, session: int, place: int) -> int:
    """Who would be in the session's way there."""
    if owner >= m.rooms_by_week:
        return m.holder[owner, column]
    if real_weeks(m, session, place) >> week_of_column(m, column) & 1:
        return m.week_holder[owner, column]
    return NOBODY


@kernel
def hold(m: IndexList, session: int, place: int, holder: int) -> None:
    if place == UNPLACED:
        return
    record, room = m.sessions[session], room_of(place)
    for column in held_cells(m, m.no_room, session, place):
        for index in range(record.owners_from, record.owners_to):
            owner = m.owners[index]
            if m.layers == 1 or m.owner_weeks[owner] >> (column & 1) & 1:
                m.holder[owner, column] = holder
        if room != m.no_room and not m.rooms_by_week:
            m.holder[room, column] = holder
    if room < m.rooms_by_week:
        for column in held_cells(m, room, session, place):
            if real_weeks(m, session, place) >> week_of_column(m, column) & 1:
                m.week_holder[room, column] = holder


@entry
def replace_room_holders(m: IndexList, rooms: np.ndarray, old: int, new: int) -> None:
    """Closes free periods of rooms, or opens them again: each period that changes hands is flipped in the masks."""
    for room in rooms:
        if m.rooms_by_week:
            for column in range(m.days * m.periods << m.week_bits):
                if m.week_holder[room, column] == old:
                    m.week_holder[room, column] = new
                    m.cells[weeks_cell(m, room, column >> m.week_bits)] ^= 1 << week_of_column(m, column)
            continue
        for column in range(m.days * m.periods * m.layers):
            if m.holder[room, column] == old:
                m.holder[room, column] = new
                day, period = divmod(column // m.layers, m.periods)
                weeks = ALL_WEEKS if m.layers == 1 else ODD_WEEKS + (column & 1)
                m.cells[mask_cell(m, room, day, weeks)] ^= 1 << period
                if m.layers == 2:
                    both = busy(m, room, day, ODD_WEEKS) | busy(m, room, day, EVEN_WEEKS)
                    m.cells[mask_cell(m, room, day, ALL_WEEKS)] = both
