"""What one session's step would cost, read off without writing anything.

It is exact for a step to a free place. Where a person is busy at the target, whoever holds them is taken to fill the
gap left, so that their days do not change. Moves use it to give up early; only a trial decides.
"""

from solver.search.costs.relations import relation_estimate
from solver.search.costs.shapes import cell_cost
from solver.search.state.index_list import DAYS_USED, OWNER_CELLS, UNTABLED, IndexList, day_of, periods_of
from solver.search.state.jit import inlined, kernel
from solver.search.state.trial import place_cost


@inlined
def day_change(m: IndexList, cell: int, old: int, new: int) -> int:
    table = m.table_of[cell]
    if table == UNTABLED:
        return cell_cost(m, cell, new) - cell_cost(m, cell, old)
    return m.tables[table + new] - m.tables[table + old]


@inlined
def estimate_time(m: IndexList, session: int, old: int, new: int) -> int:
    """The part that falls on its people's days and weeks."""
    record, old_day, new_day = m.sessions[session], day_of(old), day_of(new)
    left, taken = periods_of(old, record.length), periods_of(new, record.length)
    left_there = left if old_day == new_day else 0
    change = 0
    for index in range(record.owners_from, record.daily_to):
        first = m.owners[index] * OWNER_CELLS
        source, target = m.cells[m.masks_at + first + old_day], m.cells[m.masks_at + first + new_day] & ~left_there
        own = day_change(m, first + old_day, source, source & ~left)
        own += day_change(m, first + new_day, target, target | taken)
        change += 0 if target & taken else own
    for index in range(record.weekly_from, record.weekly_to):
        first = m.owners[index] * OWNER_CELLS
        days, table = m.cells[m.masks_at + first + DAYS_USED], m.table_of[first + DAYS_USED]
        emptied = (m.cells[m.masks_at + first + old_day] == left) << old_day
        own = m.tables[table + (days & ~emptied | 1 << new_day)] - m.tables[table + days]
        change += 0 if m.cells[m.masks_at + first + new_day] & taken & ~left_there else own
    m.work += 2 * (record.weekly_to - record.owners_from)
    return change


@inlined
def estimate_place(m: IndexList, session: int, old: int, new: int) -> int:
    """The rest: what the place itself costs, and the session's relations."""
    record = m.sessions[session]
    change = place_cost(m, session, new) - place_cost(m, session, old)
    for index in range(record.links_from, record.links_to):
        change += relation_estimate(m, m.links[index], session, old, new)
    m.work += 4 + 2 * (record.links_to - record.links_from)
    return change


@kernel
def estimate(m: IndexList, session: int, new: int) -> int:
    old = m.cells[session]
    return estimate_place(m, session, old, new) + estimate_time(m, session, old, new)
