"""Starts a new term from an old one."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from timetabling.common.errors import Refused
from timetabling.dates.occupancy import with_taken
from timetabling.models import Activity, Course, Curriculum, Term, Timetable
from timetabling.store.database import institution_lock
from timetabling.store.term_data import load_term
from timetabling.store.timetables import read_layout, save_timetable

BATCH = 2000


class Copied(NamedTuple):
    term: Term
    draft: Timetable | None


def copy_term(
    source: Term,
    *,
    code: str,
    name: str = "",
    starts_on: date,
    ends_on: date,
    timetable: Timetable | None = None,
    user: Any = None,
) -> Copied:
    """Everything but dates and holidays. `timetable` comes along as a draft, pins and all, for the solver to repair."""
    if timetable and timetable.term_id != source.pk:
        raise Refused(_("Timetable %(id)s is not one of term %(term)s.") % {"id": timetable.pk, "term": source.code})
    with institution_lock(source.institution_id):
        source = load_term(source).term
        term = Term(code=code, name=name, starts_on=starts_on, ends_on=ends_on)
        term.institution_id, term.time_zone, term.days = source.institution_id, source.time_zone, source.days
        _create(term)
        _copy_sheets(source, term)
        draft = None
        if timetable:
            data = with_taken(load_term(term))
            placements, pinned = read_layout(timetable, data)
            note = _("Timetable %(id)s of term %(term)s") % {"id": timetable.pk, "term": source.code}
            draft = save_timetable(data, placements, pinned=pinned, user=user, note=note)[0]
        text = _("A copy of term %(term)s") % {"term": source.code}
        Activity.record(term, user, Activity.Action.IMPORTED, text, draft)
    return Copied(term, draft)


def _create(term: Term) -> None:
    try:
        term.full_clean()
        term.save()
    except ValidationError as error:
        raise Refused(_("The term cannot be copied."), error.messages) from None
    except IntegrityError:  # another institution, which our lock does not cover, has just taken the code
        raise Refused(_("There is a term “%(code)s” already.") % {"code": term.code}) from None


def _copy_sheets(source: Term, term: Term) -> None:
    term.rooms.set(source.rooms.all())
    term.teachers.set(source.teachers.all())
    for rows in (source.periods.all(), source.times.all(), source.rules.all()):
        _copy_rows(rows, term)
    curricula = _copy_rows(source.curricula.all(), term)
    courses = _copy_rows(source.courses.all(), term)
    _copy_links(Curriculum.part_of.through, source, from_curriculum=curricula, to_curriculum=curricula)
    _copy_links(Course.curricula.through, source, course=courses, curriculum=curricula)
    for shared in (Course.teachers, Course.rooms, Course.room_sets):
        _copy_links(shared.through, source, course=courses)


def _copy_rows(rows: QuerySet[Any], term: Term) -> dict[int, int]:
    """Returns each copy's id by its original's."""
    copies = {row.pk: row for row in rows}
    for row in copies.values():
        row.pk, row.term = None, term
    rows.model.objects.bulk_create(copies.values(), batch_size=BATCH)
    return {pk: copy.pk for pk, copy in copies.items()}


def _copy_links(through: type[Model], source: Term, **ends: Mapping[int, int]) -> None:
    """`ends` maps the ids at each end that was copied; any other end stays on what the terms share."""
    links = list(through._default_manager.filter(**{f"{next(iter(ends))}__term": source}))
    for link in links:
        link.pk = None
        for end, ids in ends.items():
            setattr(link, f"{end}_id", ids[getattr(link, f"{end}_id")])
    through._default_manager.bulk_create(links, batch_size=BATCH)
