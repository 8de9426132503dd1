"""The default method: what each phase asks of the kernels, and at which temperatures."""

from collections.abc import Callable, Iterator
from itertools import count, cycle, repeat

import numpy as np

from solver.search.anneal import IMPROVE, MEET_HARD_RULES, anneal, hard_relief, refocus
from solver.search.budget import Budget
from solver.search.feasibility import place_waiting
from solver.search.state.index_list import UNPLACED
from solver.search.temperatures import ENORMOUS
from solver.search.worker import Steps, Worker

FEWEST_CHANGES = 1 << 36  # as the price of a change: above any penalty
UNDO_HOT, UNDO_COLD = 4, 10  # the price of a change, in temperatures
HARD_PRICE_STEP = 1.08  # up while a hard rule is broken, down while none is
MENDING_HOT, MENDING_COLD = 0.45, 0.12  # temperatures, in units of one fault


def find_feasible(worker: Worker, budget: Budget) -> Steps:
    """Phase 1. Rules on the shape of a day cannot be judged on half a timetable, so all sessions are placed first."""
    m, sessions = worker.m, worker.m.sessions
    rooms = m.room_classes[sessions["room_class"]]
    choices = (sessions["times_to"] - sessions["times_from"]) * np.sqrt(rooms["rooms_to"] - rooms["rooms_from"])
    ease = choices / (sessions["length"] * (1.0 + sessions["owners_to"] - sessions["owners_from"]))
    waiting = np.flatnonzero((m.settled == UNPLACED) & (sessions["pinned"] == 0) & (choices > 0))
    m.waiting[: len(waiting)] = waiting[np.argsort(-ease[waiting], kind="stable")]
    m.waiting_count = len(waiting)
    while m.waiting_count and budget.spent(m) < 1:
        place_waiting(m, *budget.step(m, parts=1))
        yield
    if m.unplaced or not worker.find_movable():
        return

    # In a repair, a change counts for half a fault at first, then ever less.
    m.hard_price, m.focus_share = 1.0, 0.9 if m.change_price else 0.7
    for step, temperature in enumerate(_mending_temperatures()):
        if not m.hard or budget.spent(m) == 1:
            return
        m.temperature = temperature
        m.soft_scale = 0.5 / (1 + step / 100) / FEWEST_CHANGES if m.change_price == FEWEST_CHANGES else 0.0
        refocus(m, False)
        anneal(m, *budget.step(m, 20_000 + 200 * m.session_count), MEET_HARD_RULES)
        worker.mix.adapt()
        yield


def _mending_temperatures() -> Iterator[float]:
    """Cold at first, which is enough for most terms. Then it cools from hot again and again, each time more slowly."""
    yield from repeat(MENDING_COLD, 50)
    for doublings in count():
        steps = 200 << doublings
        yield from (MENDING_HOT * (MENDING_COLD / MENDING_HOT) ** (step / steps) for step in range(steps))


def cool(
    worker: Worker, budget: Budget, until: float, temperature_at: Callable[[float], float], near_changes: bool
) -> Steps:
    """Anneal until that share of the budget is spent. Hard rules may be broken on the way, at a price that adapts."""
    m = worker.m
    m.soft_scale, m.focus_count, m.focus_share = 1.0, 0, 0.95
    while (spent := budget.spent(m)) < until and m.movable_count and worker.rank != (0, 0, 0):
        m.temperature = temperature_at(spent)
        price = m.hard_price * HARD_PRICE_STEP if m.hard else m.hard_price / HARD_PRICE_STEP
        m.hard_price = min(max(price, m.temperature), ENORMOUS)
        worker.slide_window()
        if near_changes:
            refocus(m, True)
        anneal(m, *budget.step(m), IMPROVE)
        if not m.hard:
            worker.last_feasible = spent, m.settled.copy()
        worker.mix.adapt()
        worker.mean_energy += 0.1 * (m.soft + m.hard * m.hard_price - worker.mean_energy)
        yield


def undo_changes(worker: Worker, budget: Budget, until: float) -> Steps:
    """Search for a repair with fewer changes, at temperatures set by the price of a change."""
    m, temperatures = (
        worker.m,
        cycle(np.geomspace(worker.m.change_price / UNDO_HOT, worker.m.change_price / UNDO_COLD, 40)),
    )
    m.hard_price = 3.0 * m.change_price
    for _ in cool(worker, budget, until, lambda spent: next(temperatures), near_changes=True):
        if not m.best_changes:
            return
        yield


def load_kernels(worker: Worker) -> None:
    """Compile them, or read them from the cache, before the clock starts."""
    place_waiting(worker.m, 0, 0)
    refocus(worker.m, False)
    anneal(worker.m, 0, 0, IMPROVE)
    if worker.m.session_count:
        hard_relief(worker.m, 0)
