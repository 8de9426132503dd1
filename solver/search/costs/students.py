"""The compiled rule on students' clashes.

A *stop* is all that this rule needs of a place, packed into one word, so that a hundred compare quickly.
Each session has three cells: its stop, its weeks, and its clock number plus 1, if it has one.
"""

from solver.search.state.index_list import UNPLACED, IndexList, form_of, room_of, write
from solver.search.state.jit import inlined, kernel, lowest_bit
from solver.search.state.times import begins_at, days_of, ends_at, leaves_at, weeks_of

STOP_CELLS = 3
PRESSURE, PRESSURE_DRIFT, PRESSURE_PATIENCE = 0.7, 0.12, 2  # the first and last are multiples of those for other rules
_BITS = 14  # of a minute, and of a site
_FIELD = (1 << _BITS) - 1
_ENDS, _LEAVES, _SITE, _DAYS = _BITS, 2 * _BITS, 3 * _BITS, 4 * _BITS


@inlined
def stop_of(m: IndexList, place: int) -> int:
    if place == UNPLACED:
        return 0
    minutes = begins_at(m, place) | ends_at(m, place) << _ENDS | leaves_at(m, place) << _LEAVES
    return minutes | m.site[room_of(place)] << _SITE | days_of(m, place) << _DAYS


@inlined
def stop_cell(m: IndexList, session: int) -> int:
    return m.stops_at + STOP_CELLS * session


@inlined
def clash(m: IndexList, stop: int, weeks: int, session: int) -> bool:
    """Whether nobody can be both there and at the session."""
    other = m.cells[stop_cell(m, session)]
    begins, ends, other_begins, other_ends = (
        stop & _FIELD,
        stop >> _ENDS & _FIELD,
        other & _FIELD,
        other >> _ENDS & _FIELD,
    )
    gap = max(begins - other_ends, other_begins - ends)
    if not (((stop & other) >> _DAYS != 0) & (gap < m.longest_way)):  # one branch, and it is mostly taken
        return False
    if weeks & m.cells[stop_cell(m, session) + 1] == 0:
        return False
    pause = max(begins - (other >> _LEAVES & _FIELD), other_begins - (stop >> _LEAVES & _FIELD))
    return gap < 0 or pause < m.minutes_apart[stop >> _SITE & _FIELD, other >> _SITE & _FIELD]


@kernel
def students_change(m: IndexList, session: int, new: int) -> tuple[int, float]:
    """The change in the students' clashes, were it to go there, and in the weight that those have gained."""
    stop, weeks = stop_of(m, new), weeks_of(m, new)
    old_stop, old_weeks = m.cells[stop_cell(m, session)], m.cells[stop_cell(m, session) + 1]
    if stop == old_stop and weeks == old_weeks:  # only another room, and no further from any other
        return 0, 0.0
    host, units, pressed = m.details[session].host, 0, 0.0
    for index in range(m.neighbour_count[host]):
        neighbour = m.hosts[m.neighbours[host, index]]
        for other in range(neighbour.sessions_from, neighbour.sessions_to):
            if stop and clash(m, stop, weeks, other) and other != session:
                units += m.in_common[host, index]
                pressed += m.in_common[host, index] * m.pressure[host, index]
            if old_stop and clash(m, old_stop, old_weeks, other) and other != session:
                units -= m.in_common[host, index]
                pressed -= m.in_common[host, index] * m.pressure[host, index]
    m.work += 2 + m.neighbour_count[host]
    return units, pressed


@inlined
def fill_profile(m: IndexList, session: int) -> None:
    """For all the forms of a session at once, which takes hardly longer than one would. Travel is left out."""
    details = m.details[session]
    count = details.forms_to - m.sessions[session].forms_from
    for form in range(count):
        m.profile[form] = 0
    words = (count + 63) >> 6
    for index in range(m.neighbour_count[details.host]):
        neighbour = m.hosts[m.neighbours[details.host, index]]
        weight = m.in_common[details.host, index] * (1 + m.pressure[details.host, index])
        for other in range(neighbour.sessions_from, neighbour.sessions_to):
            number = m.cells[stop_cell(m, other) + 2] - 1
            if number < 0 or other == session:
                continue
            for word in range(words):
                forms = m.overlaps[details.overlaps_from + number * words + word]
                while forms:
                    m.profile[(word << 6) + lowest_bit(forms)] += weight
                    forms &= forms - 1
    m.work += 2 * m.neighbour_count[details.host]


@inlined
def move_stop(m: IndexList, session: int, place: int) -> None:
    write(m, stop_cell(m, session), stop_of(m, place))
    write(m, stop_cell(m, session) + 1, weeks_of(m, place))
    form = m.forms[form_of(place)]
    write(m, stop_cell(m, session) + 2, form.clock_number + form.by_clock)


@kernel
def clashes_in(m: IndexList, enrolment: int, option: int) -> int:
    """Those that an enrolment would give its student with that option."""
    record, chosen, units = m.enrolments[enrolment], m.options[option], 0
    for index in range(chosen.hosts_from, chosen.hosts_to):
        host = m.hosts[m.option_hosts[index]]
        for session in range(host.sessions_from, host.sessions_to):
            stop, weeks = m.cells[stop_cell(m, session)], m.cells[stop_cell(m, session) + 1]
            for other in range(record.enrolments_from, record.enrolments_to):
                # A pair within the option counts once, from its later session.
                its_option, before = m.options[m.choice[other]], m.session_count
                if other == enrolment:
                    its_option, before = chosen, session
                for other_index in range(its_option.hosts_from, its_option.hosts_to):
                    neighbour = m.hosts[m.option_hosts[other_index]]
                    for rival in range(neighbour.sessions_from, min(neighbour.sessions_to, before)):
                        units += clash(m, stop, weeks, rival)
            m.work += 1 + record.enrolments_to - record.enrolments_from
    return units


@inlined
def press_when_due(m: IndexList) -> None:
    if m.host_count and m.soft_patience and m.work - m.pressed_at > PRESSURE_PATIENCE * m.soft_patience:
        press_clashes(m)


@kernel
def press_clashes(m: IndexList) -> None:
    """The students are one requirement, so each pair of hosts has a weight of its own, which rises while they clash."""
    for host in range(m.host_count):
        for index in range(m.neighbour_count[host]):
            aim = PRESSURE * m.soft_boost * hosts_clash(m, host, m.neighbours[host, index])
            m.pressure[host, index] += (aim - m.pressure[host, index]) * PRESSURE_DRIFT
        m.work += m.neighbour_count[host]
    m.pressed_at = m.work


@inlined
def hosts_clash(m: IndexList, host: int, neighbour: int) -> bool:
    found = False
    for session in range(m.hosts[host].sessions_from, m.hosts[host].sessions_to):
        stop, weeks = m.cells[stop_cell(m, session)], m.cells[stop_cell(m, session) + 1]
        for other in range(m.hosts[neighbour].sessions_from, m.hosts[neighbour].sessions_to):
            found |= other != session and clash(m, stop, weeks, other)
    return found
