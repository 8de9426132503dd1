"""Rules on the shape of a week."""

from itertools import pairwise

from solver.rules.pairs import Pairing
from solver.rules.traits import Family, Group, Reads, pair_rule, rule
from solver.rules.view import Breach, Breaches, Placed, View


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


@pair_rule(Reads.DAY, Group.WEEK, "n")
def min_days_apart(view: View) -> Pairing:
    def too_close(one: Placed, other: Placed) -> bool:
        return abs(one.day - other.day) < view.n

    return Pairing(too_close, lambda session: session.day, across_days=True)


@rule(Family.DAYS_USED, Reads.DAY, Group.WEEK, "n", needs_all=True)
def max_days_apart(view: View) -> Breaches:
    for earlier, later in pairwise(view.days):
        yield Breach(int(later - earlier > view.n), view.days[earlier] + view.days[later])
