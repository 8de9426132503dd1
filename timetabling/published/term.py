"""All that is published of a term, read at one moment and kept in memory until its revision changes.

A page or a feed is made from one `PublishedTerm`, so it shows the old version or the new, never some of each.
"""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from weakref import WeakValueDictionary

from cachetools import LRUCache

from timetabling.common.swaps import SWAP_REACH
from timetabling.dates.calendar import ZONE_MARGIN, Calendar, shifted
from timetabling.dates.in_force import InForce, publications, span_of_weeks, version_of, version_on, versions_in_force
from timetabling.meetings.booked import bookings
from timetabling.meetings.changeovers import Changeover
from timetabling.meetings.dated import VACATED, Identity, Meeting, in_order, lay_out, only_selected, with_visitors
from timetabling.meetings.events import Event, published_events, with_uids
from timetabling.meetings.halls import Halls
from timetabling.meetings.selection import CodeSelection
from timetabling.meetings.stored_changes import DatedRecords, dated_records
from timetabling.meetings.weekly import WeeklySession
from timetabling.models import EventBooking, Publication, Room, Term, Timetable
from timetabling.published.cross_listed import changeover_as_asked, meetings_as_asked
from timetabling.published.directory import Directory, DirectoryEntry
from timetabling.published.patterns import Pattern, load_patterns, records_of
from timetabling.published.version_steps import VersionStep, version_steps
from timetabling.store.codes import codes_of
from timetabling.store.database import consistent_reads
from timetabling.store.former_codes import FormerCodes, former_codes
from timetabling.store.revision import Revision, read_revision
from timetabling.store.scenarios import real_rooms

TERMS_KEPT = 64


