"""Who sees students, and what is left of one who is deleted."""

import io
import zipfile
from datetime import timedelta

import pytest
from django.apps import apps
from django.contrib.auth import get_user_model
from django.core import serializers
from django.template import Context, Template
from django.utils import timezone

from tests.access.campus import hire, logged_in
from tests.mail import turn_notices_on
from tests.students.electives import art_of
from timetabling.actions.export_term import export_term, term_file
from timetabling.actions.import_term import import_term
from timetabling.actions.remove import remove
from timetabling.actions.rename import rename
from timetabling.scenarios.actions.create import create_scenario
from timetabling.students.accounts import ask_for_notices
from timetabling.students.actions import enrol, move_student

API = "/api/v1/terms/autumn/"
ADMIN = "/admin/timetabling/"


def test_a_department_sees_only_its_own_courses_students(term, office):
    enrol(term, "S4", module="ART", user=None)  # maths teaches all the others
    sia = term.students.get(code="S4")
    office.patch(f"{API}students/S4/", {"email": "sia@example.edu"}, "application/json")
    maths, physics = (logged_in(hire(term.institution, code)) for code in ("maths", "physics"))
    timetable = f"{ADMIN}timetable/{term.timetables.get().pk}/"
    for address in (
        f"{API}students/",
        f"{API}students/?search=dogwood",
        f"{API}enrolments/",
        f"{API}students/S4/",
        f"{ADMIN}student/?q=Sia",
        f"{ADMIN}student/{sia.pk}/change/",
        f"{ADMIN}student/{sia.pk}/history/",
        f"{ADMIN}enrolment/",
        f"{timetable}students/?course=ART",
        f"{timetable}student/?student=S4",
        f"{timetable}seats/",
    ):
        shown = [b"".join(client.get(address, follow=True)).decode() for client in (maths, physics)]
        assert "Dogwood" in shown[1] or "S4" in shown[1], address
        assert "Dogwood" not in shown[0] and not any(sign in shown[0] for sign in ('"S4"', ">S4<", "S4,")), address
    assert [client.get(f"{API}students/S4/meetings/").status_code for client in (maths, physics)] == [404, 200]
    assert "Dogwood" in office.get(f"{API}activity/").text or "S4" in office.get(f"{API}activity/").text
    assert "S4" not in maths.get(f"{API}activity/").text
    entry = term.activities.first().pk
    refusal = maths.post(f"{API}activity/{entry}/undo/")
    assert refusal.status_code == 403 and "Dogwood" not in refusal.text


def test_a_departments_download_hides_the_others_and_removes_none_whoever_imports_it(term, tmp_path):
    enrol(term, "S4", module="ART", user=None)
    secretary = hire(term.institution, "maths")
    (path := tmp_path / "maths.zip").write_bytes(term_file(term, ".zip", user=secretary))
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
        text = (archive.read("students.csv") + archive.read("enrolments.csv")).decode()
    assert "Sam Ash" in text and "S4" not in text and "ART" not in text
    assert [import_term(path, user=user).changes for user in (secretary, None)] == [[], []]


def test_nothing_public_names_a_student(term, client):
    assert client.get(f"{API}students/").status_code == 401
    for address in ("/terms/autumn/?q=S", "/terms/autumn/courses/ART2/", "/api/v1/published/autumn/meetings/"):
        assert "Sam" not in client.get(address).text and "S1" not in client.get(address).text
    assert client.get("/terms/autumn/students/S1/calendar.ics").status_code == 404


