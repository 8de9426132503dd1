"""docs/tutorial.md, step by step in Chromium. It is short, and names no feature that it can do without."""

import re

from playwright.sync_api import expect

from tests.admin.test_journey import press, solve
from tests.processes import processes  # noqa: F401

FORMS = 9  # with the login; it should never pass 15
# Of a curriculum's students there is talk, but there is no tab or line for them one by one.
NOT_NEEDED = re.compile(r".*(?:(?i:pattern|scenario|department|enrol)|^Students$).*", re.MULTILINE)


class Walk:
    def __init__(self, page):
        self.page = page
        self.forms = 0
        self.met = set()
        page.on("request", self.count)

    def count(self, request):
        if request.method == "POST" and request.is_navigation_request():
            self.forms += 1

    def look(self):
        self.page.wait_for_load_state()
        self.met.update(NOT_NEEDED.findall(self.page.locator("body").inner_text()))

    def follow(self, *links):
        for link in links:
            self.page.get_by_role("link", name=link, exact=True).first.click()
            self.look()

    def send(self, button="Save"):
        self.look()
        press(self.page, button)
        self.look()

    def type_rows(self, *rows):
        for number, row in enumerate(rows):
            for name, value in row.items():
                self.page.locator(f"[name$='-{number}-{name}']").fill(value)

    def pick(self, field, option):
        self.page.locator(f"{field} .select2-selection").click()
        self.page.get_by_role("option", name=option).first.click()


def test_a_small_department_publishes_a_week(page, admin_user, processes):  # noqa: F811
    processes.cluster()
    walk = Walk(page)
    page.goto("/admin/")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill("password")
    walk.send("Log in")

    walk.follow("Add a term")
    for label, value in (("Code", "autumn"), ("Starts on", "2037-09-07"), ("Ends on", "2037-12-11")):
        page.get_by_label(label).fill(value)
    page.get_by_label("First period starts").fill("09:00")
    walk.send()

    walk.follow("Add several rooms")
    walk.type_rows(
        {"code": "HALL", "name": "Main hall", "building": "North", "capacity": "90"},
        {"code": "PC1", "name": "Computer lab", "building": "North", "capacity": "24", "set_codes": "labs"},
    )
    page.locator("[name$='-1-reserved']").check()
    walk.send()
    walk.follow("Add several teachers")
    walk.type_rows({"code": "ADA", "name": "Ada Byron"}, {"code": "KIM", "name": "Kim Alder"})
    walk.send()
    walk.follow("Add several curricula")
    walk.type_rows({"code": "CS1", "name": "Computing 1", "students": "60"})
    walk.send()

    walk.follow("Add a module")
    page.get_by_label("Code:").fill("CS101")
    page.get_by_label("Name:").fill("Programming")
    walk.pick(".field-curricula", "Computing 1")
    page.locator("#id_lecture-sessions").fill("2+1")
    walk.pick("[aria-labelledby=part-lecture] .field-teachers", "Ada Byron")
    page.locator("#id_lab-count").fill("3")
    page.locator("#id_lab-sessions").fill("2")
    walk.pick("[aria-labelledby=part-labs] .field-teachers", "Kim Alder")
    walk.pick("[aria-labelledby=part-labs] .field-rooms", "Room set: labs")
    walk.send()

    walk.follow("Availability")
    page.get_by_role("link", name="Teachers").last.click()  # the first is the term's tab
    page.get_by_role("link", name="Ada Byron").first.click()
    page.wait_for_load_state()
    page.get_by_role("columnheader", name="Friday").click()
    walk.send()

    walk.follow("Overview", "Solve")
    solve(page)
    walk.look()

    walk.follow("Open the timetable")
    page.locator(".ed-card").first.click()
    place = page.locator(".ed-cell[data-tone=worse]").first
    expect(place).to_be_visible()
    walk.look()
    place.click()
    expect(page.locator(".ed-layout")).to_have_attribute("data-revision", "1")

    walk.follow("Overview", "Review and publish")
    walk.send("Publish")
    walk.follow("Overview", "See what students see")
    page.get_by_role("link", name="Computing 1").first.click()
    walk.look()
    expect(page.get_by_text("Programming").first).to_be_visible()
    assert walk.forms == FORMS

    page.goto("/admin/")
    walk.look()
    page.locator(".tt-term").click()
    walk.follow("Settings")
    assert walk.met == set()
