"""How much search is left: by the clock, or by a count of moves that a seed can repeat."""

import time
from dataclasses import dataclass, field

from solver.search.index_list import IndexList

UNLIMITED = 1 << 62
STEP_WORK = 1_000_000  # a few milliseconds


@dataclass
class Budget:
    seconds: float
    iterations: int | None  # for each worker
    began: float = field(default_factory=time.monotonic)
    stopped: bool = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def spent(self, m: IndexList) -> float:
        """From 0 to 1."""
        if self.iterations is not None:
            return min(m.moves / self.iterations, 1.0) if self.iterations else 1.0
        return min(self.elapsed / self.seconds, 1.0) if self.seconds else 1.0

    def allows(self, m: IndexList, until: float = 1.0) -> bool:
        return not self.stopped and self.spent(m) < until

    def step(self, m: IndexList, work: int = STEP_WORK) -> tuple[int, int]:
        """The counts of moves and work at which a kernel must return."""
        if self.iterations is None:
            return UNLIMITED, m.work + work
        return min(self.iterations, m.moves + self.iterations // 500 + 1), m.work + work
