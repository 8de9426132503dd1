from datetime import time

import pytest
from django.urls import reverse

from tests.calendars import FRI, MATH1, MATH_ON_FRIDAY, SAT, TUE, at_noon_on, on, published_term, room
from tests.factories import make_draft, make_term
from timetabling.actions.book import book_room, cancel_meeting
from timetabling.actions.publish import publish
from timetabling.models import MeetingChange

pytestmark = pytest.mark.django_db
MONDAY = "?course=MATH&number=1&date=2037-09-14"


def url(name, term, query=""):
    return reverse(f"admin:timetabling_term_{name}", args=[term.pk]) + query


def test_a_week_is_listed_and_searched_by_any_name(office):
    term = published_term()

    def listed(**query):
        return [row["session"] for row in office.get(url("meetings", term), query).context["rows"]]

    assert len(listed()) == 4
    assert listed(q="hooke", date=on(2, FRI)) == ["Physics (PHYS#1)"]
    assert listed(q="y1b math") == ["Mathematics (MATH#1)", "Mathematics (MATH#2)"]
    assert listed(date="9999-12-31") == listed(date="0001-01-01") == []
    assert "Once a timetable is published" in office.get(url("meetings", make_term("new"))).text


def test_a_meeting_is_picked_cancelled_and_restored(office):
    term = published_term()
    address = office.get(url("meetings", term), {"date": on(2)}).context["rows"][0]["url"]
    assert "&lt;i&gt;Ill" in office.post(address, {"action": "cancel", "note": "<i>Ill"}, follow=True).text
    assert (MeetingChange.objects.get().key, MeetingChange.objects.get().date) == (MATH1, on(2))
    assert "Cancel the meeting" not in office.get(address).text
    office.post(office.get(address).context["restore_url"])
    assert not MeetingChange.objects.exists()


def test_a_refused_move_names_the_obstacle_keeps_the_form_and_offers_free_rooms(office):
    term = published_term()
    book_room(room("A"), on(2, SAT), time(9), time(10), title="Open day")
    form = {"action": "move", "new_date": on(2, SAT), "start": "08:00", "note": "Trip"}
    page = office.post(url("meeting", term, MONDAY), form)
    assert "Open day" in page.text
    assert 'value="Trip"' in page.text
    assert page.context["free"] == ["B, 40 seats"]
    office.post(url("meeting", term, MONDAY), form | {"room": room("B").pk, "look": "1"})
    assert not MeetingChange.objects.exists()
    page = office.post(url("meeting", term, MONDAY), form | {"room": room("B").pk}, follow=True)
    assert "no teaching day" in page.text
    assert MeetingChange.objects.get().end == time(10)


@pytest.mark.parametrize(
    "query", ["", "?course=MATH&number=99999999&date=x", f"?course=MATH&number=1&date={on(2, TUE)}"]
)
def test_an_address_that_names_no_meeting_leads_back(office, query):
    assert office.get(url("meeting", published_term(), query)).status_code == 302


def test_a_viewer_sees_but_changes_nothing(client_as):
    term, viewer = published_term(), client_as("viewer")
    cancel_meeting(term, MATH1, on(2))
    assert "csrfmiddlewaretoken" not in viewer.get(url("meeting", term, MONDAY)).text.split('id="content"')[1]
    for name in ("meeting", "restore"):
        assert viewer.post(url(name, term, MONDAY), {"action": "cancel"}).status_code == 403


def test_a_change_that_lapsed_is_marked_and_can_be_forgotten(office):
    term = published_term()
    cancel_meeting(term, MATH1, on(1))
    lapsed = cancel_meeting(term, MATH1, on(2))
    publish(make_draft(term, MATH_ON_FRIDAY), effective=on(2))
    assert office.get(reverse("admin:timetabling_meetingchange_changelist")).text.count("No longer applies") == 1
    page = office.post(
        reverse("admin:timetabling_meetingchange_delete", args=[lapsed.pk]), {"post": "yes"}, follow=True
    )
    assert MeetingChange.objects.count() == 2
    office.post(page.context["restore_url"])
    assert MeetingChange.objects.get().date == on(1)


@pytest.mark.parametrize(("today", "warned"), [(on(1, FRI), False), (on(2), True)])
def test_a_move_into_the_past_is_pointed_out(client_as, today, warned):
    term = published_term()
    form = {"action": "move", "new_date": on(1, FRI), "start": "08:00"}
    with at_noon_on(today):
        page = client_as("booker").post(url("meeting", term, MONDAY), form, follow=True)
    assert MeetingChange.objects.get().new_date == on(1, FRI)
    assert ("has passed already" in page.text) == warned


def test_the_search_needs_no_spaces_or_special_letters(office):
    term = published_term()
    term.courses.filter(code="PHYS").update(name="Ångström 2-100")
    page = office.get(reverse("admin:timetabling_term_meetings", args=[term.pk]), {"q": "angstrom 2100"})
    assert [row["meeting"].session.course.code for row in page.context["rows"]] == ["PHYS"]
