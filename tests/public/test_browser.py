"""The pages in Chromium: at phone and desk width, on paper, by keyboard and without JavaScript."""

import re

import pytest
from playwright.sync_api import expect

from solver import Placement, SessionKey
from tests.factories import make_term
from tests.public.reading import add_course, release, week

PHONE, DESK = {"width": 360, "height": 740}, {"width": 1400, "height": 900}
YEAR = "/terms/autumn/curricula/Y1/"


@pytest.fixture(autouse=True)
def term(transactional_db):
    """Y1b's workshop runs beside Y1a's lab, on Thursday."""
    term = make_term()
    workshop = add_course(term, "WORK", "Y1b", name="Workshop on " + "Thermohydrodynamics" * 3)
    release(term, {workshop: Placement(3, 4, "A")})
    return term


def boxes(page):
    """Of Monday's mathematics, Tuesday's physics, and Thursday's lab and workshop."""
    monday, tuesday, _, lab, workshop = (card.bounding_box() for card in page.locator(".meeting").all())
    return monday, tuesday, lab, workshop


def test_a_grid_on_a_desk_a_list_on_a_phone_and_one_sheet_in_print(page):
    for language, direction in (("en", 1), ("fa", -1)):
        page.set_viewport_size(DESK)
        page.goto(f"{YEAR}?lang={language}")
        monday, tuesday, lab, workshop = boxes(page)
        assert monday["y"] == tuesday["y"] < lab["y"] == workshop["y"]
        assert monday["height"] < tuesday["height"]
        assert (tuesday["x"] - monday["x"]) * direction > 0
        assert (workshop["x"] - lab["x"]) * direction >= lab["width"]
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4", prefer_css_page_size=True))) == 1

        page.set_viewport_size(PHONE)
        listed = boxes(page)
        assert len({(box["x"], box["width"]) for box in listed}) == 1
        assert [box["y"] for box in listed] == sorted({box["y"] for box in listed})
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_from_search_to_a_personal_feed_on_a_phone_without_javascript(browser, live_server):
    with browser.new_context(base_url=live_server.url, viewport=PHONE, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto("/")
        page.get_by_role("searchbox").fill("y1a")
        page.keyboard.press("Enter")
        page.wait_for_url("**q=y1a")
        page.get_by_role("link", name="Y1a").click()
        page.get_by_role("link", name="Add to my timetable").click()
        page.get_by_role("searchbox").fill("work")
        page.get_by_role("button", name="Search").click()
        page.get_by_role("link", name="Add: Workshop").click()
        expect(page.locator(".meeting.clash")).to_have_count(2)
        page.get_by_text("Subscribe").click()
        expect(page.get_by_role("textbox")).to_have_value(re.compile(r"/my/calendar.ics\?curriculum=Y1a&course=WORK$"))
        page.get_by_role("link", name="فارسی").click()
        page.get_by_role("link", name="هفتهٔ بعد").click()
        expect(page.get_by_role("heading", name="هفتهٔ ۲ (زوج)")).to_be_visible()


def test_by_keyboard_on_a_desk_the_browser_remembers_ones_own_timetable(page):
    page.goto("/terms/autumn/courses/PHYS/")
    for key in ("Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    expect(page.get_by_role("link", name="Add to my timetable")).to_be_focused()
    page.keyboard.press("Enter")
    page.wait_for_url("**/my/?course=PHYS")
    page.get_by_text("Subscribe").press("Enter")
    expect(page.get_by_role("link", name="Open in my calendar app")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("link", name="Open in my calendar app")).to_be_hidden()

    page.goto("/terms/autumn/my/?course=WORK")  # a friend's
    page.goto("/terms/autumn/courses/LAB/")
    page.get_by_role("link", name="Add to my timetable").click()
    page.wait_for_url("**/my/?course=PHYS&course=LAB")


def test_height_follows_the_clock_however_much_a_short_class_has_to_say(page, term):
    term.courses.filter(code="PHYS").update(minutes=50, note="Bring your own calculator. " * 5)
    term.courses.filter(code="MATH").update(minutes=110)
    release(term, {SessionKey("WORK", 1): Placement(3, 4, "A")}, effective=week(1))
    for media in ("screen", "print"):
        page.emulate_media(media=media)
        page.goto(YEAR)
        monday, tuesday, lab, _workshop = boxes(page)
        heights = [box["height"] for box in (tuesday, monday, lab)]
        assert heights == pytest.approx([lab["height"] * minutes / 120 for minutes in (50, 110, 120)], abs=4)
        assert page.locator(".meeting").nth(1).evaluate("card => card.scrollHeight <= card.clientHeight")
