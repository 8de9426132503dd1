"""An impossible problem: what its draft holds, and what it says to give up."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest

from solver import HARD, Course, Problem, Room, Rule, SessionKey, Time, score, solve
from solver.problem import Owner, Taken
from tests.solver.problems import chaotic_problem, faculty


def run(problem, iterations=200_000, seed=1, workers=1, **options):
    return solve(problem, iterations=iterations, seed=seed, workers=workers, **options)


def only(course, *slots):
    return Time("course", course, frozenset(product(range(5), range(8))) - set(slots))


def with_a_knot(codes="VWXYZ"):
    """Five courses of one teacher, with four periods between them."""
    problem = faculty()
    return replace(
        problem,
        courses=[*problem.courses, *(Course(code, (1,), ("T1",)) for code in codes)],
        times=[*problem.times, *(only(code, (0, 0), (1, 0), (2, 0), (3, 0)) for code in codes)],
    )


@pytest.mark.parametrize(("method", "workers"), [("anneal", 1), ("anneal", 2), ("paper", 1)])
def test_a_knot_leaves_out_one_of_its_own_sessions_and_names_its_times(method, workers):
    result = run(with_a_knot(), method=method, workers=workers)
    (unplaced,) = result.score.unplaced
    (concession,) = result.relaxation.concessions
    assert unplaced.course in "VWXYZ"
    assert not result.score.faults
    assert concession.source.code in "VWXYZ"
    assert concession.owners == (Owner("course", concession.source.code),)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_rule_that_names_its_owners_is_given_up_before_a_general_one_and_only_for_those_concerned(seed):
    problem = faculty(rules=[Rule("max_days", "teacher", ("T1", "T2", "TX"), n=2)])
    problem = replace(problem, courses=[*problem.courses, Course("NEW", (1, 1, 1), ("TX",))])
    (concession,) = run(problem, seed=seed).relaxation.concessions
    assert concession.source is problem.rules[-1]
    assert concession.owners == (Owner("teacher", "TX"),)
    assert [fault.units for fault in concession.violations] == [1]


def test_two_knots_give_two_entries():
    rules = [
        Rule(name, "sessions", pair)
        for pair in (("C01#1", "C02#1"), ("C03#1", "C04#1"))
        for name in ("same_time", "no_overlap")
    ]
    concessions = run(faculty(rules=rules)).relaxation.concessions
    assert sorted(each.source.codes for each in concessions) == [("C01#1", "C02#1"), ("C03#1", "C04#1")]


def test_what_is_not_the_users_to_give_up_gives_no_list():
    taken = Taken("room", "R", frozenset({(0, 0)}))
    result = run(Problem(1, 2, [Room("R", 1)], [Course("A", (1, 1))], taken=[taken]), 1000)
    assert (len(result.score.unplaced), result.relaxation) == (1, None)


def test_an_impossible_repair_keeps_pins_and_changes_little():
    start = run(faculty()).placements
    pinned = [SessionKey("C01", 1), SessionKey("C09", 1)]
    result = run(with_a_knot(), start=start, pinned=pinned)
    relaxed = result.relaxation.placements
    assert all(relaxed[key] == result.placements[key] == start[key] for key in pinned)
    assert sum(relaxed[key] != place for key, place in start.items()) <= 6
    assert result.changed <= 6


def test_the_timetable_breaks_what_is_listed_and_nothing_else():
    relaxed = 0
    for seed in range(60):
        chaos = chaotic_problem(Random(seed), weeks=seed % 2)
        problem = replace(chaos, rules=[replace(rule, weight=HARD) for rule in chaos.rules])
        result = run(problem, 3000, seed)
        if result.relaxation:
            relaxed += 1
            recount = score(problem, result.relaxation.placements)
            listed = [fault for each in result.relaxation.concessions for fault in each.violations]
            assert not result.score.complete
            assert not recount.unplaced
            assert recount.faults
            assert sorted(map(repr, recount.faults)) == sorted(map(repr, listed))
    assert relaxed > 15
