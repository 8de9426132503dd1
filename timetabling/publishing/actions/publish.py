"""Makes a timetable the one that students and teachers see."""

from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from timetabling.access import rights
from timetabling.common.errors import Refused
from timetabling.dates.calendar import Calendar
from timetabling.dates.handover import Handover
from timetabling.meetings.wording import day_text
from timetabling.models import Activity, Publication, Timetable
from timetabling.notices.actions.announce import announce_publication, notices_text
from timetabling.publishing.actions.preview import PublishPlan, PublishPreview, date_of_token, make_plan
from timetabling.publishing.carry_over import save_carried
from timetabling.signals import timetable_published
from timetabling.store.database import consistent_reads, institution_lock
from timetabling.store.seats import write_seats
from timetabling.store.term_data import load_term
from timetabling.store.timetables import recount_fields, save_timetable
from timetabling.store.version_deltas import record_delta
from timetabling.store.watching import before_changing_meetings
from timetabling.students.seating import publish_seats, seat_waiting


class PreviewOfAnotherDate(Refused):
    """The reader has only changed the date, and has yet to see the list for the new one."""


class PublishResult(NamedTuple):
    timetable: Timetable  # a copy, if an earlier version was outdated
    effective: date
    changed: bool  # False if it was published already
    preview: PublishPreview
    notices: int = 0  # queued

    def __str__(self) -> str:
        words = {"id": self.timetable.pk, "date": day_text(self.effective), "changes": self.preview.comparison}
        if not self.changed:
            return _("Timetable %(id)s is published already. Nothing has changed.") % words
        if self.preview.replaces is None:
            return _("Timetable %(id)s is published. It holds from the start of the term, %(date)s.") % words
        return _("Timetable %(id)s is published. It holds from %(date)s: %(changes)s.") % words

    @property
    def remarks(self) -> list[str]:
        """What else whoever published should know."""
        return self.notes + self.warnings

    @property
    def warnings(self) -> list[str]:
        """What is not as they may think."""
        return self.affected_changes + self.preview.warnings

    @property
    def affected_changes(self) -> list[str]:
        """Single meetings that staff had changed, and that this version drops or brings back."""
        seen, lines = self.preview, []
        if self.changed:
            for change in seen.lapsed:
                lines.append(_("No longer applies: %(change)s.") % {"change": change})
            for change in seen.revived:
                lines.append(_("Applies again: %(change)s.") % {"change": change})
        return lines

    @property
    def notes(self) -> list[str]:
        """What else has happened."""
        seen, lines = self.preview, []
        if self.timetable != seen.timetable:
            lines.append(_("It is a copy of timetable %(id)s with today's data.") % {"id": seen.timetable.pk})
        if self.changed:
            replaced = _("It also replaces timetable %(id)s, which was to hold from %(date)s.")
            for version in seen.overtaken:
                lines.append(replaced % {"id": version.timetable.pk, "date": day_text(version.first)})
            lines += seen.calendar_changes + seen.first_week
        if self.notices:
            lines.append(notices_text(self.notices))
        return lines


def preview(timetable: Timetable, effective: date | None = None) -> PublishPreview:
    with consistent_reads():
        return make_plan(timetable, effective).preview


def publish(
    timetable: Timetable,
    *,
    effective: date | None = None,
    user: Any,
    token: str | None = None,
    notify: bool = True,
) -> PublishResult:
    """A term's first version holds from its start; a later one from `effective`, by default today.

    With the `token` of a preview, it is refused if that preview no longer tells what would happen.
    """
    term = timetable.term
    rights.require(user, "publish_term", term)
    with institution_lock(term.institution_id):
        load_term(term, afresh=True)  # what students get must not rest on a copy in memory
        plan = make_plan(timetable, effective)
        seen = plan.preview
        if token is not None:
            _require_seen(seen, token)
        if seen.needless:
            return PublishResult(seen.timetable, seen.effective, False, seen)
        if refusal := seen.refusal:
            raise refusal
        before_changing_meetings(term)
        version = _up_to_date(plan, user)
        publish_seats(plan.data, seen.effective, notify=notify)
        notices = announce_publication(version, seen.effective, seen.announcement, notify=notify)
        previous = _switch_to(version, seen.effective, plan.trial.handover, user)
        save_carried(plan.trial.stored, plan.trial.applying)
        seat_waiting(plan.data, seen.effective)
        outcome = PublishResult(version, seen.effective, True, seen, notices)
        Activity.record(term, user, Activity.Action.PUBLISHED, str(outcome), version)
        details = {"term": term, "timetable": version, "previous": previous, "effective": seen.effective, "user": user}
        # Robust, since a listener's error cannot undo the commit and must not look as if it had.
        transaction.on_commit(partial(timetable_published.send_robust, Timetable, **details))
    if version.pk == timetable.pk:
        timetable.refresh_from_db()
    return outcome


def _require_seen(seen: PublishPreview, token: str) -> None:
    if seen.agrees_with(token):
        return
    if date_of_token(token) not in (None, seen.effective):
        sentence = _("Not published yet: %(date)s has another list of differences. Look it over, then publish.")
        raise PreviewOfAnotherDate(sentence % {"date": day_text(seen.effective)})
    raise Refused(_("Nothing was published: the list of differences has changed since you saw it. Look it over again."))


def _up_to_date(plan: PublishPlan, user: Any) -> Timetable:
    """A draft is brought up to today's data. What was published once never changes, so that is copied."""
    timetable, data, (placements, pinned) = plan.preview.timetable, plan.data, plan.layout
    if timetable.status != Timetable.Status.DRAFT:
        if not plan.preview.outdated:
            return timetable
        note = _("Timetable %(id)s with today's data") % {"id": timetable.pk}
        return save_timetable(data, placements, pinned=pinned, user=user, note=note)[0]
    renamed = Calendar.of(timetable).holidays != tuple(sorted(data.holidays))
    if plan.preview.outdated or renamed or timetable.term_fingerprint != data.fingerprint:
        return save_timetable(data, placements, pinned=pinned, replacing=timetable)[0]
    Timetable.objects.filter(pk=timetable.pk).update(**recount_fields(data, plan.recount))
    write_seats(timetable, data)  # with the changes that it has taken over
    return timetable


def _switch_to(version: Timetable, effective: date, handover: Handover, user: Any) -> Timetable | None:
    """Returns the version that was published until now."""
    timetables = Timetable.objects.filter(term=version.term_id)
    if previous := timetables.filter(status=Timetable.Status.PUBLISHED).first():
        timetables.filter(pk=previous.pk).update(status=Timetable.Status.SUPERSEDED)
    timetables.filter(pk=version.pk).update(status=Timetable.Status.PUBLISHED)
    publication = Publication.objects.create(
        term_id=version.term_id,
        timetable=version,
        effective_from=effective,
        handover=handover.stored(),
        published_by=user,
    )
    record_delta(publication)
    for timetable in filter(None, (previous, version)):
        timetable.refresh_from_db()
    return previous
