"""A term's records, described once.

Loading, the fingerprint, copying, importing, exporting, the template, the ready-made groups, the API's
fields and the admin's forms all follow this table. A sheet comes after those that it refers to.
A column's type, length and help text stand on the model's field, and are not repeated here.
"""

from collections.abc import Callable

from django.db.models import Model
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from timetabling.models import (
    Course,
    Curriculum,
    Enrolment,
    Holiday,
    Pattern,
    Period,
    Room,
    Rule,
    Student,
    Swap,
    Teacher,
    Term,
    TimePreference,
    TravelTime,
)
from timetabling.store.sheet_types import Column, SheetType
from timetabling.validation import records as checks
from timetabling.validation.enrolments import check_student
from timetabling.validation.patterns import check_pattern
from timetabling.validation.swaps import check_swap
from timetabling.validation.text import keyword, short, tidy
from timetabling.validation.values import read_minutes, read_number

HARD, UNAVAILABLE = "hard", "unavailable"


def _number_or(word: str) -> Callable[[str], int | None]:
    def read(text: str) -> int | None:
        if keyword(text) == word:
            return None
        if not any(map(str.isdigit, tidy(text))):
            raise ValueError(
                _("“%(text)s” is neither %(word)s nor a whole number") % {"text": short(text), "word": word}
            )
        return read_number(text)

    return read


_CODE = Column("code")
_NAME = Column("name", descriptive=True)
_DEPARTMENT = Column(
    "department",
    descriptive=True,
    note=_("The code of the department that looks after it; a new code makes one. Empty: the central office."),
)
WAS = Column("was", note=_("To change a code, write the new one under code and the former one here."))
REVISION = Column("revision")  # an export's, by which a later import tells others' changes from the file's

_TERM = (
    Column("code", descriptive=True),
    _NAME,
    Column("starts_on", also=("start", "starts", "start_date")),
    Column("ends_on", also=("end", "ends", "end_date")),
    Column("time_zone", note=_("Such as Asia/Tehran or Europe/Berlin.")),
    Column("days", required=True, note=_("The teaching days in the order of your week, such as Sat;Sun;Mon;Tue;Wed.")),
    Column(
        "institution", descriptive=True, note=_("Terms of one institution share its rooms and teachers. Empty is main.")
    ),
    Column("group_switching", descriptive=True),
)

_PERIODS = (Column("start", also=("from",)), Column("end", also=("to",)), Column("break_after", also=("break",)))

_PATTERNS = (
    Column("code", also=("pattern",)),
    Column("days", also=("day",), is_list=True, note=_("It meets on all of these: Mon;Wed;Fri, or MWF, or TR.")),
    Column("starts", also=("start",), is_list=True),
    Column("minutes", read=read_minutes),
    Column("weeks", also=("week",)),
    Column("penalty"),
)

_HOLIDAYS = (
    Column("from", stored_as="starts_on", also=("start", "date")),
    Column("to", stored_as="ends_on", also=("end",)),
    _NAME,
)

_ROOMS = (
    _CODE,
    _NAME,
    Column("building"),
    Column("capacity", also=("seats",)),
    Column("sets", also=("set",)),
    Column("reserved"),
    _DEPARTMENT,
    Column("parts", also=("part",)),
)

_TEACHERS = (_CODE, _NAME, Column("email", descriptive=True), _DEPARTMENT)

_CURRICULA = (
    Column("code", note=_("A curriculum is a group of students who attend the same courses.")),
    _NAME,
    Column("students"),
    Column("part_of"),
    Column("split"),
    Column("email", descriptive=True),
    _DEPARTMENT,
)

_SESSIONS = format_lazy(
    "{} {}",
    Course._meta.get_field("sessions").help_text,
    _("By the clock, a session is a pattern (MWF50), a choice (MWF50 or TR75) or an exact time (TR 11:00-12:15)."),
)
_COURSES = (
    _CODE,
    _NAME,
    Column("teachers", also=("teacher",)),
    Column("curricula", also=("curriculum", "curriculums")),
    Column("students"),
    Column("sessions", note=_SESSIONS, required=True, unless="meets_with"),
    Column(
        "rooms",
        spread_over=("needs_room", "any_room", "rooms", "room_sets"),
        also=("room",),
        note=_(
            "The rooms and sets that it may use. Empty is any room; none is no room at all. "
            "With none beside rooms, or any;none, it may go without one."
        ),
    ),
    Column("tags", also=("tag",), is_list=True),
    Column("needs"),
    Column("modules", also=("module",), descriptive=True, is_list=True),
    Column("minutes"),
    Column("note", descriptive=True),
    Column("link", descriptive=True),
    Column("weeks", also=("week",)),
    _DEPARTMENT,
    Column("meets_with"),
    Column("part"),
    Column("limit"),
    Column("requires"),
    Column("track"),
)

