"""The annealing loop, and its choice of the sessions that deserve more moves."""

from solver.search.costs.shapes import cell_cost
from solver.search.moves.common import FAILED, too_dear
from solver.search.moves.kinds import MOVE_COUNT, try_move
from solver.search.state.index_list import (
    DAYS_USED,
    OWNER_CELLS,
    QUANTILES,
    SAMPLES,
    UNPLACED,
    IndexList,
    below,
    hard_part,
    soft_part,
    uniform,
)
from solver.search.state.jit import entry, inlined
from solver.search.state.trial import abandon, commit, shift

BATCH = 32  # moves of one kind in a row, which the processor predicts better
IMPROVE, MEET_HARD_RULES, SAMPLE = range(3)


@inlined
def pick_kind(m: IndexList) -> int:
    draw, kind = uniform(m), 0
    while kind < MOVE_COUNT - 1 and draw >= m.mix[kind].chance:
        draw -= m.mix[kind].chance
        kind += 1
    return kind


@inlined
def pick_session(m: IndexList) -> int:
    if m.focus_count and uniform(m) < m.focus_share:
        return m.focus[below(m, m.focus_count)]
    index = m.window_from + below(m, m.window_size)
    return m.movable[index if index < m.movable_count else index - m.movable_count]


@entry
def anneal(m: IndexList, moves: int, work: int, purpose: int) -> None:
    """Runs at one temperature until either count reaches its limit, or the purpose is met."""
    sampled = 0
    while m.moves < moves and m.work < work:
        kind, work_before = pick_kind(m), m.work
        batch_end = min(m.moves + BATCH, moves)
        while m.moves < batch_end and m.work < work:
            m.moves += 1
            m.work += 5
            m.allowance = m.temperature * m.exponential[below(m, QUANTILES)]
            change = try_move(m, kind, pick_session(m))
            if change == FAILED or m.covered or too_dear(m, change):
                abandon(m)
            elif purpose == SAMPLE:
                abandon(m)
                if soft_part(change) > 0:
                    m.samples[sampled] = soft_part(change)
                    sampled += 1
                    if sampled == SAMPLES:
                        return
            else:
                commit(m, change)
                if m.hard == 0 and (purpose == MEET_HARD_RULES or m.soft == 0):
                    return
        m.mix[kind].work += m.work - work_before


@entry
def hard_relief(m: IndexList, session: int) -> int:
    """The units of hard rules that lifting a session would mend."""
    relief = -hard_part(shift(m, session, UNPLACED))
    abandon(m)
    return relief


@inlined
def breaks_hard_rule(m: IndexList, session: int) -> bool:
    """Whether it takes part in a fault, or one of its people has a faulty day or week."""
    record = m.sessions[session]
    for index in range(record.owners_from, record.owners_to):
        for cell in range(m.owners[index] * OWNER_CELLS, m.owners[index] * OWNER_CELLS + DAYS_USED + 1):
            if m.table_of[cell] and hard_part(cell_cost(m, cell, m.cells[m.masks_at + cell])):
                return True
    return hard_relief(m, session) > 0


@entry
def refocus(m: IndexList, on_changes: bool) -> None:
    """Focus on the sessions that break a hard rule and, in a repair, on those that are not at home."""
    m.focus_count = 0
    for index in range(m.movable_count):
        session = m.movable[index]
        if (on_changes and m.settled[session] != m.home[session]) or (m.hard and breaks_hard_rule(m, session)):
            m.focus[m.focus_count] = session
            m.focus_count += 1
