import re
from datetime import date, time

import pytest
from django.urls import reverse

from tests.factories import make_term


@pytest.fixture
def term(db):
    return make_term()


def address(record):
    return reverse(f"admin:timetabling_{record._meta.model_name}_change", args=[record.pk])


def seen(response):
    return {"_seen": re.search(r'name="_seen" value="([^"]+)"', response.text)[1]}


def complaint(response):
    return " ".join(response.context["adminform"].form.non_field_errors())


def test_a_stale_form_is_refused_once_and_names_what_changed(office, term):
    room = term.rooms.get(code="A")
    fields = {"name": "Mine", "capacity": 60, "terms": term.pk}
    opened = seen(office.get(address(room)))
    assert office.post(address(room), fields | opened | {"name": "", "capacity": 75}).status_code == 302

    refused = office.post(address(room), fields | opened)
    room.refresh_from_db()
    assert "since you opened it (Seats)" in complaint(refused)
    assert (room.name, room.capacity) == ("", 75)

    office.post(address(room), fields | seen(refused))
    room.refresh_from_db()
    assert (room.name, room.capacity) == ("Mine", 60)


def test_a_stale_term_form_notices_rooms_and_holidays(office, term):
    opened = seen(office.get(address(term)))
    term.rooms.add(term.institution.rooms.create(code="C", capacity=5))
    term.holidays.create(starts_on=date(2037, 10, 2), ends_on=date(2037, 10, 2))
    assert "(Holidays, Rooms)" in complaint(office.post(address(term), opened))


def test_no_form_takes_an_untouched_record_for_changed(office, term):
    row = term.times.create(kind="teacher", code="ADA", days="Fri")
    rule = term.rules.create(rule="max_days", kind="teacher", value="3")
    for record in (term, row, rule, term.courses.first(), term.curricula.last(), term.periods.first()):
        assert "since you opened" not in office.post(address(record), seen(office.get(address(record)))).text


def test_a_stale_booking_is_refused_once(office, term):
    when = {"date": date(2037, 9, 12), "start": time(9), "end": time(12), "time_zone": "Europe/Berlin"}
    booking = term.rooms.first().events.create(title="Open day", **when)
    fields = when | {"title": "Mine", "room": booking.room_id}
    opened = seen(office.get(address(booking)))
    assert office.post(address(booking), fields | opened | {"title": "Open day", "end": time(13)}).status_code == 302

    refused = office.post(address(booking), fields | opened)
    assert "since you opened it (End)" in complaint(refused)
    office.post(address(booking), fields | seen(refused))
    booking.refresh_from_db()
    assert (booking.title, booking.end) == ("Mine", time(12))
