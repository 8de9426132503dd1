"""Cancels and moves single meetings. Each is named by its `uid`."""

from dataclasses import dataclass
from datetime import date, time
from typing import Any

from django.utils.translation import gettext as _

from timetabling.common.errors import Refused
from timetabling.erp.errors import checked_as
from timetabling.erp.lookup import find, find_term
from timetabling.erp.reading import Codes, Meeting, all_meetings, meetings, meetings_of_courses
from timetabling.meetings import dated
from timetabling.meetings.events import course_of_uid
from timetabling.meetings.selection import CodeSelection
from timetabling.models import Term
from timetabling.published.term import PublishedTerm, published
from timetabling.rescheduling.actions import Alter, Cancel, TakeBack, Wish, change_meetings
from timetabling.store.database import institution_lock
from timetabling.validation.text import short


@dataclass(frozen=True)
class Amended:
    meeting: Meeting | None  # as it is now; None if a make-up was taken back
    warnings: list[str]


def cancel_meeting(term: str, uid: str, *, note: str = "", notify: bool = True, user: Any = None) -> Amended:
    found = find_term(term, user)
    with institution_lock(found.institution_id):
        course, meeting = _find_meeting(found, uid)
        return _amend(course, meeting, Cancel(*meeting.occurrence, note=note), notify, user)


def move_meeting(
    term: str,
    uid: str,
    *,
    date: date | None = None,
    start: time | None = None,
    end: time | None = None,
    room: str | None = None,
    teachers: Codes = None,
    note: str = "",
    notify: bool = True,
    user: Any = None,
) -> Amended:
    """What is not given stays as it is now. `teachers` are all who teach it, so they name a substitute."""
    found = find_term(term, user)
    wanted: dict[str, Any] = {"date": date, "start": start, "end": end, "note": note}
    if isinstance(teachers, str):
        teachers = [teachers]
    with institution_lock(found.institution_id):
        if room is not None:
            wanted["room"] = find(found.institution.rooms.all(), room)
        if teachers is not None:
            wanted["teachers"] = [find(found.institution.teachers.all(), code) for code in teachers]
        course, meeting = _find_meeting(found, uid)
        return _amend(course, meeting, Alter.keeping(meeting, **wanted), notify, user)


def restore_meeting(term: str, uid: str, *, notify: bool = True, user: Any = None) -> Amended:
    """Takes back its cancellation or its move."""
    found = find_term(term, user)
    with institution_lock(found.institution_id):
        course, meeting = _find_meeting(found, uid)
        return _amend(course, meeting, TakeBack(*meeting.occurrence), notify, user)


def _find_meeting(term: Term, uid: str) -> tuple[str, dated.Meeting]:
    """The course that has this UID, and the meeting to change: for a cross-listed course, that of its host."""
    listed = _meetings_near(published(term.code), uid)
    asked = next((meeting for its_uid, meeting in listed if its_uid == uid), None)
    if asked is None:
        raise Refused(_("Term %(term)s has no meeting “%(uid)s”.") % {"term": term.code, "uid": short(uid)})
    course = asked.session.course.code
    for _uid, meeting in listed:
        if _is_host_of(meeting, asked):
            return course, meeting
    return course, asked


def _meetings_near(found: PublishedTerm | None, uid: str) -> list[tuple[str, dated.Meeting]]:
    """Those of its course and of that one's hosts. Only for a rarer kind, such as a make-up, those of the term."""
    if found is None:
        return []
    sessions = found.pattern_on(date.max).index.sessions  # of every version
    course = course_of_uid(uid, found.term, found.versions, sessions, found.course_codes)
    if course is None:
        return all_meetings(found)
    hosts: set[str] = set()
    for pattern in found.patterns.values():
        hosts.update(session.course.code for session in pattern.select(CodeSelection(courses=(course,))))
    return meetings_of_courses(found, hosts)


def _is_host_of(meeting: dated.Meeting, other: dated.Meeting) -> bool:
    if (meeting.session.number, meeting.usual_date) != (other.session.number, other.usual_date):
        return False
    guests = {guest.code for guest in meeting.session.guests}
    return other.session.course.code in guests and meeting.session.course.code not in guests


def _amend(course: str, meeting: dated.Meeting, wish: Wish, notify: bool, user: Any) -> Amended:
    with checked_as("meetings"):
        outcome = change_meetings(meeting.term, [wish], notify=notify, user=user)
    for now in meetings(meeting.term.code, course=course):
        if (now.session, now.usual_date) == (meeting.session.number, meeting.usual_date):
            return Amended(now, outcome.warnings)
    return Amended(None, outcome.warnings)
