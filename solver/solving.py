"""The one way into the solver."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from solver.problem import Placement, Placements, Problem, SessionKey
from solver.scoring import Score

METHODS = ("anneal", "paper")


@dataclass(frozen=True)
class Progress:
    phase: str  # compiling, feasibility or improving
    fraction: float  # of the time limit or of the iterations
    seconds: float
    moves: int
    unplaced: int  # this and the next two describe the best timetable so far
    faults: int  # units of hard rules broken
    penalty: int


@dataclass(frozen=True)
class Result:
    placements: dict[SessionKey, Placement]
    score: Score  # the recount, not the search's own figure
    seed: int
    moves: int
    phase1_seconds: float
    phase1_penalty: int | None  # None if phase 1 found no complete timetable
    phase2_seconds: float
    stopped: bool
    changed: int | None = None  # with `start`
    repaired: int | None = None  # with the paper's method: sessions that it left to the default method


def solve(
    problem: Problem,
    *,
    time_limit: float = 60.0,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = "anneal",
    start: Placements | None = None,
    pinned: Collection[SessionKey] = (),
    change_penalty: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find a feasible timetable, then a better one.

    Both callbacks run on the calling thread, several times a second.
    """
    from solver.search.driver import search  # loads Numba, which web processes must not pay for

    return search(problem, locals())