@dataclass(frozen=True)
class PublishedTerm:
    revision: Revision
    term: Term
    history: list[Publication]
    versions: list[InForce]
    patterns: dict[int, Pattern]  # by timetable: of the versions in force, and of the last publication but one
    weekly_directory: Directory  # without those who only stand in
    holiday_names: dict[tuple[date, date], str]  # as they are today
    course_codes: FormerCodes
    changeovers: list[VersionStep]
    dated: DatedRecords
    substitutes: list[DirectoryEntry]  # also former ones
    halls: Halls

    @cached_property
    def directory(self) -> Directory:
        teaching = set()
        for record in self.dated.all:
            for teacher in record.own_teachers or ():
                teaching.add(teacher.code)
        current = [substitute for substitute in self.substitutes if substitute.code in teaching]
        return self.weekly_directory.with_teachers(current, self.substitutes)

    @cached_property
    def has_students(self) -> bool:
        return self.term.students.exists()

    @property
    def calendar(self) -> Calendar:
        return self.versions[-1].calendar

    def version_on(self, day: date) -> InForce:
        return version_on(self.versions, day) or self.versions[0]

    def pattern_on(self, day: date) -> Pattern:
        return self.patterns[self.version_on(day).timetable.pk]

    def calendar_on(self, day: date) -> Calendar:
        return self.version_on(day).calendar

    def holiday(self, day: date) -> str | None:
        """The holiday's name, which may be empty, or None on any other day."""
        for first, last, name in self.calendar_on(day).holidays:
            if first <= day <= last:
                return self.holiday_names.get((first, last), name)
        return None

    @cached_property
    def span(self) -> tuple[date, date]:
        """The dates that have a page: the term's weeks, and any that a meeting was moved to or added on."""
        dates = list(span_of_weeks(self.versions))
        for extra in self.dated.extras:
            dates.append(extra.date)
        for change in self.dated.changes:
            if change.new_date:
                dates.append(change.new_date)
        return min(dates), max(dates)

    @cached_property
    def every_meeting(self) -> list[Meeting]:
        """As `meetings`, but everyone's, in the order of time. The API's readers page through them."""
        patterns = [(version, self.patterns[version.timetable.pk].sessions) for version in self.versions]
        return in_order(lay_out(self.term, patterns, self.dated))

    def meetings(self, selection: CodeSelection, first: date = date.min, last: date = date.max) -> list[Meeting]:
        """Cancelled ones too, and a moved one both at its usual place and at its new one."""
        records = self.dated.between(first, last)
        widened = with_visitors(selection, records)
        found: list[Meeting] = []
        for version in self.versions:
            has_records = any(version.has_meeting(record.key, record.date) for record in records.all)
            if not (has_records or version.teaches_between(first, last)):
                continue
            pattern = self.patterns[version.timetable.pk]
            laid = lay_out(self.term, [(version, pattern.select(widened))], records, first, last)
            own = only_selected(laid, selection, pattern.select(selection._replace(rooms=(), teachers=())))
            found += meetings_as_asked(own, selection, pattern.curricula)
        return found

    def with_sharing_rooms(self, selection: CodeSelection) -> CodeSelection:
        """A room's page and feed show all that keeps it busy: what is in its parts too, or in the hall around it."""
        return selection._replace(rooms=self.halls.sharing_any(selection.rooms))

    def bookings(self, selection: CodeSelection, first: date, last: date) -> list[EventBooking]:
        """Read afresh: they belong to no version, and only a room's page has any."""
        if not selection.rooms:
            return []
        return bookings(self.term.institution_id, first, last, selection.rooms)

    def events(self, selection: CodeSelection | None) -> list[Event]:
        """What its calendar feed holds; None takes every meeting. Call it outside `consistent_reads`."""
        if selection is None:
            return published_events(
                self.term, self.history, self.every_meeting, self.every_meeting, [], self.course_codes
            )
        selection = self.with_sharing_rooms(selection)
        selected = self.meetings(selection)
        courses = CodeSelection(courses=tuple({meeting.session.course.code for meeting in selected}))
        booked = self.bookings(selection, *span_of_weeks(self.versions))
        return published_events(self.term, self.history, selected, self.meetings(courses), booked, self.course_codes)

    def uids(self, found: Iterable[Meeting]) -> dict[Identity, str]:
        """Those that the feeds give these meetings, and the others of their courses."""
        courses = CodeSelection(courses=tuple({meeting.session.course.code for meeting in found}))
        uids = {}
        for uid, meeting in with_uids(self.versions, self.meetings(courses), self.course_codes):
            uids[meeting.identity] = uid
        return uids

    def meetings_of_other_terms(self, rooms: tuple[str, ...], first: date, last: date) -> Iterator[Meeting]:
        """Those that take place in these rooms, which the institution's terms share."""
        if not rooms:
            return
        for code in self._codes_of_terms_beside:
            other = published(code)
            if other is None:
                continue
            for meeting in other.meetings(CodeSelection(rooms=rooms), first, last):
                if meeting.happens:
                    yield meeting

    @cached_property
    def _codes_of_terms_beside(self) -> list[str]:
        """The institution's other published terms that may teach in a week that has a page, in any time zone."""
        first, last = self.span
        margin = 6 + ZONE_MARGIN + SWAP_REACH
        versions = Timetable.objects.filter(
            term__institution=self.term.institution_id,
            starts_on__lte=shifted(last, margin),
            ends_on__gte=shifted(first, -margin),
        )
        versions = versions.exclude(status=Timetable.Status.DRAFT).exclude(term=self.term)
        return list(versions.order_by("term_id").values_list("term__code", flat=True).distinct())

    def has_the_weeks_of(self, other: "PublishedTerm") -> bool:
        """Then the two differ at most in their dated changes."""
        return (self.revision.data, self.history) == (other.revision.data, other.history)

    def is_current(self) -> bool:
        return read_revision(pk=self.term.pk) == self.revision

    def changeovers_of(self, selection: CodeSelection) -> list[Changeover]:
        """What each version alters of these sessions. One that left a room has moved; it is not dropped."""
        found = []
        for changeover, both in self.changeovers:
            keys = set()
            for pattern in both:
                for session in pattern.select(selection):
                    keys.add(session.key)
            if own := changeover.of_sessions(keys):
                found.append(changeover_as_asked(own, selection, both[-1].curricula))
        return found

    def amended_meetings(self, selection: CodeSelection) -> list[Meeting]:
        """The changed and the extra meetings that are, or usually would be, on this page; each once, as it is now."""
        found: list[Meeting] = []
        for timetable_id, by_course in self._amended.items():
            # A curriculum or a course has all of a course's meetings. A room or a teacher may have only some.
            sessions = self.patterns[timetable_id].select(selection._replace(rooms=(), teachers=()))
            whole_courses = {session.course.code for session in sessions}
            own = []
            for course, meetings in by_course.items():
                if course in whole_courses:
                    own += meetings
                elif selection.rooms or selection.teachers:
                    own += [meeting for meeting in meetings if _involves(meeting, selection)]
            found += meetings_as_asked(own, selection, self.patterns[timetable_id].curricula)
        return in_order({meeting.identity: meeting for meeting in found}.values())

    @cached_property
    def _amended(self) -> dict[int, dict[str, list[Meeting]]]:
        """By timetable and course."""
        amended: dict[int, dict[str, list[Meeting]]] = {}
        courses = CodeSelection(courses=tuple({record.course_code for record in self.dated.all}))
        if not courses.courses:
            return amended
        for meeting in self.meetings(courses):
            if (meeting.change or meeting.extra) and meeting.status != VACATED:
                version = version_of(self.versions, *meeting.occurrence) or self.versions[0]
                by_course = amended.setdefault(version.timetable.pk, {})
                by_course.setdefault(meeting.session.course.code, []).append(meeting)
        return amended


