"""Supplies what a workbook leaves out."""

from collections import Counter

from django.utils.translation import gettext as _

from timetabling.actions.import_term.target import Target
from timetabling.files.workbook.remarks import Remarks
from timetabling.files.workbook.sheets import SHARED_SHEETS, SHEETS, Workbook
from timetabling.models.term import default_time_zone
from timetabling.validation.records import Record
from timetabling.validation.text import fold, split_items


def add_named_records(book: Workbook, target: Target, remarks: Remarks) -> None:
    """Where neither the file nor the term has any teachers, or curricula, they are those that the courses name."""
    for name in ("teachers", "curricula"):
        if target.code and name not in book.labels and not target.stored[name]:
            named: dict[str, Record] = {}
            for course in book.sheets.get("courses", ()):
                for code in split_items(course.get(name) or ""):
                    named.setdefault(fold(code), Record({"code": code}, course.line))
            if named:
                book.sheets[name], book.labels[name] = list(named.values()), book.labels["courses"]
                text = _("the file has no %(sheet)s sheet, so each code in this column makes one: %(count)s in all")
                remarks.note(text % {"sheet": name, "count": len(named)}, book.labels["courses"], column=name)


def fill_missing_columns(name: str, record: Record, book: Workbook, target: Target) -> None:
    """A column that a sheet lacks is empty, but the term, a room and a teacher keep what they have in it."""
    kept = target.known[name].get(record.get("code")) if name in ("term", *SHARED_SHEETS) else None
    if name == "term":
        record.values = (book.new_term if kept is None else {}) | record.values
        record.values["time_zone"] = record.get("time_zone") or (kept["time_zone"] if kept else default_time_zone())
    failed = [field for field, _message in record.errors]
    for column in SHEETS[name].columns:
        if column.field not in record.values and column.field not in failed:
            if column.read or column.is_date:
                record.values[column.field] = kept[column.field] if kept else None
            else:
                record.values[column.field] = column.show(kept) if kept else ""
    if name == "periods":
        record.values["break_after"] = bool(record.get("break_after"))


def spell_buildings_alike(book: Workbook, remarks: Remarks) -> None:
    """Rules compare buildings, so `north` must not become a second `North`. The commoner spelling wins."""
    rooms = [room for room in book.sheets.get("rooms", ()) if room.get("building")]
    counts = Counter(room["building"] for room in rooms)
    usual = {fold(building): building for building, _count in reversed(counts.most_common())}
    for room in rooms:
        if (building := usual[fold(room["building"])]) != room["building"]:
            text = _("took “%(text)s” for “%(building)s”") % {"text": room["building"], "building": building}
            remarks.note(text, book.labels["rooms"], room.line, "building")
            room.values["building"] = building
