from datetime import date, time

import pytest
from django.contrib.auth.models import Group
from django.core.management import CommandError, call_command
from django.urls import reverse

from solver import Placement, SessionKey, score
from tests.factories import PLACEMENTS, make_draft, make_term
from tests.students.electives import PLACES, SEATS, published_electives
from timetabling.access.rights import Forbidden
from timetabling.actions.remove import remove
from timetabling.actions.rename import rename
from timetabling.actions.save_record import save_record
from timetabling.activity.actions import undo
from timetabling.bookings.actions.book import free_rooms
from timetabling.common.errors import Refused
from timetabling.models import ChangeSet, Course, Curriculum, Job, Room, Term, TimePreference
from timetabling.publishing.actions.publish import publish
from timetabling.scenarios.actions.adopt import adopt_scenario
from timetabling.scenarios.actions.compare import compare_scenario
from timetabling.scenarios.actions.create import create_scenario
from timetabling.solver_input.occupancy import with_taken
from timetabling.store.layout import Pin
from timetabling.store.seats import current_seats, pins_of
from timetabling.store.term_data import load_term
from timetabling.store.timetables import read_layout
from timetabling.students.actions import move_student

pytestmark = pytest.mark.django_db

MATH, PHYS = SessionKey("MATH", 1), SessionKey("PHYS", 1)


@pytest.fixture
def term():
    term = make_term()
    term.holidays.create(starts_on=date(2037, 10, 6), ends_on=date(2037, 10, 6))
    term.times.create(kind="course", code="PHYS", days="Fri", penalty=3)
    publish(make_draft(term), user=None)
    return term


@pytest.fixture
def scenario(term):
    return create_scenario(term, code="what-if", user=None).term


def change(record, **values):
    for name, value in values.items():
        setattr(record, name, value)
    save_record(record, {}, user=None)


def course(term, code):
    return term.courses.get(code=code)


def layout(term):
    return read_layout(term.timetables.first(), load_term(term))


def test_it_is_the_same_term_and_collides_with_nothing(term, scenario):
    data = with_taken(load_term(scenario))
    assert data.fingerprint == load_term(term).fingerprint
    assert score(data.problem, layout(scenario).placements).complete
    seen = compare_scenario(scenario)
    assert (seen.merge.steps, seen.merge.conflicts, bool(seen.sessions)) == ([], [], False)
    with pytest.raises(Refused, match="nothing to adopt"):
        adopt_scenario(scenario, user=None)


def test_it_is_never_published_or_public(client, scenario):
    with pytest.raises(CommandError, match="scenario cannot be published"):
        call_command("publish_timetable", "what-if")
    with pytest.raises(CommandError, match="scenario cannot be published"):
        call_command("solve_timetable", "what-if", "--publish")
    assert client.get("/terms/what-if/").status_code == 404


def test_its_closed_and_invented_rooms_are_not_real(client, term, scenario):
    save_record(TimePreference(term=scenario, kind="room", code="A"), {}, user=None)
    save_record(Room(institution=term.institution, code="NEW", capacity=9), {"terms": [scenario]}, user=None)
    free = free_rooms(term.institution, date(2037, 9, 11), time(8), time(9))
    assert {room.code for room in free} == {"A", "B"}
    assert client.get("/terms/autumn/rooms/NEW/").status_code == 404
    adopt_scenario(scenario, user=None)
    assert client.get("/terms/autumn/rooms/NEW/").status_code == 200


def test_it_cannot_change_a_room_that_real_terms_use(term, scenario, tmp_path):
    (tmp_path / "rooms.csv").write_text("code,capacity\nA,5\nB,40\n")
    with pytest.raises(CommandError, match="real terms use"):
        call_command("import_term", tmp_path / "rooms.csv", code="what-if")
    assert term.rooms.get(code="A").capacity == 60


