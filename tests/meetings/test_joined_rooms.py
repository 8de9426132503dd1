"""On Tuesdays and Thursdays History has HALL, which is made of H1 and H2, from 11:00 to 12:15."""

from datetime import time

import pytest
from django.urls import reverse

from tests.calendars import ART, TUE, on, room
from tests.factories import clock_place, make_draft
from tests.meetings.clock_terms import at, published_clock_term
from timetabling import erp
from timetabling.bookings.actions.book import book_room
from timetabling.models import Term
from timetabling.publishing.actions.publish import publish

pytestmark = pytest.mark.django_db


def with_parts(term, **parts):
    rooms = [{"code": one.code, "capacity": one.capacity} for one in term.rooms.all()]
    for row in rooms:
        if row["code"] in parts:
            row["parts"] = parts[row["code"]]
    return erp.sync(term.code, rooms=rooms, dry_run=True).warnings


def publish_art_beside_history(term):
    erp.sync(
        "arts",
        term={"days": term.days, "starts_on": term.starts_on, "ends_on": term.ends_on, "time_zone": term.time_zone},
        rooms=[{"code": "STUDIO", "capacity": 20}],
        courses=[{"code": "ART", "sessions": "T 12:00-13:00"}],
    )
    arts = Term.objects.get(code="arts")
    publish(make_draft(arts, {ART: clock_place(arts, (TUE,), "12:00", "13:00", "STUDIO")}), user=None)
    term.rooms.add(room("STUDIO"))


def test_the_form_asks_before_a_new_part_makes_published_sessions_clash(office):
    term = published_clock_term()
    publish_art_beside_history(term)
    hall = room("HALL")
    address = reverse("admin:timetabling_room_change", args=[hall.pk])
    parts = [room(code).pk for code in ("H1", "H2", "STUDIO")]
    form = {"code": "HALL", "capacity": 100, "terms": [term.pk], "parts": parts}
    question = office.post(address, form).context["confirmation"]
    (warning,) = question.warnings
    assert "ART" in warning and "HIST" in warning and "8 Sep 2037" in warning and "14 later dates" in warning
    assert hall.parts.count() == 2
    office.post(address, form | {"confirm": question.token})
    assert hall.parts.count() == 3
    assert office.post(address, form | {"capacity": 120}).status_code == 302  # it was asked once


def test_an_import_warns_of_a_booking_in_a_room_that_is_joined_through_another():
    term = published_clock_term()
    book_room(room("A"), on(2, TUE), time(12), time(13), title="Talk", user=None)
    (warning,) = with_parts(term, H1=["A"])
    assert "HIST" in warning and "the booking “Talk” has room A on Tue 15 Sep 2037, 12:00–13:00" in warning


def test_parts_that_make_no_coming_clash_bring_no_warning():
    term = published_clock_term()
    book_room(room("A"), on(2, TUE), time(12), time(13), title="Talk", user=None)
    assert with_parts(term) == with_parts(term, H1=["B"]) == with_parts(term, HALL=["H1"]) == []
    with at(on(2, TUE), 13):
        assert with_parts(term, H1=["A"]) == []
