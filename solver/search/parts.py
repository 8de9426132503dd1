"""Cuts a term into parts that have little to do with each other: its faculties, say."""

from dataclasses import dataclass

import numpy as np

from solver.search.state.index_list import ROOM_SHIFT, UNPLACED, IndexList

DIFFUSION_STEPS = 200
SMALLEST_SIDE = 0.1  # of a part that is cut in two


@dataclass(frozen=True)
class Ties:
    """Pairs of a session and something that it shares with others."""

    sessions: np.ndarray
    things: np.ndarray

    @classmethod
    def of_people_and_rules(cls, m: IndexList) -> "Ties":
        records, numbers = m.sessions, np.arange(m.session_count)
        sessions = [np.repeat(numbers, records[f"{name}_to"] - records[f"{name}_from"]) for name in ("owners", "links")]
        return cls(np.concatenate(sessions), np.concatenate([m.owners, len(m.owner_rules) + m.links]))

    def with_rooms_in_use(self, m: IndexList) -> "Ties":
        housed = np.flatnonzero((m.settled != UNPLACED) & (m.settled >> ROOM_SHIFT != m.no_room))
        rooms = m.settled[housed] >> ROOM_SHIFT
        return Ties(np.concatenate([self.sessions, housed]), np.concatenate([self.things, rooms]))

    def among(self, part: np.ndarray) -> "Ties":
        """With both sides numbered anew; `part` is sorted."""
        kept = np.isin(self.sessions, part)
        return Ties(np.searchsorted(part, self.sessions[kept]), np.unique(self.things[kept], return_inverse=True)[1])


def find_parts(m: IndexList, largest: int, random: np.random.Generator) -> list[np.ndarray]:
    ties = Ties.of_people_and_rules(m).with_rooms_in_use(m)
    parts, waiting = [], [np.arange(m.session_count)]
    while waiting:
        part = waiting.pop()
        if len(part) <= largest:
            parts.append(part)
        else:
            own = ties.among(part)
            order = _spectral_order(own, len(part), random)
            waiting += map(np.sort, np.split(part[order], [_cheapest_cut(own, order)]))
    return parts


def _spectral_order(ties: Ties, count: int, random: np.random.Generator) -> np.ndarray:
    """Random values, averaged along the ties again and again, even out within a faculty before they do between."""
    degrees, sizes = np.maximum(np.bincount(ties.sessions, minlength=count), 1), np.bincount(ties.things)
    values = random.random(count)
    for _ in range(DIFFUSION_STEPS):
        means = np.bincount(ties.things, values[ties.sessions]) / sizes
        values = np.bincount(ties.sessions, means[ties.things], count) / degrees
        values -= values.mean()
    return np.argsort(values, kind="stable")


def _cheapest_cut(ties: Ties, order: np.ndarray) -> int:
    """The position that parts the fewest things for the sizes of the two sides."""
    count, positions = len(order), np.argsort(order)[ties.sessions]
    sizes = np.bincount(ties.things)
    first, last = np.full(len(sizes), count), np.zeros(len(sizes), int)
    np.minimum.at(first, ties.things, positions)
    np.maximum.at(last, ties.things, positions)
    parted = np.cumsum(np.bincount(first, sizes, count) - np.bincount(last, sizes, count))
    margin = max(int(SMALLEST_SIDE * count), 1)
    cuts = np.arange(margin, count - margin + 1)
    return int(cuts[np.argmin((parted[cuts - 1] + 1) / (cuts * (count - cuts)))])
