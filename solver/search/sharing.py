"""Lets several workers improve one timetable at once, each in its own parts.

For one round, every teacher, group, rule and room belongs to one worker. A session stands still if one of its people or
rules belongs to another, so the workers' changes cannot clash, and their gains add up. Each round is dealt afresh.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import numpy as np

from solver.search.parts import Ties
from solver.search.state.index_list import FORBIDDEN, ROOM_SHIFT
from solver.search.worker import LARGE, Worker

LEAST_MOVABLE = 0.8  # of the sessions, in a usual round; below that, workers do better to compete
LEAST_BALANCE = 0.7  # of the mean share to the largest
LEAST_ROOMS = 0.8  # of a session's rooms, in a term that is not large
TRIAL_DEALS = 10


class Sharing:
    def __init__(self, workers: list[Worker], parts: list[np.ndarray], random: np.random.Generator) -> None:
        self.workers, self.parts, self.random = workers, parts, random
        self.m = workers[0].m
        self.ties = Ties.of_people_and_rules(self.m)

    def pays(self) -> bool:
        """Only a large term gains more from the extra moves than it loses by dealing out common rooms."""
        deals = [self._deal() for _ in range(TRIAL_DEALS)]
        if self.m.session_count <= LARGE and np.mean([self._rooms_kept(*deal) for deal in deals]) < LEAST_ROOMS:
            return False
        counts = np.array([shares.sum(axis=1) for shares, _rooms in deals])
        movable = counts.sum(axis=1).mean()
        largest = counts.max(axis=1).mean()
        return movable >= max(LEAST_MOVABLE * self.m.session_count, LEAST_BALANCE * largest * len(self.workers))

    @contextmanager
    def round(self) -> Iterator[None]:
        """It starts from the first worker's timetable, and ends with all the changes in that."""
        whole = self.m.settled.copy()
        shares, rooms = self._deal()
        with ExitStack() as stack:
            for worker, share, own_rooms in zip(self.workers, shares, rooms, strict=True):
                worker.load(whole)
                stack.enter_context(worker.confined(share, own_rooms))
            yield
        for worker, share in zip(self.workers, shares, strict=True):
            whole[share] = worker.m.settled[share]
        self.workers[0].load(whole)

    def _rooms_kept(self, shares: np.ndarray, rooms: np.ndarray) -> float:
        """The part of the movable sessions' rooms that a deal leaves in their own worker's hands."""
        allowed = self.m.room_cost[self.m.sessions["room_class"], :-1] != FORBIDDEN
        kept = sum(np.count_nonzero(allowed[share][:, own]) for share, own in zip(shares, rooms, strict=True))
        total = np.count_nonzero(allowed[shares.any(axis=0)])
        return float(kept / total) if total else 1.0

    def _deal(self) -> tuple[np.ndarray, np.ndarray]:
        """[worker, session]: whether it may move it; [worker, room]: whether it may use the room's free periods."""
        m, numbers = self.m, np.arange(len(self.workers))
        side, sizes = np.zeros(m.session_count, int), np.zeros(len(numbers), int)
        for index in self.random.permutation(len(self.parts)):
            side[self.parts[index]] = smallest = sizes.argmin()
            sizes[smallest] += len(self.parts[index])
        # Of several writes to one place the last stays: each thing goes to the side of a random one of its sessions.
        ties, holders = self.ties, np.zeros(len(m.owner_rules) + len(m.relations), int)
        order = self.random.permutation(len(ties.things))
        holders[ties.things[order]] = side[ties.sessions[order]]
        rooms = self.random.choice(numbers, m.no_room + 1)
        order = self.random.permutation(m.session_count)
        rooms[m.settled[order] >> ROOM_SHIFT] = side[order]
        side[ties.sessions[holders[ties.things] != side[ties.sessions]]] = -1
        return side == numbers[:, None], rooms[:-1] == numbers[:, None]
