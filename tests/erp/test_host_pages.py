"""What a host owns in our pages, and our week in its pages."""

import re
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.core.checks import run_checks
from django.template import Context, Template, TemplateSyntaxError

from tests.calendars import FRI, SAT, at_noon_on, on, published_term
from tests.factories import make_term
from timetabling import erp

pytestmark = pytest.mark.django_db
ADMIN = "/admin/timetabling/"


@pytest.fixture
def host(settings):
    settings.TIMETABLING_HOST_NAME = "Campus One"
    settings.TIMETABLING_HOST_OWNS = ["teachers", "courses.code", "courses.name", "courses.teachers"]


def test_the_hosts_columns_are_read_only_and_the_rest_is_the_offices(host, office):
    term = make_term()
    course = term.courses.get(code="MATH")
    address = f"{ADMIN}course/{course.pk}/change/"
    page = office.get(address)
    fields = page.context["adminform"].form.fields
    assert (fields["name"].disabled, fields["teachers"].disabled, fields["sessions"].disabled) == (True, True, False)
    assert "From Campus One, and changed there: code, name, teachers." in page.text
    sent = {"name": "Sums", "sessions": "1", "needs_room": "on", "curricula": [term.curricula.get(code="Y1").pk]}
    answer = office.post(address, sent)
    assert answer.status_code == 302, answer.context["errors"]
    course.refresh_from_db()
    assert (course.name, course.teachers.get().code, course.sessions) == ("Mathematics", "ADA", "1")


def test_the_office_adds_and_deletes_none_of_the_hosts_records(host, office):
    term = make_term()
    page = office.get(f"{ADMIN}course/?term__id__exact={term.pk}").text
    assert "Campus One" in page and "course/add/" not in page and "Add a module" not in page
    assert office.get(f"{ADMIN}teacher/add/").status_code == 403
    assert office.post(f"{ADMIN}course/{term.courses.first().pk}/delete/", {"post": "yes"}).status_code == 403
    assert office.get(f"{ADMIN}room/add/").status_code == 200


def test_no_other_page_gets_round_it(host, office):
    term = make_term()
    erp.sync("autumn", courses=[{"code": "MATH", "name": "Sums"}, {"code": "PHYS"}, {"code": "LAB"}])
    undone = office.post(f"{ADMIN}term/{term.pk}/activity/{term.activities.get().pk}/undo/", follow=True)
    assert "this comes from Campus One: “name” of courses" in undone.text
    course = term.courses.get(name="Sums")
    renamed = office.post(f"{ADMIN}course/{course.pk}/rename/", {"code": "MA1"}, follow=True)
    assert "this comes from Campus One" in renamed.text
    assert term.courses.get(name="Sums").code == "MATH"


def test_a_term_is_still_deleted_whole(host, office):
    term = make_term()
    office.post(f"{ADMIN}term/{term.pk}/delete/", {"post": "yes"})
    assert not type(term).objects.exists()


def test_a_mistyped_setting_is_named(settings):
    settings.TIMETABLING_HOST_OWNS = ["courses.title", "rooms"]
    (error,) = [one for one in run_checks(tags=["timetabling"]) if one.id == "timetabling.E008"]
    assert "courses.title" in error.msg


def draw(tag, **context):
    return Template("{% load timetabling %}{% " + tag + " %}").render(Context(context))


def test_a_week_shows_changes_and_keeps_text_as_text():
    term = published_term()
    (first, _second) = erp.meetings("autumn", teacher="ADA", first=on(2), last=on(2, 4))
    erp.cancel_meeting("autumn", first.uid, note="<b>Ill</b>")
    week = draw("timetabling_week term teacher='ada' day=day", term=term.code, day=on(2, 3))
    assert week.count("<section") == 5 and week.count("Mathematics") == 2 and "Physics" not in week
    assert "Mon 14 Sep" in week and "Cancelled" in week and "&lt;b&gt;Ill" in week
    assert "Mon 7 Sep" in draw("timetabling_week 'autumn' room='B'")
    assert "Mathematics" not in draw("timetabling_week 'autumn' student='nobody'")
    assert "published yet" in draw("timetabling_week 'winter' room='B'")
    with pytest.raises(TemplateSyntaxError):
        draw("timetabling_week 'autumn' room='B' teacher='ADA'")


def test_on_a_weekend_the_coming_week_is_drawn_unless_a_class_is_left():
    published_term()
    moved = erp.meetings("autumn", teacher="ADA", first=on(3))[0]
    erp.move_meeting("autumn", moved.uid, date=on(3, SAT))
    for today, monday in ((on(2, FRI), "14 Sep"), (on(2, SAT), "21 Sep"), (on(3, SAT), "21 Sep")):
        with at_noon_on(today):
            assert f"Mon {monday}" in draw("timetabling_week 'autumn' teacher='ADA'")


def test_the_feeds_address_works_behind_a_login(rf, client, user_as, settings):
    published_term()
    settings.TIMETABLING_REQUIRE_LOGIN = True
    request = rf.get("/")
    request.user = user_as("nobody")
    address = draw("timetabling_feed 'autumn' teacher='ADA'", request=request)
    assert address.startswith("http://testserver/")
    assert "Mathematics" in client.get(address).text
    assert draw("timetabling_feed 'autumn' teacher='ZED'", request=request) == ""


def test_the_weeks_styles_touch_nothing_outside_it():
    styles = re.sub(r"/\*.*?\*/", "", Path(finders.find("timetabling/host-week.css")).read_text("utf-8"), flags=re.S)
    selectors = [line for line in styles.splitlines() if line.endswith(("{", ","))]
    assert selectors and all(line.startswith(".timetabling-week") for line in selectors)
