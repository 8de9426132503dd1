"""A hash of all that a timetable depends on. A draft stores it, and is outdated when its term's is another.

The text that is hashed is therefore a stored format: alter one character, and every draft reads as outdated.
"""

import hashlib
from collections.abc import Sequence
from datetime import date, time
from typing import Any

from timetabling.common.notation import split_list
from timetabling.store.rows import Row, TermRows
from timetabling.store.sheet_types import SheetType
from timetabling.store.sheets import SHEETS

# The fields of release 0.1.0. Never add to these: `_later_fields` finds the others by itself.
_VALUES = {
    "term": ("starts_on", "ends_on", "time_zone", "days"),
    "periods": ("start", "end", "break_after"),
    "holidays": ("starts_on", "ends_on"),
    "rooms": ("code", "capacity", "building"),
    "teachers": ("code",),
    "curricula": ("code", "students"),
    "courses": ("code", "sessions", "students", "needs_room"),
    "times": ("kind", "code", "days", "start", "end", "penalty"),
    "rules": ("rule", "kind", "codes", "value", "weight"),
}
_LINKS = {"rooms": ("sets",), "curricula": ("part_of",), "courses": ("teachers", "curricula", "rooms", "room_sets")}


def fingerprint(rows: TermRows) -> str:
    def values(sheet: str) -> list[str]:
        return [_text(_released(sheet, row)) for row in rows[sheet]]

    def links(sheet: str, field: str) -> list[str]:
        return [_text((row["code"], code)) for row in rows[sheet] for code in row[field]]

    (term,) = rows["term"]
    parts = {
        "days": [_text(day) for day in split_list(term["days"])],
        "periods": [_period(*_released("periods", row)) for row in rows["periods"]],
        "rooms": values("rooms"),
        "room_sets": links("rooms", "sets"),
        "curricula": values("curricula"),
        "parents": links("curricula", "part_of"),
        "courses": values("courses"),
        "course_teachers": links("courses", "teachers"),
        "course_curricula": links("courses", "curricula"),
        "course_rooms": links("courses", "rooms") + links("courses", "room_sets"),
        "times": sorted(values("times")),
        "rules": values("rules"),
    }
    for name in sorted(SHEETS):
        if later := _later_rows(SHEETS[name], rows[name]):
            parts[f"later_{name}"] = later
    listed = ", ".join(f"{name}={_tuple(texts)}" for name, texts in parts.items())
    holidays = [_released("holidays", row) for row in rows["holidays"]]
    calendar = (term["starts_on"], term["ends_on"], term["time_zone"], holidays)
    return _hash(_text((_hash(f"_Sheets({listed})"), calendar)))


def _released(sheet: str, row: Row) -> tuple[Any, ...]:
    return tuple(row[field] for field in _VALUES.get(sheet, ()))


def _later_rows(sheet: SheetType, rows: list[Row]) -> list[str]:
    """What is empty is left out, so that a term that uses nothing new keeps its fingerprint."""
    fields, texts = _later_fields(sheet), []
    for row in rows:
        if filled := [(field, row[field]) for field in fields if not _is_empty(row[field])]:
            texts.append(_text((_released(sheet.name, row), filled)))
    return sorted(texts)


def _later_fields(sheet: SheetType) -> list[str]:
    fields = {field for column in sheet.columns if not column.descriptive for field in column.model_fields}
    return sorted(fields.difference(_VALUES.get(sheet.name, ()), _LINKS.get(sheet.name, ())))


def _is_empty(value: object) -> bool:
    return value is None or value is False or value in ("", ())  # 0 is a value


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _period(start: time, end: time, break_after: bool) -> str:
    return f"Span(start={_text(start)}, end={_text(end)}, break_after={_text(break_after)})"


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return _tuple([_text(item) for item in value])
    if isinstance(value, list):
        return f"[{', '.join(_text(item) for item in value)}]"
    if value is None or type(value) in (bool, int, str, date, time):
        return repr(value)
    raise TypeError(f"A {type(value).__name__} has no fixed spelling in a fingerprint.")


def _tuple(items: Sequence[str]) -> str:
    if len(items) == 1:
        return f"({items[0]},)"
    return f"({', '.join(items)})"
