"""Repairs in a week without a free period, where one change leads to the next."""

from dataclasses import replace
from random import Random

from solver import Course, Problem, Rule, Time, solve

GROUPS = 10


def full_week():
    """Each group has all 25 periods. The two teachers of subject 0 have 20 each, on four days."""
    random, courses = Random(1), []
    for subject, count in enumerate([4, 3, 3, 3, 3, 3, 3, 3]):
        teachers = [f"T{subject}{group % 2}" for group in range(GROUPS)]
        random.shuffle(teachers)
        for group, teacher in enumerate(teachers):
            courses.append(Course(f"C{subject}{group}", (1,) * count, (teacher,), (f"G{group}",), needs_room=False))
    rules = [
        Rule("min_days_apart", "course", n=1),
        Rule("max_gaps_per_week", "teacher", n=1),
        Rule("max_days", "teacher", n=4),
    ]
    return Problem(days=5, periods=5, rooms=[], courses=courses, rules=rules)


def test_a_repair_can_move_a_teachers_whole_day():
    """No single run is sure to, in so few moves. Without melting, none does."""
    problem = full_week()
    start = solve(problem, iterations=1_000_000, seed=1, workers=1).placements
    key = next(key for key, session in problem.sessions.items() if session.teachers == ("T00",))
    away = replace(problem, times=[Time("teacher", "T00", frozenset({(start[key].day, start[key].start)}))])
    results = [solve(away, start=start, iterations=3_000_000, seed=seed, workers=1) for seed in range(1, 6)]
    changes = [result.changed for result in results if result.score.complete]
    assert len(changes) >= 3
    assert min(changes) < len(start) / 5
