"""What publishing a timetable would do, judged by today's data."""

import hashlib
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils import translation
from django.utils.translation import gettext as _

from solver import Score, score
from solver.scoring import across_weeks
from solver.students import unseated
from timetabling import explain
from timetabling.absences.unsettled import describe_unsettled
from timetabling.common.errors import Refused
from timetabling.dates.calendar import Calendar, today_in
from timetabling.dates.in_force import InForce, followed_by, publications, version_on, versions_in_force
from timetabling.explain.edits import describe_missing_edits
from timetabling.meetings.comparison import Comparison, difference
from timetabling.meetings.shared_curricula import describe_overlaps
from timetabling.meetings.weekly import planned_sessions, weekly_sessions
from timetabling.meetings.wording import abridged, change_text, day_text, describe_collisions
from timetabling.models import Timetable
from timetabling.notices.announcement import Announcement, publication_announcement
from timetabling.publishing.calendar_changes import (
    Unreached,
    calendar_differences,
    describe_holidays,
    describe_unreached,
    unreached_dates,
)
from timetabling.publishing.first_week import describe_handover
from timetabling.publishing.planned import describe_adjustments
from timetabling.publishing.swap_warnings import swap_warnings
from timetabling.publishing.trial import Trial, try_out
from timetabling.solver_input.empty_days import without_empty_days
from timetabling.store.missing_edits import missing_edits
from timetabling.store.scenarios import refuse_in_a_scenario
from timetabling.store.seats import fitted, seated
from timetabling.store.term_data import TermData, load_term
from timetabling.store.timetables import Layout, freezes_the_same, read_layout, storable
from timetabling.students.crowding import crowded_when_published, describe_waiting
from timetabling.students.seating import describe_regrouping


@dataclass(frozen=True)
class PublishPreview:
    timetable: Timetable
    effective: date
    replaces: Timetable | None  # the version in force on that date; None for a term's first
    overtaken: list[InForce]  # versions that were to begin after that date
    comparison: Comparison
    calendar_changes: list[str]  # from that date on
    unreached: list[Unreached]  # earlier dates, which stay unlike the term's calendar
    overlaps: list[str]  # with other terms' curricula of the same code
    swap_warnings: list[str]  # who or what is unavailable on a swapped day
    unsettled: list[str]  # absences into which it puts meetings
    adjusted: list[str]  # single meetings that are published otherwise than the version has them
    first_week: list[str]  # the meetings that stay as they were, or are left out, as it takes over
    passed: date | None  # it was to hold from this date, but what has begun is never rewritten
    outdated: bool  # today's data would give students something else than the timetable as it is stored
    needless: bool  # it is published and holds from that date already
    faults: list[str]
    collisions: list[str]
    lapsed: list[str]  # changed and extra meetings that no longer apply
    revived: list[str]  # those that apply again
    announcement: Announcement  # what people would be told
    missing_edits: list[str]  # by hand, in other drafts
    students: list[str]  # how many it takes out of their groups, the rooms that they overfill, and how many wait
    digest: str  # changes with anything that the reader of this preview has agreed to

    @property
    def token(self) -> str:
        return f"{self.effective.isoformat()}.{self.digest}"

    def agrees_with(self, token: str) -> bool:
        """A preview for another date will do if it said the same."""
        return token.rpartition(".")[2] == self.digest

    @property
    def earlier_date(self) -> date | None:
        """From when it would have to hold for students to get all of the term's calendar that is still to come."""
        today = today_in(self.timetable.term.time_zone)
        for unreached in self.unreached:
            if unreached.day >= today:
                return unreached.day
        return None

    @property
    def warnings(self) -> list[str]:
        """They do not prevent publishing."""
        lines = describe_unreached(self.unreached)
        if day := self.earlier_date:
            sentence = _("To change that too, publish this version from %(date)s (%(iso)s).")
            lines.append(sentence % {"date": day_text(day), "iso": day.isoformat()})
        return lines + self.other_warnings + self.missing_edits

    @property
    def other_warnings(self) -> list[str]:
        """Those that are not about the calendar."""
        lines = []
        if self.passed:
            text = _("%(date)s has passed, and meetings that have begun never change. The version holds from today.")
            lines.append(text % {"date": day_text(self.passed)})
        return lines + self.overlaps + self.swap_warnings + self.adjusted + self.unsettled + self.students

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


class PublishPlan(NamedTuple):
    preview: PublishPreview
    data: TermData
    layout: Layout
    recount: Score
    trial: Trial


def date_of_token(token: str) -> date | None:
    try:
        return date.fromisoformat(token.partition(".")[0])
    except ValueError:
        return None


