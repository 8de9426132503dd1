from dataclasses import replace

import numpy as np
import pytest

from solver import Course, Placement, Problem, Room, Rule, SessionKey, Time, solve
from solver.search.budget import UNLIMITED
from solver.search.encode.encoding import Encoding
from solver.search.paper.feasibility import algorithm_1, algorithm_2
from solver.search.paper.sub_sessions import new_sub_sessions
from tests.solver.problems import faculty


def course(code, length, *rooms):
    return Course(code, (length,), rooms=rooms)


def rooms(codes):
    return [Room(code, 10) for code in codes]


def only(code, *periods):
    return Time("course", code, frozenset((0, period) for period in range(4) if period not in periods))


def first_phase(problem):
    """V + C after Algorithm 1, and the sessions that Algorithm 2 leaves without a room."""
    m = Encoding(problem, {}, ()).new_index_list(np.random.SeedSequence(1))
    p = new_sub_sessions(m)
    algorithm_1(m, p, 200_000, UNLIMITED)
    algorithm_2(m, p)
    return p.least, m.unplaced


# X lasts periods 0 and 1 and may use either room; Y, in period 0, needs A; Z, in period 1, needs B.
COUNTEREXAMPLE = Problem(
    days=1,
    periods=4,
    rooms=rooms("AB"),
    courses=[course("X", 2), course("Y", 1, "A"), course("Z", 1, "B")],
    times=[only("X", 0, 1), only("Y", 0), only("Z", 1)],
)


def test_valid_periods_need_not_admit_rooms_so_theorem_1_is_false():
    assert first_phase(COUNTEREXAMPLE) == (0, 1)


def test_validity_is_too_weak_even_within_one_period():
    courses = [course("W", 1, "A"), course("X", 1, "A", "B"), course("Y", 1, "B", "C"), course("Z", 1, "C")]
    assert first_phase(Problem(1, 1, rooms("ABC"), courses)) == (0, 1)


def test_the_repair_settles_what_theorem_1_leaves_and_says_how_much():
    problem = replace(COUNTEREXAMPLE, times=[only("X", 0, 1), only("Y", 0), only("Z", 1, 2)])
    results = [solve(problem, method="paper", iterations=5000, seed=seed, workers=1) for seed in range(12)]
    assert all(result.score.complete for result in results)
    assert all(result.placements[SessionKey("Z", 1)].start == 2 for result in results)
    assert {bool(result.repaired) for result in results} == {False, True}


def test_algorithm_1_removes_every_clash_and_break():
    assert first_phase(faculty())[0] == 0


@pytest.mark.parametrize("workers", [1, 2])
def test_it_meets_hard_rules_that_the_paper_lacks_and_then_descends(workers):
    problem = faculty(rules=[Rule("max_periods_per_day", "curriculum", n=4)])
    result = solve(problem, method="paper", iterations=600_000, seed=1, workers=workers)
    assert result.score.complete
    assert 0 < result.repaired < len(problem.sessions)
    assert result.score.penalty < 0.75 * result.phase1_penalty


def test_it_keeps_pins():
    pins = {SessionKey("C01", 1): Placement(4, 4, "R5")}
    result = solve(faculty(), method="paper", iterations=200_000, seed=1, workers=1, start=pins, pinned=pins)
    assert result.score.complete
    assert result.placements.items() >= pins.items()
