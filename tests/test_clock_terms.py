"""Terms that go by the clock, through workbooks, forms, the API, the solver and timetable files."""

import csv
import io
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from openpyxl import load_workbook

from tests.api.conftest import Api
from tests.factories import clock_placements, make_clock_draft, make_clock_term, make_term
from tests.solves import solve
from tests.workbooks import errors_of, every_cell, notes_of, save
from timetabling.actions.copy_term import copy_term
from timetabling.actions.export_timetable import export_timetable
from timetabling.actions.import_term import import_term
from timetabling.actions.import_timetable import import_timetable
from timetabling.actions.remove import remove
from timetabling.actions.rename import rename
from timetabling.actions.save_record import save_record
from timetabling.activity.actions import undo
from timetabling.common.errors import Refused
from timetabling.files.workbook.writing import csv_files
from timetabling.models import Term
from timetabling.store.term_data import load_term
from timetabling.store.timetables import read_layout

pytestmark = pytest.mark.django_db

FALL = {
    "term": "code,starts_on,ends_on,time_zone,days\nfall,2037-09-07,2037-12-18,America/Chicago,Mon-Sat\n",
    "patterns": """code,days,starts,minutes,weeks,penalty
MWF50,MWF,8:00 AM; 9:05 AM; 1:25 PM,50,,
TR75,TR,"9:30, 2:00",1:15,,3
Half,S,09:00,170 min,weeks 1-7,
half,S,09:00,170,weeks 8-15,
""",
    "rooms": "code,building,capacity,parts\nAB,Main,80,a;B\nA,Main,40,\nB,Main,40,\nFARM,Fields,30,\n",
    "courses": """code,teachers,students,sessions,rooms
BIO,KIM,70,mwf50 or tr75,
ART,KIM,30,T 6:30-9:15 PM + half odd,A
SOIL,LEE,20,Half,FARM
""",
    "times": "kind,code,day,from,to,penalty\nbuilding,main,Mon,08:00,09:06,unavailable\n",
    "rules": "rule,kind,value,weight\nroom_capacity,course,,hard\nmax_span_per_day,teacher,6 hours,hard\n",
    "travel": "from,to,minutes\nab,FARM,20\n",
}


def imported(tmp_path, **sheets):
    return import_term(save(tmp_path / "fall", FALL, **sheets), user=None)


def url(name, *args, **query):
    return reverse(f"admin:timetabling_{name}", args=args, query=query)


def test_a_workbook_without_periods_is_solved_and_comes_back_from_its_export(tmp_path):
    report = imported(tmp_path)
    cells = every_cell(report.term)
    assert "read 2:00 as 14:00" in notes_of(report)
    assert cells["patterns"][1] == ["TR75", "Tue;Thu", "09:30;14:00", "75", "", "3"]
    assert report.term.courses.get(code="BIO").sessions == "MWF50 or TR75"
    assert (cells["rules"][1][3], cells["travel"]) == ("6h", [["AB", "FARM", "20"]])
    draft = solve(report.term).timetable
    bio = draft.sessions.get(course_code="BIO")
    assert (draft.complete, bio.days, f"{bio.start:%H:%M}", bio.room.code) == (True, "Mon;Wed;Fri", "13:25", "AB")
    exported = {name.removesuffix(".csv"): content for name, content in csv_files(cells).items()}
    assert import_term(save(tmp_path / "again", exported), user=None).changes == []
    copy = copy_term(
        report.term, code="next", starts_on=date(2038, 9, 6), ends_on=date(2038, 12, 17), timetable=draft, user=None
    )
    assert every_cell(copy.term)["patterns"] == cells["patterns"]
    assert copy.draft.complete


@pytest.mark.parametrize(
    ("sheet", "old", "new", "message"),
    [
        ("courses", "tr75", "TR57", "no pattern TR57; did you mean TR75?"),
        ("courses", "T 6:30", "U 6:30", "Sun is not a teaching day"),
        ("patterns", "TR75,TR", "TR75,UT", "Sun is not a teaching day"),
        ("patterns", "1:25 PM", "11:25 PM", "must end by 23:59"),
        ("patterns", "1:25 PM", "1:25-2:15", "list only the starts"),
        ("rooms", "A,Main,40,", "A,Main,40,AB", "a room cannot be part of itself"),
        ("rooms", "a;B", "A;C", "no room C"),
        ("times", "main", "Mian", "no room in the building Mian"),
        ("rules", "max_span_per_day", "max_days", "no length of time"),
    ],
)
def test_mistakes_in_a_workbook_are_named(tmp_path, sheet, old, new, message):
    assert message in errors_of(save(tmp_path / "bad", FALL, **{sheet: FALL[sheet].replace(old, new)}))


