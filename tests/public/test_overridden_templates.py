"""A project's own templates see real values, on every request."""

import pytest
from django.template.defaultfilters import register

from tests.public.reading import week
from timetabling.public.own_templates import is_wholly_own

pytestmark = pytest.mark.django_db
ROOM, MINE = "/terms/autumn/rooms/A/", "/terms/autumn/my/?course=MATH"
RECORD = "timetabling/public/record.html"


@pytest.fixture
def override(settings, tmp_path):
    def write(name, source):
        folder = tmp_path / "timetabling/public"
        folder.mkdir(parents=True)
        (folder / name).write_text(source)
        (engine,) = settings.TEMPLATES
        settings.TEMPLATES = [engine | {"DIRS": [tmp_path, *engine["DIRS"]]}]

    return write


def test_a_base_can_filter_and_compare_texts(client, term, override):
    override(
        "base.html", '{{ record.label|upper }} {% if record.kind == "course" %}yes{% endif %} {{ time_zone|length }}'
    )
    assert client.get("/terms/autumn/courses/MATH/").text == f"MATHEMATICS yes {len(term.time_zone)}"


@pytest.mark.parametrize("address", [ROOM, MINE, "/terms/autumn/"])
def test_a_base_can_show_something_else_on_each_request(client, term, override, monkeypatch, address):
    banners = iter(["Library closed", "Library open"])
    monkeypatch.setitem(register.filters, "banner", lambda value: next(banners))
    override("base.html", '{{ ""|banner }}')
    first = client.get(address)
    assert first.text == "Library closed"
    assert client.get(address, headers={"If-None-Match": first["ETag"]}).text == "Library open"


def test_an_included_template_can_go_through_the_cards(client, term, override):
    override(
        "week.html",
        "{% for day, heading, cards in week.days %}{% for card in cards %}"
        "[{{ day.iso }} {{ card.title|striptags|upper }}]{% endfor %}{% endfor %}",
    )
    assert f"[{week(3, 0)} MATHEMATICS][{week(3, 2)} MATHEMATICS]" in client.get(ROOM, {"week": week(3)}).text


def test_a_page_keeps_its_shortcuts_unless_one_of_its_own_templates_is_overridden(override):
    assert is_wholly_own(RECORD) and is_wholly_own("timetabling/public/personal.html")
    override("tiles.html", "")
    assert is_wholly_own(RECORD) and not is_wholly_own("timetabling/public/personal.html")