def make_plan(given: Timetable, asked: date | None) -> PublishPlan:
    timetable = Timetable.objects.select_related("term").filter(pk=given.pk).first()
    if timetable is None:
        raise Refused(_("Timetable %(id)s has been deleted.") % {"id": given.pk})
    refuse_in_a_scenario(timetable.term)
    data = load_term(timetable.term)
    calendar, history = Calendar.of_term(data), publications(data.term)
    versions = versions_in_force(history)
    effective = _effective(asked, calendar, versions)
    old = version_on(versions, effective)

    layout = read_layout(timetable, data)
    data = seated(data, timetable, layout.placements)
    if timetable.status == Timetable.Status.PUBLISHED and unseated(data.problem):
        data = fitted(data, data.problem.seats, layout.placements)
    recount = score(without_empty_days(data.term, data.problem, calendar), layout.placements)
    sessions = planned_sessions(data, storable(data, layout.placements))
    # Other terms and bookings are judged date by date, not by `with_taken`: only dates from `effective` on count.
    trial = try_out(data, versions, followed_by(versions, effective, timetable, calendar)[-1], sessions)
    outdated = not freezes_the_same(timetable, data, layout.placements)
    needless = _holds_already(timetable, versions, asked, effective) and not outdated
    if needless:
        unreached = unreached_dates(versions, calendar, before=date.max)
    else:
        unreached = _left_behind(trial.versions[:-1], old, calendar, effective)
    passed = None
    if old and asked and not needless and max(asked, calendar.starts_on) < effective:
        passed = asked
    with translation.override(None):  # a token is the same in every language
        sentences = _calendar_changes(versions, data, effective, trial), describe_overlaps(trial.overlaps)
        adjusted = describe_adjustments(trial.adjustments)
    missing = missing_edits(timetable, data, layout)
    # The digest is taken of all that the reader agrees to, so that any change of it makes them look again.
    agreed = (
        [one.token for one in missing],
        (sentences, adjusted, unreached),
        (timetable.pk, timetable.revision, data.fingerprint, len(history), old and old.first),
        [(str(change), change.pk) for change in trial.carried.lapsed],
        [(str(change), change.pk) for change in trial.carried.revived],
    )
    replaced, old_sessions = None, []
    if old:
        replaced = old.timetable
        old_sessions = weekly_sessions([replaced.pk])[replaced.pk]
    adjustment_lines, first_week_lines = [], []
    if not needless:
        adjustment_lines = describe_adjustments(trial.adjustments)
        first_week_lines = describe_handover(trial.handover, effective)
    seen = PublishPreview(
        timetable=timetable,
        effective=effective,
        replaces=replaced,
        overtaken=[one for one in versions if effective < one.first <= one.last and one.timetable != timetable],
        comparison=difference(old_sessions, sessions),
        calendar_changes=_calendar_changes(versions, data, effective, trial),
        unreached=unreached,
        overlaps=describe_overlaps(trial.overlaps),
        swap_warnings=swap_warnings(data.term, calendar, trial.swapped),
        unsettled=describe_unsettled(trial.unsettled),
        adjusted=adjustment_lines,
        first_week=first_week_lines,
        passed=passed,
        outdated=outdated,
        needless=needless,
        faults=_faults(data, recount),
        collisions=abridged(describe_collisions(trial.collisions, name_wanted=True)),
        lapsed=[change_text(change) for change in trial.carried.lapsed],
        revived=[change_text(change) for change in trial.carried.revived],
        announcement=publication_announcement(versions, trial, sessions, data.problem.hierarchy),
        missing_edits=describe_missing_edits(data, missing),
        students=describe_regrouping(data) + crowded_when_published(data, layout.placements) + describe_waiting(data),
        digest=hashlib.sha256(repr(agreed).encode()).hexdigest(),
    )
    return PublishPlan(seen, data, layout, recount, trial)


def _holds_already(timetable: Timetable, versions: list[InForce], asked: date | None, effective: date) -> bool:
    if not versions or versions[-1].timetable != timetable:
        return False
    # Only a date that is asked for brings a waiting version forward.
    return asked is None or versions[-1].first <= effective


def _effective(asked: date | None, calendar: Calendar, versions: list[InForce]) -> date:
    if not versions:
        return calendar.starts_on
    today = today_in(calendar.time_zone)
    ends_on = calendar.extent[1]
    for version in versions:  # the term may have been shortened, and students still see the longer one
        ends_on = max(ends_on, min(version.calendar.extent[1], version.last))
    if asked is not None and asked > max(ends_on, today):
        words = {"date": day_text(asked), "end": day_text(ends_on)}
        raise Refused(_("A timetable cannot hold from %(date)s: the term ends on %(end)s.") % words)
    return max(asked or today, today)


def _left_behind(versions: list[InForce], old: InForce | None, calendar: Calendar, effective: date) -> list[Unreached]:
    """A past date is pointed out by the version that first differs on it, and not again by each later one."""
    if old is None:
        return []
    known = set(unreached_dates(versions, old.calendar, before=effective))
    today = today_in(calendar.time_zone)
    unreached = unreached_dates(versions, calendar, before=effective)
    return [one for one in unreached if one.day >= today or one not in known]


def _calendar_changes(versions: list[InForce], data: TermData, effective: date, trial: Trial) -> list[str]:
    if (old := version_on(versions, effective)) is None:
        return []
    new = Calendar.of_term(data)
    lost = set(old.calendar.teaching_dates) - set(new.teaching_dates)
    brought = _later_holidays(trial.versions) - _later_holidays(versions)
    lines = describe_holidays(brought)
    lines += calendar_differences(old.calendar, new, effective, numbered=bool(data.problem.named_spans))
    moved = _("%(session)s stays moved to %(date)s, although that is no longer a teaching date.")
    extra = _("%(course)s keeps its extra meeting on %(date)s, although that is no longer a teaching date.")
    for meeting in trial.moved:
        if meeting.date in lost or meeting.date in brought:
            key = meeting.session.key
            words = {"session": key, "course": key.course, "date": day_text(meeting.date)}
            if meeting.extra:
                lines.append(extra % words)
            else:
                lines.append(moved % words)
    return lines


def _later_holidays(versions: list[InForce]) -> set[date]:
    days: set[date] = set()
    for version in versions:
        days.update(version.calendar.later_holidays)
    return days


def _faults(data: TermData, recount: Score) -> list[str]:
    lines = [explain.describe_violation(data, fault) for fault in across_weeks(recount.faults)]
    for key in recount.unplaced:
        lines.append(_("%(session)s has no place.") % {"session": key})
    return abridged(lines)
