"""Where cards stand in the week's grid. It gives CSS custom properties; week.css does the rest."""

from collections.abc import Iterable, Sequence
from datetime import time
from itertools import pairwise

from timetabling.common.lanes import LanePlace
from timetabling.common.notation import Span

Interval = tuple[time, time]

# On paper every card must fit as it is: type shrinks with the number of lanes and the length of the day.
PAPER_LANES, PAPER_STARTS, SMALLEST_TYPE = 8, 9, 0.55
SHORT_BREAK = 30  # minutes; a shorter one gets no label
LONGEST_IDLE = 60  # minutes; a longer stretch without a period or a card is drawn no higher


class GridRows:
    """One row between any two neighbouring times at which a period or a card starts or ends.

    Each has the share of the height that its minutes have, so a card that needs more room stretches them all alike.
    """

    def __init__(self, intervals: Iterable[Interval]) -> None:
        intervals = set(intervals)
        self._starts = {start for start, _ in intervals}
        self.times = sorted({moment for interval in intervals for moment in interval})
        self._lines = {moment: line for line, moment in enumerate(self.times, 1)}
        self._used = {line for start, end in intervals for line in range(self._lines[start], self._lines[end])}

    def labelled(self, periods: Sequence[Span]) -> list[time]:
        """These get a line and a label: the starts of periods, of long breaks, and of cards outside them."""
        breaks = (
            one.end for one, other in pairwise(periods) if _minutes(other.start) - _minutes(one.end) >= SHORT_BREAK
        )
        outside = (start for start in self._starts if not any(one.start <= start < one.end for one in periods))
        return sorted({*(period.start for period in periods), *breaks, *outside})

    def line_style(self, moment: time) -> str:
        return f"--from:{self._lines[moment]}"

    def card_style(self, interval: Interval, place: LanePlace) -> str:
        start, end = (self._lines[moment] for moment in interval)
        minutes = _minutes(interval[1]) - _minutes(interval[0])
        lane = f"--lane:{place.lane};--span:{place.span};--lanes:{place.lanes}"
        return f"--from:{start};--to:{end};--minutes:{minutes};{lane}"

    def week_style(self, lanes: Sequence[int]) -> str:
        """`lanes` has the most cards side by side on each day; a day with more of them gets a wider column."""
        heights = self._heights()
        shares = [max(1, 0.75 * count) for count in lanes]
        scale = max(SMALLEST_TYPE, min(1, PAPER_LANES / sum(lanes), PAPER_STARTS / len(self._starts)))
        properties = {
            "rows": (f"minmax(0,{minutes}fr)" for minutes in heights),
            "day-minutes": [str(sum(heights))],
            "columns": (f"minmax({5.75 * count}rem,{share}fr)" for count, share in zip(lanes, shares, strict=True)),
            "paper-columns": (f"minmax(0,{share}fr)" for share in shares),
            "paper-scale": [f"{scale:.2f}"],
        }
        return ";".join(f"--{name}:{' '.join(values)}" for name, values in properties.items())

    def _heights(self) -> list[int]:
        """Of each row, in minutes."""
        heights = []
        for line, (start, end) in enumerate(pairwise(self.times), 1):
            minutes = max(_minutes(end) - _minutes(start), 1)
            heights.append(minutes if line in self._used else min(minutes, LONGEST_IDLE))
        return heights


def _minutes(moment: time) -> int:
    return 60 * moment.hour + moment.minute
