"""What each sheet holds, for reading, writing and the template alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from timetabling.common.notation import join_list
from timetabling.models import Course, Curriculum, Holiday, Period, Room, Rule, Teacher, Term, TimePreference
from timetabling.validation.records import NO_ROOM, Record
from timetabling.validation.text import keyword, short, tidy
from timetabling.validation.values import read_number, read_time, read_yes_no

HARD, UNAVAILABLE = "hard", "unavailable"


@dataclass(frozen=True)
class Column:
    name: str
    required: bool = False
    read: Callable[[str], Any] | None = None  # None leaves it as text for the checks; an empty cell is otherwise None
    is_date: bool = False
    stored_as: str = ""
    also: tuple[str, ...] = ()  # other headers for it
    empty: str = ""  # what stands for None

    @property
    def field(self) -> str:
        return self.stored_as or self.name

    def show(self, record: Record) -> str:
        """The record's cell in this column."""
        match value := record.get(self.field):
            case () if self.name == "rooms" and not record["needs_room"]:
                return NO_ROOM
            case tuple():
                return join_list(value)
            case bool():
                return "yes" if value else ""
            case time():
                return f"{value:%H:%M}"
            case date():
                return value.isoformat()
        return self.empty if value is None else str(value)


@dataclass(frozen=True)
class SheetType:
    name: str
    model: type[Model]
    columns: tuple[Column, ...]
    required: bool = False  # for a new term
    key: str = ""  # the field that tells a row again; without one, only an equal row is the same
    also: tuple[str, ...] = ()

    def column_of(self, field_name: str) -> str:
        return next((column.name for column in self.columns if column.field == field_name), field_name)


@dataclass
class Workbook:
    """Records by sheet. Once checked, a list of other records is a sorted tuple of their codes."""

    sheets: dict[str, list[Record]] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # each sheet as its file names it
    unreadable: set[str] = field(default_factory=set)
    new_term: dict[str, Any] = field(default_factory=dict)  # values that only a term not yet stored takes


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


_CODE, _NAME = Column("code", required=True), Column("name")
_STUDENTS = Column("students", read=read_number)

_TERM = (
    _CODE,
    _NAME,
    Column("starts_on", required=True, is_date=True, also=("start", "starts", "start_date")),
    Column("ends_on", required=True, is_date=True, also=("end", "ends", "end_date")),
    Column("time_zone"),
    Column("days", required=True),
    Column("institution"),
)
_PERIODS = (
    Column("start", required=True, read=read_time, also=("from",)),
    Column("end", required=True, read=read_time, also=("to",)),
    Column("break_after", read=read_yes_no, also=("break",)),
)
_HOLIDAYS = (
    Column("from", required=True, is_date=True, stored_as="starts_on", also=("start", "date")),
    Column("to", is_date=True, stored_as="ends_on", also=("end",)),
    _NAME,
)
_ROOMS = (
    _CODE,
    _NAME,
    Column("building"),
    Column("capacity", required=True, read=read_number, also=("seats",)),
    Column("sets", also=("set",)),
)
_COURSES = (
    _CODE,
    _NAME,
    Column("teachers", also=("teacher",)),
    Column("curricula", also=("curriculum", "curriculums")),
    _STUDENTS,
    Column("sessions", required=True),
    Column("rooms", also=("room",)),
)
_TIMES = (
    Column("kind", required=True),
    Column("code"),
    Column("day", stored_as="days", also=("days",)),
    Column("from", read=read_time, stored_as="start", also=("start",)),
    Column("to", read=read_time, stored_as="end", also=("end",)),
    Column("penalty", required=True, read=_number_or(UNAVAILABLE), empty=UNAVAILABLE),
)
_RULES = (
    Column("rule", required=True),
    Column("kind", required=True),
    Column("codes", also=("code",)),
    Column("value"),
    Column("weight", required=True, read=_number_or(HARD), empty=HARD),
)

SHEETS = {
    sheet.name: sheet
    for sheet in (
        SheetType("term", Term, _TERM, required=True, key="code", also=("terms",)),
        SheetType("periods", Period, _PERIODS, required=True, key="start", also=("period",)),
        SheetType("holidays", Holiday, _HOLIDAYS, also=("holiday",)),
        SheetType("rooms", Room, _ROOMS, required=True, key="code", also=("room",)),
        SheetType("teachers", Teacher, (_CODE, _NAME, Column("email")), key="code", also=("teacher",)),
        SheetType(
            "curricula",
            Curriculum,
            (_CODE, _NAME, _STUDENTS, Column("part_of")),
            key="code",
            also=("curriculum", "curriculums"),
        ),
        SheetType("courses", Course, _COURSES, required=True, key="code", also=("course",)),
        SheetType("times", TimePreference, _TIMES, also=("time",)),
        SheetType("rules", Rule, _RULES, also=("rule",)),
    )
}
SHARED_SHEETS = ("rooms", "teachers")  # their records belong to the institution
