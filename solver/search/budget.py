"""How much search is left: by the clock, or by a count of moves that a seed can repeat."""

import time
from dataclasses import dataclass, field

from solver.search.state.index_list import IndexList

UNLIMITED = 1 << 62
STEP_WORK = 500_000  # a few milliseconds
FEWEST_STEPS = 500  # so that even a short search cools smoothly


@dataclass
class Budget:
    seconds: float
    iterations: int | None  # for each worker
    began: float = field(default_factory=lambda: time.monotonic())

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def spent(self, m: IndexList) -> float:
        """From 0 to 1."""
        used, limit = (self.elapsed, self.seconds) if self.iterations is None else (m.moves, self.iterations)
        return used / limit if used < limit else 1.0

    def step(self, m: IndexList, work: int = STEP_WORK, parts: int = FEWEST_STEPS) -> tuple[int, int]:
        """The counts of moves and of work at which a kernel must return."""
        if self.iterations is None:
            return UNLIMITED, m.work + min(work, int(self.seconds * 1e8 / parts) + 1)
        return min(self.iterations, m.moves + self.iterations // parts + 1, UNLIMITED), m.work + work
