"""The enrolments for which a published term has no seat. They are no part of its problem, so they stop no version."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from solver.problem import Problem, Student
from solver.problem.menus import Courses, parts_by_track
from solver.seating import seat_choices
from timetabling.models import Session, Term, Timetable


class Waiting(NamedTuple):
    student: str
    module: str  # one of these two is empty
    course: str


def rooms_limit_groups(term: Term) -> bool:
    """Then a group without a limit has as many seats as its room."""
    return term.rules.filter(rule="room_capacity", weight=None).exists()


def without_waiting(term: Term, problem: Problem) -> tuple[Problem, tuple[Waiting, ...]]:
    """Whoever could have a seat now, as in a group that is not published yet, stays in the problem."""
    if not problem.students or not term.publications.exists():
        return problem, ()
    waiting = tuple(_Seats(term, problem).left_over())
    if not waiting:
        return problem, ()
    left_out = set(waiting)
    concerned = {one.student for one in waiting}
    students = []
    for student in problem.students:
        if student.code in concerned:
            modules = tuple(code for code in student.modules if (student.code, code, "") not in left_out)
            courses = tuple(code for code in student.courses if (student.code, "", code) not in left_out)
            student = replace(student, modules=modules, courses=courses)
        students.append(student)
    return replace(problem, students=students), waiting


class _Seats:
    """As they are once every change that waits for its date has taken effect."""

    def __init__(self, term: Term, problem: Problem) -> None:
        self.problem = problem
        self.held: dict[str, set[str]] = defaultdict(set)
        seats = list(term.attendance.filter(last=date.max).values_list("student__code", "course_code"))
        for student, course in seats:
            self.held[student].add(course)
        self.sizes = Counter(course for _student, course in seats)
        self.room_seats: dict[str, float] = {}  # of each published course
        sessions = Session.objects.filter(timetable__term=term, timetable__status=Timetable.Status.PUBLISHED)
        for course, capacity in sessions.order_by().values_list("course_code", "room__capacity"):
            self.room_seats[course] = min(
                self.room_seats.get(course, math.inf), math.inf if capacity is None else capacity
            )
        self.rooms_limit = rooms_limit_groups(term)
        self.tracks = {module: parts_by_track(courses) for module, courses in problem.module_courses.items()}

    def left_over(self) -> Iterator[Waiting]:
        for student in self.problem.students:
            held = self.held[student.code]
            for course in student.courses:
                if course not in held and not self._take(student, [self.problem.with_required(course)]):
                    yield Waiting(student.code, "", course)
            for module in student.modules:
                if self._lacks(held, module):
                    choices = seat_choices(self.problem, {}, student.code, module, self.sizes)
                    # A module that nobody can take is for the checks to name.
                    if choices and not self._take(student, [choice.courses for choice in choices]):
                        yield Waiting(student.code, module, "")

    def _lacks(self, held: set[str], module: str) -> bool:
        """Not if all they lack is a new part: they must not lose the module because that has too few seats."""
        for parts in self.tracks.get(module, ()):
            missing = [part for part in parts if part.isdisjoint(held)]
            if len(missing) < len(parts) and not any(map(self._is_published, missing)):
                return False
        return True

    def _is_published(self, part: Courses) -> bool:
        return any(self.problem.host_of(course) in self.room_seats for course in part)

    def _take(self, student: Student, choices: Iterable[Courses]) -> bool:
        held = self.held[student.code]
        for courses in choices:
            if all(map(self._has_seat, courses - held)):
                self.sizes.update(courses - held)
                held.update(courses)
                return True
        return False

    def _has_seat(self, code: str) -> bool:
        course = self.problem.course[code]
        if course.limit is not None:
            return self.sizes[code] < course.limit
        if not (course.part and self.rooms_limit):
            return True
        host = self.problem.host_of(code)
        in_room = sum(self.sizes[one] for one in (host, *self.problem.guests_of(host)))
        return in_room < self.room_seats.get(host, math.inf)