def test_a_file_cannot_take_away_what_the_stored_courses_need(tmp_path):
    imported(tmp_path)
    fewer = {"patterns": "code,days,starts,minutes\nMWF50,MWF,08:00,50\nHalf,S,09:00,170\n"}
    assert "course BIO still uses TR75" in errors_of(save(tmp_path / "patterns", fewer), code="fall")
    shorter = {"term": FALL["term"].replace("Mon-Sat", "Mon-Fri")}
    assert "still meets on Sat" in errors_of(save(tmp_path / "days", shorter))


def test_a_day_that_a_pattern_needs_stays():
    term = make_clock_term()
    term.days = "Tue;Wed;Thu;Fri"
    with pytest.raises(ValidationError, match="MWF50 still meets on Mon"):
        save_record(term, {}, user=None)


def test_a_renamed_room_keeps_its_travel_times_and_its_draft(tmp_path):
    term = imported(tmp_path).term
    draft = solve(term).timetable
    rename(term.rooms.get(code="AB"), "GREAT", user=None)
    draft.refresh_from_db()
    assert term.travel.get().from_building == "GREAT"
    assert draft.term_fingerprint == load_term(term).fingerprint


def test_the_last_row_of_a_pattern_in_use_stays(tmp_path):
    first, second = imported(tmp_path).term.patterns.filter(days="Sat")
    remove(first, user=None)
    with pytest.raises(Refused, match="SOIL"):
        remove(second, user=None)


def test_a_pattern_is_renamed_in_its_form_and_that_is_undone(office):
    term = make_clock_term()
    row = term.patterns.create(code="TR75", days="Mon;Wed", starts="14:00", minutes=75)
    draft = make_clock_draft(term)
    form = {"code": "Twice", "all_rows": "on", "days": ["Mon", "Wed"], "starts": "2:00 PM", "minutes": 75}
    assert office.post(url("pattern_change", row.pk), form).status_code == 302
    draft.refresh_from_db()
    assert list(term.courses.values_list("sessions", flat=True))[:2] == ["MWF50 or Twice", "Twice+W 18:30-21:15"]
    assert draft.term_fingerprint == load_term(term).fingerprint
    undo(term.activities.first().change_set, user=None)
    assert term.patterns.filter(code="TR75").count() == 2
    assert term.courses.get(code="CALC").sessions == "MWF50 or TR75"


def test_only_a_term_with_patterns_shows_them(office):
    plain, clock = make_term(), make_clock_term()
    assert "pattern" not in office.get(url("course_add", term=plain.pk)).text.lower()
    assert "Tue, Thu, for 75 minutes, at one of 3 starts" in office.get(url("course_add", term=clock.pk)).text
    meaning = office.get(url("term_sessions", clock.pk, text="mwf50 + W 6:30-9:15 pm odd")).json()["text"]
    assert "MWF50 (Mon, Wed, Fri, for 50 minutes" in meaning
    assert "in odd weeks: Wednesday 18:30–21:15" in meaning
    assert "write it like 3, 2+2" in office.get(url("term_sessions", plain.pk, text="two")).json()["text"]


def test_the_api_keeps_patterns_courses_and_parts_consistent(user_as):
    term, api = make_clock_term(), Api(user_as("office"))
    make_clock_draft(term)
    calculus = api.results("terms/clock/timetables/latest/sessions/")[0]
    assert (calculus["day"], calculus["days"], calculus["end"]) == ("Mon", ["Mon", "Wed", "Fri"], "09:55")
    row = {"code": "TR75", "days": ["Tue", "Thu"], "starts": ["2:00 PM", "09:30"], "minutes": 75}
    assert api.put("terms/clock/patterns/", [row]).status_code == 409
    assert api.put("terms/clock/patterns/?code=TR75", [row]).json()[0]["starts"] == ["09:30", "14:00"]
    assert api.patch(f"terms/clock/patterns/{term.patterns.first().pk}/", {"code": "Thrice"}).status_code == 200
    assert term.courses.get(code="CALC").sessions == "Thrice or TR75"
    assert "no pattern mwf50" in api.put("terms/clock/courses/", [{"code": "NEW", "sessions": "MWF50"}]).text.lower()
    for address, body in (
        ("H1/", {"capacity": 5, "parts": ["HALL"]}),
        ("", [{"code": "H1", "capacity": 5, "parts": ["HALL"]}]),
    ):
        assert "part of itself" in api.put(f"institutions/main/rooms/{address}", body).text


