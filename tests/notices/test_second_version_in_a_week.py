"""A version begins in a week in which an earlier one has kept a meeting, or left one out."""

import pytest

from solver import Placement
from tests.calendars import FRI, LAB, MATH1, MON, THU, TUE, WED, on, teacher
from tests.erp.register import listening
from tests.notices.test_differences import lines
from tests.public.reading import cards, release, words

TO_FRIDAY = {MATH1: Placement(FRI, 0, "A")}  # from Monday
TO_TUESDAY = {LAB: Placement(TUE, 4, "B", "odd")}  # from Thursday
NO_CLASS, ADDED = "[No class] Mathematics: 08:00–10:00", "[Added] Mathematics: 08:00–10:00, A"
NO_LAB = "[No class] Physics lab: 13:00–15:00"


@pytest.fixture
def register(db):
    yield from listening()


def publish_twice(term, changes, holiday=None):
    release(term, changes, effective=on(3, WED))
    lines()
    if holiday is not None:
        term.holidays.create(starts_on=on(3, holiday), ends_on=on(3, holiday))
    release(term, changes, effective=on(3, THU))


def dates_in_history(term):
    dates = term.history.filter(kind="publication").last().details["dates"]
    return [(one["date"], one["meets"]) for one in dates]


def page(client, code="ADA"):
    return words(client.get(f"/terms/autumn/teachers/{code}/?week={on(3)}").text)


def test_a_meeting_that_was_left_out_and_comes_back_is_announced(term, client):
    publish_twice(term, TO_FRIDAY, holiday=MON)
    assert lines() == {name: [NO_CLASS, ADDED] for name in ("ada", "y1a", "y1b")}
    assert dates_in_history(term) == [(str(on(3, MON)), False), (str(on(3, FRI)), True)]
    assert page(client).count("Added") == 1


def test_the_feed_and_the_signal_have_the_meeting_that_comes_back(
    unpublished, register, client, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        release(unpublished)
    with django_capture_on_commit_callbacks(execute=True):
        release(unpublished, TO_FRIDAY, effective=on(3, TUE))
    feed, friday = "/terms/autumn/teachers/ADA/calendar.ics", b"DTSTART:20370925T060000Z"
    assert friday not in client.get(feed).getvalue()
    with django_capture_on_commit_callbacks(execute=True):
        unpublished.holidays.create(starts_on=on(3), ends_on=on(3))
        release(unpublished, TO_FRIDAY, effective=on(3, THU))
    assert friday in client.get(feed).getvalue()
    assert on(3, FRI) in {one.starts_at.date() for one in register.meetings["autumn"].values()}
    register.check()


def test_a_meeting_that_was_kept_and_falls_to_a_holiday_is_called_off(term, client):
    publish_twice(term, TO_TUESDAY, holiday=THU)
    assert lines() == {name: [NO_LAB] for name in ("bob", "y1a")}
    assert dates_in_history(term) == [(str(on(3, THU)), False)]
    assert "No class Physics lab" in page(client, "BOB")


def test_a_kept_meeting_is_called_off_for_the_teacher_who_had_it(term):
    term.courses.get(code="LAB").teachers.set([teacher("CY")])
    publish_twice(term, TO_TUESDAY, holiday=THU)
    assert lines() == {name: [NO_LAB] for name in ("bob", "y1a")}


def test_a_holiday_does_not_call_off_a_meeting_that_was_left_out(term):
    publish_twice(term, TO_FRIDAY, holiday=FRI)
    assert lines() == {}


@pytest.mark.parametrize("changes", [TO_FRIDAY, TO_TUESDAY])
def test_exceptions_that_stay_are_no_news(term, changes):
    publish_twice(term, changes)
    assert (lines(), dates_in_history(term)) == ({}, [])


@pytest.mark.parametrize("leaves_with_the_first", [True, False])
def test_a_kept_meeting_that_goes_to_another_teacher_is_called_off_for_the_former(term, client, leaves_with_the_first):
    lab = term.courses.get(code="LAB")
    if leaves_with_the_first:
        lab.teachers.set([teacher("CY")])
    release(term, TO_TUESDAY, effective=on(3, WED))
    assert "13:00" in page(client, "BOB")
    lines()
    lab.teachers.set([teacher("CY")])
    release(term, effective=on(3, THU))
    assert on(3, THU) not in cards(client.get(f"/terms/autumn/teachers/BOB/?week={on(3)}"))
    assert [name for name, own in lines().items() if NO_LAB in own] == ["bob"]
    assert dates_in_history(term) == []
