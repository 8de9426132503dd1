"""Writes an import's changes, in bulk, and touches no row that stays as it is."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from django.db.models import QuerySet

from timetabling.actions.import_term.changes import ADDED, REMOVED, RecordChange
from timetabling.actions.import_term.target import Target
from timetabling.files.workbook.sheets import SHARED_SHEETS, SHEETS
from timetabling.files.workbook.stored import LINKS, own_fields
from timetabling.models import RoomSet, Term

_BATCH = 500
Item = TypeVar("Item")


def write_changes(changes: list[RecordChange], target: Target) -> Term:
    by_sheet = {name: [change for change in changes if change.sheet.name == name] for name in SHEETS}
    term = _write_term(by_sheet.pop("term"), target)
    named_sets = {code for change in by_sheet["rooms"] if change.new for code in change.new["sets"]}
    RoomSet.objects.bulk_create(
        RoomSet(institution=term.institution, code=code) for code in sorted(named_sets - set(target.sets))
    )
    for name, of_sheet in by_sheet.items():
        _write_rows(name, of_sheet, term)
        for column, fields in LINKS.get(name, {}).items():
            relinked = [change for change in of_sheet if change.new and change.new[column] != _before(change, column)]
            for field in fields if relinked else ():
                _write_links(name, column, field, relinked, term)
    return term


def _before(change: RecordChange, column: str) -> tuple[str, ...]:
    return change.old[column] if change.old else ()


def _write_term(changes: list[RecordChange], target: Target) -> Term:
    if target.institution.pk is None:
        target.institution.save()
    term = target.term or Term(institution=target.institution)
    for change in changes:
        for name in own_fields("term"):
            setattr(term, name, change.record[name])
        term.save()
    return term


def _write_rows(name: str, changes: list[RecordChange], term: Term) -> None:
    """Leaves each new record's `pk` set."""
    model, fields, shared = SHEETS[name].model, own_fields(name), name in SHARED_SHEETS
    owner = {"institution_id": term.institution_id} if shared else {"term_id": term.pk}
    rows = [
        (change, model(pk=change.old and change.old.pk, **owner, **{field: change.new[field] for field in fields}))
        for change in changes
        if change.new
    ]
    for removed in _batches([change.record.pk for change in changes if change.action == REMOVED]):
        if shared:
            getattr(term, name).remove(*removed)
        else:
            model._default_manager.filter(pk__in=removed).delete()
    model._default_manager.bulk_create([row for change, row in rows if not change.old], batch_size=5000)
    model._default_manager.bulk_update([row for change, row in rows if change.differs], fields, batch_size=100)
    for change, row in rows:
        change.record.pk = row.pk
    if shared:
        for added in _batches([row.pk for change, row in rows if change.action == ADDED]):
            getattr(term, name).add(*added)


def _write_links(name: str, column: str, field: str, changes: list[RecordChange], term: Term) -> None:
    relation: Any = SHEETS[name].model._meta.get_field(field)
    through, source, other = relation.remote_field.through, relation.m2m_column_name(), relation.m2m_reverse_name()
    ids = dict(_candidates(field, term).values_list("code", "pk"))
    for stale in _batches([change.record.pk for change in changes if change.old]):
        through.objects.filter(**{f"{source}__in": stale}).delete()
    links = ((change.record.pk, ids[code]) for change in changes for code in change.record[column] if code in ids)
    through.objects.bulk_create((through(**{source: pk, other: linked}) for pk, linked in links), batch_size=5000)


def _candidates(field: str, term: Term) -> QuerySet[Any]:
    return {
        "sets": term.institution.room_sets,
        "room_sets": term.institution.room_sets,
        "rooms": term.rooms,
        "teachers": term.institution.teachers,
        "part_of": term.curricula,
        "curricula": term.curricula,
    }[field].all()


def _batches(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    return (items[start : start + _BATCH] for start in range(0, len(items), _BATCH))
