"""Compiled rules on how sessions stand to each other. Each gives the change in units when one session moves."""

from solver.search.costs.limits import FIRST_LIMIT, LIMITS, differ, limit_change, limit_estimate
from solver.search.costs.shapes import day_estimate, recount_week, set_day, week_estimate
from solver.search.state.index_list import (
    OWNER_CELLS,
    UNPLACED,
    WEEK,
    IndexList,
    day_of,
    periods_of,
    room_of,
    start_of,
    write,
)
from solver.search.state.jit import inlined, kernel
from solver.search.state.occupancy import real_weeks
from solver.search.state.requirements import charge, energy

SAME_ROOM, SAME_START, SAME_DAY, SAME_TIME, DAYS_APART = range(5)  # these keep a tally
NO_OVERLAP, BUILDING, IN_ORDER, BACK_TO_BACK, DOUBLE_PERIODS = range(5, 10)  # these look at their members
ADJOIN, MIN_GAP, GAP_AFTER, ROOM_CHANGE, TRAVEL = range(10, 15)  # and so do these, pair by pair within a day
SHARED_SHAPE = 15  # keeps the masks of sessions that may overlap, for the rules in `shapes`

EARLIER, LATER = 1, 2  # the roles in GAP_AFTER; a session may have both

RELATIONS = {
    "same_room": SAME_ROOM,
    "fewest_rooms": SAME_ROOM,
    "same_start": SAME_START,
    "same_day": SAME_DAY,
    "same_time": SAME_TIME,
    "min_days_apart": DAYS_APART,
    "no_overlap": NO_OVERLAP,
    "no_building_change": BUILDING,
    "in_order": IN_ORDER,
    "back_to_back": BACK_TO_BACK,
    "double_periods": DOUBLE_PERIODS,
    "adjoin_if_same_day": ADJOIN,
    "min_gap": MIN_GAP,
    "min_gap_between_tags": GAP_AFTER,
    "ends_day": GAP_AFTER,
    "no_room_change": ROOM_CHANGE,
    "travel_time": TRAVEL,
    **LIMITS,
}


@inlined
def relation_change(m: IndexList, link: int, session: int, old: int, new: int) -> float:
    """The energy of the change; tallies are brought up to date."""
    relation = m.relations[link]
    if relation.rule <= SAME_TIME:
        before, after = compared_value(m, relation.rule, old), compared_value(m, relation.rule, new)
        units = distinct_change(m, relation.tally, before, after)
    elif relation.rule == DAYS_APART:
        units = days_apart_change(m, relation.tally, relation.n, old, new)
    elif relation.rule == SHARED_SHAPE:
        return shared_shape_change(m, link, session, old, new)
    elif relation.rule >= FIRST_LIMIT:
        units = limit_change(m, link, session, old, new)
    else:
        units = added_units(m, link, session, new) - added_units(m, link, session, old)
    return charge(m, m.first_relation + link, relation.weight * units)


@inlined
def relation_estimate(m: IndexList, link: int, session: int, old: int, new: int) -> float:
    """The same for a session that is being placed, with nothing written."""
    relation = m.relations[link]
    if relation.rule <= SAME_TIME:
        before, after = compared_value(m, relation.rule, old), compared_value(m, relation.rule, new)
        if before == after:
            return 0.0
        units = (m.cells[relation.tally + after] == (after == 0)) - (m.cells[relation.tally + before] == (before != 0))
    elif relation.rule == DAYS_APART:
        units = sessions_near(m, relation.tally, relation.n, day_of(new))
        if old:
            units -= sessions_near(m, relation.tally, relation.n, day_of(old))
            units += abs(day_of(old) - day_of(new)) >= relation.n
    elif relation.rule == SHARED_SHAPE:
        return shared_shape_estimate(m, link, session, old, new)
    elif relation.rule >= FIRST_LIMIT:
        units = limit_estimate(m, link, session, old, new)
    else:
        units = added_units(m, link, session, new) - added_units(m, link, session, old)
    return energy(m, m.first_relation + link, relation.weight * units)


