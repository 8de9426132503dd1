"""A stored term as a workbook, in a fixed number of queries."""

from collections import defaultdict
from typing import Any

from django.db.models import Q, QuerySet

from timetabling.files.workbook.sheets import SHEETS, Workbook
from timetabling.models import Course, Teacher, Term
from timetabling.validation.records import Record

# For each list in a sheet, the many-to-many fields that hold it.
LINKS: dict[str, dict[str, tuple[str, ...]]] = {
    "rooms": {"sets": ("sets",)},
    "curricula": {"part_of": ("part_of",)},
    "courses": {"teachers": ("teachers",), "curricula": ("curricula",), "rooms": ("rooms", "room_sets")},
}


def stored_workbook(term: Term) -> Workbook:
    teaching = Course.teachers.through.objects.filter(course__term=term).values("teacher")
    teachers = Teacher.objects.filter(Q(pk__in=term.teachers.values("pk")) | Q(pk__in=teaching))
    sources = {"term": Term.objects.filter(pk=term.pk), "teachers": teachers}
    sheets = {name: stored_records(name, sources[name] if name in sources else getattr(term, name)) for name in SHEETS}
    for record in sheets["term"]:
        record.values["institution"] = term.institution.code
    return Workbook(sheets)


def own_fields(sheet: str) -> list[str]:
    """The fields of a sheet's model that its records fill directly."""
    return [field.name for field in SHEETS[sheet].model._meta.fields if not (field.is_relation or field.primary_key)]


def stored_records(sheet: str, queryset: QuerySet[Any]) -> list[Record]:
    records = [Record(values, pk=values.pop("pk")) for values in queryset.values("pk", *own_fields(sheet))]
    for name, fields in LINKS.get(sheet, {}).items():
        codes = defaultdict(set)
        for field in fields:
            for pk, code in queryset.order_by().values_list("pk", f"{field}__code"):
                codes[pk].add(code)
        for record in records:
            record.values[name] = tuple(sorted(codes[record.pk] - {None}))
    if key := SHEETS[sheet].key:
        records.sort(key=lambda record: record[key])  # databases collate differently
    return records
