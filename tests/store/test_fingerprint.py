from datetime import date, time

import pytest

from tests.factories import make_term
from timetabling.models import Room, RoomSet
from timetabling.store.fingerprint import RELEASED_PARTS, fingerprint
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


def test_a_later_part_counts_only_once_it_holds_something():
    released = dict.fromkeys(RELEASED_PARTS, ())
    before = fingerprint(released, ())
    assert fingerprint(released | {"travel": ()}, ()) == before
    assert fingerprint(released | {"travel": (("North", "South", 15),)}, ()) != before
