"""A change of seats that waits for its date is brought forward by nothing."""

from datetime import timedelta

import pytest

from solver import Placement, SessionKey
from tests.factories import make_draft
from tests.students.electives import PLACES, SEATS, TODAY, art_of
from tests.students.test_pages import text_of_admin
from timetabling.common.errors import Refused
from timetabling.publishing.actions.publish import publish
from timetabling.store.seats import current_seats
from timetabling.students.actions import enrol, move_student, switch_group, withdraw
from timetabling.students.export import seats_csv

LATER = TODAY + timedelta(days=14)
EVE = LATER - timedelta(days=1)
BEFORE = [["ART", "ART2"], ["ART", "ART3"], []]
AFTER = [["ART", "ART3"], [], ["ART", "ART1"]]


@pytest.fixture
def decided(term):
    """From LATER, S1 has another group, S2 has left and S4 has come."""
    enrol(term, "S4", module="ART", since=LATER, user=None)
    withdraw(term, "S2", module="ART", since=LATER, user=None)
    move_student(term.timetables.get(), "S1", "ART3", since=LATER, user=None)
    assert (seats_on(EVE), seats_on(LATER)) == (BEFORE, AFTER)
    return term


def seats_on(day):
    return [art_of(code, day) for code in ("S1", "S2", "S4")]


def next_draft(term, number, **seats):
    seats = current_seats(term.timetables.get(status="published")) | seats
    return make_draft(term, PLACES | {SessionKey("PHYS", 1): Placement(1, min(number, 1), "AAB"[number])}, seats=seats)


def test_not_by_new_versions(decided):
    for number, effective in enumerate((LATER, TODAY + timedelta(days=7), TODAY)):
        publish(next_draft(decided, number), effective=effective, user=None)
        assert (seats_on(TODAY), seats_on(EVE), seats_on(LATER)) == (BEFORE, BEFORE, AFTER)


def test_not_by_a_version_that_gives_them_another_group(decided):
    publish(next_draft(decided, 0, S4=frozenset({"ART", "ART2"})), user=None)
    publish(next_draft(decided, 1), user=None)
    assert (art_of("S4", EVE), art_of("S4", LATER)) == ([], ["ART", "ART2"])


def test_the_groups_of_a_version_that_is_overtaken_do_not_wait(term):
    publish(next_draft(term, 0, S1=frozenset({"ART", "ART3"})), effective=LATER, user=None)
    publish(next_draft(term, 1), user=None)
    assert art_of("S1", TODAY) == ["ART", "ART3"] != sorted(SEATS["S1"])


def test_not_by_another_enrolment_of_theirs(decided):
    for code in ("S1", "S2", "S4"):
        enrol(decided, code, course="LAB", user=None)
    assert (seats_on(EVE), seats_on(LATER)) == (BEFORE, AFTER)


def test_a_withdrawal_from_today_overrules_it(decided):
    for code in ("S1", "S4"):
        withdraw(decided, code, module="ART", user=None)
        assert art_of(code, TODAY) == art_of(code, LATER) == []


def test_not_by_a_change_of_group(decided, student_as):
    assert "no seat here" not in student_as("s4").get("/me/").text
    switch_group(decided.students.get(code="S4"), "ART2")
    assert (art_of("S4", EVE), art_of("S4", LATER)) == ([], ["ART", "ART2"])


def test_a_student_cannot_switch_out_of_a_pin_that_waits(term):
    enrol(term, "S4", module="ART", user=None)
    move_student(term.timetables.get(), "S4", "ART3", since=LATER, pin=True, user=None)
    with pytest.raises(Refused, match="fixed your group"):
        switch_group(term.students.get(code="S4"), "ART2")


def test_a_later_move_lifts_a_pin_that_was_set_in_a_draft(term):
    draft = next_draft(term, 0)
    move_student(draft, "S1", "ART1", pin=True, user=None)
    move_student(term.timetables.get(status="published"), "S1", "ART3", user=None)
    publish(draft, user=None)
    assert art_of("S1") == ["ART", "ART3"] and not term.students.get(code="S1").pins.exists()


def test_not_on_the_offices_pages(decided, office):
    timetable = decided.timetables.get()
    address = f"/admin/timetabling/timetable/{timetable.pk}/"
    text = text_of_admin(office.get(f"{address}students/?course=ART3"))
    assert "Sue Birch" in text and "Sam Ash" not in text and "Art studio 2 · 1/2" in text and "studio 1" not in text
    page = office.get(f"{address}student/?student=S1")
    assert 'value="ART2" required checked' in page.text
    assert "7 Oct 2037: gets Art studio 3; leaves Art studio 2" in text_of_admin(page)
    rows = seats_csv(timetable, user=None).decode().split()
    assert "S1,ART2" in rows and "S2,ART3" in rows and "S4,ART" not in rows
