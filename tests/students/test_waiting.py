"""Enrolments for which a published term has no seat."""

import pytest

from solver import Placement, SessionKey
from tests.factories import make_draft
from tests.students.electives import PLACES, SEATS, art_of, make_electives
from tests.students.test_pages import API, JSON, text_of_admin
from tests.students.test_seats import solve
from tests.students.test_sheets import import_sheets
from timetabling import erp
from timetabling.actions.check import check_term
from timetabling.actions.save_record import save_record
from timetabling.common.errors import Refused
from timetabling.models import Course
from timetabling.publishing.actions.publish import publish
from timetabling.store.seats import current_seats
from timetabling.store.term_data import load_term
from timetabling.students.actions import enrol, withdraw

ENROLMENTS = "student,module,course|S1,ART,|S2,ART,|S3,ART,|"


@pytest.fixture
def one_seat_left(term):
    term.courses.filter(part="studio").update(limit=1)
    return term


def change(record, **values):
    vars(record).update(values)
    save_record(record, {}, user=None)


@pytest.mark.parametrize(("row", "code"), [("S4,ART,", "ART"), ("S4,,ART2", "ART2")])
def test_one_who_waits_is_named_and_stops_no_version(one_seat_left, tmp_path, office, row, code):
    term = one_seat_left
    report = import_sheets(tmp_path, enrolments=ENROLMENTS + row)
    assert (art_of("S3"), art_of("S4")) == (["ART", "ART1"], [])
    term.holidays.create(starts_on="2037-10-06", ends_on="2037-10-06")
    version = publish(term.timetables.get(), user=None)
    assert version.changed and "1 student waits for a seat in" in " ".join(version.warnings)
    moved = make_draft(term, PLACES | {SessionKey("PHYS", 1): Placement(1, 0, "A")}, seats=current_seats(version[0]))
    assert publish(moved, user=None).changed
    assert not any(finding.is_error for finding in check_term(load_term(term)))

    assert f"{code} has no free seat, so S4 waits for one" in " ".join(map(str, report.notes))
    assert f"S4 Sia Dogwood {code}" in text_of_admin(office.get(f"/admin/timetabling/timetable/{moved.pk}/students/"))
    assert [row["student"] for row in office.get(f"{API}enrolments/?waiting=true").json()["results"]] == ["S4"]
    withdraw(term, "S1", module="ART", user=None)
    assert "ART2" in art_of("S4") and load_term(term).waiting == ()


def test_a_sync_and_a_list_seat_whom_they_can(one_seat_left, office):
    rows = [{"student": code, "module": "ART"} for code in ("S1", "S2", "S4", "S3")]
    assert "so S3 waits for one" in " ".join(erp.sync("autumn", enrolments=rows).warnings)
    assert office.put(f"{API}enrolments/", rows[1:], JSON).status_code == 200
    assert (art_of("S3"), art_of("S4")) == (["ART", "ART2"], ["ART", "ART1"])


def test_a_repair_goes_ahead_and_seats_them_once_there_is_another_group(transactional_db, one_seat_left, tmp_path):
    import_sheets(tmp_path, enrolments=ENROLMENTS + "S4,ART,")
    assert "Nothing has changed" in solve("--publish")["message"]
    group = Course(term=one_seat_left, code="ART4", sessions="1", modules="ART", part="studio", limit=1)
    save_record(group, {}, user=None)
    assert solve("--publish")["status"] == "complete"
    assert (art_of("S1"), art_of("S4")) == (["ART", "ART2"], ["ART", "ART4"])


def test_a_limit_that_is_taken_away_lets_them_in(term, tmp_path):
    term.courses.filter(part="studio").update(limit=None)
    term.courses.filter(code="ART").update(limit=2)
    import_sheets(tmp_path, enrolments=ENROLMENTS)
    change(term.courses.get(code="ART"), limit=None)
    assert art_of("S3") == ["ART", "ART2"]


def test_a_new_version_seats_an_enrolment_that_was_written_straight_to_the_database(term):
    term.enrolments.create(student="S3", module="ART")
    term.holidays.create(starts_on="2037-10-06", ends_on="2037-10-06")
    publish(term.timetables.get(), user=None)
    assert art_of("S3") == ["ART", "ART2"]


def test_before_the_first_version_too_few_seats_are_an_error(db):
    term = make_electives()
    term.courses.filter(code="ART").update(limit=1)
    assert any("leave seats for 1" in finding.text and finding.is_error for finding in check_term(load_term(term)))


@pytest.fixture
def small_studio(db):
    """The groups have no limits, and their room seats one."""
    term = make_electives()
    term.courses.filter(part="studio").update(limit=None, students=None)
    term.rooms.add(term.institution.rooms.create(code="C", capacity=1))
    return term, {key: place._replace(room="C") if key.course[:-1] == "ART" else place for key, place in PLACES.items()}


def test_a_group_without_a_limit_is_full_when_its_room_is(small_studio, tmp_path):
    term, places = small_studio
    publish(make_draft(term, places, seats=SEATS), user=None)
    enrol(term, "S3", module="ART", user=None)
    with pytest.raises(Refused, match="no free seat"):
        enrol(term, "S4", module="ART", user=None)
    import_sheets(tmp_path, enrolments=ENROLMENTS + "S4,ART,")
    assert art_of("S4") == []
    larger = places | {SessionKey("ART3", 1): PLACES["ART3", 1]}
    publish(make_draft(term, larger, seats=current_seats(term.timetables.get())), user=None)
    assert art_of("S4") == ["ART", "ART3"] and load_term(term).waiting == ()


def test_an_older_draft_gives_a_newcomer_a_group_whose_room_has_a_seat(small_studio):
    term, places = small_studio
    draft = make_draft(term, places, seats=SEATS)
    enrol(term, "S3", module="ART", user=None)
    publish(draft, user=None)
    assert art_of("S3") == ["ART", "ART1"]  # although it clashes


def test_the_solver_fills_no_group_beyond_the_size_that_its_room_was_chosen_for(transactional_db, small_studio):
    term, places = small_studio
    term.enrolments.create(student="S3", module="ART")
    make_draft(term, places, pinned=set(places))
    assert solve()["status"] == "complete"
    seats = current_seats(term.timetables.first())
    assert all(sum(group in own for own in seats.values()) == 1 for group in ("ART1", "ART2", "ART3"))


def test_a_group_without_a_limit_is_sized_for_all_whom_the_others_cannot_take(small_studio):
    term, _places = small_studio
    term.courses.filter(code__in=["ART1", "ART2"]).update(limit=0)
    assert load_term(term).problem.sessions["ART3", 1].students == 2
