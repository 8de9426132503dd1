"""One query that tells whether anything that a term's pages show has changed.

It reads the values themselves, not a counter or a time of last change, so no way of writing to the database can get
past it. It is plain SQL because every request makes it, and the ORM would take longer than the database does.
"""

import hashlib
from functools import cache
from typing import NamedTuple

from django.db import connection
from django.db.models import Model

from timetabling.models import Course, Curriculum, Holiday, MeetingChange, Publication, Room, Teacher, Term

_OF_TERM = "part.term_id = term.id"
_OF_INSTITUTION = "part.institution_id = term.institution_id"


class Stamp(NamedTuple):
    term_id: int
    weekly: bytes  # publications and names
    dated: bytes  # cancelled and moved meetings


def read_stamp(term_code: str) -> Stamp | None:
    """None if there is no such term, or nothing of it is published."""
    with connection.cursor() as cursor:
        cursor.execute(_statement(), [term_code])
        row = cursor.fetchone()
    if row is None:
        return None
    term_id, dated, published, *names = row
    return Stamp(term_id, _digest(term_code, published, *names), _digest(dated)) if published else None


def _digest(*texts: str | None) -> bytes:
    return hashlib.sha256("\x00".join(text or "" for text in texts).encode()).digest()


@cache
def _statement() -> str:
    change = ("id", "course_code", "number", "date", "new_date", "start", "end", "room_id", "note", "updated_at")
    columns = [
        "term.id",
        _joined(MeetingChange, _OF_TERM, *change),
        _joined(Publication, _OF_TERM, "timetable_id", "effective_from", "published_at"),
        "term.name",
        _joined(Course, _OF_TERM, "id", "name"),
        _joined(Curriculum, _OF_TERM, "id", "name"),
        _joined(Holiday, _OF_TERM, "starts_on", "ends_on", "name"),
        _joined(Term.rooms.through, _OF_TERM, "room_id"),
        _joined(Room, _OF_INSTITUTION, "id", "name", "building", "capacity"),
        _joined(Teacher, _OF_INSTITUTION, "id", "name"),
    ]
    return f"SELECT {', '.join(columns)} FROM {Term._meta.db_table} term WHERE term.code = %s"


def _joined(model: type[Model], condition: str, *columns: str) -> str:
    """A subquery for these columns of all matching rows, as one text."""
    join = "group_concat" if connection.vendor == "sqlite" else "string_agg"
    nullable = {field.column for field in model._meta.concrete_fields if field.null}
    values = (f"""COALESCE(part."{one}" || '', '')""" if one in nullable else f'part."{one}"' for one in columns)
    row = " || ".join(f"{value} || '|'" for value in values)
    return f"(SELECT {join}({row}, ';') FROM {model._meta.db_table} part WHERE {condition})"
