"""What each requirement costs, and how much the search minds.

A *requirement* is a session's own place, one day or the week of an owner, or one relation. The first two are numbered
like their cells. Its *strain* is 0 if its hard rules are met, and grows with the work that mending them takes; a
session without a place has strain 1. It is *broken* if it has strain, and *costly* if it has a penalty.

Moves are judged by their *energy*: strain and penalty, each times a weight of the requirement's own. A weight rises
while its requirement stays broken or costly, until the search would rather disturb something else.
"""

from solver.search.state.index_list import (
    BROKEN,
    COSTLY,
    OWNER_CELLS,
    IndexList,
    below,
    between,
    hard_part,
    soft_part,
)
from solver.search.state.jit import inlined, kernel

RISES_BETWEEN_DECAYS, HARD_DECAY = 32, 1 / 8
SOFT_DRIFT = 0.06  # the share of the way that a weight goes each time


@inlined
def energy(m: IndexList, requirement: int, change: int) -> float:
    """Of a change in a requirement's cost."""
    strain = hard_part(change)
    if strain == 0:
        return change * m.soft_weight[requirement] * m.soft_scale
    soft = soft_part(change) * m.soft_weight[requirement] * m.soft_scale
    return soft + strain * m.hard_weight[requirement] * m.hard_price


@inlined
def unplaced_energy(m: IndexList, session: int) -> float:
    return m.hard_weight[session] * m.unplaced_price


@inlined
def charge(m: IndexList, requirement: int, change: int) -> float:
    """Change a requirement's cost on trial, and return the energy of that."""
    noted = m.charges[m.charge_count]
    noted.requirement, noted.change = requirement, change
    m.charge_count += change != 0  # no branch, since the processor could not predict it
    return energy(m, requirement, change)


@inlined
def commit_costs(m: IndexList) -> tuple[int, int]:
    """Bring the costs and the two sets up to the trial. Returns the change in strain and in penalty."""
    strain = penalty = 0
    for index in range(m.charge_count):
        requirement, change = m.charges[index].requirement, m.charges[index].change
        old = m.settled_cost[requirement]
        m.settled_cost[requirement] = old + change
        strain += hard_part(change)
        penalty += soft_part(change)
        update_set(m, BROKEN, requirement, hard_part(old), hard_part(old + change))
        update_set(m, COSTLY, requirement, soft_part(old), soft_part(old + change))
    m.charge_count = 0
    return strain, penalty


@inlined
def update_set(m: IndexList, which: int, requirement: int, old: int, new: int) -> None:
    if new and not old:
        m.sets[which, m.set_size[which]] = requirement
        m.set_index[which, requirement] = m.set_size[which]
        m.set_size[which] += 1
    elif old and not new:
        m.set_size[which] -= 1
        last, index = m.sets[which, m.set_size[which]], m.set_index[which, requirement]
        m.sets[which, index] = last
        m.set_index[which, last] = index


@inlined
def reweigh_when_due(m: IndexList) -> None:
    """The more is broken, the longer the wait: each requirement gets its share of moves before it gains weight."""
    if m.hard_patience and m.work - m.hard_weighed_at > m.hard_patience * max(m.set_size[BROKEN], 1):
        reweigh_hard(m)
    if m.soft_patience and m.work - m.soft_weighed_at > m.soft_patience:
        reweigh_soft(m)


@kernel
def reweigh_hard(m: IndexList) -> None:
    """What is broken gains weight. Now and then all lose a share of theirs, so that old trouble is forgotten."""
    m.hard_weighed_at = m.work
    for index in range(m.set_size[BROKEN]):
        m.hard_weight[m.sets[BROKEN, index]] += 1
    m.hard_rises += 1
    if m.hard_rises % RISES_BETWEEN_DECAYS == 0:
        for requirement in range(m.requirement_count):
            m.hard_weight[requirement] -= (m.hard_weight[requirement] - 1) * HARD_DECAY


@kernel
def reweigh_soft(m: IndexList) -> None:
    """Some penalties must stay, so these are bounded: they drift to 1 + `soft_boost` while costly, else to 1."""
    m.soft_weighed_at = m.work
    for requirement in range(m.requirement_count):
        m.soft_weight[requirement] -= (m.soft_weight[requirement] - 1) * SOFT_DRIFT
    for index in range(m.set_size[COSTLY]):
        requirement = m.sets[COSTLY, index]
        # A session's own place is easy to improve without help, and the students' clashes are weighed pair by pair.
        is_students = m.students_link >= 0 and requirement == m.first_relation + m.students_link
        if requirement >= m.session_count and not is_students:
            m.soft_weight[requirement] += m.soft_boost * SOFT_DRIFT


@kernel
def session_from(m: IndexList, which: int) -> int:
    """A session of one of the broken, or of the costly, requirements; both at random."""
    requirement = m.sets[which, below(m, m.set_size[which])]
    if requirement < m.session_count:
        return requirement
    if requirement >= m.first_relation:
        relation = m.relations[requirement - m.first_relation]
        return m.members[between(m, relation.members_from, relation.members_to)]
    owner = m.owner_rules[(requirement - m.masks_at) // OWNER_CELLS]
    return m.owner_members[between(m, owner.members_from, owner.members_to)]