def test_data_and_timetable_are_adopted_and_undone_as_one(term, scenario):
    before, published = load_term(term).fingerprint, term.timetables.get()
    remove(course(scenario, "LAB"), user=None)
    save_record(Curriculum(term=scenario, code="Y2", students=9), {}, user=None)
    links = {"curricula": scenario.curricula.filter(code="Y2"), "teachers": scenario.teachers.filter(code="ADA")}
    save_record(Course(term=scenario, code="BIO", sessions="1"), links, user=None)
    rename(course(scenario, "PHYS"), "PH1", user=None)
    change(scenario.rules.get(rule="min_days_apart"), weight=4)
    places = layout(scenario).placements | {MATH: Placement(4, 0, "A"), SessionKey("BIO", 1): Placement(1, 4, "B")}
    make_draft(scenario, places, pins={MATH: Pin.TIME})

    adopted = adopt_scenario(scenario, user=None)
    assert load_term(term).fingerprint == load_term(scenario).fingerprint
    assert (layout(term), adopted.draft.complete) == ((places, {MATH: Pin.TIME}), True)
    assert course(term, "BIO").curricula.get().term == term
    assert compare_scenario(scenario).merge.steps == []

    undo(adopted.change_set, user=None)
    assert (load_term(term).fingerprint, term.timetables.get()) == (before, published)
    assert adopt_scenario(scenario, user=None).draft.complete


def test_what_the_original_has_changed_meanwhile_stays(term, scenario):
    change(course(scenario, "PHYS"), students=30)
    save_record(TimePreference(term=scenario, kind="course", code="PHYS#1", days="Mon"), {}, user=None)
    make_draft(scenario, PLACEMENTS | {MATH: Placement(4, 0, "A")})
    change(course(term, "PHYS"), name="Mechanics")
    make_draft(term, PLACEMENTS | {PHYS: Placement(3, 0, "B")})
    rename(course(term, "PHYS"), "MECH", user=None)
    rename(course(term, "MATH"), "ALG", user=None)

    adopt_scenario(scenario, user=None)
    assert (course(term, "MECH").name, course(term, "MECH").students) == ("Mechanics", 30)
    assert set(term.times.values_list("code", "days")) == {("MECH", "Fri"), ("MECH#1", "Mon")}
    places = layout(term).placements
    assert (places["ALG", 1].day, places["MECH", 1].day) == (4, 3)


@pytest.mark.parametrize(("prefer", "students", "penalty"), [("scenario", 30, 5), ("original", 35, 7)])
def test_a_cell_that_both_changed_needs_a_decision(term, scenario, prefer, students, penalty):
    change(course(scenario, "PHYS"), students=30, name="Mechanics")
    change(course(term, "PHYS"), students=35)
    change(scenario.times.get(), penalty=5)
    term.times.all().delete()  # as an import does, it writes the row again under another id
    save_record(TimePreference(term=term, kind="course", code="PHYS", days="Fri", penalty=7), {}, user=None)
    with pytest.raises(CommandError, match="students is “30” in the scenario, and now “35” in the original"):
        call_command("adopt_scenario", "what-if")
    assert course(term, "PHYS").name == "Physics"
    call_command("adopt_scenario", "what-if", prefer=prefer, verbosity=0)
    physics = course(term, "PHYS")
    assert (physics.name, physics.students, term.times.get().penalty) == ("Mechanics", students, penalty)


def test_a_row_about_what_the_original_has_deleted_is_refused(term, scenario):
    save_record(TimePreference(term=scenario, kind="course", code="LAB", days="Mon"), {}, user=None)
    remove(course(term, "LAB"), user=None)
    with pytest.raises(Refused, match="LAB"):
        adopt_scenario(scenario, user=None)
    assert term.times.count() == 1


def test_a_deleted_scenario_comes_back_as_one(term, scenario):
    change(course(scenario, "PHYS"), students=30)
    remove(scenario, user=None)
    undo(ChangeSet.objects.first(), user=None)
    adopt_scenario(Term.objects.get(code="what-if"), user=None)
    assert course(term, "PHYS").students == 30


def test_a_department_cannot_adopt(term, scenario, user_as):
    user, department = user_as("nobody"), term.institution.departments.create(code="PHY")
    group = Group.objects.get(name="Timetabling office")
    Job.objects.create(user=user, group=group, institution=term.institution, department=department)
    change(course(scenario, "PHYS"), students=30)
    with pytest.raises(Forbidden):
        adopt_scenario(scenario, user=user)