@inlined
def compared_value(m: IndexList, rule: int, place: int) -> int:
    """Counted from 1, with 0 for unplaced, and for no room where rooms are compared."""
    if place == UNPLACED:
        return 0
    if rule == SAME_ROOM:
        return 0 if room_of(place) == m.no_room else 1 + room_of(place)
    return 1 + (start_of(place) if rule != SAME_DAY else 0) + (day_of(place) * m.periods if rule != SAME_START else 0)


@inlined
def distinct_change(m: IndexList, tally: int, before: int, after: int) -> int:
    """Values beyond the first. The tally holds the number of sessions placed, then the number with each value."""
    if before == after:
        return 0
    left = m.cells[tally + before] - 1 if before else m.cells[tally] + 1
    joined = m.cells[tally + after] + 1 if after else m.cells[tally] - 1
    write(m, tally + before, left)
    write(m, tally + after, joined)
    return (joined == (1 if after else 0)) - (left == (0 if before else 1))


@inlined
def days_apart_change(m: IndexList, tally: int, n: int, old: int, new: int) -> int:
    change = 0
    if old:
        write(m, tally + day_of(old), m.cells[tally + day_of(old)] - 1)
        change -= sessions_near(m, tally, n, day_of(old))
    if new:
        change += sessions_near(m, tally, n, day_of(new))
        write(m, tally + day_of(new), m.cells[tally + day_of(new)] + 1)
    return change


@inlined
def sessions_near(m: IndexList, tally: int, n: int, day: int) -> int:
    if n == 1:
        return m.cells[tally + day]
    count = 0
    for other in range(m.days):
        count += m.cells[tally + other] if abs(other - day) < n else 0
    return count


@kernel
def shared_shape_change(m: IndexList, link: int, session: int, old: int, new: int) -> float:
    change = count_periods(m, link, session, old, -1) + count_periods(m, link, session, new, 1)
    return change + recount_week(m, m.relations[link].owner)


@kernel
def shared_shape_estimate(m: IndexList, link: int, session: int, old: int, new: int) -> float:
    relation, length = m.relations[link], m.sessions[session].length
    left, taken = 0, periods_of(new, length)
    if old != UNPLACED:
        for period in range(start_of(old), start_of(old) + length):
            left |= (m.cells[relation.tally + day_of(old) * m.periods + period] == 1) << period
    change = 0.0
    if m.table_of[relation.owner * OWNER_CELLS]:
        change += day_estimate(m, relation.owner, day_of(old), left, day_of(new), taken)
    if m.table_of[relation.owner * OWNER_CELLS + WEEK]:
        change += week_estimate(m, relation.owner, day_of(old), left, day_of(new), taken)
    return change


@kernel
def count_periods(m: IndexList, link: int, session: int, place: int, step: int) -> float:
    if place == UNPLACED:
        return 0.0
    relation, day = m.relations[link], day_of(place)
    mask = m.cells[m.masks_at + relation.owner * OWNER_CELLS + day]
    for period in range(start_of(place), start_of(place) + m.sessions[session].length):
        cell = relation.tally + day * m.periods + period
        write(m, cell, m.cells[cell] + step)
        mask = mask & ~(1 << period) | (m.cells[cell] > 0) << period
    return set_day(m, relation.owner, day, mask)


@inlined
def adjoin(m: IndexList, first: int, first_place: int, second_place: int) -> bool:
    last_period = start_of(first_place) + m.sessions[first].length - 1
    same_day = day_of(first_place) == day_of(second_place)
    return same_day and last_period + 1 == start_of(second_place) and m.joined >> last_period & 1 == 1


