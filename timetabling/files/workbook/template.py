"""A workbook to fill in: notes, and a small example that imports and solves as it stands."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby

from django.utils import timezone
from django.utils.translation import gettext as _

from solver.rules import RULES
from timetabling.explain import rule_sentence
from timetabling.files.workbook.writing import Cells, xlsx_bytes
from timetabling.models.term import DEFAULT_RULES, default_time_zone
from timetabling.store.sheets import HARD, SHEETS, UNAVAILABLE, importable_columns


def template_bytes() -> bytes:
    return xlsx_bytes(_padded(_example()), _notes(), importable_columns)


def _example() -> Cells:
    today = timezone.localdate()
    monday = today + timedelta(days=7 - today.weekday())
    first, last, holiday = (str(monday + timedelta(days=days)) for days in (0, 14 * 7 - 3, 6 * 7))
    return {
        "term": [["example", _("Example term"), first, last, default_time_zone(), "Mon;Tue;Wed;Thu;Fri", ""]],
        "periods": [
            [f"{hour:02}:00", f"{hour + 1:02}:00", "yes" if hour == 11 else ""] for hour in (8, 9, 10, 11, 13, 14, 15)
        ],
        "holidays": [[holiday, "", _("Founders' day")]],
        "rooms": [
            ["HALL", _("Lecture hall"), "A", "80", ""],
            ["101", "", "A", "40", ""],
            ["LAB-1", _("Physics laboratory"), "B", "30", "labs"],
        ],
        "teachers": [["T1", "Mina Rahimi", "rahimi@example.edu"], ["T2", "Jon Berg", ""]],
        "curricula": [
            ["Y1", _("First year"), "", ""],
            ["Y1A", _("First year, group A"), "28", "Y1"],
            ["Y1B", _("First year, group B"), "26", "Y1"],
        ],
        "courses": [
            ["MATH1", _("Calculus"), "T1", "Y1", "", "2+2", ""],
            ["PHYS1", _("Mechanics"), "T1;T2", "Y1", "", "2+1 odd", "HALL"],
            ["LAB1A", _("Laboratory, group A"), "T2", "Y1A", "", "3 alternate", "labs"],
            ["LAB1B", _("Laboratory, group B"), "T2", "Y1B", "", "3 alternate", "labs"],
        ],
        "times": [["teacher", "T1", "Fri", "", "", UNAVAILABLE], ["all", "", "", "15:00", "16:00", "5"]],
        "rules": [[rule["rule"], rule["kind"], "", rule["value"], HARD] for rule in DEFAULT_RULES],
    }


def _notes() -> list[list[str]]:
    return [
        [_("How to fill this in")],
        [_("Example"), _("Each sheet holds a small example. Replace it with your own term, but keep the two rules.")],
        [_("Required"), _("The sheets term, periods, rooms and courses, and each column with a bold header.")],
        [_("Codes"), _("A code names a record in other sheets and in later imports. An empty name is the code.")],
        [_("Lists"), _("Separate the items in a cell with semicolons: T1;T2.")],
        [_("Dates and times"), _("Write 2027-04-03 or, in the Jalali calendar, 1406/01/14; and 08:00 or 14:30.")],
        [
            _("Importing again"),
            _("Each sheet in the file replaces the term's rows of that kind. You see the changes first."),
        ],
        *_column_notes(),
        [_("The rules to choose from")],
        *([name, rule_sentence(name)] for name in RULES),
    ]


def _column_notes() -> Iterator[list[str]]:
    for name, sheet in SHEETS.items():
        explained = [column for column in importable_columns(sheet) if column.note]
        if explained:
            yield [name]
        for note, columns in groupby(explained, key=lambda column: str(column.note)):
            yield [", ".join(column.name for column in columns), note]


def _padded(cells: Cells) -> Cells:
    """The example may leave out a sheet, or the columns at the end of one."""
    return {
        name: [row + [""] * (len(importable_columns(sheet)) - len(row)) for row in cells.get(name, [])]
        for name, sheet in SHEETS.items()
    }
