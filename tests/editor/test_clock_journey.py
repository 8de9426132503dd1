"""From patterns to a published feed, as staff do it: in Chromium, with a real worker."""

from datetime import date
from zoneinfo import ZoneInfo

import icalendar
import recurring_ical_events
from playwright.sync_api import expect

from tests.admin.test_journey import follow, layout, next_step, press, solve
from tests.editor.test_clock_browser import CALC, cards, cell, drag
from tests.factories import make_clock_term
from tests.processes import processes  # noqa: F401


def test_from_making_patterns_through_solving_and_a_drag_to_the_published_feed(page_as, client, processes):  # noqa: F811
    term = make_clock_term()
    term.courses.exclude(code="HIST").delete()
    term.patterns.all().delete()
    processes.cluster()
    page = page_as("office")
    page.goto("/admin/")
    page.locator(".tt-term").click()

    follow(page, "Settings")
    page.get_by_text("Classes that do not keep to periods").click()
    follow(page, "Patterns")
    press(page, "Add the usual North American patterns")
    follow(page, "Add pattern")
    for field, value in (("code", "NOON"), ("starts", "12:05; 13:10"), ("minutes", "50")):
        page.locator(f"input[name={field}]").fill(value)
    for day in ("Monday", "Wednesday", "Friday"):
        page.get_by_role("checkbox", name=day).check()
    press(page, "Save")
    follow(page, "Courses")
    follow(page, "Add course")
    page.get_by_label("Code").fill("CALC")
    page.get_by_label("Sessions").fill("NOON")
    page.locator(".field-curricula .select2-search__field").click()
    page.get_by_role("option", name="Year 1").click()
    press(page, "Save")

    follow(page, "Solve")
    solve(page)
    follow(page, "Open the timetable")
    start, hours = 725, ("12:05", "12:55")
    if layout(term).placements[CALC].clock.start == start:
        start, hours = 790, ("13:10", "14:00")
    drag(page, cards(page, CALC).nth(1), cell(page, 2, start))
    expect(cards(page, CALC)).to_contain_text(["–".join(hours)] * 3)

    next_step(page, "Publish the draft", "Review and publish")
    press(page, "Publish")
    follow(page, "Overview")
    expect(page.locator("#next-step")).to_have_text("The timetable is published")
    feed = icalendar.Calendar.from_ical(client.get("/terms/clock/courses/CALC/calendar.ics").content)
    events = recurring_ical_events.of(feed).between(date(2037, 9, 1), date(2037, 12, 31))
    zone = ZoneInfo(term.time_zone)
    met = sorted((f"{each.start.astimezone(zone):%a %H:%M}", f"{each.end.astimezone(zone):%H:%M}") for each in events)
    assert met == [(f"{day} {hours[0]}", hours[1]) for day in ("Fri", "Mon", "Wed") for _week in range(15)]
