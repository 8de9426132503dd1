"""Makes a timetable the one that students and teachers see."""

import hashlib
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from solver import Score, score
from timetabling import explain
from timetabling.common.errors import Refused
from timetabling.dates.carry_over import renumber
from timetabling.dates.comparison import Comparison, calendar_differences, difference
from timetabling.dates.in_force import InForce, followed_by, publications, version_on, versions_in_force
from timetabling.dates.trial import Trial, try_out
from timetabling.dates.weekly import planned_sessions, weekly_sessions
from timetabling.dates.weeks import Calendar, today_in
from timetabling.dates.wording import abridged, change_text, day_text, describe_collisions
from timetabling.models import Activity, Publication, Timetable
from timetabling.signals import timetable_published
from timetabling.store.database import consistent_reads, institution_lock
from timetabling.store.term_data import TermData, load_term
from timetabling.store.timetables import Layout, freezes_the_same, read_layout, recount_fields, save_timetable, storable


@dataclass(frozen=True)
class PublishPreview:
    """What publishing would do, judged by today's data."""

    timetable: Timetable
    effective: date
    replaces: Timetable | None  # the version in force on that date; None for a term's first
    overtaken: list[InForce]  # versions that were to begin after that date
    comparison: Comparison
    calendar_changes: list[str]
    outdated: bool  # today's data would give students something else than the timetable as it is stored
    needless: bool  # it is published and holds from that date already
    faults: list[str]
    collisions: list[str]
    lapsed: list[str]  # cancellations and moves that no longer apply
    revived: list[str]  # those that apply again
    token: str  # changes with anything that the reader of this preview has agreed to

    @property
    def refusal(self) -> Refused | None:
        words = {"id": self.timetable.pk}
        if self.faults:
            return Refused(
                _("Timetable %(id)s cannot be published: by today's data it is not complete.") % words, self.faults
            )
        if self.collisions:
            return Refused(
                _("Timetable %(id)s cannot be published: it collides with what is published or booked.") % words,
                self.collisions,
            )
        return None


class PublishResult(NamedTuple):
    timetable: Timetable  # a copy, if an earlier version was outdated
    effective: date
    changed: bool  # False if it was published already
    preview: PublishPreview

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
        seen, lines = self.preview, []
        if self.timetable != seen.timetable:
            lines.append(_("It is a copy of timetable %(id)s with today's data.") % {"id": seen.timetable.pk})
        if self.changed:
            replaced = _("It also replaces timetable %(id)s, which was to hold from %(date)s.")
            lines += [replaced % {"id": one.timetable.pk, "date": day_text(one.first)} for one in seen.overtaken]
            lines += seen.calendar_changes
            lines += [_("No longer applies: %(change)s.") % {"change": change} for change in seen.lapsed]
            lines += [_("Applies again: %(change)s.") % {"change": change} for change in seen.revived]
        return lines


class _Plan(NamedTuple):
    preview: PublishPreview
    data: TermData
    layout: Layout
    recount: Score
    trial: Trial


def preview(timetable: Timetable, effective: date | None = None) -> PublishPreview:
    with consistent_reads():
        return _plan(timetable, effective).preview


def publish(
    timetable: Timetable, *, effective: date | None = None, user: Any = None, token: str | None = None
) -> PublishResult:
    """A term's first version holds from its start; a later one from `effective`, by default today.

    With the `token` of a preview, it is refused if that preview no longer tells what would happen.
    """
    term = timetable.term
    with institution_lock(term.institution_id):
        plan = _plan(timetable, effective)
        seen = plan.preview
        if token is not None and token != seen.token:
            raise Refused(
                _("Nothing was published: the list of differences has changed since you saw it. Look it over again.")
            )
        if seen.needless:
            return PublishResult(seen.timetable, seen.effective, False, seen)
        if refusal := seen.refusal:
            raise refusal
        version = _up_to_date(plan, user)
        previous = _switch_to(version, seen.effective, user)
        renumber(plan.trial.changes, plan.trial.carried)
        outcome = PublishResult(version, seen.effective, True, seen)
        Activity.record(term, user, Activity.Action.PUBLISHED, str(outcome), version)
        details = {"term": term, "timetable": version, "previous": previous, "effective": seen.effective, "user": user}
        # Robust, since a listener's error cannot undo the commit and must not look as if it had.
        transaction.on_commit(partial(timetable_published.send_robust, Timetable, **details))
    if version.pk == timetable.pk:
        timetable.refresh_from_db()
    return outcome


