"""Notes on what is well-formed but may not be what was meant."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise

from django.utils.translation import gettext as _

from timetabling.actions.import_term.own_rows import KeptRecord
from timetabling.actions.import_term.target import Target
from timetabling.common.notation import parse_choices, periods_overlapping, split_list
from timetabling.common.swaps import effective_swaps
from timetabling.common.teaching_weeks import numbered_weeks
from timetabling.explain.week_warnings import describe_lacking, describe_renumbering, named_weeks
from timetabling.files.workbook.remarks import Remarks
from timetabling.files.workbook.sheets import Workbook
from timetabling.meetings.joined_rooms import clashes_from_new_parts
from timetabling.store.sheets import SHEETS
from timetabling.validation.clock import NIGHT_ENDS
from timetabling.validation.records import Record
from timetabling.validation.scope import TermScope

_ALTERED_CODE = re.compile(r"[0-9]+\.0|[0-9][.,][0-9]+E\+[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2}")


def pass_on_notes(book: Workbook, remarks: Remarks) -> None:
    """What the checks have guessed in single records. Rows with the same guess share a note."""
    for name, records in book.sheets.items():
        lines = defaultdict(list)
        for record in records:
            for note in record.notes:
                lines[note].append(record.line)
        for (field, text), rows in lines.items():
            remarks.note_rows(text, book.labels.get(name, name), rows, SHEETS[name].column_of(field))


def advise(book: Workbook, target: Target, scope: TermScope, remarks: Remarks) -> None:
    def note(sheet: str, column: str, records: Iterable[Record], text: str) -> None:
        if lines := [record.line for record in records if record.line]:
            remarks.note_rows(text, book.labels[sheet], lines, column)

    sheets = target.stored | book.sheets
    term, periods = sheets["term"][0], scope.periods or ()
    if not (book.ignores_seats or any(rule["rule"] == "room_capacity" for rule in sheets["rules"])):
        remarks.note(_("the term has no room_capacity rule, so a course may get a room that is too small"))
    unsorted = []
    for earlier, later in pairwise(sheets["periods"]):
        if later["start"] < earlier["start"]:
            unsorted.append(later)
    text = _("earlier than the row above, so sorted before it; an afternoon needs PM or 14:00")
    note("periods", "start", unsorted, text)
    at_night = (period for period in sheets["periods"] if period["start"] < NIGHT_ENDS)
    note("periods", "start", at_night, _("this period is at night; for the afternoon, write 14:00 or 2:00 PM"))
    outside = []
    for holiday in sheets["holidays"]:
        if holiday["ends_on"] < term["starts_on"] or holiday["starts_on"] > term["ends_on"]:
            outside.append(holiday)
    note("holidays", "from", outside, _("this holiday lies outside the term, so it has no effect"))
    _advise_on_swaps(sheets, remarks)
    windows = {(time["start"], time["end"]) for time in sheets["times"]}
    empty = {window for window in windows if not periods_overlapping(periods, *window)}
    if any(any(parse_choices(course["sessions"])) for course in sheets["courses"] if course["sessions"]):
        empty.clear()  # a session that goes by the clock need not touch a period
    idle = (time for time in sheets["times"] if (time["start"], time["end"]) in empty)
    note("times", "from", idle, _("these hours cover no period, so the row has no effect"))
    if not sheets["periods"]:
        in_periods = [
            course for course in sheets["courses"] if course["sessions"] and () in parse_choices(course["sessions"])
        ]
        if "courses" in book.labels:
            note("courses", "sessions", in_periods, _("the term has no periods, so a length counts half hours"))
    _advise_on_weeks(book, target, remarks)
    _advise_on_parts(book, target, remarks)
    for name, records in book.sheets.items():
        if SHEETS[name].key == "code":
            altered = (record for record in records if _ALTERED_CODE.fullmatch(record["code"]))
            note(name, "code", altered, _("kept this code as written, but a spreadsheet may have altered it"))


def _advise_on_swaps(sheets: Mapping[str, list[Record]], remarks: Remarks) -> None:
    """Those that the term keeps, where the file changes its dates or days."""
    term, swaps = sheets["term"][0], {swap["date"]: swap["follows"] for swap in sheets["swaps"]}
    effective = dict(effective_swaps(swaps.items(), term["starts_on"], term["ends_on"], split_list(term["days"])))
    for day in sorted(swaps.keys() - effective.keys()):
        remarks.note(_("the swap of %(date)s has no effect with these dates and days") % {"date": day}, "swaps")


def _advise_on_parts(book: Workbook, target: Target, remarks: Remarks) -> None:
    known = target.known["rooms"]
    before, after = {}, {}
    for room in book.sheets.get("rooms", []):
        code = room["code"]
        before[code] = sorted(known[code]["parts"]) if code in known else []
        after[code] = sorted(room["parts"])
    if known:  # a new institution has published nothing
        for text in clashes_from_new_parts(target.institution.pk, before, after):
            remarks.note(text, book.labels["rooms"])


def _advise_on_weeks(book: Workbook, target: Target, remarks: Remarks) -> None:
    sheets = target.stored | book.sheets
    weeks, names_weeks = _weeks_of(sheets), False
    for name in ("patterns", "courses", "times"):
        lacking = defaultdict(list)
        for record in sheets[name]:
            if named := named_weeks(record["weeks"], record.get("sessions") or ""):
                names_weeks = True
                if not isinstance(record, KeptRecord):
                    lacking[describe_lacking(named, len(weeks))].append(record.line)
        lacking.pop("", None)
        for text, lines in lacking.items():
            if name in book.labels:
                remarks.note_rows(text, book.labels[name], lines, "weeks")
            else:
                remarks.note(text, name)
    if names_weeks and target.term and (renumbering := describe_renumbering(_weeks_of(target.stored), weeks)):
        remarks.note(renumbering)


def _weeks_of(sheets: Mapping[str, list[Record]]) -> dict[date, int]:
    term = sheets["term"][0]
    holidays = [(holiday["starts_on"], holiday["ends_on"]) for holiday in sheets["holidays"]]
    return numbered_weeks(term["starts_on"], term["ends_on"], split_list(term["days"]), holidays)