def test_through_the_api(office, term):
    def post(address, **body):
        return office.post(f"/api/v1/terms/{address}", body, content_type="application/json")

    assert post("autumn/scenarios/", code="what-if").status_code == 201
    assert office.get("/api/v1/terms/what-if/").json()["scenario_of"] == "autumn"
    scenario = term.scenarios.get()
    change(course(scenario, "PHYS"), students=30)
    seen = office.get("/api/v1/terms/what-if/adopt/").json()
    assert seen["changes"] == [
        {"sheet": "courses", "code": "PHYS", "before": {"students": None}, "after": {"students": 30}}
    ]
    change(course(scenario, "PHYS"), students=31)
    assert post("what-if/adopt/", token=seen["token"]).status_code == 409
    assert post("what-if/adopt/").json()["timetable"] is None
    assert post(f"autumn/activity/{term.activities.first().pk}/undo/").status_code == 200
    assert course(term, "PHYS").students is None


def test_the_office_tries_something_out(page_as, term):
    page = page_as("office")
    page.goto(reverse("admin:timetabling_term_home", args=[term.pk]))
    assert page.locator("#scenarios").count() == 0
    page.get_by_role("link", name="Try something out").click()
    page.get_by_role("button", name="Copy as a scenario").click()
    page.get_by_text("Nothing here is public").wait_for()
    scenario = term.scenarios.get()
    change(course(scenario, "PHYS"), students=30)
    change(course(term, "PHYS"), students=35)
    make_draft(scenario, PLACEMENTS | {MATH: Placement(4, 0, "A")})
    page.get_by_role("navigation", name="Term").get_by_role("link", name="Compare and adopt").click()
    page.get_by_label("The scenario's version stands").check()
    page.get_by_role("button", name="Adopt the scenario").click()
    page.get_by_text("has the scenario's data now").wait_for()
    assert (course(term, "PHYS").students, layout(term).placements[MATH].day) == (30, 4)


def test_seats_are_adopted_and_conflicts_name_no_student():
    term = published_electives()
    scenario = create_scenario(term, code="what-if", user=None).term
    make_draft(scenario, PLACES, seats=SEATS | {"S1": frozenset({"ART", "ART1"})})
    change(scenario.students.get(code="S2"), email="one@example.edu")
    change(term.students.get(code="S2"), email="other@example.edu")
    assert compare_scenario(scenario).merge.conflicts == [
        "Student: e-mail address differs between the scenario and the original."
    ]
    seats = current_seats(adopt_scenario(scenario, prefer="original", user=None).draft)
    assert "ART1" in seats["S1"] and "ART3" in seats["S2"]


def test_a_scenario_that_comes_back_without_its_students_deletes_none():
    term = published_electives()
    remove(create_scenario(term, code="what-if", user=None).term, user=None)
    undo(ChangeSet.objects.first(), user=None)
    assert compare_scenario(term.scenarios.get()).merge.steps == []


def test_a_room_that_real_terms_use_cannot_be_edited_from_a_scenarios_tab(office, term, scenario):
    room = term.rooms.get(code="A")
    address = reverse("admin:timetabling_room_change", args=[room.pk]) + f"?term={scenario.pk}"
    form = {"name": "", "capacity": 5, "terms": [term.pk, scenario.pk], "institution": term.institution_id}
    (message,) = office.post(address, form, follow=True).context["messages"]
    assert "real terms use" in str(message)
    assert term.rooms.get(code="A").capacity == 60


def test_students_pins_are_adopted_and_undone():
    term = published_electives()
    move_student(term.timetables.get(), "S1", "ART2", pin=True, user=None)
    scenario, draft = create_scenario(term, code="what-if", user=None)
    move_student(term.timetables.get(), "S2", "ART3", pin=True, user=None)  # meanwhile, in the original
    move_student(draft, "S1", "ART3", pin=True, user=None)
    adopted = adopt_scenario(scenario, user=None)
    assert pins_of(term) == {("S1", "ART3"), ("S2", "ART3")} and "ART3" in current_seats(adopted.draft)["S1"]
    undo(adopted.change_set, user=None)
    assert pins_of(term) == {("S1", "ART2"), ("S2", "ART3")}


def test_a_students_pin_alone_is_adopted_in_place_of_the_originals():
    term = published_electives()
    scenario, draft = create_scenario(term, code="what-if", user=None)
    move_student(draft, "S1", "ART2", pin=True, user=None)
    move_student(term.timetables.get(), "S1", "ART3", pin=True, user=None)
    adopted = adopt_scenario(scenario, user=None)
    assert pins_of(term) == {("S1", "ART2")} and "ART2" in current_seats(adopted.draft)["S1"]
    with pytest.raises(Refused, match="nothing to adopt"):
        adopt_scenario(scenario, user=None)
