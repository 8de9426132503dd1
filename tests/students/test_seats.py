"""Seats in a timetable, and their changes during the term."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from threading import Barrier

import pytest
from django.core.management import call_command
from django.db import connection

from solver import Placement, SessionKey
from tests.factories import make_draft
from tests.students.electives import PLACES, SEATS, TODAY, art_of, make_electives
from timetabling.actions.check import check_term
from timetabling.actions.remove import remove
from timetabling.actions.rename import rename
from timetabling.actions.save_record import save_record
from timetabling.common.errors import Refused
from timetabling.editor.actions.edit import open_sheet
from timetabling.models import Enrolment
from timetabling.publishing.actions.publish import publish
from timetabling.signals import seats_changed
from timetabling.store.seats import current_seats
from timetabling.store.term_data import load_term
from timetabling.students.actions import enrol, move_student, switch_group, withdraw

YESTERDAY, NEXT_WEEK = TODAY - timedelta(days=1), TODAY + timedelta(days=7)


def solve(*arguments):
    out = io.StringIO()
    call_command("solve_timetable", "autumn", "--iterations=20000", "--json", *arguments, stdout=out)
    return json.loads(out.getvalue())


def test_a_late_enrolment_gets_the_group_without_a_clash_from_today_and_moves_nobody(term):
    enrol(term, "S4", course="ART3", user=None)
    enrol(term, "s3", module="art", user=None)
    assert (art_of("S3", YESTERDAY), art_of("S3", TODAY)) == ([], ["ART", "ART2"])  # 1 is empty, but clashes
    assert (art_of("S1"), art_of("S2"), term.timetables.count()) == (["ART", "ART2"], ["ART", "ART3"], 1)


def test_a_room_must_seat_the_enrolled(db):
    term = make_electives()
    term.courses.filter(modules="ART").update(students=None)
    term.courses.filter(code="ART3").update(limit=None)
    for student, subject in (("S3", {"module": "ART"}), ("S4", {"module": "ART"}), ("S4", {"course": "MATH"})):
        term.enrolments.create(student=student, **subject)
    term.enrolments.create(student="S1", course="MATH")  # whom its curriculum counts already
    sessions = load_term(term).problem.sessions
    assert [sessions[code, 1].students for code in ("ART", "ART1", "ART3", "MATH")] == [4, 2, 2, 41]


def test_the_checks_name_a_room_that_a_late_enrolment_overfills(term):
    term.rooms.filter(code="A").update(capacity=3)
    enrol(term, "S4", course="MATH", user=None)
    assert "Mathematics has 4 students, but room A seats 3." in map(str, check_term(load_term(term)))


def test_a_withdrawal_holds_from_its_date(term):
    withdraw(term, "S1", module="ART", since=NEXT_WEEK, user=None)
    assert (art_of("S1", TODAY), art_of("S1", NEXT_WEEK)) == (["ART", "ART2"], [])


def test_without_a_seat_one_enrolment_is_refused_and_one_from_a_list_waits(term):
    term.courses.filter(code="ART1").update(limit=0)
    term.courses.filter(code__in=["ART2", "ART3"]).update(limit=1)
    with pytest.raises(Refused, match="ART has no free seat"):
        enrol(term, "S3", module="ART", user=None)
    assert term.enrolments.count() == 2
    save_record(Enrolment(term=term, student="S3", module="ART"), {}, user=None)
    assert art_of("S3") == [] and "1 student waits for a seat in ART" in " ".join(map(str, check_term(load_term(term))))
    withdraw(term, "S2", module="ART", user=None)
    assert art_of("S3") == ["ART", "ART3"]


def test_of_two_who_want_the_last_seat_at_once_one_gets_it(transactional_db, term):
    enrol(term, "S4", module="ART", user=None)
    assert art_of("S4") == ["ART", "ART1"]
    together = Barrier(2)

    def switch(student):
        together.wait()
        try:
            switch_group(student, "ART2")
        except Refused as refusal:
            return refusal.message
        finally:
            connection.close()
        return "moved"

    with ThreadPoolExecutor() as pool:
        answers = sorted(pool.map(switch, term.students.filter(code__in=["S2", "S4"])))
    assert answers == ["That group has no free seat.", "moved"]
    assert term.attendance.filter(course_code="ART2", last=date.max).count() == 2


def test_a_student_cannot_switch_into_a_clash_out_of_a_pin_or_without_leave(term):
    student = term.students.get(code="S1")
    with pytest.raises(Refused, match="clashes"):
        switch_group(student, "ART1")
    with pytest.raises(Refused, match="not a group"):
        switch_group(student, "PHYS")
    move_student(term.timetables.get(), "S1", "ART2", pin=True, user=None)
    with pytest.raises(Refused, match="fixed your group"):
        switch_group(student, "ART3")
    type(term).objects.update(group_switching=False)
    with pytest.raises(Refused, match="does not let"):
        switch_group(term.students.get(code="S2"), "ART2")
    assert (art_of("S1"), art_of("S2")) == (["ART", "ART2"], ["ART", "ART3"])


def test_a_move_that_waits_for_its_date_outlasts_a_new_enrolment(term):
    move_student(term.timetables.get(), "S1", "ART3", since=NEXT_WEEK, user=None)
    enrol(term, "S1", course="LAB", user=None)
    assert (art_of("S1", TODAY), art_of("S1", NEXT_WEEK)) == (["ART", "ART2"], ["ART", "ART3"])


def test_publishing_says_how_many_lose_their_groups(term):
    draft = make_draft(term, PLACES, seats=SEATS | {"S1": frozenset({"ART", "ART3"})})
    assert "1 student loses a group" in " ".join(publish(draft, effective=NEXT_WEEK, user=None).warnings)
    assert (art_of("S1", TODAY), art_of("S1", NEXT_WEEK)) == (["ART", "ART2"], ["ART", "ART3"])


def test_a_departments_run_moves_no_student(transactional_db):
    term = make_electives()
    make_draft(term, PLACES, seats=SEATS | {"S1": frozenset({"ART", "ART1"})})
    result = solve("--department=maths")
    assert (result["status"], result["student_clashes"]) == ("complete", 0)
    assert "ART1" in current_seats(term.timetables.first())["S1"]


def test_a_draft_from_before_takes_the_later_changes_over(term):
    draft = make_draft(term, PLACES | {SessionKey("PHYS", 1): Placement(1, 0, "A")}, seats=SEATS)
    switch_group(term.students.get(code="S1"), "ART3")
    enrol(term, "S4", module="ART", user=None)
    before = [art_of(code) for code in ("S1", "S2", "S4")]
    publish(draft, effective=NEXT_WEEK, user=None)
    assert [art_of(code) for code in ("S1", "S2", "S4")] == before
    enrol(term, "S3", module="ART", user=None)  # in the version in force, and in the one that waits
    assert art_of("S3", TODAY) == art_of("S3", NEXT_WEEK) == ["ART", "ART2"]


def test_the_office_moves_a_student_in_a_draft_and_a_pin_outlasts_a_fresh_solve(transactional_db):
    term = make_electives()
    draft = make_draft(term, PLACES, seats=SEATS)
    move_student(draft, "S1", "ART1", pin=True, user=None)
    draft.refresh_from_db()
    assert draft.penalties["student_clashes"] == 1
    result = solve()
    assert (result["status"], result["student_clashes"], result["students_with_clashes"]) == ("complete", 0, 0)
    assert "ART1" in current_seats(term.timetables.first())["S1"]


def test_a_nightly_repair_after_late_changes_publishes_nothing(transactional_db, term, tmp_path):
    enrol(term, "S4", module="ART", user=None)
    switch_group(term.students.get(code="S1"), "ART3")
    assert "Nothing has changed" in solve("--publish")["message"]
    call_command("export_timetable", "autumn", "--layout=seats", output=tmp_path / "seats.csv", verbosity=0)
    lines = (tmp_path / "seats.csv").read_text("utf-8-sig").split()
    assert lines[:5] == ["student,course", "S1,ART", "S1,ART3", "S1,MATH", "S1,PHYS"]


def test_a_register_kept_by_the_signal_alone_is_right(db, django_capture_on_commit_callbacks):
    register = set()

    def listen(added, removed, **rest):
        assert register >= set(removed) and register.isdisjoint(set(added) - set(removed))
        register.difference_update(removed)
        register.update(added)

    term = make_electives()
    seats_changed.connect(listen)
    with django_capture_on_commit_callbacks(execute=True):
        publish(make_draft(term, PLACES, seats=SEATS), user=None)
        enrol(term, "S4", module="ART", user=None)
        switch_group(term.students.get(code="S1"), "ART3")
        rename(term.courses.get(code="ART3"), "ART9", user=None)
        rename(term.students.get(code="S1"), "S9", user=None)
        remove(term.students.get(code="S2"), user=None)
    seats_changed.disconnect(listen)
    assert register == set(term.attendance.filter(last=date.max).values_list("student__code", "course_code"))
    assert ("S9", "ART9") in register


def test_a_drafts_seats_are_read_once_and_again_after_each_change(term):
    draft = make_draft(term, PLACES, seats=SEATS)
    assert open_sheet(draft).data.problem is open_sheet(draft).data.problem
    move_student(draft, "S1", "ART3", pin=True, user=None)
    problem = open_sheet(draft).data.problem
    assert "ART3" in problem.courses_of("S1") and problem.pinned_seats == {("S1", "ART3")}
    switch_group(term.students.get(code="S2"), "ART2")
    assert "ART2" in open_sheet(draft).data.problem.courses_of("S2")
