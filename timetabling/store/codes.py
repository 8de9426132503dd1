"""Finds records by a code in any letter case. The databases cannot: they differ on what is the same letter."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from timetabling.validation.text import Codes

CODES_NAMED = 10


def by_code(records: QuerySet[Any], code: str) -> Any:
    """None if there is no such record."""
    if code.isprintable() and (record := records.filter(code=code).first()):  # a query cannot hold every character
        return record
    return records.filter(code=codes_of(records).get(code)).first()


def codes_of(records: QuerySet[Any], field: str = "code") -> Codes:
    codes = records.order_by().prefetch_related(None).values_list(field, flat=True).distinct()
    return Codes(filter(None, codes), "")


def some_codes(records: QuerySet[Any]) -> str:
    """To offer in place of a wrong one."""
    return ", ".join(records.values_list("code", flat=True)[:CODES_NAMED]) or _("none yet")
