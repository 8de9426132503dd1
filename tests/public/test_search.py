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


@pytest.mark.parametrize(
    ("stored", "queries"),
    [
        ("PH 2100", ["PH2100", "ph-2100", "2100"]),
        ("40-210", ["40210", "40 210", "۴۰۲۱۰"]),
        ("CS101", ["cs 101", "CS-101", "cs.101"]),
        ("B2.14", ["b214", "214", "2.14"]),
        ("Seán O’Brien-Lee", ["obrien", "o'brien", "sean o brien", "brienlee"]),
        ("Łukasz Østergård", ["lukasz ostergard", "oestergaard"]),
        ("Işık Đorđević", ["isik", "IŞIK", "dordevic", "djordjevic"]),
        ("Jürgen Weiß", ["jurgen weiss", "juergen"]),
        ("Þóra Sæby", ["thora saeby"]),
        ("Hawaiʻi", ["hawaii"]),
        ("Lukasz", ["Łukasz"]),
        ("علی رضا", ["علیرضا", "علي\u200cرضا"]),
        ("C++", ["c++", "++"]),
    ],
)
def test_search_needs_no_spaces_marks_or_special_letters(client, term, stored, queries):
    as_code = Room.objects.create(institution=term.institution, code=stored, name="By code", capacity=9)
    term.rooms.add(as_code)
    Teacher.objects.filter(code="ADA").update(name=stored)
    for query in queries:
        assert set(names(client.get("/terms/autumn/", {"q": query}))[:2]) == {stored, "By code"}, query


def test_a_word_is_not_found_in_the_halves_of_two_others(client, term):
    term.courses.filter(code="MATH").update(name="Linear Theory")
    assert names(client.get("/terms/autumn/?q=art")) == []


@pytest.mark.parametrize(
    "address",
    [
        "{autumn}/",
        "{autumn}/courses/{MATH}/",
        "{autumn}/curricula/{Y1a}/calendar.ics",
        "{autumn}/teachers/{ADA}/calendar.ics",
        "{autumn}/rooms/{A}/",
        "{autumn}/my/calendar.ics?course={LAB}&course=LAB&curriculum={Y1b}&teacher={ADA}&room={B}",
    ],
)
def test_codes_in_an_address_are_the_same_in_any_letter_case(client, term, address):
    stored = re.sub(r"[{}]", "", address)
    typed = re.sub(r"{(.*?)}", lambda code: code[1].swapcase(), address)
    answer = client.get(f"/terms/{typed}")
    assert (answer.status_code, answer.content) == (200, client.get(f"/terms/{stored}").content)


def test_two_spellings_are_one_choice_and_no_clash(client, term):
    page = client.get("/terms/AUTUMN/my/?course=math&course=Math")
    assert cards(page) == cards(client.get("/terms/autumn/my/?course=MATH"))
    assert link(page, "download") == "http://testserver/terms/autumn/my/calendar.ics?course=MATH"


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
