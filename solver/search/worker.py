"""One thread's timetable, and what every phase does with it between calls to the kernels."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.search.anneal import hard_relief
from solver.search.encoding import Encoding
from solver.search.index_list import UNPLACED
from solver.search.mix import Mix
from solver.search.trial import put

WINDOW = 256  # sessions

Steps = Iterator[None]  # a phase yields every few milliseconds, so that it can be watched and stopped


class Worker:
    def __init__(self, encoding: Encoding, seed: np.random.SeedSequence) -> None:
        self.m = encoding.new_index_list(seed)
        self.share = np.array([session for part in encoding.parts for session in part], int)  # what it may move
        self.mix = Mix(self.m)
        self.mean_energy = 0.0  # of late; steadier than the energy now, for comparing workers
        self.repaired = 0
        self.last_feasible = 0.0, self.m.settled.copy()  # when in the budget, and the places then
        self._forget_best()

    @property
    def rank(self) -> tuple[int, int, int]:
        """Of its best timetable; lower is better."""
        return self.m.best_unplaced, self.m.best_hard, self.m.best_soft

    @property
    def feasible(self) -> bool:
        return self.rank[:2] == (0, 0)

    @property
    def best_penalty(self) -> int:
        return self.m.best_soft - self.m.best_changes * self.m.change_price

    @property
    def best(self) -> np.ndarray:
        return (self.m.settled if self.m.at_best else self.m.best).copy()

    def load(self, places: np.ndarray | Sequence[int]) -> None:
        """Take up a timetable, pinned sessions first. A session that is illegal or in a clash there stays unplaced."""
        m, wanted = self.m, np.array(places, np.int64)
        differing = np.flatnonzero(m.settled != wanted)
        order = differing[np.argsort(-m.sessions["pinned"][differing], kind="stable")].tolist()
        for session in order:
            put(m, session, UNPLACED)
        for session in order:
            put(m, session, int(wanted[session]))

    def legal_places(self, places: Sequence[int]) -> np.ndarray:
        """Those that the session could take if it were alone; the rest become UNPLACED. Needs an empty timetable."""
        legal = np.zeros(len(places), np.int64)
        for session, place in enumerate(places):
            if place != UNPLACED:
                put(self.m, session, place)
                legal[session] = self.m.settled[session]
                put(self.m, session, UNPLACED)
        self._forget_best()
        return legal

    def charge_for_leaving(self, home: np.ndarray, price: int) -> None:
        m = self.m
        m.soft -= m.changes * m.change_price
        m.home, m.change_price = np.where(m.sessions["pinned"], UNPLACED, home), price
        m.changes = np.count_nonzero((m.home != UNPLACED) & (m.home != m.settled))
        m.soft += m.changes * price
        self._forget_best()
        self.mix = Mix(m)

    def find_movable(self) -> int:
        m = self.m
        movable = self.share[(m.settled[self.share] != UNPLACED) & (m.sessions["pinned"][self.share] == 0)]
        m.movable[: len(movable)] = movable
        m.movable_count = m.window_size = len(movable)
        m.window_from = 0
        return len(movable)

    def slide_window(self) -> None:
        """A large problem is searched a part at a time, small enough to stay in the processor's cache."""
        m = self.m
        m.window_from = (m.window_from + m.window_size) % m.movable_count
        m.window_size = WINDOW if m.movable_count > 2 * WINDOW else m.movable_count

    def best_without_faults(self) -> np.ndarray:
        """Sessions that break a hard rule are unplaced where that mends it, so that staff see what blocks them."""
        if not self.m.best_hard:
            return self.best
        self.load(self.best)
        self.find_movable()
        for session in self.m.movable[: self.m.movable_count].tolist():
            if hard_relief(self.m, session) > 0:
                put(self.m, session, UNPLACED)
        return self.m.settled.copy()

    def _forget_best(self) -> None:
        m = self.m
        m.best_unplaced, m.best_hard, m.best_soft, m.best_changes, m.at_best = m.unplaced, m.hard, m.soft, m.changes, 1
