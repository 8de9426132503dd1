"""What a change does outside the recorded tables, so that undoing it can put that back too.

Deleting a teacher deletes their absences. Deleting a course unlinks its sessions and its dated changes.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps
from django.core import serializers
from django.db import IntegrityError, transaction
from django.db.models import CASCADE, SET_NULL, Model

from timetabling.activity.tables import table_of
from timetabling.models import SeatPin, Timetable

BATCH = 500


@dataclass
class Dependents:
    deleted: list[dict[str, Any]] = field(default_factory=list)  # in the form of Django's fixtures, and a `label`
    updated: list[dict[str, Any]] = field(default_factory=list)  # one field of some rows, before and after
    pins: list[dict[str, Any]] = field(default_factory=list)  # of deleted courses
    drafts: list[list[int]] = field(default_factory=list)  # the id and the revision of each that the change made
    seat_pins: list[int] = field(default_factory=list)  # the ids of those that it made

    def __bool__(self) -> bool:
        return bool(self.deleted or self.updated or self.drafts or self.seat_pins)

    def note_update(self, model: type[Model], ids: list[int], name: str, before: Any, after: Any) -> None:
        self.updated.append({"model": model._meta.label, "ids": ids, "field": name, "before": before, "after": after})

    def note_deletion(self, model: type[Model], ids: Sequence[int]) -> None:
        """Call it before these records are deleted."""
        for relation in _relations_to(model):
            other, name = relation.related_model, relation.field.name
            for batch in batches(ids):
                rows = other._default_manager.filter(**{f"{name}__in": batch}).order_by("pk")
                if relation.on_delete is SET_NULL:
                    self._note_unlinking(other, name, rows)
                elif relation.on_delete is CASCADE:
                    self.note_cascade(other, list(rows))

    def _note_unlinking(self, model: type[Model], name: str, rows: Any) -> None:
        by_target = defaultdict(list)
        for pk, target in rows.values_list("pk", name):
            by_target[target].append(pk)
        for target, ids in by_target.items():
            self.note_update(model, ids, name, target, None)

    def note_cascade(self, model: type[Model], rows: list[Model]) -> None:
        for row, fixture in zip(rows, serializers.serialize("python", rows), strict=True):
            self.deleted.append(fixture | {"label": str(row)})
        if rows:
            self.note_deletion(model, [row.pk for row in rows])

    def put_back(self, done: "Dependents") -> None:
        """Call it once the records themselves are back. What it updates is noted in `done`."""
        for pk, revision in self.drafts:  # one that has been edited or published since stays
            if Timetable.objects.filter(pk=pk, revision=revision, status=Timetable.Status.DRAFT).delete()[0]:
                done.drafts.append([pk, revision])
        for ids in batches(self.seat_pins):
            pins = SeatPin.objects.filter(pk__in=ids)
            done.note_cascade(SeatPin, list(pins))
            pins.delete()
        for fixture in self.deleted:
            if isinstance(row := _recreate(fixture), SeatPin):
                done.seat_pins.append(row.pk)
        for update in self.updated:
            model, name = apps.get_model(update["model"]), update["field"]
            if not _exists(model._meta.get_field(name), update["before"]):
                continue
            for batch in batches(update["ids"]):
                rows = model._default_manager.filter(pk__in=batch, **{name: update["after"]})
                if rows.update(**{name: update["before"]}) and update["after"] is not None:
                    done.note_update(model, list(batch), name, update["after"], update["before"])


def _relations_to(model: type[Model]) -> Iterator[Any]:
    """The foreign keys that lead to it from tables that are not recorded."""
    relation: Any
    for relation in model._meta.get_fields(include_hidden=True):
        if relation.concrete or not (relation.one_to_many or relation.one_to_one):
            continue
        other = relation.related_model
        if hasattr(relation, "on_delete") and not other._meta.auto_created and table_of(other) is None:
            yield relation


def _recreate(fixture: dict[str, Any]) -> Model | None:
    """Unless something else that it needs has gone since, or another row has taken its place."""
    for restored in serializers.deserialize("python", [fixture], ignorenonexistent=True):
        row = restored.object
        if type(row)._default_manager.filter(pk=row.pk).exists():
            return None
        if not all(_exists(column, column.value_from_object(row)) for column in row._meta.concrete_fields):
            return None
        try:
            with transaction.atomic():
                restored.save()
        except IntegrityError:
            return None
        return row
    return None


def _exists(column: Any, value: Any) -> bool:
    """Whether the record that this value refers to is there, if it refers to one."""
    if not column.is_relation or value is None:
        return True
    return column.related_model._default_manager.filter(pk=value).exists()


def batches(items: Sequence[Any]) -> Iterator[Sequence[Any]]:
    """SQLite limits the length of a list in a query."""
    for start in range(0, len(items), BATCH):
        yield items[start : start + BATCH]
