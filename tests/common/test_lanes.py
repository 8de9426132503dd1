import random
from datetime import time
from itertools import combinations

from timetabling.common.lanes import LanePlace, side_by_side


def hours(*pairs):
    return [(time(start), time(end)) for start, end in pairs]


def test_only_overlapping_cards_share_their_column():
    assert side_by_side(hours((8, 10), (9, 11), (11, 12))) == [
        LanePlace(0, 1, 2),
        LanePlace(1, 1, 2),
        LanePlace(0, 1, 1),
    ]


def test_a_card_spreads_over_free_lanes():
    assert side_by_side(hours((8, 12), (8, 9), (8, 9), (9, 10)))[-1] == LanePlace(1, 2, 3)


def test_no_card_covers_another():
    chance = random.Random(5)
    for _ in range(200):
        intervals = hours(*sorted(sorted(chance.sample(range(8, 18), 2)) for _ in range(7)))
        for (one, here), (other, there) in combinations(zip(intervals, side_by_side(intervals), strict=True), 2):
            if other[0] < one[1]:
                assert here.lanes == there.lanes
                assert here.lane + here.span <= there.lane or there.lane + there.span <= here.lane
