"""The annealing loop, and its choice of the sessions that deserve more moves."""

import numpy as np

from solver.search.costs.students import press_when_due
from solver.search.moves.common import FAILED, too_dear
from solver.search.moves.evictions import place_cheaply
from solver.search.moves.kinds import MOVE_COUNT, RESEAT, try_move
from solver.search.moves.seats import reseat
from solver.search.state.index_list import (
    BROKEN,
    COSTLY,
    QUANTILES,
    SAMPLES,
    UNPLACED,
    IndexList,
    below,
    uniform,
)
from solver.search.state.jit import entry, inlined
from solver.search.state.requirements import reweigh_when_due, session_from
from solver.search.state.trial import abandon, add_mover, commit

BATCH = 32  # moves of one kind in a row, which the processor predicts better
IMPROVE, MEET_HARD_RULES, SAMPLE = range(3)


@inlined
def pick_kind(m: IndexList) -> int:
    if not m.movable_count:
        return RESEAT
    draw, kind = uniform(m), 0
    while kind < MOVE_COUNT - 1 and draw >= m.mix[kind].chance:
        draw -= m.mix[kind].chance
        kind += 1
    return kind


@inlined
def pick_session(m: IndexList) -> int:
    if m.set_size[BROKEN] and uniform(m) < m.broken_share:
        session = session_from(m, BROKEN)
        if not m.fixed[session]:
            return session
    if m.set_size[COSTLY] and uniform(m) < m.costly_share:
        session = session_from(m, COSTLY)
        if not m.fixed[session]:
            return session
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
            if kind != RESEAT:
                change = try_move(m, kind, pick_session(m))
            else:
                change = reseat(m) if m.peer_count else FAILED
            if too_dear(m, change) or m.covered:
                abandon(m)
            elif purpose == SAMPLE:
                abandon(m)
                if change > 0:
                    m.samples[sampled] = change
                    sampled += 1
                    if sampled == SAMPLES:
                        return
            else:
                commit(m)
                if m.set_size[BROKEN] == 0 and (purpose == MEET_HARD_RULES or m.soft == 0):
                    return
        m.mix[kind].work += m.work - work_before
        reweigh_when_due(m)
        press_when_due(m)


@entry
def place_where_free(m: IndexList, sessions: np.ndarray) -> None:
    """Give each of these unplaced sessions in turn its cheapest free place, if it has one."""
    for session in sessions:
        add_mover(m, session, UNPLACED)
        if place_cheaply(m, session, FAILED) == FAILED:
            abandon(m)
        else:
            commit(m)
