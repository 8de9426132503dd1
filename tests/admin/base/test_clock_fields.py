"""A browser without a time picker sends what was typed. A picker has no 24:00, so the end of the day is 00:00."""

from datetime import time

import pytest
from django.urls import reverse

from tests.calendars import SAT, on, published_term, room
from tests.factories import make_term
from timetabling.models import EventBooking, MeetingChange

pytestmark = pytest.mark.django_db


def add(client, model, term, **fields):
    return client.post(reverse(f"admin:timetabling_{model}_add") + f"?term={term.pk}", fields)


@pytest.mark.parametrize(
    ("start", "end", "stored"),
    [
        ("2:00", "", (time(14), None)),
        ("02:00", "", (time(2), None)),
        ("7:00", "9:00 PM", (time(19), time(21))),
        ("13:00", "00:00", (time(13), time(23, 59))),
    ],
)
def test_a_time_preference(office, start, end, stored):
    term = make_term()
    add(office, "timepreference", term, kind="all", start=start, end=end)
    assert term.times.values_list("start", "end").get() == stored


def test_a_period_and_a_rule_s_window(office):
    term = make_term()
    add(office, "period", term, start="3:00", end="4:00")
    assert term.periods.values_list("start", "end").last() == (time(15), time(16))
    window = {"window_from": "1:00", "window_to": "3:00"}
    add(office, "rule", term, rule="free_period_between", kind="teacher", strength="hard", **window)
    assert term.rules.last().value == "13:00-15:00"
    assert "is not a time of day" in add(office, "period", term, start="teatime", end="4:00").text


def test_a_booking_the_search_for_a_room_and_a_move(office):
    term = published_term()
    when = {"date": on(1, SAT), "start": "6:00", "end": "00:00"}
    office.post(reverse("admin:timetabling_eventbooking_add"), when | {"title": "Ball", "room": room("A").pk})
    assert EventBooking.objects.values_list("start", "end").get() == (time(18), time(23, 59))
    free = office.get(reverse("admin:timetabling_free_rooms"), when | {"end": "7:00"}).context["rooms"]
    assert [found.code for found, _address in free] == ["B"]
    meeting = reverse("admin:timetabling_term_meeting", args=[term.pk]) + "?course=MATH&number=1&date=2037-09-14"

    def move(start):
        form = {"action": "move", "new_date": on(2, SAT), "start": start}
        asked = office.post(meeting, form)  # Saturday is no teaching day
        office.post(meeting, form | {"confirm": asked.context["confirmation"].token})

    move("2:00")
    assert MeetingChange.objects.values_list("start", "end").get() == (time(14), time(16))
    move("10:00 PM")
    assert MeetingChange.objects.values_list("start", "end").get() == (time(22), time(23, 59))
