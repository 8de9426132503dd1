"""The cooling schedule. It comes from what moves cost in this problem, so it follows the user's weights."""

from dataclasses import dataclass, replace

import numpy as np

from solver.search.anneal import IMPROVE, SAMPLE, anneal
from solver.search.budget import Budget
from solver.search.moves.kinds import CHAIN, REHOUSE
from solver.search.state.index_list import IndexList

ENORMOUS = 2.0**44  # above any penalty, yet small enough to add one to and take it off again without loss

# "Usual" is the median rise in penalty of a move to another time; "small" is a low percentile of all rises.
FIRST_OF_USUAL, FIRST_BY_THE_CLOCK = 0.35, 1.0  # guided moves rise less than moves at random do
LAST_OF_USUAL, LAST_OF_SMALL, SMALL_PERCENTILE = 0.025, 0.15, 3
FROZEN_OF_SMALLEST = 0.05
BEND = 0.9  # below 1, it passes the hottest part faster than a geometric schedule would
FINISH = 0.04  # the share of the time that goes on settling the smallest weights


@dataclass(frozen=True)
class Temperatures:
    first: float
    last: float
    frozen: float

    def at(self, fraction: float) -> float:
        if fraction < 1 - FINISH:
            return self.first * (self.last / self.first) ** ((fraction / (1 - FINISH)) ** BEND)
        return self.last * (self.frozen / self.last) ** (1 - (1 - fraction) / FINISH)

    def for_going_on(self) -> "Temperatures":
        """Cool enough to keep most of a good timetable."""
        return replace(self, first=self.last * (self.first / self.last) ** 0.5)


def measure_temperatures(m: IndexList, budget: Budget) -> Temperatures:
    """Descends to near a local optimum, and samples moves there."""
    m.soft_scale, m.hard_price, m.focus_count, m.temperature = 1.0, ENORMOUS, 0, 0.0
    anneal(m, *budget.step(m, min(5000 * m.session_count, 10_000_000), parts=50), IMPROVE)
    of_times, of_rooms = _sample_rises(m, budget, CHAIN), _sample_rises(m, budget, REHOUSE)
    rises = np.concatenate([of_times, of_rooms])
    if not len(rises):  # hardly anything can move, so go by what the sessions pay now
        rises = np.array([max(m.soft - m.change_cost, 1) / m.session_count])
    small = np.percentile(rises, SMALL_PERCENTILE, method="lower")
    usual = max(np.median(of_times if len(of_times) else rises), small)
    last = max(LAST_OF_SMALL * small, min(LAST_OF_USUAL * usual, small))
    first = FIRST_BY_THE_CLOCK if m.has_clock_times else FIRST_OF_USUAL
    return Temperatures(first * usual, last, FROZEN_OF_SMALLEST * rises.min())


def _sample_rises(m: IndexList, budget: Budget, kind: int) -> np.ndarray:
    mix, change_price = m.mix.copy(), m.change_price
    m.mix["chance"] = np.arange(len(mix)) == kind
    m.samples[:], m.temperature, m.hard_price, m.change_price = 0, ENORMOUS, 0.0, 0
    anneal(m, *budget.step(m, 1_000_000, parts=100), SAMPLE)
    m.mix[:], m.change_price = mix, change_price
    return m.samples[m.samples > 0]
