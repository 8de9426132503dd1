from dataclasses import replace
from datetime import date, time

import pytest

from tests.factories import make_term
from timetabling.models import Room, RoomSet
from timetabling.store.fingerprint import fingerprint
from timetabling.store.rows import term_rows
from timetabling.store.sheet_types import Column
from timetabling.store.sheets import SHEETS
from timetabling.store.term_data import load_term

pytestmark = pytest.mark.django_db

# As release 0.1.0 computes them. Stored drafts hold such values: never bring these up to date.
PLAIN = "4c7fc398581469a4b52138cbe27573d50309c986a73fb0a27633d6ea619f3238"
EVERY_PART = "f6622bd3f77eb211f23c609ee85be6ebfeedf785634c2850400d605997ca12f1"


def test_a_plain_term_has_the_released_fingerprint():
    assert load_term(make_term()).fingerprint == PLAIN


def test_a_term_that_uses_every_released_column_has_the_released_fingerprint():
    term = make_term(days="Sat;Sun;Mon")
    term.periods.exclude(start=time(11)).delete()
    Room.objects.filter(code="A").update(building="ساختمان 'الف'")
    labs = RoomSet.objects.create(institution=term.institution, code="labs")
    labs.rooms.add(Room.objects.get(code="B"))
    lab = term.courses.get(code="LAB")
    lab.rooms.add(Room.objects.get(code="A"))
    lab.room_sets.add(labs)
    term.courses.create(code="WEB", sessions="1 odd", students=7, needs_room=False)
    term.holidays.create(starts_on=date(2037, 10, 3), ends_on=date(2037, 10, 4), name="Break")
    term.times.create(kind="teacher", code="BOB", days="Sat", start=time(11), end=time(11, 30), penalty=3)
    term.times.create(kind="room", code="A", days="Sun;Mon")
    term.rules.create(rule="max_days", kind="teacher", codes="ADA;BOB", value="2", weight=None)
    assert load_term(term).fingerprint == EVERY_PART


@pytest.mark.parametrize(("empty", "filled"), [("", "lab"), (None, 0), (False, True), ((), ("A",))])
def test_a_later_column_counts_only_once_it_holds_something(monkeypatch, empty, filled):
    rows = term_rows(make_term())
    courses = SHEETS["courses"]
    later = (Column("later"), Column("remark", descriptive=True))
    monkeypatch.setitem(SHEETS, "courses", replace(courses, columns=courses.columns + later))
    for row in rows["courses"]:
        row.update(later=empty, remark="Bring a coat")
    assert fingerprint(rows) == PLAIN
    rows["courses"][0]["later"] = filled
    on_the_first = fingerprint(rows)
    rows["courses"][0]["later"], rows["courses"][1]["later"] = empty, filled
    assert len({PLAIN, on_the_first, fingerprint(rows)}) == 3
