"""Students and enrolments in workbooks."""

import pytest

from tests.students.electives import art_of, make_electives
from timetabling.actions.export_term import export_term
from timetabling.actions.import_term import import_term
from timetabling.actions.remove import remove
from timetabling.actions.rename import rename
from timetabling.actions.rename.module import rename_module
from timetabling.activity.actions import undo_entry
from timetabling.common.errors import Refused
from timetabling.store.term_data import load_term


def import_sheets(folder, allow_removals=False, **sheets):
    for name, text in sheets.items():
        (folder / f"{name}.csv").write_text(text.replace("|", "\n"))
    return import_term(folder, code="autumn", allow_removals=allow_removals, user=None)


def test_first_enrolments_make_their_students_and_the_rule_and_the_same_file_changes_nothing(db, tmp_path):
    term = make_electives()
    for rows in (term.enrolments, term.students, term.rules.filter(rule="student_clashes")):
        rows.all().delete()
    sheets = {
        "enrolments": "student,module,course|007,art,|007,ART,|008,,math",
        "rules": "rule,kind,weight|room_capacity,course,hard",
    }
    import_sheets(tmp_path, **sheets)
    students = load_term(term).problem.students
    assert [(one.code, one.modules, one.courses) for one in students] == [("007", ("ART",), ()), ("008", (), ("MATH",))]
    assert term.rules.get(rule="student_clashes").weight == 1
    assert import_sheets(tmp_path, **sheets).changes == []


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"enrolments": "student,module,course|S1,ART,ART1"}, "not both"),
        ({"enrolments": "student,module,course|S1,,"}, "give a module or a course"),
        ({"enrolments": "student,module|S1,MATH"}, "write it under course"),
        ({"enrolments": "student,module|S9,ART", "students": "code|S1"}, "no student S9"),
        ({"students": "code,login|S1,x|S2,x"}, "another student has this login"),
        ({"courses": "code,sessions,requires|A,1,B|B,1,A"}, "would require itself"),
        ({"courses": "code,sessions,requires|A,1,C"}, "no course C"),
    ],
)
def test_mistakes_are_named(db, tmp_path, sheets, message):
    make_electives()
    with pytest.raises(Refused) as refusal:
        import_sheets(tmp_path, **sheets)
    assert message in " ".join(map(str, refusal.value.details))


def test_an_export_imports_as_the_same_term(term, tmp_path):
    export_term(term, tmp_path)
    assert "Sam Ash" in (tmp_path / "students.csv").read_text("utf-8-sig")
    assert import_term(tmp_path, user=None).changes == []


def test_an_import_seats_and_unseats_and_its_undo_does_too(term, tmp_path):
    import_sheets(tmp_path, enrolments="student,module|S1,ART|S3,ART")
    assert [art_of(code) for code in ("S1", "S2", "S3")] == [["ART", "ART2"], [], ["ART", "ART3"]]
    undo_entry(term.activities.first(), user=None)
    assert [art_of(code) for code in ("S1", "S2", "S3")] == [["ART", "ART2"], ["ART", "ART3"], []]
    assert term.timetables.count() == 1


def test_seats_and_enrolments_follow_new_codes(term):
    term.courses.filter(code="ART2").update(requires="ART")
    rename(term.students.get(code="S1"), "S10", user=None)
    rename_module(term, "ART", "ARTS", "Arts", user=None)
    assert art_of("S10") == ["ARTS", "ARTS2"]
    assert term.enrolments.get(student="S10").module == "ARTS"
    assert term.courses.get(code="ARTS2").requires == "ARTS"
    with pytest.raises(Refused, match="is required by"):
        remove(term.courses.get(code="ARTS"), user=None)


@pytest.mark.parametrize("sheets", [{"students": "code|S1|S2|7"}, {"enrolments": "student,module|S1,ART|7,ART"}])
def test_a_code_that_has_lost_its_zeros_replaces_no_student(db, tmp_path, sheets):
    term = make_electives()
    term.students.create(code="007")
    with pytest.raises(Refused, match="7 looks like the student 007"):
        import_sheets(tmp_path, **sheets)
    import_sheets(tmp_path, students="code|S1|S2|7|007")
    assert term.students.filter(code__endswith="7").count() == 2


def test_but_the_zeros_can_be_dropped_on_purpose(db, tmp_path):
    student = make_electives().students.create(code="007")
    import_sheets(tmp_path, students="code,was|S1,|S2,|7,007")
    student.refresh_from_db()
    assert student.code == "7"
