"""Sets of teaching weeks, which are numbered from 1, and their odd and even halves."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

Weeks = frozenset[int]

EVERY_WEEK, ODD, EVEN, ALTERNATE = "", "odd", "even", "alternate"
WEEK_CHOICES = {EVERY_WEEK: (EVERY_WEEK,), ODD: (ODD,), EVEN: (EVEN,), ALTERNATE: (ODD, EVEN)}

# These see all of their sessions together, in whatever weeks they meet. Every other rule is judged week by week.
RULES_OF_THE_WHOLE_TERM = frozenset(
    {"same_start", "same_day", "same_time", "in_order", "back_to_back", "no_overlap"}
    | {"room_capacity", "prefer_rooms", "avoid_rooms", "same_room", "fewest_rooms"}
)


def parity(week: int) -> str:
    return ODD if week % 2 else EVEN


@lru_cache(maxsize=4096)
def narrowed(span: Weeks, weeks: str) -> Weeks:
    """The odd or the even weeks of the span. Any other word leaves it whole."""
    if weeks not in (ODD, EVEN):
        return span
    return frozenset(week for week in span if parity(week) == weeks)


def layers(patterns: Iterable[Weeks]) -> list[Weeks]:
    """The weeks of the patterns, grouped so that each pattern holds all of a group or none of it. Earliest first."""
    holders = defaultdict(list)
    for number, pattern in enumerate(set(patterns)):
        for week in pattern:
            holders[week].append(number)
    alike = defaultdict(list)
    for week in sorted(holders):
        alike[tuple(holders[week])].append(week)
    return [frozenset(weeks) for weeks in alike.values()]
