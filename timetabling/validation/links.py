"""The checks on many-to-many values, which Django leaves out of a model's clean()."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from timetabling.validation.across_records import cycles
from timetabling.validation.instances import owner_of, raise_by_field
from timetabling.validation.splits import describe_excess, too_many_combinations

Errors = Iterator[tuple[str, str]]


def check_links(instance: Model, **lists: Iterable[Any] | None) -> None:
    """Checks the records that the instance's many-to-many fields are about to hold; raises ValidationError by field."""
    links = {name: list(linked) for name, linked in lists.items() if linked is not None}
    term = owner_of(instance, "term") if hasattr(instance, "term_id") else None
    errors = list(_strangers(term, getattr(term or instance, "institution_id", None), links))
    kind = instance._meta.model_name
    if not errors and kind == "term" and instance.pk:
        errors += _dropped_but_used(instance, links)
    if not errors and kind == "curriculum" and instance.pk and "part_of" in links:
        errors += _cycle(instance, links["part_of"])
    if not errors and kind == "curriculum" and term and links.get("part_of"):
        errors += _combinations(instance, links["part_of"])
    if not errors and kind == "course" and term:
        errors += _unusable_rooms(instance, links)
    raise_by_field(errors)


def _strangers(term: Any, institution_id: int | None, links: dict[str, list[Any]]) -> Errors:
    for name, linked in links.items():
        for other in linked:
            if term and getattr(other, "term_id", term.pk) != term.pk:
                yield name, _("“%(code)s” belongs to another term") % {"code": other.code}
            elif institution_id and getattr(other, "institution_id", institution_id) != institution_id:
                yield name, _("“%(code)s” belongs to another institution") % {"code": other.code}


def _dropped_but_used(term: Any, links: dict[str, list[Any]]) -> Errors:
    for name in ("rooms", "teachers"):
        if name in links:
            dropped = set(getattr(term, name).values_list("pk", flat=True)) - {other.pk for other in links[name]}
            uses = term.courses.filter(**{f"{name}__in": dropped}).values_list(f"{name}__code", "code")
            for code, course in dict(uses).items():
                yield name, still_used(code, course)


def still_used(code: str, course: str) -> str:
    return _("course %(course)s still uses %(code)s; keep it, or change that course") % {"code": code, "course": course}


def _cycle(curriculum: Any, part_of: list[Any]) -> Errors:
    parents = defaultdict(list, {curriculum.code: [parent.code for parent in part_of]})
    others = curriculum.term.curricula.exclude(pk=curriculum.pk).filter(part_of__isnull=False)
    for code, parent in others.values_list("code", "part_of__code"):
        parents[code].append(parent)
    for _code, message in cycles(parents):
        yield "part_of", message


def _combinations(curriculum: Any, part_of: list[Any]) -> Errors:
    parents = defaultdict(list, {curriculum.code: [parent.code for parent in part_of]})
    splits = {curriculum.code: curriculum.split}
    others = curriculum.term.curricula.exclude(pk=curriculum.pk).filter(part_of__isnull=False)
    for code, parent, split in others.values_list("code", "part_of__code", "split"):
        parents[code].append(parent)
        splits[code] = split
    if excess := too_many_combinations((code, parents[code], splits[code]) for code in parents):
        yield "split", describe_excess(excess)


def _unusable_rooms(course: Any, links: dict[str, list[Any]]) -> Errors:
    empty_set = _("“%(code)s” holds none of the term's rooms; put one in it first")
    for name, column, message in (
        ("rooms", "pk", _("“%(code)s” is not one of the term's rooms; add it to the term first")),
        ("room_sets", "sets", empty_set),
        ("needs", "sets", empty_set),
    ):
        if links.get(name):
            usable = set(course.term.rooms.values_list(column, flat=True))
            yield from ((name, message % {"code": other.code}) for other in links[name] if other.pk not in usable)