def test_the_papers_method_is_refused_in_words():
    with pytest.raises(Refused, match="periods only"):
        solve(make_clock_term(), method="paper")


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_timetable_file_is_read_back(tmp_path, extension):
    term = imported(tmp_path).term
    draft, path = solve(term).timetable, tmp_path / f"timetable.{extension}"
    path.write_bytes(export_timetable(draft, extension))
    data = load_term(term)
    assert read_layout(import_timetable(term, path, user=None).timetable, data) == read_layout(draft, data)


def test_files_have_the_real_days_and_times():
    draft = make_clock_draft(make_clock_term())
    rows = list(csv.reader(io.StringIO(export_timetable(draft, "csv").decode())))
    assert rows[2][:6] == ["CHEM", "1", "Tue;Thu", "09:30", "10:45", "B"]
    book = load_workbook(io.BytesIO(export_timetable(draft, "xlsx")))
    assert book["H1"]["C5"].value.startswith("History")
    week = book["Y1"]
    texts = [cell for row in week.iter_rows(values_only=True) for cell in row if cell]
    assert sum(text.startswith("Calculus\n09:05–09:55") for text in texts) == 3
    with pytest.raises(Refused, match="goes by the clock"):
        export_timetable(draft, "sol")


def test_a_timetable_file_as_a_registrar_writes_it(tmp_path):
    term, path = make_clock_term(), tmp_path / "placed.csv"
    text = (
        "course,session,days,start,room\nCALC,1,MWF,9:05 AM,A\nCHEM,1,TTh,930,B\nCHEM,2,W,6:30,B\nHIST,1,TR,11,HALL\n"
    )
    path.write_text(text)
    draft = import_timetable(term, path, user=None).timetable
    assert read_layout(draft, load_term(term)).placements == clock_placements(term)
    path.write_text(text.replace("9:05", "9:00"))
    with pytest.raises(Refused, match="it may take MWF 09:05-09:55"):
        import_timetable(term, path, user=None)


@pytest.mark.parametrize(("walk", "complete"), [(10, True), (11, False)])
def test_a_courses_minutes_leave_time_to_walk(tmp_path, walk, complete):
    sheets = {
        "term": FALL["term"],
        "periods": "start,end\n13:00,14:00\n14:00,15:00\n",
        "rooms": "code,building,capacity\nQUAY,Harbour,30\nTOP,Hill,30\n",
        "courses": "code,curricula,sessions,minutes\nBOATS,Y1,1,50\nSTARS,Y1,1,50\n",
        "rules": "rule,kind,weight\ntravel_time,curriculum,hard\n",
        "travel": f"from,to,minutes\nHarbour,Hill,{walk}\n",
    }
    term, path = import_term(save(tmp_path / "walk", sheets), user=None).term, tmp_path / "placed.csv"
    path.write_text("course,session,day,start,room\nBOATS,1,Tue,13:00,QUAY\nSTARS,1,Tue,14:00,TOP\n")
    assert import_timetable(term, path, user=None).timetable.complete == complete


def test_a_new_term_starts_from_the_usual_patterns_which_are_edited_on_a_week(page_as):
    page = page_as("office")
    page.goto(url("term_add"))
    page.fill("#id_code", "fall")
    page.fill("#id_starts_on", "2037-09-07")
    page.fill("#id_ends_on", "2037-12-18")
    page.get_by_text("Classes that do not keep to periods").click()
    page.check("#id_usual_patterns")
    page.click("[name=_save]")
    page.get_by_role("link", name="Patterns", exact=True).first.click()
    term = Term.objects.get()
    assert not term.periods.exists()
    assert term.rules.get(rule="max_periods_per_day", kind="teacher").value == "6h"

    page.locator(".tt-pattern-block", has_text="MW75").first.click()
    page.locator("[data-start='17:00']").first.click()
    friday = page.locator("[data-day=Fri]")
    friday.click(position={"x": 20, "y": 65})  # a little after 09:30
    friday.locator("[data-start='09:30']").wait_for()
    page.click("[name=_save]")
    page.locator(".messagelist").wait_for()
    row = term.patterns.get(code="MW75")
    assert (row.days, row.starts) == ("Mon;Wed;Fri", "09:30;14:00;15:30")

    page.goto(url("course_add", term=term.pk))
    for code in ("MWF50", "TR75"):
        page.get_by_role("button", name=code, exact=True).click()
    assert page.input_value("#id_sessions") == "MWF50 or TR75"
    page.locator(".tt-meaning", has_text="or TR75 (Tue, Thu").wait_for()