@kernel
def added_units(m: IndexList, link: int, session: int, place: int) -> int:
    """The units that a session adds by being at that place rather than unplaced."""
    if place == UNPLACED:
        return 0
    relation = m.relations[link]
    m.work += relation.members_to - relation.members_from
    if relation.rule >= ADJOIN:
        return broken_pairs(m, link, session, place)
    if relation.rule == DOUBLE_PERIODS:
        day = day_of(place)
        return single_periods(m, link, day, session, place) - single_periods(m, link, day, session, UNPLACED)

    if relation.rule in (IN_ORDER, BACK_TO_BACK):  # one relation for each step of the list
        first, second = m.members[relation.members_from], m.members[relation.members_from + 1]
        before, after = place if first == session else m.cells[first], place if second == session else m.cells[second]
        if before == UNPLACED or after == UNPLACED:
            return 0
        if relation.rule == BACK_TO_BACK:
            return 0 if adjoin(m, first, before, after) else 1
        days_later = day_of(after) - day_of(before)
        return 1 if days_later * m.periods + start_of(after) < start_of(before) + m.sessions[first].length else 0

    units = 0
    for index in range(relation.members_from, relation.members_to):
        other = m.members[index]
        there = m.cells[other]
        if day_of(there) != day_of(place) or there == UNPLACED or other == session:
            continue
        if relation.rule == NO_OVERLAP:
            shared = periods_of(place, m.sessions[session].length) & periods_of(there, m.sessions[other].length)
            units += shared != 0 and real_weeks(m, session, place) & real_weeks(m, other, there) != 0
        elif differ(m.building[room_of(place)], m.building[room_of(there)]):
            units += adjoin(m, session, place, there) or adjoin(m, other, there, place)
    return units


@kernel
def broken_pairs(m: IndexList, link: int, session: int, place: int) -> int:
    """The members of that day with which a session, were it at that place, would break the rule."""
    relation, own_role, units = m.relations[link], 0, 0
    if relation.rule == GAP_AFTER:
        for index in range(relation.members_from, relation.members_to):
            if m.members[index] == session:
                own_role = m.roles[index]

    for index in range(relation.members_from, relation.members_to):
        other = m.members[index]
        there = m.cells[other]
        if day_of(there) != day_of(place) or there == UNPLACED or other == session:
            continue
        gap_after = start_of(there) - start_of(place) - m.sessions[session].length
        gap_before = start_of(place) - start_of(there) - m.sessions[other].length
        adjoining = adjoin(m, session, place, there) or adjoin(m, other, there, place)
        if relation.rule == ADJOIN:
            units += not adjoining
        elif relation.rule == MIN_GAP:
            units += max(gap_after, gap_before, 0) < relation.n
        elif relation.rule == GAP_AFTER:
            units += own_role & EARLIER != 0 and m.roles[index] & LATER != 0 and 0 <= gap_after < relation.n
            units += own_role & LATER != 0 and m.roles[index] & EARLIER != 0 and 0 <= gap_before < relation.n
        elif relation.rule == ROOM_CHANGE:
            housed = room_of(place) != m.no_room and room_of(there) != m.no_room
            units += adjoining and housed and room_of(place) != room_of(there)
        elif relation.rule == TRAVEL:
            units += arrives_late(m, session, place, there) or arrives_late(m, other, there, place)
    return units


@inlined
def arrives_late(m: IndexList, first: int, first_place: int, second_place: int) -> bool:
    """For two places on one day."""
    last_period = start_of(first_place) + m.sessions[first].length - 1
    if last_period >= start_of(second_place):
        return False
    needed = m.minutes_apart[m.building[room_of(first_place)], m.building[room_of(second_place)]]
    return m.minutes_between[last_period, start_of(second_place)] < needed


@kernel
def single_periods(m: IndexList, link: int, day: int, session: int, place: int) -> int:
    """The day's sessions that have company, yet adjoin none of it in their room, were `session` at `place`."""
    relation, units = m.relations[link], 0
    for index in range(relation.members_from, relation.members_to):
        one = m.members[index]
        here = place if one == session else m.cells[one]
        if here == UNPLACED or day_of(here) != day:
            continue
        m.work += relation.members_to - relation.members_from
        company = paired = False
        for other_index in range(relation.members_from, relation.members_to):
            other = m.members[other_index]
            there = place if other == session else m.cells[other]
            if other != one and there != UNPLACED and day_of(there) == day:
                company = True
                if room_of(there) == room_of(here) and (adjoin(m, one, here, there) or adjoin(m, other, there, here)):
                    paired = True
                    break
        units += company and not paired
    return units
