"""Cancels, moves, makes up and adds single meetings, gives them substitutes or notes, and takes that back."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from timetabling.actions.reschedule.judging import judge
from timetabling.actions.reschedule.planning import Step, end_of, plan
from timetabling.actions.reschedule.wishes import AddExtra, Alter, Cancel, RemoveExtra, TakeBack, Wish
from timetabling.actions.tell import tell_of_meetings
from timetabling.common.errors import Refused
from timetabling.dates.meetings import Meeting
from timetabling.dates.stored_changes import delete_records, write_records
from timetabling.models import Activity, Term
from timetabling.models.dates import DatedRecord
from timetabling.store.database import consistent_reads, institution_lock

__all__ = [
    "AddExtra",
    "Alter",
    "Amendment",
    "Cancel",
    "RemoveExtra",
    "Rescheduled",
    "TakeBack",
    "Unconfirmed",
    "Wish",
    "change_meetings",
    "end_of",
]


class Unconfirmed(Refused):
    """Nothing is in the way, but the user has yet to see the warnings, which are its details."""


class Amendment(NamedTuple):
    """A meeting as students saw it and as they see it, a moved one at its new place. None where they see none."""

    before: Meeting | None
    after: Meeting | None


class Rescheduled(NamedTuple):
    amendments: list[Amendment]
    warnings: list[str]
    records: list[DatedRecord]  # the changes and extra meetings that were written, in the order of the wishes
    notices: int = 0  # queued


def change_meetings(
    term: Term,
    wishes: Sequence[Wish],
    *,
    user: Any = None,
    dry_run: bool = False,
    accept_warnings: bool = True,
    notify: bool = True,
) -> Rescheduled:
    """All of the wishes, or none."""
    if dry_run:
        with consistent_reads():
            return _foreseen(term, plan(term, wishes), accept_warnings)
    with institution_lock(term.institution_id):
        steps = plan(term, wishes)
        outcome = _foreseen(term, steps, accept_warnings)
        delete_records([record for step in steps for record in step.deleted])
        write_records(outcome.records)
        for step in steps:
            Activity.record(term, user, Activity.Action.RESCHEDULED, step.text)
        return outcome._replace(notices=tell_of_meetings(term, outcome.amendments, notify=notify))


def _foreseen(term: Term, steps: Sequence[Step], accept_warnings: bool) -> Rescheduled:
    warnings = judge(term, steps)
    if warnings and not accept_warnings:
        raise Unconfirmed(_("Nothing has been changed yet. Is this what you want?"), warnings)
    amendments = [Amendment(step.before, step.after) for step in steps if step.before or step.after]
    return Rescheduled(amendments, warnings, [step.written for step in steps if step.written])
