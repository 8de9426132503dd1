"""A problem's students: the courses that they are in anyway, their choices, and where they sit now."""

import copy
from collections import Counter, defaultdict
from functools import cached_property
from typing import Self

from solver.problem.menus import Courses, Menu, menus_of_module
from solver.problem.overlaps import WithOverlaps
from solver.problem.places import SessionKey
from solver.problem.records import STUDENT_CLASHES, Course, Owner, Rule, Seats, Student

_FOLLOW_FROM_SEATS = "attended", "class_lists", "_shared"


class WithStudents(WithOverlaps):
    def with_seats(self, seats: Seats, pinned: frozenset[tuple[str, str]] | None = None) -> Self:
        """The same problem for another timetable. Unlike `replace`, this keeps what has been worked out."""
        problem = copy.copy(self)
        vars(problem)["seats"] = seats
        if pinned is not None:
            vars(problem)["pinned_seats"] = pinned
        for name in _FOLLOW_FROM_SEATS:
            vars(problem).pop(name, None)
        return problem

    @cached_property
    def student(self) -> dict[str, Student]:
        return {student.code: student for student in self.students}

    @cached_property
    def student_rules(self) -> list[Rule]:
        return [rule for rule in self.rules if rule.name == STUDENT_CLASHES and rule.weight != 0]

    @cached_property
    def counts_seats(self) -> bool:
        """Whether rooms should be large enough."""
        return any(rule.name == "room_capacity" and rule.weight != 0 for rule in self.rules)

    @cached_property
    def module_courses(self) -> dict[str, list[Course]]:
        courses = defaultdict(list)
        for course in self.courses:
            for module in dict.fromkeys(course.modules):
                courses[module].append(course)
        return dict(courses)

    def sessions_of_course(self, code: str) -> tuple[SessionKey, ...]:
        """Its own, or those that it shares."""
        return self.attendance.get(Owner("course", self.host_of(code)), ())

    def with_required(self, code: str) -> Courses:
        """A course and all that it requires, directly or not."""
        found = set()
        while code in self.course and code not in found:
            found.add(code)
            code = self.course[code].requires
        return frozenset(found)

    def enrolled_courses(self, student: Student) -> Courses:
        return frozenset().union(*map(self.with_required, student.courses))

    def fixed_courses(self, student: Student) -> Courses:
        """Those that they are in whatever is chosen."""
        alike = student.curricula, student.courses
        if alike not in self._fixed:
            self._fixed[alike] = self.enrolled_courses(student) | self._courses_of_curricula(student.curricula)
        return self._fixed[alike]

    def module_menus(self, module: str) -> list[Menu]:
        if module not in self._module_menus:
            self._module_menus[module] = menus_of_module(
                module, self.module_courses.get(module, ()), self.with_required
            )
        return self._module_menus[module]

    def menus_of(self, student: Student) -> tuple[Menu, ...]:
        """No two have a course in common, and none has a fixed course. Students with the same choice share a menu."""
        alike = student.modules, self.fixed_courses(student)
        if alike not in self._menus:
            self._menus[alike] = self._find_menus(*alike)
        return self._menus[alike]

    @cached_property
    def attended(self) -> dict[str, Courses]:
        """All the courses of each student. A seat that no enrolment explains is left out."""
        courses = {}
        for student in self.students:
            seats, own = self.seats.get(student.code, ()), self.fixed_courses(student)
            if seats:
                own = own.union(*(menu.courses.intersection(seats) for menu in self.menus_of(student)))
            courses[student.code] = own
        return courses

    def courses_of(self, student: str) -> Courses:
        return self.attended.get(student, frozenset())

    @cached_property
    def class_lists(self) -> dict[str, list[str]]:
        """The students of each course that has any."""
        lists = defaultdict(list)
        for student, courses in self.attended.items():
            for course in courses:
                lists[course].append(student)
        return dict(lists)

    def hosts_of(self, courses: Courses) -> Courses:
        if not self._hosts:
            return courses
        return frozenset(map(self.host_of, courses))

    def shared_with(self, host: str) -> Counter[str]:
        """How many of the students at a course's sessions are at those of each course, itself included."""
        if host not in self._shared:
            students: set[str] = set()
            for course in (host, *self.guests_of(host)):
                students.update(self.class_lists.get(course, ()))
            shared: Counter[str] = Counter()
            for student in students:
                shared.update(self.hosts_of(self.attended[student]))
            self._shared[host] = shared  # only now: several threads may use one problem
        return self._shared[host]

    def _find_menus(self, modules: tuple[str, ...], fixed: Courses) -> tuple[Menu, ...]:
        menus: list[Menu] = []
        taken: set[str] = set()
        for module in dict.fromkeys(modules):
            for menu in self.module_menus(module):
                if own := menu.courses & fixed:
                    if (menu, own) not in self._narrowed:
                        self._narrowed[menu, own] = menu.around(own)
                    menu = self._narrowed[menu, own]
                if menu.options == (frozenset(),):
                    continue
                hosts = self.hosts_of(menu.courses)
                if not taken.isdisjoint(hosts):
                    menu = self._join_into(menu, menus)
                taken |= hosts
                menus.append(menu)
        return tuple(menus)

    def _join_into(self, menu: Menu, menus: list[Menu]) -> Menu:
        """Take out of the list those that lead to some of the same sessions, and make one choice of them all."""
        hosts = self.hosts_of(menu.courses)
        for other in list(menus):
            if not hosts.isdisjoint(self.hosts_of(other.courses)):
                menus.remove(other)
                if (other, menu) not in self._joined:
                    self._joined[other, menu] = other.joined(menu)
                menu = self._joined[other, menu]
        return menu

    def _courses_of_curricula(self, curricula: tuple[str, ...]) -> Courses:
        """A student of a whole year attends its lectures, but none of the courses of its subgroups."""
        courses: set[str] = set()
        for groups in self.hierarchy.narrowed(curricula).values():
            if groups:
                courses |= frozenset.intersection(*(self._courses_of_group.get(each, frozenset()) for each in groups))
        return frozenset(courses)

    @cached_property
    def _courses_of_group(self) -> dict[str, Courses]:
        courses = defaultdict(set)
        for course in self.courses:
            for group in self.hierarchy.groups(course.curricula):
                courses[group].add(course.code)
        return {group: frozenset(own) for group, own in courses.items()}

    @cached_property
    def _fixed(self) -> dict[tuple[tuple[str, ...], tuple[str, ...]], Courses]:
        return {}

    @cached_property
    def _module_menus(self) -> dict[str, list[Menu]]:
        return {}

    @cached_property
    def _menus(self) -> dict[tuple[tuple[str, ...], Courses], tuple[Menu, ...]]:
        return {}

    @cached_property
    def _narrowed(self) -> dict[tuple[Menu, Courses], Menu]:
        return {}

    @cached_property
    def _joined(self) -> dict[tuple[Menu, Menu], Menu]:
        return {}

    @cached_property
    def _shared(self) -> dict[str, Counter[str]]:
        return {}
