"""Meetings as an iCalendar file.

Each meeting is an event of its own, in the term's time zone. With no recurrence rule to interpret, calendar programs
cannot disagree about holidays, odd weeks or the date from which a version holds.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _
from icalendar import Timezone, vText
from icalendar.parser import Contentline

from timetabling.dates.bookings import bookings
from timetabling.dates.in_force import InForce, publications, span_of_weeks, version_on, versions_in_force
from timetabling.dates.meetings import CANCELLED, MOVED, Meeting, lay_out, meetings
from timetabling.dates.selection import Selection
from timetabling.dates.weekly import weekly_sessions
from timetabling.dates.weeks import Calendar
from timetabling.models import EventBooking, Publication, Term, Timetable
from timetabling.store.database import consistent_reads
from timetabling.store.timetables import find_timetable

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")  # the format has no way to write them


class Entry(NamedTuple):
    uid: str
    revised: datetime
    start: datetime
    end: datetime
    summary: str
    location: str
    description: str
    cancelled: bool = False


def calendar_bytes(term: Term, selection: Selection | None, timetable: Timetable | None = None) -> bytes:
    """What the feed of that selection holds; or, for a timetable that is not the published one, that version alone."""
    with consistent_reads():
        timetable = timetable or find_timetable(term, "published")
        if timetable.status == Timetable.Status.PUBLISHED:
            entries = _published_entries(term, selection)
        else:
            entries = _version_entries(term, selection, timetable)
    codes = [code for codes in selection or () for code in codes]
    return write_calendar(" · ".join([*codes, term.label]), entries)


def _published_entries(term: Term, selection: Selection | None) -> list[Entry]:
    history = publications(term)
    versions = versions_in_force(history)
    entries = list(meeting_entries(meetings(term, selection=selection, versions=versions), history))
    if selection and selection.rooms:
        entries += booking_entries(bookings(term.institution_id, *span_of_weeks(versions), selection.rooms), term)
    return entries


def _version_entries(term: Term, selection: Selection | None, timetable: Timetable) -> list[Entry]:
    version = InForce(date.min, date.max, timetable, Calendar.of(timetable))
    found = lay_out(term, [(version, weekly_sessions([timetable.pk], selection)[timetable.pk])], ())
    as_if = Publication(timetable=timetable, effective_from=timetable.starts_on, published_at=timetable.created_at)
    return list(meeting_entries(found, [as_if]))


def meeting_entries(found: Iterable[Meeting], history: Sequence[Publication]) -> Iterator[Entry]:
    """A meeting's UID names its session and its week, so it stays when a new version or a dated change moves it."""
    versions = versions_in_force(history)
    published_at = {publication.timetable_id: publication.published_at for publication in history}
    seen = set()
    for meeting in sorted(found, key=lambda meeting: (meeting.usual_date, meeting.start, meeting.session.key)):
        version = version_on(versions, meeting.usual_date) or versions[0]
        uid = _uid(meeting.term.code, *meeting.session.key, version.calendar.week_start(meeting.usual_date))
        if uid in seen:  # a version that begins in mid-week can make a session meet twice in that week
            uid = _uid(uid, meeting.usual_date)
        seen.add(uid)
        revised = published_at[version.timetable.pk]
        yield _entry(meeting, uid, max(revised, meeting.change.updated_at) if meeting.change else revised)


def _entry(meeting: Meeting, uid: str, revised: datetime) -> Entry:
    session, cancelled = meeting.session, meeting.status == CANCELLED
    comma = _(", ")
    lines = [
        meeting.note,
        _("Moved from its usual time or room.") if meeting.status == MOVED else "",
        session.course.code,
        comma.join(teacher.label for teacher in session.teachers),
        comma.join(curriculum.label for curriculum in session.curricula),
    ]
    return Entry(
        uid=uid,
        revised=revised,
        start=meeting.starts_at,
        end=meeting.ends_at,
        summary=_("Cancelled: %(course)s") % {"course": session.course.label} if cancelled else session.course.label,
        location=comma.join(filter(None, [meeting.room.label, meeting.building])) if meeting.room else "",
        description="\n".join(filter(None, lines)),
        cancelled=cancelled,
    )


def booking_entries(events: Iterable[EventBooking], term: Term) -> Iterator[Entry]:
    for event in events:
        place = _(", ").join(filter(None, [event.room.label, event.room.building]))
        uid = _uid(term.code, event.pk)
        yield Entry(uid, event.updated_at, event.starts_at, event.ends_at, event.title, place, event.note)


def _uid(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:32] + "@timetabling"


def write_calendar(name: str, entries: Sequence[Entry]) -> bytes:
    """The library escapes and folds text and describes time zones. Its components are too slow for a whole term."""
    parts = [
        b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//university-timetabling//EN\r\n",
        _text("NAME", name),
        _text("X-WR-CALNAME", name),
        b"REFRESH-INTERVAL;VALUE=DURATION:PT1H\r\nX-PUBLISHED-TTL:PT1H\r\n",
    ]
    years = {entry.start.year for entry in entries}
    parts += [_zone(zone, min(years), max(years)) for zone in sorted({str(entry.start.tzinfo) for entry in entries})]
    for entry in entries:
        parts += [
            f"BEGIN:VEVENT\r\nUID:{entry.uid}\r\nDTSTAMP:{_clock(entry.revised.astimezone(UTC))}Z\r\n".encode(),
            f"DTSTART;TZID={entry.start.tzinfo}:{_clock(entry.start)}\r\n".encode(),
            f"DTEND;TZID={entry.end.tzinfo}:{_clock(entry.end)}\r\n".encode(),
            _text("SUMMARY", entry.summary),
            _text("LOCATION", entry.location),
            _text("DESCRIPTION", entry.description),
            b"STATUS:CANCELLED\r\nTRANSP:TRANSPARENT\r\n" if entry.cancelled else b"",
            b"END:VEVENT\r\n",
        ]
    return b"".join([*parts, b"END:VCALENDAR\r\n"])


def _clock(moment: datetime) -> str:
    return f"{moment.year:04}{moment:%m%dT%H%M%S}"


@lru_cache(maxsize=4096)
def _text(name: str, text: str) -> bytes:
    if not text:
        return b""
    return Contentline(f"{name}:{vText(_CONTROL_CHARACTERS.sub('', text)).to_ical().decode()}").to_ical() + b"\r\n"


@lru_cache(maxsize=64)
def _zone(name: str, first_year: int, last_year: int) -> bytes:
    # The library steps some months past the dates that it is given, which must stay within the calendar.
    first, last = min(max(first_year - 1, 2), 9996), min(max(last_year + 1, 3), 9997)
    return Timezone.from_tzid(name, first_date=date(first, 12, 1), last_date=date(last, 1, 31)).to_ical()
