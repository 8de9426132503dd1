"""The default method: what each phase asks of the kernels, and at which temperatures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np
from numba import int64, typeof

from solver.search.anneal import IMPROVE, MEET_HARD_RULES, SAMPLE, anneal, refocus
from solver.search.budget import Budget
from solver.search.feasibility import place_waiting
from solver.search.index_list import UNPLACED
from solver.search.mix import K
from solver.search.moves import CHAIN, REHOUSE
from solver.search.trial import put
from solver.search.worker import Steps, Worker

FEWEST_CHANGES = 1 << 36  # as the price of a change: above any penalty
NEVER = 1e15  # as the price of a hard rule
_WARM_AND_COOL = [*np.geomspace(0.08, 0.3, 200), *np.geomspace(0.3, 0.08, 800)]  # in units of one hard rule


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
    for step, temperature in enumerate(cycle(_WARM_AND_COOL)):
        if not m.hard or budget.spent(m) == 1:
            return
        m.temperature = temperature
        m.soft_scale = 0.5 / (1 + step / 100) / FEWEST_CHANGES if m.change_price == FEWEST_CHANGES else 0.0
        refocus(m, False)
        anneal(m, *budget.step(m, 20_000 + 200 * m.session_count), MEET_HARD_RULES)
        worker.mix.adapt()
        yield


@dataclass(frozen=True)
class Temperatures:
    first: float
    last: float
    frozen: float  # for a short finish that settles even the smallest weights

    def at(self, fraction: float) -> float:
        main = 1 - K["tail"]
        if fraction < main:
            return self.first * (self.last / self.first) ** ((fraction / main) ** K["curve"])
        return self.last * (self.frozen / self.last) ** ((fraction - main) / (1 - main))

    def for_going_on(self) -> "Temperatures":
        """Cool enough to keep most of a good timetable."""
        return replace(self, first=(self.first * self.last) ** 0.5)


def measure_temperatures(worker: Worker, budget: Budget) -> Temperatures:
    """From what moves cost near a local optimum, so that they scale with whatever weights the user chose."""
    m, price = worker.m, worker.m.change_price
    m.soft_scale, m.hard_price, m.focus_count, m.temperature = 1.0, NEVER, 0, 0.0
    anneal(m, *budget.step(m, min(5000 * m.session_count, 10_000_000), parts=50), IMPROVE)
    m.change_price = 0
    of_times, of_rooms = _sample_rises(worker, budget, CHAIN), _sample_rises(worker, budget, REHOUSE)
    m.change_price = price
    rises = np.concatenate([of_times, of_rooms]) if len(of_times) or len(of_rooms) else np.ones(1)
    small = np.percentile(rises, K["q1"], method="lower")
    usual = np.percentile(of_times, K["q0"]) if len(of_times) else np.median(rises)
    import os

    if os.environ.get("V"):
        print(len(of_times), len(of_rooms), small, np.percentile(of_times, [0, 1, 3, 10, 25, 50, 75, 90]))
    return Temperatures(K["t0"] * max(usual, small), max(K["t1"] * small, K["t2"] * usual), 0.05 * rises.min())


def _sample_rises(worker: Worker, budget: Budget, kind: int) -> np.ndarray:
    m, shares = worker.m, worker.m.mix["share"].copy()
    m.mix["share"] = np.arange(len(shares)) == kind
    m.samples[:], m.temperature, m.hard_price = 0, NEVER, 0.0
    anneal(m, *budget.step(m, 1_000_000, parts=100), SAMPLE)
    m.mix["share"], m.mix["work"] = shares, 0
    return m.samples[m.samples > 0]


def cool(worker: Worker, budget: Budget, until: float, temperature_at: Callable[[float], float]) -> Steps:
    """Anneal until that share of the budget is spent. Hard rules may be broken on the way, at a price that adapts."""
    m, repairing = worker.m, worker.m.change_price == FEWEST_CHANGES
    m.soft_scale, m.focus_count = 1.0, 0
    while (spent := budget.spent(m)) < until and worker.rank != (0, 0, 0):
        m.temperature = temperature_at(spent)
        m.hard_price = min(max(m.hard_price * (K["hp"] if m.hard else K["hp"] ** -K["hd"]), m.temperature), NEVER)
        if repairing:
            m.focus_share = 0.95
            refocus(m, True)
        anneal(m, *budget.step(m), IMPROVE)
        worker.mix.adapt()
        worker.mean_energy += 0.1 * (m.soft + m.hard * m.hard_price - worker.mean_energy)
        yield


def undo_changes(worker: Worker, budget: Budget, until: float) -> Steps:
    """Search for a repair with fewer changes, at temperatures at which the penalty hardly counts."""
    m, temperatures = worker.m, cycle(np.geomspace(FEWEST_CHANGES / 5, FEWEST_CHANGES / 15, 40))
    m.hard_price = 3.0 * FEWEST_CHANGES
    for _ in cool(worker, budget, until, lambda spent: next(temperatures)):
        if not m.best_changes:
            return
        yield


def load_kernels(worker: Worker) -> None:
    """Compile them, or read them from the cache, before the clock starts."""
    place_waiting(worker.m, 0, 0)
    refocus(worker.m, False)
    anneal(worker.m, 0, 0, IMPROVE)
    put.compile((typeof(worker.m), int64, int64))
