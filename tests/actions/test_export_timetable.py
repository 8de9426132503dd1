import csv
import io

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from solver import Placement, SessionKey
from tests.factories import PLACEMENTS, make_draft, make_term
from timetabling.actions.export_timetable import export_timetable
from timetabling.common.errors import Refused

pytestmark = pytest.mark.django_db


@pytest.fixture
def term():
    return make_term()


def csv_rows(timetable, owner=None):
    return list(csv.reader(io.StringIO(export_timetable(timetable, "csv", owner).decode("utf-8-sig"))))


def spreadsheet(timetable, owner=None):
    return openpyxl.load_workbook(io.BytesIO(export_timetable(timetable, "xlsx", owner)))


def test_csv_has_a_row_for_each_session_and_no_day_for_an_unplaced_one(term):
    placements = {key: place for key, place in PLACEMENTS.items() if key != ("MATH", 2)}
    assert [",".join(row) for row in csv_rows(make_draft(term, placements, pinned={SessionKey("PHYS", 1)}))] == [
        "course,session,day,start,end,room,weeks,name,teachers,curricula,pinned",
        "LAB,1,Thu,13:00,15:00,B,odd,Physics lab,BOB,Y1a,",
        "MATH,1,Mon,08:00,10:00,A,,Mathematics,ADA,Y1,",
        "MATH,2,,,,,,Mathematics,,,",
        "PHYS,1,Tue,08:00,11:00,B,,Physics,BOB,Y1,yes",
    ]


@pytest.mark.parametrize(
    ("owner", "courses"),
    [
        (("curriculum", "Y1b"), {"MATH", "PHYS"}),
        (("curriculum", "Y1"), {"MATH", "PHYS", "LAB"}),
        (("teacher", "ada"), {"MATH"}),
        (("room", "B"), {"PHYS", "LAB"}),
    ],
)
def test_the_list_and_the_grid_can_be_narrowed(term, owner, courses):
    draft = make_draft(term)
    assert {row[0] for row in csv_rows(draft, owner)[1:]} == courses
    assert [name.lower() for name in spreadsheet(draft, owner).sheetnames] == ["timetable", owner[1].lower()]


def test_an_unknown_code_is_refused_with_a_hint(term):
    with pytest.raises(Refused, match=r"no teacher “ADAA”\. Did you mean ADA\?"):
        export_timetable(make_draft(term), "csv", ("teacher", "ADAA"))


def test_a_spreadsheet_has_a_one_page_grid_for_each_curriculum_teacher_and_room(term):
    book = spreadsheet(make_draft(term))
    assert book.sheetnames == ["timetable", "Contents", "Y1", "Y1a", "Y1b", "ADA", "BOB", "A", "B"]
    assert book["Contents"]["B5"].hyperlink.location == "ADA!A1"
    bob = book["BOB"]
    assert (bob["A1"].value, bob["C4"].value, bob["A5"].value) == ("Bob Hooke (BOB)", "Tuesday", "08:00–09:00")
    assert (bob["C5"].value, bob["E10"].value) == ("Physics\nB\nY1", "Physics lab\nB\nY1a\nodd weeks")
    assert {str(cells) for cells in bob.merged_cells.ranges} == {"C5:C7", "E10:E11"}
    assert bob.sheet_properties.pageSetUpPr.fitToPage and bob.page_setup.orientation == "landscape"


def test_parallel_sessions_stand_side_by_side(term):
    term.courses.create(code="ART", sessions="1", needs_room=False).curricula.add(term.curricula.get(code="Y1b"))
    placements = PLACEMENTS | {SessionKey("ART", 1): Placement(3, 5), SessionKey("MATH", 2): Placement(3, 0, "A")}
    year = spreadsheet(make_draft(term, placements))["Y1"]
    assert (year["E10"].value.split("\n")[0], year["F11"].value) == ("Physics lab", "ART\nY1b")
    assert {"E4:F4", "E5:F6", "E10:E11"} <= {str(cells) for cells in year.merged_cells.ranges}


def test_any_code_gets_a_sheet_of_its_own(term):
    year = term.curricula.get(code="Y1")
    for code in ("a/b", "a:b", "History", "Timetable", "'q'", "x" * 40, "x" * 41, "ada"):
        year.subgroups.add(term.curricula.create(code=code))
    names = spreadsheet(make_draft(term)).sheetnames
    assert len({name.lower() for name in names}) == 17
    assert max(map(len, names)) == 31


@pytest.mark.parametrize("name", ["=1+1", "@home", "<r>x</r>", "https://example.org", "007"])
def test_names_stay_text(term, name):
    term.courses.filter(code="LAB").update(name=name)
    term.curricula.filter(code="Y1").update(name=name)
    draft = make_draft(term)
    book = spreadsheet(draft)
    for cell in (book["timetable"]["H2"], book["Contents"]["C2"]):
        assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)
    assert csv_rows(draft)[1][7] == (f"'{name}" if name[0] in "=@" else name)


def test_csv_is_marked_as_unicode_only_where_excel_needs_it(term):
    draft = make_draft(term)
    assert export_timetable(draft, "csv").startswith(b"course,")
    term.courses.filter(code="LAB").update(name="آزمایشگاه")
    assert export_timetable(draft, "csv").startswith(b"\xef\xbb\xbfcourse,")


def test_sol_counts_days_and_periods_from_0(term):
    assert export_timetable(make_draft(term), "sol", ("room", "A")) == b"MATH A 0 0\nMATH A 2 0\n"


def test_the_command_writes_the_chosen_timetable(term, tmp_path):
    first = make_draft(term)
    make_draft(term, {})
    call_command(
        "export_timetable", "autumn", output=tmp_path / "a.ICS", timetable=first.pk, teacher="ADA", verbosity=0
    )
    calendar = (tmp_path / "a.ICS").read_text()
    assert "Mathematics" in calendar and "Physics" not in calendar


@pytest.mark.parametrize(
    ("name", "cause"), [("a.pdf", r"\.csv, \.xlsx"), ("a.sol", "fortnightly"), ("nowhere/a.csv", "cannot be written")]
)
def test_the_command_writes_nothing_if_refused(term, tmp_path, name, cause):
    make_draft(term)
    with pytest.raises(CommandError, match=cause):
        call_command("export_timetable", "autumn", output=tmp_path / name)
    assert list(tmp_path.iterdir()) == []
