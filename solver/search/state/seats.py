"""Who sits where, and how many students each pair of hosts therefore has in common."""

from solver.search.state.index_list import IndexList
from solver.search.state.jit import inlined, kernel

NO_OPTION = 0  # it has no courses


@inlined
def add_reseated(m: IndexList, enrolment: int, option: int) -> None:
    m.reseated[m.reseated_count] = enrolment
    m.new_options[m.reseated_count] = option
    m.reseated_count += 1


@kernel
def commit_seats(m: IndexList) -> None:
    for index in range(m.reseated_count):
        enrolment = m.reseated[index]
        count_seat(m, enrolment, -1)
        m.choice[enrolment] = m.new_options[index]
        count_seat(m, enrolment, 1)
        if not m.is_stale[enrolment]:
            m.is_stale[enrolment] = 1
            m.stale[m.stale_count] = enrolment
            m.stale_count += 1
    m.reseated_count = 0


@inlined
def keep_best_seats(m: IndexList) -> None:
    """Only what has changed, as there may be a hundred thousand enrolments."""
    for index in range(m.stale_count):
        m.best_choice[m.stale[index]] = m.choice[m.stale[index]]
        m.is_stale[m.stale[index]] = 0
    m.stale_count = 0


@kernel
def count_seat(m: IndexList, enrolment: int, step: int) -> None:
    """Count an enrolment's option in (1) or out (-1)."""
    record, option = m.enrolments[enrolment], m.options[m.choice[enrolment]]
    for index in range(option.courses_from, option.courses_to):
        m.free_seats[m.option_courses[index]] -= step
    for index in range(option.hosts_from, option.hosts_to):
        host = m.option_hosts[index]
        for other in range(record.enrolments_from, record.enrolments_to):
            its_option = m.options[m.choice[other]]
            for other_index in range(its_option.hosts_from, its_option.hosts_to):
                neighbour = m.option_hosts[other_index]
                if neighbour != host or m.hosts[host].sessions_to - m.hosts[host].sessions_from > 1:
                    count_in_common(m, host, neighbour, step)
                if other != enrolment:  # within the option, the outer loop comes to the reverse pair
                    count_in_common(m, neighbour, host, step)
                m.work += 2


@inlined
def count_in_common(m: IndexList, host: int, neighbour: int, step: int) -> None:
    index = m.neighbour_index[host, neighbour] - 1
    if index < 0:
        index = m.neighbour_count[host]
        m.neighbours[host, index], m.in_common[host, index], m.pressure[host, index] = neighbour, 0, 0.0
        m.neighbour_count[host] = m.neighbour_index[host, neighbour] = index + 1
    m.in_common[host, index] += step
    if m.in_common[host, index] == 0:
        last = m.neighbour_count[host] - 1
        m.neighbours[host, index], m.in_common[host, index] = m.neighbours[host, last], m.in_common[host, last]
        m.pressure[host, index] = m.pressure[host, last]
        m.neighbour_index[host, m.neighbours[host, index]] = index + 1
        m.neighbour_index[host, neighbour] = 0
        m.neighbour_count[host] = last


@kernel
def loneliness(m: IndexList, enrolment: int, option: int) -> float:
    """The student's share in each pair of hosts that the option would tie together, summed.

    The fewer pairs have students in common, the more freely sessions move.
    """
    record, chosen, total = m.enrolments[enrolment], m.options[option], 0.0
    joining = option != m.choice[enrolment]
    for index in range(chosen.hosts_from, chosen.hosts_to):
        host = m.option_hosts[index]
        for other in range(record.enrolments_from, record.enrolments_to):
            if other == enrolment:
                continue
            its_option = m.options[m.choice[other]]
            for other_index in range(its_option.hosts_from, its_option.hosts_to):
                total += 1 / max(students_in_common(m, host, m.option_hosts[other_index]) + joining, 1)
        m.work += 1 + record.enrolments_to - record.enrolments_from
    return total


@inlined
def students_in_common(m: IndexList, host: int, neighbour: int) -> int:
    index = m.neighbour_index[host, neighbour] - 1
    if index < 0:
        return 0
    return m.in_common[host, index]
