"""Small pieces that the encoders share."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.problem import HARD, Problem, Slot
from solver.search.state.index_list import HARD_UNIT


def unit_cost(weight: int | None, scale: int = 1) -> int:
    return HARD_UNIT if weight is HARD else (weight or 0) * scale


def slot_grid(problem: Problem, slots: frozenset[Slot]) -> np.ndarray:
    return np.array([[(day, period) in slots for period in range(problem.periods)] for day in range(problem.days)])


def bit_mask(positions: Iterable[int]) -> int:
    return sum(1 << position for position in set(positions))


def pack(records: np.ndarray, name: str, lists: Sequence[Sequence[object]]) -> list[object]:
    """Lay one list for each record end to end, noting its range in the fields `name_from` and `name_to`."""
    lengths = np.array([len(items) for items in lists], np.int64)
    records[f"{name}_to"] = np.cumsum(lengths)
    records[f"{name}_from"] = records[f"{name}_to"] - lengths
    return [item for items in lists for item in items]
