"""A timetable's seats: written with it, and read back together with what has changed since it was made."""

import threading
from collections import defaultdict
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from cachetools import LRUCache
from django.db.models import Max

from solver.problem import Owner, Placements, Problem, Seats
from solver.seating import first_seats
from timetabling.common.notation import split_list
from timetabling.models import Attendance, Course, Seating, SeatPin, Term, Timetable
from timetabling.store.database import insert_rows
from timetabling.store.revision import read_revision
from timetabling.store.term_data import TermData
from timetabling.validation.text import fold

SeatPins = frozenset[tuple[str, str]]  # each a student and a course


class _Seated(NamedTuple):
    problem: Problem
    unseated: Problem  # held so that its id, which is in the key, goes to no other
    fitted_to: Placements | None  # None if the seats do not depend on them


_kept: LRUCache[object, _Seated] = LRUCache(2)  # a draft and what is published: the editor asks on every click
_keeping = threading.Lock()


def seated(data: TermData, timetable: Timetable, placements: Placements) -> TermData:
    """The term with that timetable's seats. Those of the published one are what students have, and stay as they are."""
    if not data.problem.students:
        return data
    revision = read_revision(pk=data.term.pk)
    key = revision, id(data.problem), timetable.pk, timetable.status, timetable.term_fingerprint, timetable.seats_seen
    with _keeping:
        kept = _kept.get(key)
    if kept is None or kept.fitted_to not in (None, placements):
        kept = _read(data, timetable, placements)
        if read_revision(pk=data.term.pk) == revision:
            with _keeping:
                _kept[key] = kept
    return replace(data, problem=kept.problem)


def _read(data: TermData, timetable: Timetable, placements: Placements) -> _Seated:
    seats = current_seats(timetable)
    is_behind = timetable.term_fingerprint != data.fingerprint or latest_seat_change(data.term) > timetable.seats_seen
    if is_behind and timetable.status != Timetable.Status.PUBLISHED:
        return _Seated(fitted(data, seats, placements, timetable.seats_seen).problem, data.problem, dict(placements))
    return _Seated(data.problem.with_seats(seats, pins_of(data.term)), data.problem, None)


def fitted(data: TermData, seats: Seats, placements: Placements, seen: int | None = None) -> TermData:
    """Seats that are still valid stay, and whoever lacks one gets one. Changes after the one `seen` are taken over."""
    if not data.problem.students:
        return data
    seats, pins = dict(seats), pins_of(data.term)
    late: set[tuple[str, str]] = set()
    if seen is not None:
        for student, (module_courses, held) in _changes_after(data, seen).items():
            seats[student] = (seats.get(student, frozenset()) - module_courses) | held
            late.update((student, course) for course in held)
        late -= _against_pins(data.problem, late, pins)
    # If a group is too full now, those who were promised it are not the ones to leave.
    problem = data.problem.with_seats(seats, pins | late)
    return with_seats(data, first_seats(problem, placements=placements), pins)


def with_seats(data: TermData, seats: Seats, pins: SeatPins | None = None) -> TermData:
    return replace(data, problem=data.problem.with_seats(seats, pins))


def current_seats(timetable: Timetable) -> dict[str, frozenset[str]]:
    """Each student's courses. Those of the published timetable are as late as any change has made them."""
    courses = defaultdict(set)
    if timetable.status == Timetable.Status.PUBLISHED:
        rows = Attendance.objects.filter(term=timetable.term_id, last=date.max)
        for student, course in rows.values_list("student__code", "course_code"):
            courses[student].add(course)
    else:
        codes = {str(pk): code for pk, code in timetable.term.courses.values_list("pk", "code")}
        for student, ids in timetable.seatings.values_list("student__code", "courses"):
            courses[student] = {codes[pk] for pk in ids.split() if pk in codes}
    return {student: frozenset(own) for student, own in courses.items()}


def all_courses(problem: Problem) -> dict[str, frozenset[str]]:
    """Of each student who has any: by seat, by enrolment and by curriculum."""
    courses = {student.code: problem.courses_of(student.code) for student in problem.students}
    return {student: own for student, own in courses.items() if own}


def write_seats(timetable: Timetable, data: TermData) -> None:
    """Those that the term's problem has. Call it under the `institution_lock` that they were read under."""
    if not data.problem.students:
        return
    students = dict(data.term.students.values_list("code", "pk"))
    rows = []
    for student, courses in all_courses(data.problem).items():
        ids = sorted(data.records[Owner("course", course)].pk for course in courses)
        rows.append((timetable.pk, students[student], " ".join(map(str, ids))))
    timetable.seatings.all().delete()
    insert_rows(Seating, ("timetable_id", "student_id", "courses"), rows)
    timetable.seats_seen = latest_seat_change(data.term)
    Timetable.objects.filter(pk=timetable.pk).update(seats_seen=timetable.seats_seen)


def latest_seat_change(term: Term) -> int:
    return term.attendance.filter(late=True).aggregate(latest=Max("pk", default=0))["latest"]


def pins_of(term: Term) -> SeatPins:
    return frozenset(SeatPin.objects.filter(student__term=term).values_list("student__code", "course__code"))


def parts_of(course: Course) -> set[tuple[str, str]]:
    """Each a module and a part. Courses that share one are alternatives."""
    return {(fold(module), fold(course.part)) for module in split_list(course.modules) if course.part}


def _changes_after(data: TermData, seen: int) -> dict[str, tuple[frozenset[str], frozenset[str]]]:
    """By student: all courses of the modules in which they got a seat late, and those of them that they have."""
    modules_of = {course.code: course.modules for course in data.problem.courses}
    courses_of = defaultdict(set)
    for course, modules in modules_of.items():
        for module in modules:
            courses_of[module].add(course)
    rows = data.term.attendance.filter(last=date.max)
    late = rows.filter(late=True, pk__gt=seen)
    concerned: dict[str, set[str]] = defaultdict(set)
    held = defaultdict(set)
    for student, course in late.values_list("student__code", "course_code"):
        for module in modules_of.get(course, ()):
            concerned[student] |= courses_of[module]
    for student, course in rows.filter(student__in=late.values("student")).values_list("student__code", "course_code"):
        held[student].add(course)
    return {student: (frozenset(courses), frozenset(held[student] & courses)) for student, courses in concerned.items()}


def _against_pins(problem: Problem, seats: set[tuple[str, str]], pins: SeatPins) -> set[tuple[str, str]]:
    """Those in a module where the student is pinned in a course that they do not have."""
    modules = {code: course.modules for code, course in problem.course.items()}
    pinned = {(student, module) for student, course in pins - seats for module in modules.get(course, ())}
    return {(student, course) for student, course in seats if any((student, one) in pinned for one in modules[course])}
