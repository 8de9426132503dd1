"""A department of eight modules, typed into an empty site in Chromium, solved, and edited in the master grid."""

from playwright.sync_api import expect

from solver import Placement, SessionKey
from tests.admin.test_journey import follow, layout, next_step, press, solve
from tests.processes import processes  # noqa: F401
from timetabling.actions.check import check_term
from timetabling.models import Term
from timetabling.store.term_data import load_term

ROOMS = [
    ("HALL", "Main hall", "North", "90", "", ""),
    ("R1", "Room 1", "North", "60", "", ""),
    ("R2", "Room 2", "North", "30", "", ""),
    ("PC1", "Computer lab 1", "North", "24", "labs", "yes"),
    ("PC2", "Computer lab 2", "North", "24", "labs", "yes"),
]
TEACHERS = [
    ("ADA", "Ada Byron"),
    ("ALAN", "Alan Reed"),
    ("EVA", "Eva Stone"),
    ("KIM", "Kim Alder"),
    ("OMAR", "Omar Said"),
]
CURRICULA = [("CS1", "Computing 1", "60"), ("CS2", "Computing 2", "44")]
# Each part has its sessions, its teachers and its number of groups.
MODULES = [
    ("CS101", "Programming", "CS1", {"Lecture": ("2+1", "ADA", 0), "Labs": ("2", "KIM OMAR", 3)}),
    ("CS102", "Logic", "CS1", {"Lecture": ("3x1", "ALAN", 0), "Tutorials": ("1", "ALAN", 2)}),
    ("CS103", "Computers", "CS1", {"Lecture": ("2", "EVA", 0), "Labs": ("2 alternate", "EVA", 3)}),
    ("CS104", "Calculus", "CS1", {"Lecture": ("2x2", "OMAR", 0)}),
    ("CS201", "Algorithms", "CS2", {"Lecture": ("2+1", "ADA", 0), "Tutorials": ("1", "ADA", 2)}),
    ("CS202", "Databases", "CS2", {"Lecture": ("2", "KIM", 0), "Labs": ("2", "KIM", 2)}),
    ("CS203", "Networks", "CS2", {"Lecture": ("2", "EVA", 0), "Labs": ("2", "OMAR", 2)}),
    ("CS204", "Statistics", "CS2", {"Lecture": ("2x2", "ALAN", 0)}),
]


def type_rows(page, rows):
    for index, row in enumerate(rows):
        for column, text in enumerate(row):
            page.locator(".tt-rows tr.form-row").nth(index).locator("input").nth(column).fill(text)


def paste_rows(page, rows):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.locator(".tt-rows tr.form-row input").first.click()
    page.evaluate("text => navigator.clipboard.writeText(text)", "".join("\t".join(row) + "\r\n" for row in rows))
    page.keyboard.press("ControlOrMeta+v")


def pick(within, field, name):
    within.locator(f".field-{field} .select2-selection").click()
    within.page.get_by_role("option", name=name).first.click()


def type_module(page, code, name, curriculum, parts):
    page.get_by_label("Code:").fill(code)
    page.get_by_label("Name:").fill(name)
    if not page.locator(f'.field-curricula [data-code="{curriculum}"]').count():
        for remove in page.locator(".field-curricula .tt-remove").all():
            remove.click()
        pick(page.locator("#content"), "curricula", f"({curriculum})")
    for title, (sessions, teachers, groups) in parts.items():
        part = page.get_by_role("region", name=title)
        part.get_by_label("Sessions").fill(sessions)
        for teacher in teachers.split():
            pick(part, "teachers", f"({teacher})")
        if groups:
            part.get_by_label("Groups:", exact=True).fill(str(groups))
        if title == "Labs":
            pick(part, "rooms", "Room set: labs")


def enter_department(page):
    page.goto("/admin/")
    follow(page, "Add a term")
    for label, value in (("Code", "autumn"), ("Starts on", "2037-09-07"), ("Ends on", "2037-12-18")):
        page.get_by_label(label).fill(value)
    page.get_by_label("First period starts").fill("09:00")
    press(page, "Save")
    for plural, rows, enter in (
        ("rooms", ROOMS, paste_rows),
        ("teachers", TEACHERS, type_rows),
        ("curricula", CURRICULA, type_rows),
    ):
        next_step(page, f"Add the {plural}", f"Add several {plural}")
        enter(page, rows)
        press(page, "Save")
    next_step(page, "Add the courses", "Add a module")
    for module in MODULES:
        type_module(page, *module)
        press(page, "Save" if module is MODULES[-1] else "Save and add another")
        expect(page.locator(".messagelist")).to_contain_text(f"Added {module[0]}")


def test_a_department_is_entered_in_twelve_forms_solved_and_edited(page_as, processes):  # noqa: F811
    processes.cluster()
    page, forms = page_as("office"), []
    page.on("request", lambda request: request.method == "POST" and forms.append(request.url))
    enter_department(page)
    assert len(forms) == 12

    term = Term.objects.get()
    counts = [rows.count() for rows in (term.periods, term.rooms, term.teachers, term.curricula, term.courses)]
    assert counts == [8, 5, 5, 11, 22]
    assert check_term(load_term(term)) == []
    expect(page.get_by_role("row", name="CS101-L1").locator(".field-student_count")).to_have_text("20")

    next_step(page, "Solve", "Solve")
    solve(page)
    solved = layout(term).placements
    assert {key.course for key, place in solved.items() if place.room.startswith("PC")} == {
        course.code for course in term.courses.filter(tags="lab")
    }

    follow(page, "Open the timetable")
    follow(page, "Master grid")
    page.get_by_label("Fit the width").check()
    lab = SessionKey("CS101-L1", 1)
    page.locator(f'.ed-card[data-session="{lab}"]').click()
    other_room = ({"PC1", "PC2"} - {solved[lab].room}).pop()
    possible = page.locator(
        f'.ed-cell[data-row="{other_room}"]:is([data-tone=better], [data-tone=same], [data-tone=worse])'
    )
    expect(possible.first).to_be_visible()
    places = [(int(cell.get_attribute("data-day")), int(cell.get_attribute("data-start"))) for cell in possible.all()]
    used = [place for place in solved.values() if place.room == other_room]
    day, start = next(
        (day, start) for day, start in places if all(day != taken.day or abs(start - taken.start) > 1 for taken in used)
    )
    page.locator(f'.ed-cell[data-row="{other_room}"][data-day="{day}"][data-start="{start}"]').click()
    expect(page.locator(".ed-layout")).to_have_attribute("data-revision", "1")
    assert layout(term).placements == solved | {lab: Placement(day, start, other_room)}
    assert term.timetables.get().complete
