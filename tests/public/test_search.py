import re
from datetime import date

import pytest

from solver import Placement
from tests.factories import make_term
from tests.public.reading import add_course, cards, expand, link, release, set_today, text_of, week, words
from timetabling.models import Room, Teacher

pytestmark = pytest.mark.django_db


def names(response):
    return [words(name) for name in re.findall(r"<strong>.*?</strong>", response.text)]


def test_the_front_page_is_empty_then_the_only_term_then_a_list(client, monkeypatch):
    assert "No timetable has been published yet" in client.get("/").text
    release(make_term())
    assert names(client.get("/")) == ["Y1a", "Y1b", "Year 1"]
    for code, year in (("past", 2036), ("coming", 2039)):
        release(make_term(code, starts_on=date(year, 9, 1), ends_on=date(year, 12, 1)))
    set_today(monkeypatch, week(2))
    assert names(client.get("/")) == ["autumn", "coming", "past"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("physics", ["Physics", "Physics lab"]),
        ("  LAB  phy ", ["Physics lab"]),
        ("y1", ["Year 1", "Y1a", "Y1b"]),
        ("zoe muller", ["Zoë Müller"]),
        ("كلاس ي 12", ["کلاس ی ۱۲"]),
        ("%", []),
        ("\x00" + "x" * 5000, []),
    ],
)
def test_search_forgives_case_order_accents_and_keyboards(client, term, query, expected):
    Teacher.objects.filter(code="ADA").update(name="Zoë Müller")
    Room.objects.filter(code="A").update(name="کلاس ی ۱۲")
    assert names(client.get("/terms/autumn/", {"q": query})) == expected


def test_lists_are_in_natural_order_and_paged(client, term):
    term.rooms.add(*(Room.objects.create(institution=term.institution, code=f"R{n}", capacity=9) for n in range(70)))
    first = client.get("/terms/autumn/rooms/")
    second = client.get("/terms/autumn/rooms/" + link(first, 'rel="next"'))
    assert names(first) + names(second) == ["A", "B", *(f"R{number}" for number in range(70))]
    assert names(client.get("/terms/autumn/rooms/?page=" + "9" * 5000)) == names(first)
    assert names(client.get("/terms/autumn/teachers/?q=b")) == ["Bob Hooke", "Ada Byron"]


def test_no_page_gives_away_an_e_mail_address(client, term):
    Teacher.objects.update(email="private@example.org")
    for address in ("teachers/", "teachers/ADA/", "teachers/ADA/calendar.ics"):
        assert "example.org" not in client.get(f"/terms/autumn/{address}").text
    assert names(client.get("/terms/autumn/?q=private")) == []


@pytest.mark.parametrize(
    "code", ["A/B", "..", "a b?c#d", "50%2F~2F", "ریاضی ۱", "back\\slash", "calendar.ics", "<&\"'>"]
)
def test_any_code_has_a_page_and_a_feed(client, code):
    term = make_term(code)
    release(term, {add_course(term, code, name="Odd one"): Placement(4, 0, "A")})
    address = link(client.get(link(client.get("/"), "Search").removesuffix("#q"), {"q": "odd one"}), "card tile")
    assert not re.search(r"%2F|%5C|%25|/\.\.?/", address)
    page = client.get(address)
    assert list(cards(page)) == [week(1, 4)]
    assert cards(client.get(link(page, "Add to my timetable"))) == cards(page)
    assert len(expand(client.get(link(page, "download")).content)) == 15


def test_the_addresses_are_these_for_good(client, term):
    for page in ("curricula/Y1/", "courses/MATH/", "teachers/ADA/", "rooms/A/"):
        assert (
            link(client.get(f"/terms/autumn/{page}"), "download")
            == f"http://testserver/terms/autumn/{page}calendar.ics"
        )


@pytest.mark.parametrize("address", ["autumn/courses/%00/", "autumn/courses/~00/", "~00/", "%FF/", "x" * 3000 + "/"])
def test_a_senseless_address_is_not_found(client, term, address):
    assert client.get(f"/terms/{address}").status_code == 404


def test_an_unknown_code_leads_back_to_the_search(client, term):
    page = client.get("/terms/autumn/courses/GONE/")
    assert (page.status_code, link(page, "Find your timetable")) == (404, "/terms/autumn/")
    assert "has no “GONE”" in text_of(page)
