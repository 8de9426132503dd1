"""The sheets `students` and `enrolments`, and the courses' `requires`."""

from django.utils.translation import gettext as _

from timetabling.actions.import_term.target import Target
from timetabling.activity.forgetting import STUDENT_COLUMNS
from timetabling.files.workbook.remarks import Remarks
from timetabling.files.workbook.sheets import Workbook
from timetabling.models.term import STUDENT_CLASHES
from timetabling.validation.enrolments import check_enrolment, check_logins_differ, circular_requirements, known_student
from timetabling.validation.placeholders import HIDDEN
from timetabling.validation.records import Record
from timetabling.validation.scope import TermScope
from timetabling.validation.text import Codes, fold


def ignore_students(book: Workbook, remarks: Remarks) -> None:
    """In a department's workbook. Its download lists only some of them, and they are the central office's."""
    if book.sheets.pop("students", None):
        remarks.note(_("ignored, as the central office keeps the list of students"), book.labels["students"])
    book.labels.pop("students", None)
    _take_out_hidden_row(book, "enrolments", "student")


def keep_hidden_rows(book: Workbook, target: Target, remarks: Remarks) -> None:
    """A department's download has a row that stands for all that it leaves out, and those stay."""
    if _take_out_hidden_row(book, "students", "code"):
        listed = Codes((row["code"] for row in book.sheets["students"] if row.get("code")), "")
        book.sheets["students"] += [Record({"code": code}) for code in target.known["students"] if not listed.get(code)]
    if _take_out_hidden_row(book, "enrolments", "student"):
        book.sheets["enrolments"] += [Record(dict(stored.values)) for stored in target.stored["enrolments"]]
        text = _("this sheet hides some enrolments, so it only adds; to remove any, import a whole list")
        remarks.note(text, book.labels["enrolments"])


def _take_out_hidden_row(book: Workbook, sheet: str, column: str) -> bool:
    rows = book.sheets.get(sheet, [])
    shown = [row for row in rows if row.get(column) != HIDDEN]
    if len(shown) == len(rows):
        return False
    book.sheets[sheet] = shown
    return True


def refuse_lost_zeros(book: Workbook, target: Target, remarks: Remarks) -> None:
    """A spreadsheet makes 7 of 007. The import would withdraw that student, or erase them for good, and add another."""
    sheet = "students" if book.sheets.get("students") else "enrolments"
    rows, column = book.sheets.get(sheet, []), STUDENT_COLUMNS[sheet]
    stored, given = target.known["students"], {row.get(column) for row in rows}
    padded = {code.lstrip("0"): code for code in stored if code.startswith("0") and code not in given}
    for row in rows:
        code = row.get(column) or ""
        if code not in stored and (former := padded.pop(code.removesuffix(".0"), None)):
            text = _(
                "%(code)s looks like the student %(former)s, whose zeros a spreadsheet has dropped; "
                "format the column as text and restore them, or else rename the student first"
            )
            remarks.error(text % {"code": code, "former": former}, book.labels.get(sheet, sheet), row.line, column)


def add_enrolled_students(book: Workbook, target: Target, remarks: Remarks) -> None:
    """Without a list of students, each new code among the enrolments makes one."""
    if book.sheets.get("students") or "students" in book.unreadable or not book.sheets.get("enrolments"):
        return
    book.sheets.pop("students", None)  # a template's empty sheet removes nobody
    stored = Codes(target.known["students"], "")
    new: dict[str, Record] = {}
    for enrolment in book.sheets["enrolments"]:
        code = enrolment.get("student")
        if code and not known_student(code, stored):
            new.setdefault(fold(code), Record({"code": code}, enrolment.line))
    if new:
        book.sheets["students"] = [*(Record({"code": code}) for code in stored.codes), *new.values()]
        book.labels["students"] = book.labels["enrolments"]
        text = _("the file has no students sheet, so each new code in this column makes one: %(count)s in all")
        remarks.note(text % {"count": len(new)}, book.labels["enrolments"], column="student")


def check_students(book: Workbook, target: Target, scope: TermScope, remarks: Remarks) -> None:
    check_logins_differ(book.sheets.get("students", ()))
    _check_requirements(book.sheets.get("courses", []), scope)
    if "curricula" in book.labels and "students" not in book.sheets:
        used: set[str] = set()
        for student in target.stored["students"]:
            used.update(student["curricula"])
        for code in sorted(used):
            if code not in scope.codes["curriculum"]:
                text = _("students are still in %(code)s; keep it, or change their curricula")
                remarks.error(text % {"code": code}, book.labels["curricula"])
    if "enrolments" in book.sheets:
        _check_enrolments(book, scope, remarks)


def _check_requirements(courses: list[Record], scope: TermScope) -> None:
    by_code = {}
    for course in courses:
        if course.get("requires"):
            course.convert("requires", scope.codes["course"].find)
        if course.get("requires") and course.get("code"):
            by_code[course["code"]] = course
    for code, message in circular_requirements({code: course["requires"] for code, course in by_code.items()}):
        by_code[code].fail("requires", message)


def _check_enrolments(book: Workbook, scope: TermScope, remarks: Remarks) -> None:
    kept, seen, repeated = [], set(), []
    for row in book.sheets["enrolments"]:
        check_enrolment(row, scope)
        cells = row.get("student"), row.get("module"), row.get("course")
        if cells in seen and not row.errors:
            if row.line:  # otherwise it is a stored one that the file hides
                repeated.append(row.line)
        else:
            kept.append(row)
            seen.add(cells)
    book.sheets["enrolments"] = kept
    if repeated:
        remarks.note_rows(_("this enrolment stands twice, and counts once"), book.labels["enrolments"], repeated, "")


def keep_clash_rule(book: Workbook, target: Target, remarks: Remarks) -> None:
    """The term got it with its first enrolments, so the same file must not take it away the next night."""
    name = STUDENT_CLASHES["rule"]
    if not book.sheets.get("enrolments") or "rules" not in book.sheets:
        return
    if any(rule["rule"] == name for rule in book.sheets["rules"]):
        return
    if stored := [rule for rule in target.stored["rules"] if rule["rule"] == name]:
        book.sheets["rules"] += [Record(dict(rule.values)) for rule in stored]
        text = _("the term keeps its rule %(rule)s; to do without, list it with the weight 0")
        remarks.note(text % {"rule": name}, book.labels.get("rules", "rules"))
