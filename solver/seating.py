"""Gives students their seats within the limits. Lowering their clashes together with the times is the search's job."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from solver.problem import Placements, Problem, Student
from solver.problem.menus import Courses, Menu
from solver.students import Attending, over_their_limits, unseated

_LONGEST_CHAIN = 5  # of students who each make room for the one before
_NOTHING: Courses = frozenset()


class SeatChoice(NamedTuple):
    courses: Courses  # all that the student would have for the module
    clashes: int  # in their whole week
    has_seats: bool


def seat_choices(
    problem: Problem, placements: Placements, student: str, module: str, sizes: Mapping[str, int] | None = None
) -> list[SeatChoice]:
    """Every valid way for a student to take a module, the best first. `sizes` counts each course's other students."""
    record, attending = problem.student[student], Attending(problem, placements)
    menus = problem.module_menus(module)
    if not menus:
        return []
    menu, fixed = reduce(Menu.joined, menus), problem.fixed_courses(record)
    if not menu.options:
        return []
    if sizes is None:
        sizes = {code: len(own) - (student in own) for code, own in problem.class_lists.items() if code in menu.courses}
    others = problem.courses_of(student) - menu.courses | fixed
    ranked = []
    for option in menu.around(fixed & menu.courses).options:
        has_seats = all(sizes.get(code, 0) < _limit(problem, code) for code in option)
        choice = SeatChoice(option | fixed & menu.courses, attending.count(others | option), has_seats)
        size = sum(sizes.get(code, 0) for code in option)
        ranked.append((not has_seats, choice.clashes, size, sorted(option), choice))
    return [rank[-1] for rank in sorted(ranked)]


def first_seats(problem: Problem, keep: bool = True, placements: Placements | None = None) -> dict[str, frozenset[str]]:
    """Pinned seats stay, and with `keep` all valid ones, as far as they can. Who finds no seat is left without.

    With `placements`, each takes the free group with the fewest clashes, of those whose rooms are not full. Without,
    students with the same modules sit together, so that few pairs of courses have students in common.
    """
    if keep and _all_sit_well(problem):  # as after nearly every search and edit
        return seats_from(problem, _chosen(problem))
    seating = _Seating(problem, placements)
    seating.seat_all(keep)
    return seats_from(problem, ((each.student, each.option or _NOTHING) for each in seating.enrolments))


def _all_sit_well(problem: Problem) -> bool:
    if not problem.seats or any(course not in problem.courses_of(student) for student, course in problem.pinned_seats):
        return False
    return not any(over_their_limits(problem)) and not unseated(problem)


def _chosen(problem: Problem) -> Iterator[tuple[Student, Courses]]:
    for student in problem.students:
        yield student, problem.attended[student.code] - problem.fixed_courses(student)


def seats_from(problem: Problem, chosen: Iterator[tuple[Student, Courses]]) -> dict[str, frozenset[str]]:
    """The options that students have chosen, together with the courses in which they are enrolled."""
    seats = {student.code: problem.enrolled_courses(student) for student in problem.students}
    for student, option in chosen:
        seats[student.code] |= option
    return {student: courses for student, courses in seats.items() if courses}


def pinned_menus(problem: Problem) -> Iterator[tuple[Student, Menu]]:
    """Every student's menus, narrowed to the options that keep their pinned seats."""
    pins = defaultdict(set)
    for student_code, course in problem.pinned_seats:
        pins[student_code].add(course)
    narrowed: dict[tuple[Menu, Courses], Menu] = {}
    for student in problem.students:
        for menu in problem.menus_of(student):
            if student.code in pins and (own := menu.courses & pins[student.code]):
                if (menu, own) not in narrowed:
                    keeping = tuple(option for option in menu.options if own <= option)
                    narrowed[menu, own] = Menu(menu.module, keeping or menu.options)
                menu = narrowed[menu, own]
            yield student, menu


def _limit(problem: Problem, course: str) -> float:
    limit = problem.course[course].limit
    if limit is None:
        return math.inf
    return limit


@dataclass(eq=False)
class _Enrolment:
    student: Student
    menu: Menu
    option: Courses | None = None


