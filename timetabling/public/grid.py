"""Where cards stand in the week's grid. It gives CSS custom properties; week.css does the rest."""

from collections.abc import Sequence
from datetime import time
from itertools import pairwise
from typing import NamedTuple

from timetabling.common.notation import Span

Interval = tuple[time, time]

# On paper every card must fit as it is: type shrinks with the number of lanes and the length of the day.
PAPER_LANES, PAPER_STARTS, SMALLEST_TYPE = 8, 9, 0.55
SHORT_BREAK = 30  # minutes; a shorter one gets no label and next to no room


class Place(NamedTuple):
    lane: int
    span: int
    lanes: int  # of its cluster: the cards that overlap it, directly or through others


def side_by_side(intervals: Sequence[Interval]) -> list[Place]:
    """A place for each of one day's intervals, which come in the order of their starts."""
    places: list[Place] = []
    cluster: list[Interval] = []
    for interval in intervals:
        if cluster and interval[0] >= max(end for _, end in cluster):
            places += _places(cluster)
            cluster = []
        cluster.append(interval)
    return places + _places(cluster)


def _places(cluster: Sequence[Interval]) -> list[Place]:
    """Each takes the first lane that is free, and then spreads over the free ones beside it."""
    lanes: list[list[Interval]] = []
    taken = []
    for interval in cluster:
        lane = next((index for index, own in enumerate(lanes) if own[-1][1] <= interval[0]), len(lanes))
        if lane == len(lanes):
            lanes.append([])
        lanes[lane].append(interval)
        taken.append(lane)
    places = []
    for lane, (start, end) in zip(taken, cluster, strict=True):
        blocked = (
            index
            for index in range(lane + 1, len(lanes))
            if any(other[0] < end and start < other[1] for other in lanes[index])
        )
        places.append(Place(lane, next(blocked, len(lanes)) - lane, len(lanes)))
    return places


class GridRows:
    """One row between any two neighbouring times at which a period or a card starts or ends."""

    def __init__(self, intervals: Sequence[Interval]) -> None:
        self._starts = {start for start, _ in intervals}
        self.times = sorted({moment for interval in intervals for moment in interval})
        self._lines = {moment: line for line, moment in enumerate(self.times, 1)}

    def labelled(self, periods: Sequence[Span]) -> list[time]:
        """These get a line and a label: the starts of periods, of long breaks, and of cards outside them."""
        breaks = (
            one.end for one, other in pairwise(periods) if _minutes(other.start) - _minutes(one.end) >= SHORT_BREAK
        )
        outside = (start for start in self._starts if not any(one.start <= start < one.end for one in periods))
        return sorted({*(period.start for period in periods), *breaks, *outside})

    def line_style(self, moment: time) -> str:
        return f"--from:{self._lines[moment]}"

    def card_style(self, interval: Interval, place: Place) -> str:
        start, end = (self._lines[moment] for moment in interval)
        return f"--from:{start};--to:{end};--lane:{place.lane};--span:{place.span};--lanes:{place.lanes}"

    def week_style(self, lanes: Sequence[int]) -> str:
        """`lanes` has the most cards side by side on each day; a day with more of them gets a wider column."""
        minutes = [max(_minutes(end) - _minutes(start), 1) for start, end in pairwise(self.times)]
        shares = [max(1, 0.75 * count) for count in lanes]
        scale = max(SMALLEST_TYPE, min(1, PAPER_LANES / sum(lanes), PAPER_STARTS / len(self._starts)))
        properties = {
            "rows": (f"minmax({min(length, 120) / 17:.2f}rem,auto)" for length in minutes),
            "columns": (f"minmax({5.75 * count}rem,{share}fr)" for count, share in zip(lanes, shares, strict=True)),
            "paper-rows": ("min-content" if length < SHORT_BREAK else "auto" for length in minutes),
            "paper-columns": (f"minmax(0,{share}fr)" for share in shares),
            "paper-scale": [f"{scale:.2f}"],
        }
        return ";".join(f"--{name}:{' '.join(values)}" for name, values in properties.items())


def _minutes(moment: time) -> int:
    return 60 * moment.hour + moment.minute
