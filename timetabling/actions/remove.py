"""Deletes a record together with what mentions it by code."""

from django.db.models import ProtectedError, RestrictedError
from django.utils.translation import gettext as _

from timetabling.database import institution_lock
from timetabling.errors import Refused
from timetabling.models import Course, Curriculum, Room, RoomSet, Teacher, Term
from timetabling.validation.mentions import PRUNERS
from timetabling.validation.scope import Scope

Removable = Course | Curriculum | Room | RoomSet | Teacher


def remove(instance: Removable) -> None:
    """Its rows in `times` go with it, and so does a rule that named nothing else."""
    if isinstance(instance, Course | Curriculum):
        institution, terms = instance.term.institution_id, Term.objects.filter(pk=instance.term_id)
    else:
        institution, terms = instance.institution_id, Term.objects.filter(institution=instance.institution_id)
    with institution_lock(institution):
        if isinstance(instance, Room | RoomSet):
            _keep_room_lists(instance)
        try:
            instance.delete()
        except (ProtectedError, RestrictedError):
            raise Refused(
                _(
                    "%(record)s is in a timetable or a booking, so it cannot be deleted. Take it out of the term instead."
                )
                % {"record": instance}
            ) from None
        for term in terms:
            drop_stale_mentions(term)


def drop_stale_mentions(term: Term) -> None:
    """Takes out of the term's times and rules the codes, sessions and days that it no longer has."""
    scope = Scope.of(term)
    for sheet, pruned in PRUNERS.items():
        rows = getattr(term, sheet)
        for values in list(rows.values()):
            if (kept := pruned(values, scope)) is None:
                rows.filter(pk=values["id"]).delete()
            elif kept != values:
                rows.filter(pk=values["id"]).update(**kept)


def _keep_room_lists(instance: Room | RoomSet) -> None:
    """With its only room gone, a course would be free to use any."""
    courses = instance.courses.select_related("term").prefetch_related("rooms", "room_sets")
    stranded = [course for course in courses if len(course.rooms.all()) + len(course.room_sets.all()) == 1]
    if stranded:
        raise Refused(
            _("%(record)s is all that these courses may use. Give them other rooms first.") % {"record": instance},
            (f"{course.term.code}: {course}" for course in stranded),
        )
