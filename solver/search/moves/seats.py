"""Moves of students. Scattered, they would tie more sessions together, so one without a clash only joins a cohort."""

import numpy as np

from solver.search.costs.students import clashes_in
from solver.search.moves.common import FAILED
from solver.search.state.index_list import IndexList, below, between, hard_part, uniform
from solver.search.state.jit import entry, inlined, kernel
from solver.search.state.requirements import charge, commit_costs, energy
from solver.search.state.seats import add_reseated, commit_seats, loneliness
from solver.search.state.trial import commit, keep_best

HEAT = 0.05  # of the temperature, which is set by sessions and their dozens of students
IDLE = 0.01  # in temperatures; if a clash counts for less, as in phase 1, moving students would only scatter them
GATHERING = 0.3  # the chance that a cohort's student without a clash looks for the others
LEAST_GAIN = 0.02  # in loneliness


@kernel
def reseat(m: IndexList) -> float:
    """A student takes another option. If that is full, they swap with someone else who has the same choice."""
    requirement, weight = m.first_relation + m.students_link, m.relations[m.students_link].weight
    if energy(m, requirement, weight) < IDLE * m.temperature:
        m.work += 100
        return FAILED
    m.allowance *= HEAT
    enrolment = m.peers[below(m, m.peer_count)]
    record, old = m.enrolments[enrolment], m.choice[enrolment]
    gathers = record.in_cohort and not hard_part(m.settled_cost[requirement])
    before = clashes_in(m, enrolment, old)
    if before == 0 and not (gathers and uniform(m) < GATHERING):
        return FAILED
    new, change = between(m, record.options_from, record.options_to), -before
    if new == old or not has_seats(m, new, old):
        peer = m.peers[between(m, record.peers_from, record.peers_to)]
        new = m.choice[peer]
        if new == old:
            return FAILED
        change += clashes_in(m, peer, old) - clashes_in(m, peer, new)
        add_reseated(m, peer, old)
    add_reseated(m, enrolment, new)
    change += clashes_in(m, enrolment, new)
    if gathers and change == 0 and not brings_together(m):
        return FAILED
    return charge(m, requirement, weight * change)


@inlined
def brings_together(m: IndexList) -> bool:
    """Whether the students on trial would have more of their week in common with their classmates."""
    change = 0.0
    for index in range(m.reseated_count):
        enrolment = m.reseated[index]
        change += loneliness(m, enrolment, m.new_options[index]) - loneliness(m, enrolment, m.choice[enrolment])
    return change < -LEAST_GAIN


@inlined
def has_seats(m: IndexList, option: int, leaving: int) -> bool:
    for index in range(m.options[option].courses_from, m.options[option].courses_to):
        course = m.option_courses[index]
        free = m.free_seats[course] > 0
        for other in range(m.options[leaving].courses_from, m.options[leaving].courses_to):
            free |= m.option_courses[other] == course
        if not free:
            return False
    return True


@entry
def put_seats(m: IndexList, choices: np.ndarray) -> None:
    """Halfway, a course may be over its limit, so nothing can become the best before the end."""
    if m.at_best:
        keep_best(m)
    for enrolment in range(len(choices)):
        if choices[enrolment] != m.choice[enrolment]:
            change = clashes_in(m, enrolment, choices[enrolment]) - clashes_in(m, enrolment, m.choice[enrolment])
            charge(m, m.first_relation + m.students_link, m.relations[m.students_link].weight * change)
            strain, penalty = commit_costs(m)
            m.hard += strain
            m.soft += penalty
            add_reseated(m, enrolment, choices[enrolment])
            commit_seats(m)
    commit(m)
