"""Packs a day's parallel sessions into lanes, for the students' week, the editor and the spreadsheet alike."""

from collections.abc import Sequence
from typing import Any, NamedTuple

Interval = tuple[Any, Any]  # a start and an end, which is not part of it: times, or numbers of periods


class LanePlace(NamedTuple):
    lane: int
    span: int  # its own lane, and the free ones beside it
    lanes: int  # of its cluster: the intervals that overlap it, directly or through others


def side_by_side(intervals: Sequence[Interval]) -> list[LanePlace]:
    """A place for each interval. They must come in the order of their starts."""
    places: list[LanePlace] = []
    cluster: list[Interval] = []
    for start, end in intervals:
        if all(earlier_end <= start for _start, earlier_end in cluster):
            places += _pack(cluster)
            cluster = []
        cluster.append((start, end))
    return places + _pack(cluster)


def _pack(cluster: Sequence[Interval]) -> list[LanePlace]:
    lanes: list[list[Interval]] = []
    chosen = []
    for interval in cluster:
        lane = 0
        while lane < len(lanes) and not _is_free(lanes[lane], interval):
            lane += 1
        if lane == len(lanes):
            lanes.append([])
        lanes[lane].append(interval)
        chosen.append(lane)

    places = []
    for lane, interval in zip(chosen, cluster, strict=True):
        beyond = lane + 1
        while beyond < len(lanes) and _is_free(lanes[beyond], interval):
            beyond += 1
        places.append(LanePlace(lane, beyond - lane, len(lanes)))
    return places


def _is_free(lane: Sequence[Interval], interval: Interval) -> bool:
    start, end = interval
    return not any(other_start < end and start < other_end for other_start, other_end in reversed(lane))
