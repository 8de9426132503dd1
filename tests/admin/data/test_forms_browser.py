"""What the scripts add to the forms of a term's data."""

from datetime import time

import pytest
from playwright.sync_api import expect

from tests.admin.data.test_forms import url
from tests.admin.test_department_journey import paste_rows, pick
from tests.admin.test_journey import follow, press
from tests.factories import make_term


@pytest.fixture
def term(transactional_db):
    return make_term()


@pytest.fixture
def questions(page):
    """The dialogs that the page has raised. Each is answered with "leave"."""
    raised = []
    page.on("dialog", lambda dialog: (raised.append(dialog.type), dialog.accept()))
    return raised


def warns_on_leaving(page, questions):
    follow(page, "Overview")
    expect(page.locator("#next-step")).to_be_visible()
    return bool(questions) and questions.pop() == "beforeunload"


def test_a_form_warns_before_it_is_left_only_if_something_would_be_lost(page_as, term, questions):
    page, course = page_as("editor"), url("course_change", term.courses.get(code="MATH").pk)
    for address in (course, url("term_change", term.pk), url("term_module", term.pk)):
        page.goto(address)
        name = page.get_by_label("Name:")
        before = name.input_value()
        name.fill("Other")
        name.fill(before)
        assert not warns_on_leaving(page, questions)
        page.goto(address)
        name.fill("Other")
        assert warns_on_leaving(page, questions)

    page.goto(url("term_add"))
    expect(page.locator("#id_periods-7-end")).to_be_visible()
    page.get_by_label("Name:").click()
    page.goto(url("term_module", term.pk))
    assert questions == []
    pick(page.locator("#content"), "curricula", "Y1a")
    assert warns_on_leaving(page, questions)

    page.goto(course)
    page.get_by_label("Sessions").fill("two")
    press(page, "Save")
    expect(page.locator(".errornote")).to_be_visible()
    assert questions == []
    assert warns_on_leaving(page, questions)


def test_sessions_explain_themselves_as_they_are_typed(page_as, term):
    page = page_as("editor")
    page.goto(url("course_change", term.courses.get(code="MATH").pk))
    meaning = page.locator(".field-sessions output")
    expect(meaning).to_have_text("2 sessions of 2 periods a week.")
    page.get_by_label("Sessions").fill("3x")
    expect(meaning).to_contain_text("write it like")
    page.keyboard.type("1")
    expect(meaning).to_have_text("3 sessions of 1 period a week.")
    press(page, "Save")
    expect(page.get_by_role("row", name="MATH")).to_contain_text("1+1+1")


def test_a_new_term_saves_the_day_that_its_form_shows(page_as):
    page = page_as("editor")
    page.goto(url("term_add"))
    for label, value in (("Code", "autumn"), ("Starts on", "2037-09-07"), ("Ends on", "2037-12-18")):
        page.get_by_label(label).fill(value)
    expect(page.locator("#id_periods-7-end")).to_have_value("16:50")
    press(page, "Save")
    expect(page.locator("#next-step")).to_have_text("Add the rooms")


def test_filling_in_a_day_starts_from_the_stored_one(page_as, term):
    page = page_as("editor")
    page.goto(url("term_change", term.pk))
    page.get_by_label("Periods a day").fill("1")
    page.get_by_label("Periods a day").fill("7")
    press(page, "Fill in and save")
    expect(page.locator("#next-step")).to_be_visible()
    day = [(time(hour), time(hour + 1), hour == 11) for hour in (8, 9, 10, 11, 13, 14, 15)]
    assert list(term.periods.values_list("start", "end", "break_after")) == day


def test_a_table_grows_for_what_is_pasted_and_refuses_what_is_too_wide(page_as, term):
    page = page_as("editor")
    page.goto(url("term_several_teachers", term.pk))
    expect(page.get_by_role("alert")).to_be_hidden()
    paste_rows(page, [("T", "Name", "t@example.org", "surplus")])
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted")
    paste_rows(page, [(f"T{number}", f"Teacher {number}") for number in range(20)])
    press(page, "Save")
    expect(page.locator(".messagelist")).to_contain_text("Added T0")
    assert term.teachers.count() == 22
