"""Rules on the shape of a week."""

from itertools import pairwise

from solver.rules.traits import Family, Group, Reads, rule
from solver.rules.view import (
    Breach,
    Breaches,
    Placed,
    View,
    broken_pairs,
)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.WEEK, "n", needs_all=True)
def max_gaps_per_week(view: View) -> Breaches:
    gaps = {day: view.gaps(day) for day in view.days}
    yield Breach(sum(gaps.values()) - view.n, [session for session in view.sessions if gaps[session.day]])


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.WEEK, "n")
def max_periods_per_week(view: View) -> Breaches:
    yield Breach(sum(len(view.busy(day)) for day in view.days) - view.n, view.sessions)


@rule(Family.DAYS_USED, Reads.DAY, Group.WEEK, "n")
def max_days(view: View) -> Breaches:
    yield Breach(len(view.days) - view.n, view.sessions)


@rule(Family.DAYS_USED, Reads.DAY, Group.WEEK, "n", needs_all=True)
def min_days(view: View) -> Breaches:
    yield Breach(view.n - len(view.days), view.sessions)


@rule(Family.RELATION, Reads.DAY, Group.WEEK, "n")
def min_days_apart(view: View) -> Breaches:
    def too_close(one: Placed, other: Placed) -> bool:
        return abs(one.day - other.day) < view.n

    yield from broken_pairs(view.sessions, too_close, lambda session: session.day)


@rule(Family.DAYS_USED, Reads.DAY, Group.WEEK, "n", needs_all=True)
def max_days_apart(view: View) -> Breaches:
    for earlier, later in pairwise(view.days):
        yield Breach(int(later - earlier > view.n), view.days[earlier] + view.days[later])
