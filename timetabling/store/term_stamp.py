"""One query that tells whether any row that `load_term` reads has changed.

Like the public pages' stamp, it reads the values themselves, so no way of writing to the database can get past it.
"""

import hashlib
from functools import cache
from typing import Any

from django.db import connection
from django.db.models import Model

from timetabling.models import Department, Term
from timetabling.store.sheets import SHEETS


def term_stamp(term: Term) -> bytes:
    with connection.cursor() as cursor:
        cursor.execute(_query(connection.vendor), [term.pk])
        return hashlib.sha256(repr(cursor.fetchone()).encode()).digest()


@cache
def _query(vendor: str) -> str:
    columns = (
        f"(SELECT {_all_values(model, vendor)} FROM {model._meta.db_table} part WHERE {condition})"
        for model, condition in _tables().items()
    )
    return f"SELECT {', '.join(columns)} FROM {Term._meta.db_table} term WHERE term.id = %s"


def _tables() -> dict[type[Model], str]:
    """Each sheet's model, its links and what they lead to, with the condition that finds the term's rows."""
    tables: dict[type[Model], str] = {Department: _of_term(Department, "part")}
    for sheet in SHEETS.values():
        tables[sheet.model] = _of_term(sheet.model, "part")
        ids = f"SELECT id FROM {sheet.model._meta.db_table} own WHERE {_of_term(sheet.model, 'own')}"
        link: Any
        for link in sheet.model._meta.many_to_many:
            tables[link.remote_field.through] = f"part.{link.m2m_column_name()} IN ({ids})"
            tables[link.related_model] = _of_term(link.related_model, "part")
    return tables


def _of_term(model: type[Model], alias: str) -> str:
    if model is Term:
        return f"{alias}.id = term.id"
    if hasattr(model, "term_id"):
        return f"{alias}.term_id = term.id"
    return f"{alias}.institution_id = term.institution_id"


def _all_values(model: type[Model], vendor: str) -> str:
    if vendor == "postgresql":
        return "sum(hashtextextended(part::text, 0))"
    columns = ", ".join(f'part."{field.column}"' for field in model._meta.concrete_fields)
    return f"group_concat(json_array({columns}))"
