"""Meetings and bookings as the events of a calendar, each with its UID and its revision mark."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from functools import cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from timetabling.dates.calendar import right_now, weekday
from timetabling.dates.in_force import InForce, version_on, versions_in_force
from timetabling.meetings.dated import SCHEDULED, VACATED, Meeting
from timetabling.meetings.weekly import Named, WeeklySession
from timetabling.models import EventBooking, Publication, Term
from timetabling.store.event_marks import revision_marks
from timetabling.store.former_codes import FormerCodes

EXTRA = "extra"  # as an event's status, in place of SCHEDULED


class Content(NamedTuple):
    """All that an event shows, in no language. Its mark rises when any of this changes."""

    start: int  # seconds since 1970
    end: int
    title: str
    room: str
    building: str
    note: str
    status: str = SCHEDULED
    course: str = ""  # the code
    teachers: tuple[str, ...] = ()
    curricula: tuple[str, ...] = ()
    modules: tuple[str, ...] = ()
    course_note: str = ""
    link: str = ""
    makes_up_for: date | None = None
    merged_with: str = ""  # the other course's name

    def __repr__(self) -> str:
        """Digests of this text are stored. The last two fields count only where set, or every mark would rise."""
        fields = self._asdict()
        if not (self.makes_up_for or self.merged_with):
            del fields["makes_up_for"], fields["merged_with"]
        return "Content({})".format(", ".join(f"{name}={value!r}" for name, value in fields.items()))

    @property
    def wording(self) -> tuple[Any, ...]:
        """All but its times."""
        return self[2:]


class Event(NamedTuple):
    uid: str
    revised: int  # seconds since 1970
    content: Content


class _Key(NamedTuple):
    """What one revision mark stands for: a session's meetings on one occasion, or a booking."""

    series: str
    event: str


def published_events(
    term: Term,
    history: Sequence[Publication],
    selected: Iterable[Meeting],
    of_their_courses: Sequence[Meeting],
    bookings: Sequence[EventBooking],
    course_codes: FormerCodes,
) -> list[Event]:
    """The `selected` meetings and the bookings. It may write their marks, so call it outside `consistent_reads`.

    The marks are taken from all meetings `of_their_courses`, so that they are the same in every feed: of a session
    that meets twice in a week, one room's feed may hold the first meeting and another's the second, under one UID.
    """
    writer = _EventWriter(versions_in_force(history), course_codes)
    courses = {meeting.session.course.code for meeting in of_their_courses}
    series = {code: _uid(term.code, course_codes.identity(code)) for code in courses}
    contents: dict[_Key, list[Content]] = defaultdict(list)
    known = {}
    for meeting in _in_usual_order(of_their_courses):
        session = meeting.session
        key = _Key(series[session.course.code], f"{session.number} {writer.occasion(meeting)}")
        content = writer.content(meeting)
        contents[key].append(content)
        known[session.course.code, session.number, meeting.usual_date] = key, content
    listed = []
    for uid, meeting in writer.with_uids(selected):
        key, content = known[meeting.session.course.code, meeting.session.number, meeting.usual_date]
        listed.append((uid, key, content))
    for booking in bookings:
        uid, content = _uid(term.code, booking.pk), _of_booking(booking)
        contents[_Key(uid, "booking")].append(content)
        listed.append((uid, _Key(uid, "booking"), content))

    digests: dict[str, dict[str, str]] = defaultdict(dict)
    for key, own in contents.items():
        digests[key.series][key.event] = hashlib.blake2b(repr(own).encode(), digest_size=8).hexdigest()
    marks = revision_marks(digests, int(right_now().timestamp()))
    return [Event(uid, marks[key.series][key.event][1], content) for uid, key, content in listed]


def version_events(version: InForce, found: Iterable[Meeting], course_codes: FormerCodes) -> list[Event]:
    """Of a version that no feed gives. They carry the time of asking, and leave the feeds' marks alone."""
    now = int(right_now().timestamp())
    writer = _EventWriter([version], course_codes)
    return [Event(uid, now, writer.content(meeting)) for uid, meeting in writer.with_uids(found)]


def with_uids(
    versions: Sequence[InForce], found: Iterable[Meeting], course_codes: FormerCodes
) -> Iterator[tuple[str, Meeting]]:
    """Each with the UID of its event. `found` holds all meetings of its courses, or none of a course."""
    return _EventWriter(versions, course_codes).with_uids(found)


