"""One thread's search: an index list, and the steering that runs between calls to the kernels."""

import math
import os
from itertools import cycle

import numpy as np

from solver.search import moves
from solver.search.anneal import anneal, refocus
from solver.search.budget import Budget
from solver.search.encoding import Encoding
from solver.search.feasibility import place_waiting
from solver.search.index_list import UNPLACED, IndexList
from solver.search.trial import put

K = dict(filter=1e9, kin=0.3, slide=4, chain=4, trade=2, noise=1, evict=3, t0=0, t1=0, floor=0.03, hp=1.02, mix="")
K |= {k: type(K[k])(v) if k == "mix" else float(v) for k, v in (x.split("=") for x in os.environ.get("K", "").split())}


class Worker:
    def __init__(self, encoding: Encoding, seed: np.random.SeedSequence, change_price: int, fewest_changes: bool) -> None:
        self.m = m = encoding.new_index_list(seed)
        m.knobs = list(K.values())[:7]
        self.random = np.random.default_rng(seed)
        if change_price:
            self._find_homes(encoding.start)
            m.change_price, m.fewest_changes = change_price, fewest_changes
            m.changes = np.count_nonzero(m.home)
            m.soft += m.changes * change_price
        self.load(encoding.start)
        self.useful = np.ones(moves.MOVE_COUNT)
        self.useful[[moves.GATHER, moves.FOLLOW]] = len(m.kin) > 0
        self.useful[moves.GO_HOME] = m.home.any()
        m.mix["share"] = self.useful / self.useful.sum()

    @property
    def rank(self) -> tuple[int, ...]:
        """Of its best timetable; lower is better."""
        m = self.m
        return m.best_unplaced, m.best_hard, m.best_changes * m.fewest_changes, m.best_soft

    @property
    def feasible(self) -> bool:
        return self.rank[:2] == (0, 0)

    @property
    def best_penalty(self) -> int:
        return self.m.best_soft - self.m.best_changes * self.m.change_price

    @property
    def best(self) -> np.ndarray:
        return (self.m.settled if self.m.at_best else self.m.best).copy()

    def load(self, places: np.ndarray | list[int]) -> None:
        """Take up a timetable, pinned sessions first. A session that is illegal or in a clash there stays unplaced."""
        m = self.m
        order = np.argsort(-m.sessions["pinned"], kind="stable").tolist()
        for session in order:
            put(m, session, UNPLACED)
        for session in order:
            put(m, session, int(places[session]))

    def _find_homes(self, start: list[int]) -> None:
        """A session whose old place is illegal must change anyway, so it is as free as a new one."""
        m = self.m
        legal = []
        for session, place in enumerate(start):
            legal.append(put(m, session, place) and not m.sessions["pinned"][session])
            put(m, session, UNPLACED)
        m.home = np.where(legal, start, UNPLACED)
        m.best_unplaced = m.session_count + 1

    def place_all(self, budget: Budget) -> None:
        m, sessions = self.m, self.m.sessions
        rooms = m.room_classes[sessions["room_class"]]
        choices = (sessions["times_to"] - sessions["times_from"]) * np.sqrt(rooms["rooms_to"] - rooms["rooms_from"])
        ease = choices / (sessions["length"] * (1 + sessions["owners_to"] - sessions["owners_from"]))
        waiting = np.flatnonzero((m.settled == UNPLACED) & (sessions["pinned"] == 0))
        m.waiting[: len(waiting)] = waiting[np.argsort(-ease[waiting], kind="stable")]
        m.waiting_count = len(waiting)
        while m.waiting_count and budget.allows(m):
            place_waiting(m, *budget.step(m))

    def find_movable(self) -> int:
        m = self.m
        movable = np.flatnonzero((m.settled != UNPLACED) & (m.sessions["pinned"] == 0))
        m.movable[: len(movable)] = movable
        m.movable_count = len(movable)
        return len(movable)

    def meet_hard_rules(self, budget: Budget) -> None:
        """Anneal on the hard rules alone, warming up again and again."""
        m = self.m
        m.soft_scale, m.hard_price, m.focus_share = 0.1 / m.change_price if m.fewest_changes else 0.0, 1.0, 0.7
        for temperature in cycle(np.geomspace(0.08, 0.3, 200).tolist() + np.geomspace(0.3, 0.08, 800).tolist()):
            if not (m.hard and m.movable_count and budget.allows(m)):
                break
            m.temperature = temperature
            refocus(m, False)
            anneal(m, *budget.step(m, 100_000 + 200 * m.session_count), True)
            self._remix()

    def cool(self, budget: Budget, until: float, temperature_at, focus_on_changes: bool = False) -> None:
        m = self.m
        m.soft_scale = 1.0
        m.focus_count = 0
        while budget.allows(m, until) and self.rank != (0, 0, 0, 0):
            m.temperature = temperature_at(budget.spent(m))
            m.hard_price = min(max(m.hard_price * (K["hp"] if m.hard else 1 / K["hp"]), m.temperature), 1e15)
            if focus_on_changes:
                refocus(m, True)
            anneal(m, *budget.step(m), False)
            self._remix()

    def _remix(self) -> None:
        """Share the time out among the kinds of move by what each has lately gained for its work."""
        mix = self.m.mix
        if K["mix"]:
            s = np.array([float(x) for x in K["mix"].split(",")] + [0]); mix["share"] = s / s.sum(); return
        batch_work = mix["work"] + 1
        gain = mix["gain"] / batch_work * self.useful
        time_share = gain / (gain.sum() or 1) + K["floor"] * self.useful
        wanted = mix["share"] * np.clip(time_share / time_share.sum() / (batch_work / batch_work.sum()), 0.98, 1.02)
        mix["share"] = wanted / wanted.sum()
        mix["gain"] *= 0.95
        mix["work"] *= 0.95