def _involves(meeting: Meeting, selection: CodeSelection) -> bool:
    """As it is now, or as it usually is."""
    session = meeting.session
    if any(room and room.code in selection.rooms for room in (meeting.room, session.room)):
        return True
    return any(teacher.code in selection.teachers for teacher in (*meeting.teachers, *session.teachers))


_kept: LRUCache[int, PublishedTerm] = LRUCache(TERMS_KEPT)  # by the term's id
_keeping = threading.Lock()
# One for each term, so that threads do not load it side by side, and yet no other term's readers wait.
_loading: WeakValueDictionary[int, threading.Semaphore] = WeakValueDictionary()


def published(term_code: str) -> PublishedTerm | None:
    """None if nothing of such a term is published. One query, unless something has changed or the case differs."""
    revision = read_revision(code=term_code)
    if revision is None:
        stored_code = codes_of(Term.objects.all()).get(term_code)
        if stored_code:
            revision = read_revision(code=stored_code)
    if revision is None:
        return None
    with _keeping:
        kept = _kept.get(revision.term_id)
        if kept and kept.revision == revision:
            return kept
        turn = _loading.setdefault(revision.term_id, threading.Semaphore())
    with turn, consistent_reads():
        return _reload(revision.term_id)


def _reload(term_id: int) -> PublishedTerm | None:
    revision = read_revision(pk=term_id)
    if revision is None:
        return None
    with _keeping:
        kept = _kept.get(term_id)
    if kept and kept.revision == revision:  # another thread loaded it while this one waited
        return kept
    if kept and _has_the_same_weeks(kept, revision):
        current = replace(kept, revision=revision, dated=dated_records(kept.term), substitutes=_substitutes(kept.term))
    else:
        loaded = _load(revision)
        if loaded is None:
            return None
        current = loaded
    # Inside a caller's transaction, it may have seen writes that came after this revision.
    if current.is_current():
        with _keeping:
            _kept[term_id] = current
    return current


def _has_the_same_weeks(kept: PublishedTerm, revision: Revision) -> bool:
    """Then only its dated changes need be read again, which is far quicker."""
    if kept.revision.data != revision.data:
        return False
    # With the time, because a restored database gives out the same ids again.
    known = {(publication.pk, publication.published_at) for publication in kept.history}
    return known == set(kept.term.publications.values_list("pk", "published_at"))


def _load(revision: Revision) -> PublishedTerm | None:
    term = Term.objects.get(pk=revision.term_id)
    history = publications(term)
    if not history:
        return None
    versions = versions_in_force(history)
    ids = {version.timetable.pk for version in versions} | {publication.timetable_id for publication in history[-2:]}
    patterns = load_patterns(ids)
    # One that was replaced on the term's first day still has the meetings that had been held by then.
    begun = [version for version in versions if version.last >= version.calendar.starts_on or version.beyond]
    current = records_of([patterns[version.timetable.pk] for version in begun])
    rooms, other_rooms = _rooms(term, patterns[history[-1].timetable_id].index.sessions)  # those of every version
    former = records_of([patterns[publication.timetable_id] for publication in history[-2:-1]])
    renamed = former_codes(term)
    steps = version_steps(history, versions, patterns)
    directory = Directory([*current, *rooms], [*former, *other_rooms], renamed)
    names = {(first, last): name for first, last, name in term.holidays.values_list("starts_on", "ends_on", "name")}
    return PublishedTerm(
        revision=revision,
        term=term,
        history=history,
        versions=versions,
        patterns=patterns,
        weekly_directory=directory,
        holiday_names=names,
        course_codes=renamed["course"],
        changeovers=steps,
        dated=dated_records(term),
        substitutes=_substitutes(term),
        halls=Halls.of(term.institution_id),
    )


def _substitutes(term: Term) -> list[DirectoryEntry]:
    teachers = (substitute.teacher for substitute in term.substitutes.select_related("teacher"))
    return [DirectoryEntry("teacher", teacher.code, teacher.label) for teacher in teachers]


def _rooms(term: Term, sessions: Iterable[WeeklySession]) -> tuple[list[DirectoryEntry], list[DirectoryEntry]]:
    """The term's rooms, and the institution's others: a meeting can be moved to any of them."""
    listed = set(term.rooms.values_list("code", flat=True))
    for session in sessions:
        if session.room:
            listed.add(session.room.code)
    own, others = [], []
    real = set(real_rooms(term.institution_id).values_list("pk", flat=True))
    for room in Room.objects.filter(institution=term.institution_id):
        entry = DirectoryEntry("room", room.code, room.label, room.building, room.capacity)
        if room.code in listed:
            own.append(entry)
        elif room.pk in real:
            others.append(entry)
    return own, others
