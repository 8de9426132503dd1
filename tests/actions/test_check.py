from datetime import time

import pytest

from solver.problem import Owner
from tests.factories import make_term
from timetabling.actions.check import Suspect, check_term
from timetabling.store.term_data import load_term

pytestmark = pytest.mark.django_db


def test_a_sound_term_has_no_findings():
    assert check_term(load_term(make_term())) == []


def test_an_error_links_to_its_record():
    term = make_term()
    term.courses.filter(code="PHYS").update(students=61)
    [finding] = check_term(load_term(term))
    assert finding.is_error
    assert finding.text == "Physics (PHYS#1) has 61 students, and its largest allowed room seats 60."
    assert finding.suspect == Suspect("course", term.courses.get(code="PHYS").pk)


def test_a_rule_that_cannot_be_met_links_to_the_rule():
    term = make_term()
    rule = term.rules.create(rule="max_consecutive_periods", kind="teacher", value="2")
    [finding] = check_term(load_term(term))
    assert finding.suspect == Suspect("rule", rule.pk)


def test_rows_that_name_or_cover_nothing_are_warnings():
    term = make_term()
    term.times.create(kind="course", code="MATH#2", days="Fri")
    term.times.create(kind="course", code="MATH#3")
    term.times.create(kind="all", start=time(20))
    term.rules.create(rule="prefer_rooms", kind="teacher", codes="ADA;EVE", value="A;attic", weight=1)
    findings = check_term(load_term(term))
    assert not any(finding.is_error for finding in findings)
    for finding, words in zip(findings, ["“MATH#3”", "covers no period", "“EVE” and “attic”"], strict=True):
        assert words in finding.text


def test_a_session_number_too_long_to_read_names_nothing():
    problem = load_term(make_term()).problem
    assert problem.sessions_of(Owner("course", "MATH#" + "9" * 5000)) == ()


def test_a_term_without_periods_or_rooms_hears_it_once():
    term = make_term()
    term.periods.all().delete()
    term.rooms.clear()
    periods, rooms = check_term(load_term(term))
    assert periods.is_error and "no periods" in periods.text
    assert rooms.is_error and "no rooms" in rooms.text