def test_a_deleted_student_is_in_no_table(term, office, settings):
    turn_notices_on(settings)
    form = {"term": term.pk, "code": "Q-77", "name": "Quentin Quince", "email": "quince@example.edu", "login": "qq77"}
    assert office.post(f"{ADMIN}student/add/?term={term.pk}", form).status_code == 302
    student = term.students.get(code="Q-77")
    ask_for_notices(student, True)
    enrolment = {"term": term.pk, "student": "Q-77", "module": "ART"}
    assert office.post(f"{ADMIN}enrolment/add/?term={term.pk}", enrolment).status_code == 302
    move_student(term.timetables.get(), "Q-77", "ART2", pin=True, user=None)
    rename(student, "Q-78", user=None)
    assert term.notices.count() == 2 and art_of("Q-78") == ["ART", "ART2"]

    assert "cannot be undone" in office.get(f"{ADMIN}student/{student.pk}/delete/").text
    assert office.post(f"{ADMIN}student/{student.pk}/delete/", {"post": "yes"}).status_code == 302
    for model in apps.get_models():
        stored = serializers.serialize("json", model._default_manager.all()).casefold()
        assert not any(sign in stored for sign in ("q-77", "q-78", "quince", "qq77")), model


@pytest.mark.parametrize("by_department", [False, True])
def test_an_old_export_brings_no_deleted_student_back(term, tmp_path, by_department):
    rename(term.students.get(code="S3"), "S30", user=None)
    (path := tmp_path / "old.zip").write_bytes(
        term_file(term, ".zip", user=hire(term.institution, "physics") if by_department else None)
    )
    rename(term.students.get(code="S1"), "S10", user=None)
    remove(term.students.get(code="S10"), user=None)
    report = import_term(path, user=None)
    assert report.changes == [] and "deleted since" in " ".join(map(str, report.notes))
    assert import_term(path, overwrite=True, user=None).applied
    assert term.students.get(code="S1").name == "Sam Ash"


def test_an_old_export_still_adds_students_and_a_new_one_takes_the_deleted_again(term, tmp_path):
    def add_to_the_export(code):
        with (tmp_path / "students.csv").open("a") as sheet:
            sheet.write(f"{code}\n")
        import_term(tmp_path, user=None)
        return set(term.students.values_list("code", flat=True))

    rename(term.students.get(code="S3"), "S30", user=None)
    export_term(term, tmp_path)
    remove(term.students.get(code="S1"), user=None)
    assert add_to_the_export("S5") == {"S2", "S30", "S4", "S5"}
    export_term(term, tmp_path)
    assert "S1" in add_to_the_export("S1")


def test_nor_does_an_old_export_of_a_scenario(term, tmp_path):
    scenario = create_scenario(term, code="what-if", user=None).term
    export_term(scenario, tmp_path)
    remove(term.students.get(code="S1"), user=None)
    assert import_term(tmp_path, user=None).changes == []


@pytest.mark.parametrize("shown_by_host", [False, True])
def test_a_feed_lapses_with_its_students_sign_on(term, student_as, client, settings, shown_by_host):
    sam = student_as("s1")
    if shown_by_host:
        feed = Template('{% load timetabling %}{% timetabling_feed "autumn" student="S1" %}').render(Context())
    else:
        feed = sam.get("/me/").context["feed"]
    settings.TIMETABLING_LAST_SIGN_ON = f"{__name__}.last_sign_on"
    users = get_user_model().objects.filter(username="s1")
    for days, status in ((364, 200), (366, 404), (0, 200)):
        users.update(last_login=timezone.now() - timedelta(days=days))
        assert client.get(feed).status_code == status
    users.update(is_active=False)
    assert client.get(feed).status_code == 404
    users.delete()
    assert client.get(feed).status_code == 404


def test_a_feed_goes_with_the_login_that_an_address_stood_for(term, student_as, client, settings):
    settings.TIMETABLING_VERIFIED_ADDRESS = f"{__name__}.verified_address"
    term.students.update(login="")
    first = student_as("s1").get("/me/").context["feed"]
    second = student_as("S1").get("/me/").context["feed"]
    assert [client.get(feed).status_code for feed in (first, second)] == [404, 200]
    get_user_model().objects.filter(username="S1").update(is_active=False)
    assert client.get(second).status_code == 404


def last_sign_on(user):
    return user.last_login


def verified_address(user):
    return f"{user.username}@example.edu"
