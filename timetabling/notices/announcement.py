"""All that one operation changes for the people of a term: the matter of its notices and of its history."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.splits import Hierarchy
from timetabling.dates.in_force import InForce
from timetabling.meetings.changeovers import Changeover, changeover, holiday_changeovers, not_told_by
from timetabling.meetings.dated import Meeting, as_usual
from timetabling.meetings.first_week_changes import SessionsOf, Takeover, first_week_changeovers, first_week_takeovers
from timetabling.meetings.weekly import WeeklySession, weekly_sessions
from timetabling.notices.counterparts import counterparts
from timetabling.notices.news import MeetingPair
from timetabling.publishing.trial import Trial


class Announcement(NamedTuple):
    meetings: Sequence[MeetingPair]
    changeovers: Sequence[Changeover] = ()
    hierarchy: Hierarchy | None = None  # the curricula of the version that is being published
    takeovers: Sequence[Takeover] = ()  # news only to those who lose the meeting

    @property
    def is_publication(self) -> bool:
        return self.hierarchy is not None

    @property
    def is_first_version(self) -> bool:
        return any(one.old is None for one in self.changeovers)


def publication_announcement(
    versions: Sequence[InForce], trial: Trial, sessions: list[WeeklySession], hierarchy: Hierarchy
) -> Announcement:
    """`versions` are those in force until the one on trial is published."""
    changeovers = holiday_changeovers(versions, trial.versions)
    changeovers += _publication_changeovers(versions, trial.versions[-1], sessions)
    sessions_of = _sessions_reader(trial.versions[-1], sessions)
    changeovers += _first_week_changeovers(versions, trial, sessions_of, changeovers)
    takeovers = _takeovers(versions, trial, sessions_of, changeovers)
    return Announcement(_single_meetings(trial), changeovers, hierarchy, takeovers)


def _publication_changeovers(
    versions: Sequence[InForce], new: InForce, sessions: list[WeeklySession]
) -> list[Changeover]:
    """Against each version that gives way. People have been told of those that were still waiting, too."""
    if not versions:
        return [changeover(None, (), new, sessions)]
    replaced = [old for old in versions if old.last >= max(new.first, old.first, old.calendar.starts_on)]
    patterns = weekly_sessions({old.timetable.pk for old in replaced})
    changeovers: list[Changeover] = []
    for old in replaced:
        shared_dates = new._replace(first=max(new.first, old.first), last=old.last)
        whole = changeover(old, patterns[old.timetable.pk], shared_dates, sessions)
        if untold := not_told_by(whole, changeovers):
            changeovers.append(untold)
    return changeovers


def _sessions_reader(new: InForce, sessions: list[WeeklySession]) -> SessionsOf:
    def sessions_of(version: InForce) -> list[WeeklySession]:
        if version is new:  # what is stored may be outdated
            return sessions
        return weekly_sessions([version.timetable.pk])[version.timetable.pk]

    return sessions_of


def _takeovers(
    versions: Sequence[InForce], trial: Trial, sessions_of: SessionsOf, told: Sequence[Changeover]
) -> list[Takeover]:
    # Nobody expects these on their usual date.
    gone = {one.occurrence for one in trial.published if not one.happens or one.date != one.usual_date}
    found = first_week_takeovers(versions, trial.versions[-1], sessions_of, told)
    return [one for one in found if (one.before.key, one.day) not in gone]


def _first_week_changeovers(
    versions: Sequence[InForce], trial: Trial, sessions_of: SessionsOf, told: Sequence[Changeover]
) -> list[Changeover]:
    new = trial.versions[-1]
    # A meeting that comes back, but is cancelled or put elsewhere, has a line of its own.
    elsewhere = set()
    for meeting in trial.meetings:
        if meeting.change and (not meeting.happens or meeting.place != as_usual(meeting).place):
            elsewhere.add(meeting.occurrence)
    found = []
    for one in first_week_changeovers(versions, trial.versions, new, sessions_of, told):
        ((day, session, gained),) = one.calendar_changes()
        if not (gained and (session.key, day) in elsewhere):
            found.append(one)
    return found


def _single_meetings(trial: Trial) -> list[MeetingPair]:
    """The changed and extra meetings that the version takes over. The weekly changes speak for all others."""
    courses = {one.session.course.code for one in (*trial.published, *trial.meetings) if _has_record(one)}
    published = [one for one in trial.published if one.session.course.code in courses]
    planned = [one for one in trial.meetings if one.session.course.code in courses]
    pairs = []
    for before, after in counterparts(published, planned, trial.versions[-1].calendar):
        stays_with_its_version = before is after
        if not stays_with_its_version and (_has_record(before) or _has_record(after)):
            pairs.append((before, after))
    return pairs


def _has_record(meeting: Meeting | None) -> bool:
    return meeting is not None and (meeting.change is not None or meeting.extra)
