"""Counted in moves and not in seconds, so that a slow machine gives the same verdict."""

from statistics import mean

import pytest

from benchmarks.generate import invent, write_sheets
from solver import solve
from timetabling.actions.import_term import import_term
from timetabling.sample import load_sample
from timetabling.store.term_data import load_term


@pytest.mark.django_db
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_planted_term_with_tight_hard_rules_is_solved(seed, tmp_path):
    write_sheets(tmp_path / "tight", invent("tight", seed)[0])
    problem = load_term(import_term(tmp_path / "tight", user=None).term).problem
    result = solve(problem, iterations=600_000, seed=seed, workers=1)
    assert result.score.complete


@pytest.mark.django_db
def test_the_samples_penalty_stays_low():
    problem = load_term(load_sample(user=None)).problem
    results = [solve(problem, iterations=500_000, seed=seed, workers=1) for seed in (1, 2, 3)]
    assert all(result.score.complete for result in results)
    first_penalty = mean(result.phase1_penalty for result in results)
    assert mean(result.score.penalty for result in results) < 0.075 * first_penalty