class _Seating:
    def __init__(self, problem: Problem, placements: Placements | None) -> None:
        self.problem = problem
        self.attending = Attending(problem, placements) if placements else None
        self.enrolments = [_Enrolment(student, menu) for student, menu in pinned_menus(problem)]
        self.limits = {code: _limit(problem, code) for code in problem.course}
        self.sizes: Counter[str] = Counter()
        for student in problem.students:
            self.sizes.update(problem.fixed_courses(student))
        self.of_student: dict[str, list[_Enrolment]] = defaultdict(list)
        for enrolment in self.enrolments:
            self.of_student[enrolment.student.code].append(enrolment)
        # Those with the same menu and option are interchangeable, so making room tries only one of them.
        self.sitting: dict[tuple[Menu, Courses], list[_Enrolment]] = defaultdict(list)
        self.kinds_in: dict[str, dict[tuple[Menu, Courses], None]] = defaultdict(dict)

    def seat_all(self, keep: bool) -> None:
        modules = {student.code: tuple(sorted(student.modules)) for student in self.problem.students}

        def order(enrolment: _Enrolment) -> tuple[int, tuple[str, ...]]:
            """Those with the least choice first, as a pin leaves it; then like students one after the other."""
            return len(enrolment.menu.options), modules[enrolment.student.code]

        waiting = sorted(self.enrolments, key=order)
        if keep:
            for enrolment in waiting:
                option = enrolment.menu.courses.intersection(self.problem.seats.get(enrolment.student.code, ()))
                if option in enrolment.menu.position and self._has_seats(option):
                    self._sit(enrolment, option)
        hopeless = set()
        for enrolment in waiting:
            if enrolment.option is not None or enrolment.menu in hopeless:
                continue
            if not self._seat(enrolment, _LONGEST_CHAIN, set(), []):
                hopeless.add(enrolment.menu)

    def _seat(
        self, enrolment: _Enrolment, depth: int, tried: set[object], log: list[tuple[_Enrolment, Courses | None]]
    ) -> bool:
        """In a free option, or else in one where others can make room. `log` notes each change, to take it back."""
        if (option := self._best_free(enrolment)) is not None:
            log.append((enrolment, None))
            self._sit(enrolment, option)
            return True
        if depth == 0:
            return False
        for option in enrolment.menu.options:
            for kind in list(self.kinds_in[self._full_in(option)[0]]):
                if kind in tried or kind[0] is enrolment.menu or not self.sitting[kind] or len(kind[0].options) == 1:
                    continue
                tried.add(kind)
                mark, other = len(log), self.sitting[kind][-1]
                log.append((other, other.option))
                self._sit(other, None)
                if self._seat(enrolment, depth - 1, tried, log) and self._seat(other, depth - 1, tried, log):
                    return True
                while len(log) > mark:
                    self._sit(*log.pop())
        return False

    def _best_free(self, enrolment: _Enrolment) -> Courses | None:
        free = filter(self._has_seats, enrolment.menu.options)
        if attending := self.attending:
            chosen = [each.option or _NOTHING for each in self.of_student[enrolment.student.code]]
            others = self.problem.fixed_courses(enrolment.student).union(*chosen)

            def rank(option: Courses) -> tuple[bool, int, int]:
                return self._overfills_a_room(attending, option), attending.count(others | option), self._size(option)

            return min(free, key=rank, default=None)
        first = next(free, None)
        if first and math.inf in map(self.limits.__getitem__, first):  # no limit would stop everyone from sitting there
            return min((first, *free), key=self._size)
        return first

    def _overfills_a_room(self, attending: Attending, option: Courses) -> bool:
        problem = self.problem
        if not problem.counts_seats:
            return False
        for host in problem.hosts_of(option):
            students = sum(self.sizes[code] for code in (host, *problem.guests_of(host)))
            for session in attending.sessions_of(host):
                if session.room in problem.room and students >= problem.room[session.room].capacity:
                    return True
        return False

    def _size(self, option: Courses) -> int:
        return sum(map(self.sizes.__getitem__, option))

    def _has_seats(self, option: Courses) -> bool:
        return all(self.sizes[code] < self.limits[code] for code in option)

    def _full_in(self, option: Courses) -> list[str]:
        return sorted(code for code in option if self.sizes[code] >= self.limits[code])

    def _sit(self, enrolment: _Enrolment, option: Courses | None) -> None:
        if enrolment.option is not None:
            self.sizes.subtract(enrolment.option)
            self.sitting[enrolment.menu, enrolment.option].remove(enrolment)
        enrolment.option = option
        if option is not None:
            self.sitting[enrolment.menu, option].append(enrolment)
            for code in option:
                self.sizes[code] += 1
                self.kinds_in[code][enrolment.menu, option] = None
