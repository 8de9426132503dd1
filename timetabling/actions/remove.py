"""Deletes a record together with what mentions it by code, unless something still needs it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import router
from django.db.models import Model, ProtectedError, RestrictedError
from django.db.models.deletion import Collector
from django.utils.translation import gettext as _

from timetabling.actions.solve import settle_abandoned_runs
from timetabling.common.errors import Refused
from timetabling.models import (
    Course,
    Curriculum,
    Institution,
    Period,
    Room,
    RoomSet,
    Run,
    Teacher,
    Term,
    Timetable,
)
from timetabling.store.database import institution_lock, institution_of
from timetabling.validation.instances import period_errors, sentence
from timetabling.validation.mentions import PRUNERS
from timetabling.validation.records import Record
from timetabling.validation.scope import TermScope


def remove(record: Model) -> None:
    """A record's rows in `times` go with it, and so does a rule that named nothing else."""
    with institution_lock(institution_of(record)):
        _check_unneeded(record)
        terms = _terms_that_may_mention(record)
        with _unless_in_use(record):
            record.delete()
        for term in terms:
            drop_stale_mentions(term)


def check_removable(record: Model) -> None:
    """Refuses as `remove` would, so that nobody is asked to confirm in vain."""
    _check_unneeded(record)
    if isinstance(record, Room | Teacher):
        with _unless_in_use(record):
            Collector(router.db_for_write(type(record))).collect([record])


@contextmanager
def _unless_in_use(record: Model) -> Iterator[None]:
    try:
        yield
    except (ProtectedError, RestrictedError):
        text = _("%(record)s is in a timetable or a booking, so it stays. You can take it out of a term instead.")
        raise Refused(text % {"record": record}) from None


def drop_stale_mentions(term: Term) -> bool:
    """Takes out of the term's times and rules the codes, sessions and days that it no longer has. True if any went."""
    scope, dropped = TermScope.of(term), False
    for sheet, pruned in PRUNERS.items():
        rows = getattr(term, sheet)
        for values in list(rows.values()):
            kept = pruned(values, scope)
            if kept is None:
                rows.filter(pk=values["id"]).delete()
            elif kept != values:
                rows.filter(pk=values["id"]).update(**kept)
            dropped |= kept != values
    return dropped


def _terms_that_may_mention(record: Model) -> list[Term]:
    match record:
        case Course() | Curriculum():
            return [Term.objects.get(pk=record.term_id)]
        case Room() | RoomSet() | Teacher():
            return list(record.institution.terms.all())
    return []


def _check_unneeded(record: Model) -> None:
    names = {"record": record}
    match record:
        case Institution() if record.terms.exists():
            raise Refused(_("%(record)s still has terms. Delete those first.") % names)
        case Term() if record.publications.exists():
            raise Refused(_("%(record)s has been published, and what is published is kept.") % names)
        case Term():
            settle_abandoned_runs(record)
            if record.runs.filter(status__in=Run.ACTIVE).exists():
                raise Refused(_("%(record)s is being solved. Stop the run first.") % names)
        case Timetable() if Timetable.objects.filter(pk=record.pk).exclude(status=Timetable.Status.DRAFT).exists():
            raise Refused(_("%(record)s has been published, and what is published is kept.") % names)
        case Period():
            others = record.term.periods.exclude(pk=record.pk).values("start", "end")
            if messages := period_errors(record.term, [Record(dict(values)) for values in others]):
                raise Refused(sentence(messages[0]))
        case Room() | RoomSet():
            _keep_room_lists(record)


def _keep_room_lists(record: Room | RoomSet) -> None:
    """With its only room gone, a course would be free to use any."""
    courses = record.courses.select_related("term").prefetch_related("rooms", "room_sets")
    stranded = [course for course in courses if len(course.rooms.all()) + len(course.room_sets.all()) == 1]
    if stranded:
        raise Refused(
            _("%(record)s is all that these courses may use. Give them other rooms first.") % {"record": record},
            (f"{course.term.code}: {course}" for course in stranded),
        )
