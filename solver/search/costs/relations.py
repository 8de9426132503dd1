"""Compiled rules on how sessions stand to each other. Each gives the change in units when one session moves."""

from solver.search.costs import minutes, pairs, whole_pairs
from solver.search.costs.limits import FIRST_LIMIT, LIMITS, limit_change, limit_estimate
from solver.search.costs.minutes import MINUTES_TAUGHT, added_minutes
from solver.search.costs.pairs import DOUBLE_PERIODS, added_single_periods, broken_pairs, broken_step
from solver.search.costs.shared_shapes import shared_shape_change, shared_shape_estimate
from solver.search.costs.students import move_stop, students_change
from solver.search.costs.whole_pairs import FIRST_WHOLE_PAIR, whole_pairs_change
from solver.search.state.index_list import UNPLACED, IndexList, day_of, form_of, room_of, start_of, write
from solver.search.state.jit import inlined, kernel
from solver.search.state.requirements import charge, energy
from solver.search.state.times import first_slot

SAME_ROOM, SAME_START, SAME_DAY, SAME_TIME = range(4)  # these keep a tally
DAYS_APART = 4  # so does this, for sessions of one day that are sure to meet; for others there is NEAR_DAYS
SHARED_SHAPE, STUDENTS = 5, 6

RELATIONS = {
    "same_room": SAME_ROOM,
    "fewest_rooms": SAME_ROOM,
    "same_start": SAME_START,
    "same_day": SAME_DAY,
    "same_time": SAME_TIME,
    "min_days_apart": DAYS_APART,
    "no_overlap": pairs.NO_OVERLAP,
    "no_building_change": pairs.BUILDING,
    "in_order": pairs.IN_ORDER,
    "back_to_back": pairs.BACK_TO_BACK,
    "double_periods": pairs.DOUBLE_PERIODS,
    "adjoin_if_same_day": pairs.ADJOIN,
    "min_gap": pairs.MIN_GAP,
    "min_gap_between_tags": pairs.GAP_AFTER,
    "ends_day": pairs.GAP_AFTER,
    "no_room_change": pairs.ROOM_CHANGE,
    "travel_time": pairs.TRAVEL,
    "in_term_order": pairs.IN_TERM_ORDER,
    "max_breaks_per_day": minutes.BREAKS,
    "max_block": minutes.LONG_BLOCKS,
    "pairs_within": whole_pairs.WITHIN,
    "pairs_apart": whole_pairs.APART,
    "same_attendees": whole_pairs.SAME_ATTENDEES,
    **LIMITS,
}
IN_MINUTES = {
    "min_gap": pairs.MIN_MINUTES,
    "max_periods_per_day": minutes.MINUTES_TAUGHT,
    "max_span_per_day": minutes.MINUTES_SPANNED,
    "max_consecutive_periods": minutes.MINUTES_IN_A_ROW,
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
        return shared_shape_change(m, link, old, new)
    elif relation.rule == STUDENTS:
        units, pressed = students_change(m, session, new)
        move_stop(m, session, new)
        gained = pressed * energy(m, m.first_relation + link, relation.weight)
        return charge(m, m.first_relation + link, relation.weight * units) + gained
    elif relation.rule >= FIRST_LIMIT:
        units = limit_change(m, link, session, old, new)
    elif relation.rule >= FIRST_WHOLE_PAIR:
        units = whole_pairs_change(m, link, session, old, new)
    else:
        units = scanned_change(m, link, session, old, new)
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
    elif relation.rule == STUDENTS:
        units, pressed = students_change(m, session, new)
        return (units + pressed) * energy(m, m.first_relation + link, relation.weight)
    elif relation.rule >= FIRST_LIMIT:
        units = limit_estimate(m, link, session, old, new)
    elif relation.rule >= FIRST_WHOLE_PAIR:
        units = whole_pairs_change(m, link, session, old, new)
    else:
        units = scanned_change(m, link, session, old, new)
    return energy(m, m.first_relation + link, relation.weight * units)


@inlined
def compared_value(m: IndexList, rule: int, place: int) -> int:
    """Counted from 1, with 0 for unplaced, and for no room where rooms are compared."""
    if place == UNPLACED:
        return 0
    if rule == SAME_ROOM:
        return 0 if room_of(place) == m.no_room else 1 + room_of(place)
    form = m.forms[form_of(place)]
    if rule == SAME_START:
        return 1 + start_of(place) + form.start_offset
    if rule == SAME_DAY:
        return 1 + day_of(place) + form.days_offset
    return 1 + first_slot(m, place) + form.time_offset


@inlined
def distinct_change(m: IndexList, tally: int, before: int, after: int) -> int:
    """Values beyond the first. The tally holds the number of sessions placed, then the number with each value."""
    if before == after:
        return 0
    # The count of those placed goes the opposite way to a count of those without a value.
    left = m.cells[tally + before] - 1 if before else m.cells[tally] + 1
    joined = m.cells[tally + after] + 1 if after else m.cells[tally] - 1
    write(m, tally + before, left)
    write(m, tally + after, joined)
    return (joined == (after != 0)) - (left == (before == 0))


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
        count += m.cells[tally + other] * (abs(other - day) < n)
    return count


@kernel
def scanned_change(m: IndexList, link: int, session: int, old: int, new: int) -> int:
    """Of a rule that keeps no tally, and looks at its members instead."""
    return added_units(m, link, session, new) - added_units(m, link, session, old)


@inlined
def added_units(m: IndexList, link: int, session: int, place: int) -> int:
    """The units that a session adds by being at that place rather than unplaced."""
    if place == UNPLACED:
        return 0
    relation = m.relations[link]
    m.work += relation.members_to - relation.members_from
    if relation.rule >= MINUTES_TAUGHT:
        return added_minutes(m, link, session, place)
    if relation.rule > DOUBLE_PERIODS:
        return broken_pairs(m, link, session, place)
    if relation.rule == DOUBLE_PERIODS:
        return added_single_periods(m, link, session, place)
    return broken_step(m, link, session, place)
