"""Finds records by a code in any letter case. The databases cannot: they differ on what is the same letter."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet

from timetabling.validation.text import Codes, fold, plain


def by_code(records: QuerySet[Any], code: str) -> Any:
    """None if there is no such record."""
    if record := records.filter(code=code).first():
        return record
    return records.filter(code=codes_of(records).get(code)).first()


def codes_of(records: QuerySet[Any], field: str = "code") -> Codes:
    codes = records.order_by().prefetch_related(None).values_list(field, flat=True).distinct()
    return Codes(filter(None, codes), "")


def stored_spelling(codes: Codes, code: str) -> str:
    return codes.get(code) or plain(code)


def filtered(records: QuerySet[Any], lookups: Mapping[str, Any]) -> QuerySet[Any]:
    """As `filter`. Two institutions may spell one code differently, and then it matches both."""
    exact = {}
    for lookup, value in lookups.items():
        field = lookup.removesuffix("__in")
        if field.rpartition("__")[2] in ("code", "building"):
            wanted = set(map(fold, value)) if field != lookup else {fold(value)}
            exact[f"{field}__in"] = [code for code in codes_of(records, field).codes if fold(code) in wanted]
        else:
            exact[lookup] = value
    return records.filter(**exact)
