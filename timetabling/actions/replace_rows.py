"""Replaces rows that have no code, such as times. A department replaces only its own, and may repeat the others."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from timetabling.access import rights
from timetabling.access.keepers import Register
from timetabling.models import Term
from timetabling.store.sheets import sheet_of

BATCH = 500


def clear_rows(term: Term, rows: QuerySet[Any], *, user: Any = None) -> list[Any]:
    """Returns those that are not the user's, and stay. Call it, and then `add_rows`, under the institution's lock."""
    permission = f"delete_{rows.model._meta.model_name}"
    if rights.may(user, permission, term):
        rows.delete()
        return []
    rights.require_some(user, permission, term)
    register, own, kept = Register(), [], []
    for row in rows:
        row.term = term
        if rights.may(user, permission, row, register):
            own.append(row.pk)
        else:
            kept.append(row)
    for start in range(0, len(own), BATCH):
        rows.model.objects.filter(pk__in=own[start : start + BATCH]).delete()
    return kept


def add_rows(rows: Sequence[Any], kept: Sequence[Any], *, user: Any = None) -> None:
    """The rows are cleaned already."""
    register, present, new = Register(), Counter(map(_values, kept)), []
    for row in rows:
        if present and present[_values(row)]:
            present[_values(row)] -= 1
        else:
            rights.require(user, f"add_{row._meta.model_name}", row, register)
            new.append(row)
    if new:
        type(new[0]).objects.bulk_create(new, batch_size=5000)


def _values(row: Any) -> tuple[Any, ...]:
    return tuple(getattr(row, name) for name in sheet_of(type(row)).plain_fields)