_STUDENTS = (
    _CODE,
    _NAME,
    Column("email", descriptive=True),
    Column("curricula", also=("curriculum", "curriculums")),
    Column("login", descriptive=True, also=("username",)),
)

_ENROLMENTS = (Column("student"), Column("module"), Column("course"))

_WHOSE_TIME = _(
    "Whose time it is: a teacher, curriculum, room or course, each course with a tag, each room in a building, or all. "
    "MATH1#2 is the second session of MATH1."
)
_TIMES = (
    Column("kind", note=_WHOSE_TIME),
    Column("code", note=_WHOSE_TIME),
    Column("day", stored_as="days", also=("days",)),
    Column("from", stored_as="start", also=("start",)),
    Column("to", stored_as="end", also=("end",)),
    Column(
        "penalty",
        required=True,
        read=_number_or(UNAVAILABLE),
        empty=UNAVAILABLE,
        note=_("Write unavailable, or a whole number that each period of teaching then costs."),
    ),
    Column("on", note=_("Write start if the row is only about when sessions begin.")),
    Column("weeks", also=("week",)),
)

_WHOSE_RULE = _(
    "With teacher, curriculum or course the rule holds for each of the codes (empty: every one). "
    "With sessions it holds for the listed courses together."
)
_RULES = (
    Column("rule"),
    Column("kind", note=_WHOSE_RULE),
    Column("codes", also=("code",), is_list=True, note=_WHOSE_RULE),
    Column("value"),
    Column(
        "weight",
        required=True,
        read=_number_or(HARD),
        empty=HARD,
        note=_("Write hard, or a whole number that each breach costs."),
    ),
    Column("tags", also=("tag",), is_list=True),
    Column("during", is_list=True),
)

_PLACE = _("A building or a room. A row for two rooms overrides that of their buildings.")
_TRAVEL = (
    Column("from", stored_as="from_building", note=_PLACE),
    Column("to", stored_as="to_building", note=_PLACE),
    Column("minutes"),
)

_SWAPS = (Column("date"), Column("follows", is_date=True, or_weekday=True))

SHEETS = {
    sheet.name: sheet
    for sheet in (
        SheetType("term", Term, _TERM, checks.check_term, required=True, key="code", also=("terms",)),
        SheetType("periods", Period, _PERIODS, checks.check_hours, key="start", also=("period",)),
        SheetType("patterns", Pattern, _PATTERNS, check_pattern, also=("pattern",)),
        SheetType("holidays", Holiday, _HOLIDAYS, checks.check_holiday, also=("holiday",), copied=False),
        SheetType("rooms", Room, _ROOMS, checks.check_room, required=True, key="code", also=("room",)),
        SheetType("teachers", Teacher, _TEACHERS, checks.check_teacher, key="code", also=("teacher",)),
        SheetType(
            "curricula", Curriculum, _CURRICULA, checks.check_curriculum, key="code", also=("curriculum", "curriculums")
        ),
        SheetType("courses", Course, _COURSES, checks.check_course, required=True, key="code", also=("course",)),
        SheetType("times", TimePreference, _TIMES, also=("time",)),
        SheetType("rules", Rule, _RULES, also=("rule",)),
        SheetType("travel", TravelTime, _TRAVEL, checks.check_travel),
        SheetType("swaps", Swap, _SWAPS, check_swap, key="date", also=("swap",), copied=False),
        SheetType("students", Student, _STUDENTS, check_student, key="code", also=("student",)),
        SheetType("enrolments", Enrolment, _ENROLMENTS, also=("enrolment", "enrollments", "enrollment")),
    )
}
SHARED_SHEETS = tuple(name for name, sheet in SHEETS.items() if sheet.shared)
SHEETS_BY_MODEL = {sheet.model: sheet for sheet in SHEETS.values()}


def importable_columns(sheet: SheetType) -> tuple[Column, ...]:
    """`was` is read, but neither stored with its record nor exported."""
    if sheet.kind:
        return (*sheet.columns, WAS)
    return sheet.columns


def readable_columns(sheet: SheetType) -> tuple[Column, ...]:
    if sheet.model is Term:
        return exported_columns(sheet)
    return importable_columns(sheet)


def exported_columns(sheet: SheetType) -> tuple[Column, ...]:
    if sheet.model is Term:
        return (*sheet.columns, REVISION)
    return sheet.columns


def sheet_of(model: type[Model]) -> SheetType:
    return SHEETS_BY_MODEL[model]


def fields_of(model: type[Model], *, without: tuple[str, ...] = ()) -> list[str]:
    """The fields that the model's sheet fills, for a form or a serializer."""
    return [name for name in sheet_of(model).fields if name not in without]
