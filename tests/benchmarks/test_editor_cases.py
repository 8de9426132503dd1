import pytest
from django.core.management import call_command

from benchmarks.editor_cases import CASES
from benchmarks.editor_timings import prepare
from timetabling.sample import load_sample
from timetabling.store.term_data import load_term


@pytest.mark.django_db
@pytest.mark.parametrize("case", ["fewest-rooms", "lecture"])
def test_the_timed_term_has_what_the_case_adds(case):
    term = load_sample(user=None)
    call_command("solve_timetable", term.code, iterations=20_000, workers=1, seed=1, verbosity=0)
    before = load_term(term).problem
    bench = prepare(term.code, CASES[case], repeats=2)
    timed = bench.sheet.data.problem
    assert len(timed.rules) == len(before.rules) + 1
    assert set(bench.keys) <= set(timed.sessions)
