"""One thread's timetable, and what every phase does with it between calls to the kernels."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from solver.search.draft import make_draft
from solver.search.encode.encoding import Encoding
from solver.search.mix import Mix
from solver.search.moves.seats import put_seats
from solver.search.state.index_list import BROKEN, FENCE, NOBODY, UNPLACED
from solver.search.state.occupancy import replace_room_holders
from solver.search.state.trial import count_changes, make_homes, put_all

WINDOW = 256  # sessions
LARGE = 2 * WINDOW
LONGEST_FAULT = 0.05  # of the budget; then the search goes back to its last feasible timetable

Steps = Iterator[None]  # a phase yields every few milliseconds, so that it can be watched and stopped


class Timetable(NamedTuple):
    places: np.ndarray
    seats: np.ndarray  # each enrolment's option


class Prices(NamedTuple):
    """Of a repair's changes, as parts of the price of another time."""

    room: float = 1.0
    further: float = 0.0
    roomless: float = 2.0


ALIKE = Prices()


class Worker:
    def __init__(self, encoding: Encoding, seed: np.random.SeedSequence) -> None:
        self.encoding = encoding
        self.m = encoding.new_index_list(seed)
        self.order = np.arange(self.m.session_count)  # in which windows take the sessions
        self.mix = Mix(self.m)
        self.mean_energy = 0.0  # of late; steadier than the energy now, for comparing workers
        self.repaired = self.windows = 0
        put_seats(self.m, np.array(encoding.students.first_choices, np.int32))
        self.last_feasible = 0.0, self.now  # when in the budget, and the timetable then
        self._forget_best()

    @property
    def rank(self) -> tuple[int, int, int]:
        """Of its best timetable; lower is better."""
        return self.m.best_unplaced + self.m.best_hard, self.m.best_hard, self.m.best_soft

    @property
    def feasible(self) -> bool:
        return self.rank[0] == 0

    @property
    def broken(self) -> int:
        """How many requirements are broken now."""
        return int(self.m.set_size[BROKEN])

    @property
    def best_penalty(self) -> int:
        """If the term names weeks, the recount may be a little more, since it rounds each rule up."""
        return math.ceil((self.m.best_soft - self.m.best_change_cost) / self.encoding.scale)

    @property
    def best(self) -> np.ndarray:
        if self.m.at_best:
            return self.m.settled.copy()
        return self.m.best.copy()

    @property
    def best_seats(self) -> np.ndarray:
        if self.m.at_best:
            return self.m.choice.copy()
        return self.m.best_choice.copy()

    @property
    def best_timetable(self) -> Timetable:
        return Timetable(self.best, self.best_seats)

    @property
    def now(self) -> Timetable:
        return Timetable(self.m.settled.copy(), self.m.choice.copy())

    @property
    def can_move(self) -> bool:
        return bool(self.m.movable_count or self.m.peer_count)

    def take_up(self, timetable: Timetable) -> None:
        if self.m.peer_count:
            put_seats(self.m, timetable.seats)
        self.load(timetable.places)

    def load(self, places: np.ndarray) -> None:
        """Take up a timetable, pinned sessions first. A session that is illegal or in a clash there stays unplaced."""
        m, wanted = self.m, np.array(places, np.int64)
        differing = np.flatnonzero(m.settled != wanted)
        order = differing[np.argsort(-m.sessions["pinned"][differing], kind="stable")]
        put_all(m, order, wanted[order])

    def homes(self, places: np.ndarray) -> np.ndarray:
        """What each session could keep of its place if it were alone. It needs an empty timetable."""
        homes = places.copy()
        make_homes(self.m, homes)
        return homes

    def charge_for_leaving(self, home: np.ndarray, price: int, prices: Prices = ALIKE) -> None:
        m = self.m
        m.soft -= m.change_cost
        m.home, m.change_price = np.where(m.sessions["pinned"], UNPLACED, home), price
        m.room_change_price, m.further_price, m.roomless_price = (round(part * price) for part in prices)
        count_changes(m)
        m.soft += m.change_cost
        m.focus_count = 0
        self._forget_best()
        self.mix = Mix(m)

    def forget_weights(self) -> None:
        """From here on each requirement counts at its face value, and all sessions are picked alike."""
        m = self.m
        m.hard_weight[:] = m.soft_weight[:] = 1
        m.pressure[:, : m.neighbour_count.max(initial=0)] = 0  # the rest is unused, and takes no memory
        m.hard_patience = m.soft_patience = m.focus_count = 0
        m.broken_share = m.costly_share = m.unplaced_price = 0.0

    def find_movable(self) -> int:
        m = self.m
        movable = self.order[m.fixed[self.order] == 0]
        m.movable[: len(movable)] = movable
        m.movable_count = m.window_size = len(movable)
        m.window_from = 0
        return len(movable)

    @contextmanager
    def confined(self, sessions: np.ndarray, rooms: np.ndarray) -> Iterator[None]:
        """Only the sessions in the first mask move, and only the rooms in the second have free periods."""
        m, closed = self.m, np.flatnonzero(~rooms)
        m.fixed = self.encoding.fixed | ~sessions
        self.find_movable()
        if m.diary_owners:
            m.fenced[closed] = 1
            yield
            m.fenced[closed] = 0
        else:
            replace_room_holders(m, closed, NOBODY, FENCE)
            yield
            replace_room_holders(m, closed, FENCE, NOBODY)
        m.fixed = self.encoding.fixed
        self.find_movable()

    def leave_lasting_faults(self, spent: float) -> None:
        """Only between rounds: while confined, it could not take back another worker's moves."""
        if self.broken and spent - self.last_feasible[0] > LONGEST_FAULT:
            self.last_feasible = spent, self.last_feasible[1]
            self.take_up(self.last_feasible[1])

    def focus_on_changes(self) -> None:
        """In a repair, most moves begin with a session that is not at home."""
        count_changes(self.m)

    def slide_window(self) -> None:
        """A large problem is searched a part at a time, small enough to stay in the processor's cache."""
        m = self.m
        self.windows += 1
        m.window_from = self.windows * WINDOW % max(m.movable_count, 1)
        m.window_size = WINDOW if m.movable_count > LARGE else m.movable_count

    def draft(self, places: np.ndarray) -> tuple[int, int, np.ndarray]:
        """The strain, the number unplaced and the places of the draft that can be made of these."""
        self.load(places)
        self.forget_weights()
        make_draft(self.m)
        return self.m.hard, self.m.unplaced, self.m.settled.copy()

    def _forget_best(self) -> None:
        m = self.m
        m.best_unplaced, m.best_hard, m.best_soft, m.best_changes, m.at_best = m.unplaced, m.hard, m.soft, m.changes, 1
        m.best_change_cost = m.change_cost