def course_of_uid(
    uid: str, term: Term, versions: Sequence[InForce], sessions: Iterable[WeeklySession], course_codes: FormerCodes
) -> str | None:
    """Without laying out any meeting. It knows only a week's own meetings, so None does not mean that there is none."""
    weeks = {start.isoformat() for version in versions for start in version.calendar.weeks}
    for session in sessions:
        occasions = [_in_week(week, position) for week in weeks for position in range(len(session.days))]
        for course in (session.course.code, *(guest.code for guest in session.guests)):
            identity = course_codes.identity(course)
            if any(_uid(term.code, identity, session.number, occasion) == uid for occasion in occasions):
                return course
    return None


class _EventWriter:
    """A feed may hold tens of thousands of meetings, but they have few dates and few sessions: each is read once."""

    def __init__(self, versions: Sequence[InForce], course_codes: FormerCodes) -> None:
        self._versions = versions
        self._identity = cache(course_codes.identity)
        self._week = cache(self._week_of)
        self._seconds_on = cache(_seconds_on)
        self._wordings: dict[WeeklySession, tuple[Any, ...]] = {}

    def with_uids(self, found: Iterable[Meeting]) -> Iterator[tuple[str, Meeting]]:
        """A UID names a session and an occasion, so it stays when a new version or a change moves the meeting."""
        seen = set()
        for meeting in _in_usual_order(found):
            course = self._identity(meeting.session.course.code)
            uid = _uid(meeting.term.code, course, meeting.session.number, self.occasion(meeting))
            if uid in seen:  # a version that begins in mid-week can make a session meet twice in that week
                uid = _uid(uid, meeting.usual_date.isoformat())
            seen.add(uid)
            yield uid, meeting

    def occasion(self, meeting: Meeting) -> str:
        """Its week. A swap's copy and a make-up come on top of the week's own meeting, so they go by their date."""
        if meeting.swapped or meeting.makes_up:
            return f"on {meeting.usual_date}"
        return _in_week(self._week(meeting.usual_date), meeting.session.days.index(weekday(meeting.usual_date)))

    def content(self, meeting: Meeting) -> Content:
        if meeting.change or meeting.extra:
            return _of_meeting(meeting)
        session = meeting.session
        if (wording := self._wordings.get(session)) is None:
            wording = self._wordings[session] = _of_meeting(meeting).wording
        return Content(*self._seconds_on(meeting.date, session.start, session.shown_end, meeting.time_zone), *wording)

    def _week_of(self, day: date) -> str:
        version = version_on(self._versions, day) or self._versions[0]
        return version.calendar.week_start(day).isoformat()


def _in_week(week: str, position: int) -> str:
    """Of several days, the second stays the second when the session moves to other ones."""
    return f"{week} +{position}" if position else week


def _in_usual_order(found: Iterable[Meeting]) -> list[Meeting]:
    """A moved meeting is an event at its new place only."""
    shown = (meeting for meeting in found if meeting.status != VACATED)
    return sorted(shown, key=lambda one: (one.usual_date, one.start, one.session.course.code, one.session.number))


def _uid(*parts: str | int) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32] + "@timetabling"


def _of_meeting(meeting: Meeting) -> Content:
    session = meeting.session
    return Content(
        *_seconds(meeting.starts_at, meeting.shown_ends_at),
        title=session.course.label,
        room=meeting.room.with_code if meeting.room else "",
        building=meeting.building,
        note=meeting.note,
        status=EXTRA if meeting.extra and meeting.status == SCHEDULED else meeting.status,
        course=session.course.code,
        teachers=tuple(teacher.label for teacher in meeting.teachers),
        curricula=tuple(curriculum.label for curriculum in session.curricula),
        modules=tuple(code for code in session.details.module_list if code != session.course.code),
        course_note=session.details.note,
        link=session.details.link,
        makes_up_for=meeting.makes_up_for,
        merged_with=meeting.merged_with.label if meeting.merged_with else "",
    )


def _of_booking(booking: EventBooking) -> Content:
    room = Named(booking.room.code, booking.room.label)
    start, end = _seconds(booking.starts_at, booking.ends_at)
    return Content(start, end, booking.title, room.with_code, booking.room.building, booking.note)


def _seconds_on(day: date, start: time, end: time, time_zone: str) -> tuple[int, int]:
    zone = ZoneInfo(time_zone)
    return _seconds(datetime.combine(day, start, zone), datetime.combine(day, end, zone))


def _seconds(starts_at: datetime, ends_at: datetime) -> tuple[int, int]:
    start, end = int(starts_at.timestamp()), int(ends_at.timestamp())
    if end <= start:  # it starts in the hour that the clocks skip
        end = start + int((ends_at - starts_at).total_seconds())
    return start, end
