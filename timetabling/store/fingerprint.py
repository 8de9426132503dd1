"""A hash of all that a timetable depends on. A draft stores it, and is outdated when its term's is another.

The text that is hashed is therefore a stored format: alter one character, and every draft reads as outdated.
"""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import date, time
from typing import Any

# Neither these nor the columns of their rows ever change. A new column or sheet is a part of its own.
RELEASED_PARTS = (
    "days",
    "periods",
    "rooms",
    "room_sets",
    "curricula",
    "parents",
    "courses",
    "course_teachers",
    "course_curricula",
    "course_rooms",
    "times",
    "rules",
)


def fingerprint(parts: Mapping[str, Sequence[Any]], calendar: tuple[Any, ...]) -> str:
    """`parts` holds rows by name. A later part is left out while it has none, so older terms keep their value."""
    texts = {name: [_text(row) for row in rows] for name, rows in parts.items()}
    texts["periods"] = [_period(*period) for period in parts["periods"]]
    texts["times"].sort()
    later = sorted(name for name, rows in parts.items() if rows and name not in RELEASED_PARTS)
    listed = ", ".join(f"{name}={_tuple(texts[name])}" for name in (*RELEASED_PARTS, *later))
    return _hash(_text((_hash(f"_Sheets({listed})"), calendar)))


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
