"""Who is told of a change: its teachers, each curriculum whose page shows it, and its students who have asked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from solver.splits import Hierarchy
from timetabling.dates.calendar import today_in
from timetabling.dates.in_force import publications, version_of, versions_in_force
from timetabling.meetings.changeovers import CalendarChange, Changeover, WeeklyChange
from timetabling.meetings.dated import Meeting
from timetabling.meetings.first_week_changes import Takeover
from timetabling.meetings.selection import frozen_curricula
from timetabling.meetings.weekly import Named, WeeklySession
from timetabling.models import Teacher, Term
from timetabling.notices.announcement import Announcement
from timetabling.notices.counterparts import without_renumbering
from timetabling.notices.differences import Involvement, of_a_change, of_a_version
from timetabling.notices.news import MeetingPair
from timetabling.notices.site import notices_are_on

_NEW_VERSION = None  # in place of an id: it may not be saved yet


class Recipient(NamedTuple):
    kind: str  # teacher, curriculum or student
    code: str
    label: str
    address: str  # a teacher's may be empty
    student_id: int = 0

    @property
    def mailbox(self) -> str:
        return self.address.casefold()


class Audience(NamedTuple):
    teachers: list[Recipient]
    curricula: list[Recipient]
    unreachable: list[Recipient]  # teachers without an address
    students: int = 0  # only counted, as the reader may have no right to their names

    @property
    def messages(self) -> int:
        return len({one.mailbox for one in (*self.teachers, *self.curricula)}) + self.students


class Share:
    """What one mailbox is told. Several teachers or curricula may have the same."""

    def __init__(self) -> None:
        self.recipients: set[Recipient] = set()
        self.meetings: list[MeetingPair] = []
        self.changeovers: list[Changeover] = []


def audience_of(term: Term, meetings: Iterable[Meeting]) -> Audience | None:
    """Who would be told if these meetings were changed, but for a new substitute. None while notices are off."""
    return audience_of_announcement(term, Announcement([(meeting, None) for meeting in meetings]))


def audience_of_announcement(term: Term, announcement: Announcement) -> Audience | None:
    if not notices_are_on():
        return None
    recipients: set[Recipient] = set()
    for share in shares(term, announcement).values():
        recipients |= share.recipients
    students = {one for one in recipients if one.student_id}
    recipients -= students
    audience = Audience([], [], [], len({one.mailbox for one in students}))
    for one in sorted(recipients, key=lambda one: (one.label, one.code)):
        if not one.address:
            audience.unreachable.append(one)
        elif one.kind == "teacher":
            audience.teachers.append(one)
        else:
            audience.curricula.append(one)
    return audience


def shares(term: Term, announcement: Announcement) -> dict[str, Share]:
    """By mailbox. Teachers without an address are under the empty one. Call it before a new version takes over."""
    book = _AddressBook(term, announcement.hierarchy)
    found: dict[str, Share] = defaultdict(Share)
    for pair in announcement.meetings:
        _share_meeting(found, book, pair, announcement.is_publication)
    for changeover in announcement.changeovers:
        _share_changeover(found, book, changeover)
    for takeover in announcement.takeovers:
        _share_takeover(found, book, takeover)
    return found


class _Involved(NamedTuple):
    """Those who take part in a meeting, and those who have its session every week."""

    in_meeting: set[Recipient]
    in_session: set[Recipient]

    def involvement(self, readers: set[Recipient]) -> Involvement:
        has_meeting, has_session = readers & self.in_meeting, readers & self.in_session
        if has_meeting and has_session:
            return Involvement.REGULAR
        if has_meeting:
            return Involvement.STANDS_IN
        if has_session:
            return Involvement.RELIEVED
        return Involvement.NONE


def _share_meeting(found: dict[str, Share], book: "_AddressBook", pair: MeetingPair, is_publication: bool) -> None:
    then = book.of_meeting(pair[0])
    now = book.of_meeting(pair[1], is_new=is_publication)
    what_differs = of_a_version if is_publication else of_a_change
    for mailbox, readers in _by_mailbox(then.in_meeting | then.in_session | now.in_meeting | now.in_session):
        if news := what_differs(pair, then.involvement(readers), now.involvement(readers)):
            found[mailbox].recipients |= readers
            found[mailbox].meetings.append(news)


def _share_changeover(found: dict[str, Share], book: "_AddressBook", whole: Changeover) -> None:
    parts: dict[str, Changeover] = defaultdict(lambda: replace(whole, weekly={}, dates={}))
    for key, (before, after) in without_renumbering(whole.weekly).items():
        then, now = book.of_session(before, whole.old), book.of_session(after, _NEW_VERSION)
        for mailbox, readers in _by_mailbox(then | now):
            found[mailbox].recipients |= readers
            # To whoever joins a course, its sessions are new. To whoever leaves it, they are dropped.
            change = WeeklyChange(before, after)
            if readers.isdisjoint(then):
                change = WeeklyChange(None, after)
            elif readers.isdisjoint(now):
                change = WeeklyChange(before, None)
            parts[mailbox].weekly[key] = change
    for key, changes in whole.dates.items():
        for mailbox, readers in _by_mailbox(book.of_session(changes[0].session, _NEW_VERSION)):
            found[mailbox].recipients |= readers
            # A meeting that had been moved away is called off on the date on which they expect it.
            moved = {one.occurrence for one, _now in found[mailbox].meetings if one and one.date != one.usual_date}
            if news := [change for change in changes if change.gained or (key, change.day) not in moved]:
                parts[mailbox].dates[key] = news
    for mailbox, part in parts.items():
        found[mailbox].changeovers.append(part)


def _share_takeover(found: dict[str, Share], book: "_AddressBook", takeover: Takeover) -> None:
    old, day, before, after = takeover
    then, now = book.of_session(before, old), book.of_session(after, _NEW_VERSION)
    loss = Changeover(day, old, {}, {before.key: [CalendarChange(day, before, gained=False)]})
    for mailbox, readers in _by_mailbox(then | now):
        if readers.isdisjoint(now):
            found[mailbox].recipients |= readers
            found[mailbox].changeovers.append(loss)


def _by_mailbox(recipients: set[Recipient]) -> Iterator[tuple[str, set[Recipient]]]:
    """Those who share an address know what any of them was told. Those without one stand alone."""
    sharing = defaultdict(set)
    for one in recipients:
        if one.mailbox:
            sharing[one.mailbox].add(one)
        else:
            yield "", {one}
    yield from sharing.items()


class _AddressBook:
    """A term's recipients, in a fixed number of queries."""

    def __init__(self, term: Term, new_hierarchy: Hierarchy | None) -> None:
        self._versions = versions_in_force(publications(term))
        teachers = Teacher.objects.filter(institution=term.institution_id).values_list("code", "name", "email")
        self._teachers: dict[str, Recipient] = {}
        for code, name, email in teachers:
            self._teachers[code] = Recipient("teacher", code, name or code, email)
        lists = []
        for code, name, email in term.curricula.exclude(email="").values_list("code", "name", "email"):
            lists.append(Recipient("curriculum", code, name or code, email))

        self._students = _students_by_course(term)
        # Each version has its own tree of curricula. Without a mailing list, none need be read.
        hierarchies: dict[int | None, Hierarchy] = {}
        if lists:
            for pk, frozen in frozen_curricula({version.timetable.pk for version in self._versions}).items():
                hierarchies[pk] = frozen.hierarchy
        if new_hierarchy:
            hierarchies[_NEW_VERSION] = new_hierarchy
        self._lists: dict[tuple[int | None, str], set[Recipient]] = defaultdict(set)  # by version and smallest group
        for version, hierarchy in hierarchies.items():
            for one in lists:
                for group in hierarchy.groups([one.code]):
                    self._lists[version, group].add(one)

    def of_session(self, session: WeeklySession | None, version: int | None) -> set[Recipient]:
        if session is None:
            return set()
        return self._of(session.teachers, session.groups, version) | self._students_of(session, None)

    def _students_of(self, session: WeeklySession, day: date | None) -> set[Recipient]:
        """Those who have its course on that date. Without one, at any time from today on."""
        found = set()
        for course in [session.course.code, *(guest.code for guest in session.guests)]:
            for student, first, last in self._students.get(course, ()):
                if day is None or first <= day <= last:
                    found.add(student)
        return found

    def of_meeting(self, meeting: Meeting | None, *, is_new: bool = False) -> _Involved:
        if meeting is None:
            return _Involved(set(), set())
        version: int | None = _NEW_VERSION
        if not is_new and (in_force := version_of(self._versions, *meeting.occurrence)):
            version = in_force.timetable.pk
        session = meeting.session
        students = self._students_of(session, meeting.date)
        return _Involved(
            self._of(meeting.teachers, session.groups, version) | students,
            self._of(session.teachers, session.groups, version) | students,
        )

    def _of(self, teachers: Iterable[Named], groups: Iterable[str], version: int | None) -> set[Recipient]:
        found = {self._teachers[teacher.code] for teacher in teachers}
        for group in groups:
            found.update(self._lists.get((version, group), ()))
        return found


def _students_by_course(term: Term) -> dict[str, list[tuple[Recipient, date, date]]]:
    """Those who have asked for notices, each with the dates between which they have the course."""
    rows = term.attendance.filter(student__account__wants_notices=True, last__gte=today_in(term.time_zone))
    columns = "course_code", "first", "last", "student", "student__code", "student__name", "student__email"
    students = defaultdict(list)
    for course, first, last, pk, code, name, email in rows.exclude(student__email="").values_list(*columns):
        students[course].append((Recipient("student", code, name or code, email, pk), first, last))
    return students
