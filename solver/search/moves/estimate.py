"""The energy of one session's step, read off without writing anything.

It is exact for a step to periods that are free in every week. Where a person is busy at the target, whoever holds them
is taken to fill the gap left, so that their days do not change. Moves use it to give up early; only a trial decides.
"""

from solver.search.costs.relations import relation_estimate
from solver.search.costs.shapes import day_estimate, week_estimate
from solver.search.state.index_list import OWNER_CELLS, IndexList, day_of, periods_of
from solver.search.state.jit import inlined, kernel
from solver.search.state.requirements import energy
from solver.search.state.trial import place_cost


@inlined
def estimate_time(m: IndexList, session: int, old: int, new: int) -> float:
    """The part that falls on its people's days and weeks."""
    record, old_day, new_day = m.sessions[session], day_of(old), day_of(new)
    left, taken = periods_of(old, record.length), periods_of(new, record.length)
    wanted = taken & ~left if old_day == new_day else taken
    change = 0.0
    for index in range(record.owners_from, record.daily_to):
        owner = m.owners[index]
        own = day_estimate(m, owner, old_day, left, new_day, taken)
        change += 0.0 if m.cells[m.masks_at + owner * OWNER_CELLS + new_day] & wanted else own
    for index in range(record.weekly_from, record.weekly_to):
        owner = m.owners[index]
        if not m.cells[m.masks_at + owner * OWNER_CELLS + new_day] & wanted:
            change += week_estimate(m, owner, old_day, left, new_day, taken)
    m.work += 2 * (record.weekly_to - record.owners_from)
    return change


@inlined
def estimate_place(m: IndexList, session: int, old: int, new: int) -> float:
    """The rest: what the place itself costs, and the session's relations."""
    record = m.sessions[session]
    change = energy(m, session, place_cost(m, session, new) - place_cost(m, session, old))
    for index in range(record.links_from, record.links_to):
        change += relation_estimate(m, m.links[index], session, old, new)
    m.work += 4 + 2 * (record.links_to - record.links_from)
    return change


@kernel
def estimate(m: IndexList, session: int, new: int) -> float:
    old = m.cells[session]
    return estimate_place(m, session, old, new) + estimate_time(m, session, old, new)