def _plan(given: Timetable, asked: date | None) -> _Plan:
    if (timetable := Timetable.objects.select_related("term").filter(pk=given.pk).first()) is None:
        raise Refused(_("Timetable %(id)s has been deleted.") % {"id": given.pk})
    data = load_term(timetable.term)
    calendar, history = Calendar.of_term(data), publications(data.term)
    versions = versions_in_force(history)
    effective = _effective(asked, calendar, versions)
    old = version_on(versions, effective)

    layout = read_layout(timetable, data)
    recount = score(data.problem, layout.placements)
    sessions = planned_sessions(data, storable(data, layout.placements))
    # Other terms and bookings are judged date by date, not by `with_taken`: only dates from `effective` on count.
    trial = try_out(data.term, followed_by(versions, effective, timetable, calendar)[-1], sessions)
    outdated = not freezes_the_same(timetable, data, layout.placements)
    holds = bool(versions) and versions[-1].timetable == timetable and (asked is None or versions[-1].first <= asked)
    lapsed, revived = ([change_text(change) for change in own] for own in (trial.carried.lapsed, trial.carried.revived))
    agreed = (
        (timetable.pk, timetable.revision, data.fingerprint, len(history), old and old.first),
        [[change.pk for change in own] for own in (trial.carried.lapsed, trial.carried.revived)],
    )
    seen = PublishPreview(
        timetable=timetable,
        effective=effective,
        replaces=old.timetable if old else None,
        overtaken=[version for version in versions if version.first > effective and version.timetable != timetable],
        comparison=difference(weekly_sessions([old.timetable.pk])[old.timetable.pk] if old else (), sessions),
        calendar_changes=_calendar_changes(old.calendar, calendar, trial) if old else [],
        outdated=outdated,
        needless=holds and not outdated,
        faults=_faults(data, recount),
        collisions=abridged(describe_collisions(trial.collisions, name_wanted=True)),
        lapsed=lapsed,
        revived=revived,
        token=hashlib.sha256(repr(agreed).encode()).hexdigest(),
    )
    return _Plan(seen, data, layout, recount, trial)


def _effective(asked: date | None, calendar: Calendar, versions: list[InForce]) -> date:
    if not versions:
        return calendar.starts_on
    today = today_in(calendar.time_zone)
    ends_on = max(calendar.ends_on, versions[-1].calendar.ends_on)
    if asked is not None and asked > max(ends_on, today):
        words = {"date": day_text(asked), "end": day_text(ends_on)}
        raise Refused(_("A timetable cannot hold from %(date)s: the term ends on %(end)s.") % words)
    return asked or today


def _calendar_changes(old: Calendar, new: Calendar, trial: Trial) -> list[str]:
    lost = set(old.teaching_dates) - set(new.teaching_dates)
    sentence = _("%(session)s stays moved to %(date)s, although that is no longer a teaching date.")
    return calendar_differences(old, new) + [
        sentence % {"session": meeting.session.key, "date": day_text(meeting.date)}
        for meeting in trial.moved
        if meeting.date in lost
    ]


def _faults(data: TermData, recount: Score) -> list[str]:
    unplaced = [_("%(session)s has no place.") % {"session": key} for key in recount.unplaced]
    return abridged([explain.describe_violation(data, fault) for fault in recount.faults] + unplaced)


def _up_to_date(plan: _Plan, user: Any) -> Timetable:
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
    return timetable


def _switch_to(version: Timetable, effective: date, user: Any) -> Timetable | None:
    """Returns the version that was published until now."""
    timetables = Timetable.objects.filter(term=version.term_id)
    if previous := timetables.filter(status=Timetable.Status.PUBLISHED).first():
        timetables.filter(pk=previous.pk).update(status=Timetable.Status.SUPERSEDED)
    timetables.filter(pk=version.pk).update(status=Timetable.Status.PUBLISHED)
    Publication.objects.create(term_id=version.term_id, timetable=version, effective_from=effective, published_by=user)
    for timetable in filter(None, (previous, version)):
        timetable.refresh_from_db()
    return previous
