"""Rules on the shape of a day."""

from solver.rules.pairs import Pairing, pairs_of_a_day
from solver.rules.traits import Family, Group, Reads, pair_rule, rule
from solver.rules.view import Breach, Breaches, Placed, View


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n", needs_all=True)
def max_gaps_per_day(view: View) -> Breaches:
    for day, sessions in view.days.items():
        yield Breach(view.gaps(day) - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, needs_all=True)
def no_isolated_periods(view: View) -> Breaches:
    for day, length, sessions in view.stretches():
        yield Breach(int(length == 1), sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n")
def max_periods_per_day(view: View) -> Breaches:
    for day, sessions in view.days.items():
        yield Breach(len(view.busy(day)) - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n", needs_all=True)
def min_periods_per_day(view: View) -> Breaches:
    for day, sessions in view.days.items():
        yield Breach(view.n - len(view.busy(day)), sessions, day)


@rule(Family.RELATION, Reads.DAY, Group.DAY, "n", during=True)
def max_sessions_per_day(view: View) -> Breaches:
    for day in view.days:
        sessions = view.in_turn(day)
        yield Breach(len(sessions) - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n")
def max_consecutive_periods(view: View) -> Breaches:
    for day, length, sessions in view.stretches():
        yield Breach(length - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n")
def max_span_per_day(view: View) -> Breaches:
    for day, sessions in view.days.items():
        busy = view.busy(day)
        yield Breach(max(busy) - min(busy) + 1 - view.n, sessions, day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "window")
def free_period_between(view: View) -> Breaches:
    window = set(view.scope.rule.window)
    for day, sessions in view.days.items():
        if window <= view.busy(day):
            yield Breach(1, [session for session in sessions if window & set(range(session.start, session.end))], day)


@rule(Family.BUSY_PERIODS, Reads.TIME, Group.DAY, "n", needs_all=True)
def max_late_starts(view: View) -> Breaches:
    """On n days the first period may stay free."""
    delays = {day: len(view.usable(day, range(min(view.busy(day))))) for day in view.days}
    late_days = [day for day, delay in delays.items() if delay]
    forgiven = min(len(late_days), view.n)
    yield Breach(sum(delays.values()) - forgiven, [session for day in late_days for session in view.in_turn(day)])


@pair_rule(Reads.TIME, Group.DAY, "tags")
def ends_day(view: View) -> Pairing:
    def should_be_last(session: Placed) -> bool:
        return any(tag in view.scope.rule.named_tags for tag in view.tags_of(session))

    def is_followed(earlier: Placed, later: Placed) -> bool:
        return should_be_last(earlier) and later.start >= earlier.end

    return pairs_of_a_day(is_followed, should_be_last)


@rule(Family.RELATION, Reads.TIME | Reads.ROOM, Group.DAY, needs_all=True)
def double_periods(view: View) -> Breaches:
    for day, sessions in view.days.items():
        if len(set(sessions)) == 1:
            continue
        starting = {(session.room, session.start): session for session in sessions}
        ending = {(session.room, session.end): session for session in sessions}
        for session in sessions:
            before, after = ending.get((session.room, session.start)), starting.get((session.room, session.end))
            if not (before and view.adjoin(before, session)) and not (after and view.adjoin(session, after)):
                yield Breach(1, (session,), day)
