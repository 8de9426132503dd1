"""One query that tells whether any row that `load_term` reads has changed.

Like the public pages' stamp, it reads the values themselves, so no way of writing to the database can get past it.
"""

import hashlib
from functools import cache

from django.db import connection
from django.db.models import Model

from timetabling.models import Course, Curriculum, Holiday, Period, Room, RoomSet, Rule, Teacher, Term, TimePreference

_OF_TERM = "part.term_id = term.id"
_OF_INSTITUTION = "part.institution_id = term.institution_id"


def term_stamp(term: Term) -> bytes:
    with connection.cursor() as cursor:
        cursor.execute(_query(connection.vendor), [term.pk])
        return hashlib.sha256(repr(cursor.fetchone()).encode()).digest()


@cache
def _query(vendor: str) -> str:
    of_course = f"part.course_id IN (SELECT id FROM {Course._meta.db_table} WHERE term_id = term.id)"
    of_curriculum = f"part.from_curriculum_id IN (SELECT id FROM {Curriculum._meta.db_table} WHERE term_id = term.id)"
    of_room = f"part.room_id IN (SELECT id FROM {Room._meta.db_table} WHERE institution_id = term.institution_id)"
    tables: dict[str, tuple[type[Model], ...]] = {
        "part.id = term.id": (Term,),
        _OF_TERM: (
            Period,
            Holiday,
            Curriculum,
            Course,
            TimePreference,
            Rule,
            Term.rooms.through,
            Term.teachers.through,
        ),
        _OF_INSTITUTION: (Room, RoomSet, Teacher),
        of_course: (Course.teachers.through, Course.curricula.through, Course.rooms.through, Course.room_sets.through),
        of_curriculum: (Curriculum.part_of.through,),
        of_room: (Room.sets.through,),
    }
    columns = (
        f"(SELECT {_all_values(model, vendor)} FROM {model._meta.db_table} part WHERE {condition})"
        for condition, models in tables.items()
        for model in models
    )
    return f"SELECT {', '.join(columns)} FROM {Term._meta.db_table} term WHERE term.id = %s"


def _all_values(model: type[Model], vendor: str) -> str:
    if vendor == "postgresql":
        return "sum(hashtextextended(part::text, 0))"
    columns = ", ".join(f'part."{field.column}"' for field in model._meta.concrete_fields)
    return f"group_concat(json_array({columns}))"
