"""What is published of a term: its dated meetings, and its weekly sessions."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from timetabling.access.students import find_student
from timetabling.erp.lookup import find, find_term
from timetabling.meetings import dated
from timetabling.meetings.selection import CodeSelection
from timetabling.meetings.weekly import WeeklySession
from timetabling.models import Term
from timetabling.published.directory import KINDS, selection_by_kind
from timetabling.published.term import PublishedTerm, published
from timetabling.students.meetings import student_meetings

Codes = str | list[str] | None


@dataclass(frozen=True)
class Meeting:
    uid: str  # that of its event in the feeds; it stays when the meeting moves
    course: str
    session: int
    usual_date: date
    starts_at: datetime
    ends_at: datetime
    room: str | None
    teachers: tuple[str, ...]
    curricula: tuple[str, ...]
    status: str  # scheduled, moved or cancelled
    extra: bool
    note: str


@dataclass(frozen=True)
class Session:
    course: str
    session: int
    days: tuple[str, ...]
    start: time
    end: time
    weeks: tuple[int, ...]  # the numbers of the teaching weeks in which it meets
    room: str | None
    teachers: tuple[str, ...]
    curricula: tuple[str, ...]


def meetings(
    term: str,
    *,
    student: str | None = None,
    course: Codes = None,
    teacher: Codes = None,
    room: Codes = None,
    curriculum: Codes = None,
    module: Codes = None,
    first: date | None = None,
    last: date | None = None,
    user: Any = None,
) -> list[Meeting]:
    """In the order of time, cancelled ones among them. Several filters add up, as on a personal timetable."""
    attendee = None
    if student is not None:  # all else is public, so only this asks for a right
        attendee = find_student(find_term(term, user), student, user)
    found = find_published(term)
    if found is None:
        return []
    first, last = first or date.min, last or date.max
    selection = _selection(found, course=course, teacher=teacher, room=room, curriculum=curriculum, module=module)
    chosen = []
    if attendee is not None:
        chosen += student_meetings(found, attendee, first, last)
    if selection is not None:
        chosen += found.meetings(selection, first, last)
    if attendee is None and selection is None:
        chosen = [meeting for meeting in _with_guests(found, found.every_meeting) if first <= meeting.date <= last]
    listed = dated.in_order({(meeting.identity, meeting.status): meeting for meeting in chosen}.values())
    return [as_meeting(uid, meeting) for uid, meeting in _with_uids(found, listed)]


def sessions(
    term: str,
    *,
    course: Codes = None,
    teacher: Codes = None,
    room: Codes = None,
    curriculum: Codes = None,
    module: Codes = None,
    on: date | None = None,
    user: Any = None,
) -> list[Session]:
    """Of the latest version, or of the one that holds `on` a date. They are public, so any `user` may read them."""
    found = find_published(term)
    if found is None:
        return []
    pattern = found.pattern_on(on or date.max)
    selection = _selection(found, course=course, teacher=teacher, room=room, curriculum=curriculum, module=module)
    if selection is None:
        return [_as_session(session) for session in pattern.sessions]
    return [_as_session(session) for session in pattern.select(selection)]


def find_published(term: str) -> PublishedTerm | None:
    """None if the term has no published timetable yet."""
    found = published(term)
    if found is None:
        find(Term.objects.all(), term)  # a mistyped code is refused
    return found


def all_meetings(found: PublishedTerm | None) -> list[tuple[str, dated.Meeting]]:
    if found is None:
        return []
    return _with_uids(found, _with_guests(found, found.every_meeting))


def meetings_of_courses(found: PublishedTerm, courses: Collection[str]) -> list[tuple[str, dated.Meeting]]:
    """That part of `all_meetings` which is theirs, or their cross-listed courses'."""
    own = dated.in_order(found.meetings(CodeSelection(courses=tuple(sorted(courses)))))
    return _with_uids(found, _with_guests(found, own))


def _with_guests(found: PublishedTerm, listed: list[dated.Meeting]) -> list[dated.Meeting]:
    """A cross-listed course has its own students and UIDs, so a host's register needs its meetings too."""
    guests: set[str] = set()
    for meeting in listed:
        guests.update(guest.code for guest in meeting.session.guests)
    if not guests:
        return listed
    # A course may be a guest in one version only, and then its own meetings are in both lists.
    both = [*listed, *found.meetings(CodeSelection(courses=tuple(sorted(guests))))]
    return dated.in_order({(meeting.identity, meeting.status): meeting for meeting in both}.values())


def _with_uids(found: PublishedTerm, listed: list[dated.Meeting]) -> list[tuple[str, dated.Meeting]]:
    uids = found.uids(listed)
    return [(uids[meeting.identity], meeting) for meeting in listed if meeting.status != dated.VACATED]


def _selection(found: PublishedTerm, **named: Codes) -> CodeSelection | None:
    query = {}
    for kind, codes in named.items():
        if isinstance(codes, str):
            codes = [codes]
        if codes is not None:
            query[KINDS[kind]] = codes
    return selection_by_kind(query, found.directory.spelling)


def as_meeting(uid: str, meeting: dated.Meeting) -> Meeting:
    return Meeting(
        uid=uid,
        course=meeting.session.course.code,
        session=meeting.session.number,
        usual_date=meeting.usual_date,
        starts_at=meeting.starts_at,
        ends_at=meeting.shown_ends_at,
        room=meeting.room.code if meeting.room else None,
        teachers=tuple(teacher.code for teacher in meeting.teachers),
        curricula=tuple(curriculum.code for curriculum in meeting.session.curricula),
        status=meeting.status,
        extra=meeting.extra,
        note=meeting.note,
    )


def _as_session(session: WeeklySession) -> Session:
    return Session(
        course=session.course.code,
        session=session.number,
        days=tuple(session.days),
        start=session.start,
        end=session.shown_end,
        weeks=tuple(sorted(session.week_numbers)),
        room=session.room.code if session.room else None,
        teachers=tuple(teacher.code for teacher in session.teachers),
        curricula=tuple(curriculum.code for curriculum in session.curricula),
    )
