"""Gives and takes seats in what is published, from a date. It needs no solve, and moves nobody else."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import ngettext

from timetabling.activity.dependents import batches
from timetabling.dates.calendar import shifted, today_in
from timetabling.dates.in_force import publications, versions_in_force
from timetabling.models import Enrolment, Student, Term, Timetable
from timetabling.store.revision import renew_revisions
from timetabling.store.seats import all_courses
from timetabling.store.term_data import TermData
from timetabling.students.attendance import (
    SeatChanges,
    change_seats,
    class_sizes,
    courses_of_all,
    dates_of_change,
    former_courses,
)
from timetabling.students.groups import Groups
from timetabling.students.letters import tell_of_seats
from timetabling.students.pending import Pending
from timetabling.validation.text import fold


class Stretch(NamedTuple):
    """Dates on which one version holds, and the students in question keep their seats."""

    timetable: Timetable
    first: date
    last: date

    def groups(self, students: Sequence[Student]) -> Groups:
        groups = Groups(self.timetable, students)
        groups.sizes = class_sizes(self.timetable.term, groups.counted, self.first, self.last)
        return groups


def stretches(term: Term, students: Sequence[Student], since: date | None = None) -> Iterator[Stretch]:
    """From that date or else today, through the versions and the changes of seats that wait for their dates.

    There are none if nothing is published.
    """
    since = since or today_in(term.time_zone)
    changes = sorted(dates_of_change([student.pk for student in students], since))
    for version in versions_in_force(publications(term)):
        first = max(since, version.first)
        if max(first, version.calendar.starts_on) <= version.last:
            version.timetable.term = term
            for day in changes:
                if first < day <= version.last:
                    yield Stretch(version.timetable, first, shifted(day, -1))
                    first = day
            yield Stretch(version.timetable, first, version.last)


def seat_students(
    term: Term, students: Sequence[Student], since: date | None = None, changed: Iterable[Mapping[str, str]] = ()
) -> list[tuple[str, str]]:
    """Brings their seats into line with their enrolments, in the order given.

    What waits for a later date goes on waiting, unless it is about one of the `changed` enrolments.
    Returns each student and module, or course, for which no seat is free.
    """
    ids = {student.code: student.pk for student in students}
    pending = Pending(term, since or today_in(term.time_zone), list(ids.values()))
    for enrolment in changed:
        if enrolment["student"] in ids:
            pending.overrule(ids[enrolment["student"]], enrolment["module"], enrolment["course"])
    waiting: list[tuple[str, str]] = []
    gained: dict[int, frozenset[str]] = {}
    told: set[str] = set()
    for stretch in stretches(term, students, since):
        groups, wanted = stretch.groups(students), {}
        held = courses_of_all([student.pk for student in students], stretch.first)
        former = former_courses([student.pk for student in students], stretch.first)
        for student in students:
            own = held[student.pk]
            # A version that waits gives them the group that they have just got, if it can.
            carried = groups.with_free_seats(gained.get(student.pk, frozenset()) - own)
            groups.note_move(own, own | carried)
            seated = groups.seat(
                student.code, own | carried, former[student.pk], pending.settled(student.pk, stretch.first)
            )
            wanted[student.pk] = seated.courses
            if seated.courses - own:
                gained[student.pk] = seated.courses - own
            waiting += [(student.code, code) for code in seated.waiting]
        changes = change_seats(term, wanted, stretch.first, stretch.last, late=True)
        tell_of_seats(term, _without(changes, told), stretch.first)
        told.update(student for student, _course in (*changes.added, *changes.removed))
    return list(dict.fromkeys(waiting))


def _without(changes: SeatChanges, students: set[str]) -> SeatChanges:
    return SeatChanges(
        [seat for seat in changes.added if seat[0] not in students],
        [seat for seat in changes.removed if seat[0] not in students],
    )


def publish_seats(data: TermData, effective: date, *, notify: bool) -> None:
    """The seats of the version that is about to take over hold from its date, or from that of a pending change."""
    term = data.term
    if not data.problem.students:
        return
    is_first = not term.publications.exists()
    courses = all_courses(data.problem)
    wanted = {pk: courses.get(code, ()) for pk, code in term.students.values_list("pk", "code")}
    if is_first:
        change_seats(term, wanted, date.min, late=False)
        return
    pending = Pending(term, effective)

    def is_due(day: date, student: int, course: str) -> bool:
        return (pending.date_of(student, course) or effective) == day

    for day, students in ({effective: set(wanted)} | pending.students_by_date()).items():
        theirs = {student: wanted[student] for student in students}
        changes = change_seats(term, theirs, day, late=day > effective, concerns=partial(is_due, day))
        if notify:
            tell_of_seats(term, changes, day)


def seat_waiting(data: TermData, since: date) -> None:
    """Once a version is published: its rooms or its groups may have seats for them."""
    term = data.term
    if order := [enrolment.student for enrolment in waiting_among(term.enrolments.all(), data)]:
        seat_students(term, students_in_order(term, order), since)
        note_seated(term)


def waiting_among(enrolments: QuerySet[Enrolment], data: TermData) -> list[Enrolment]:
    """Those who have waited longest come first."""
    waiting = {(one.student, fold(one.module), one.course) for one in data.waiting}
    found: list[Enrolment] = []
    for codes in batches(list({one.student for one in data.waiting})):
        theirs = enrolments.filter(student__in=codes)
        found += [one for one in theirs if (one.student, fold(one.module), one.course) in waiting]
    return sorted(found, key=lambda enrolment: enrolment.pk)


def students_in_order(term: Term, order: list[str]) -> list[Student]:
    """Each once, and without those whom the term has lost."""
    students = {}
    for codes in batches(list(set(order))):
        students.update({student.code: student for student in term.students.filter(code__in=codes)})
    return [students[code] for code in dict.fromkeys(order) if code in students]


def note_seated(term: Term) -> None:
    """Somebody who waited may have a seat, and then belongs in the term's problem."""
    renew_revisions(Term.objects.filter(pk=term.pk), data=False, students=True)


def describe_regrouping(data: TermData) -> list[str]:
    """For whoever is about to publish these seats: a fresh solve may have moved anyone."""
    if not data.problem.students:
        return []
    moved = set()
    for student, course in data.term.attendance.filter(last=date.max).values_list("student__code", "course_code"):
        if course in data.problem.course and course not in data.problem.courses_of(student):
            moved.add(student)
    if not moved:
        return []
    text = ngettext(
        "%(count)s student loses a group or a course. A repair keeps students where they are.",
        "%(count)s students lose a group or a course. A repair keeps students where they are.",
        len(moved),
    )
    return [text % {"count": len(moved)}]
