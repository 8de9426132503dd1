"""Lays out the students' enrolments and their options. Without a rule on their clashes, there are none."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from solver.problem import HARD, Problem, Seats, Student
from solver.problem.menus import Courses, Menu
from solver.search.encode.packing import pack, unit_cost
from solver.search.state.index_list import ENROLMENT, HOST, OPTION
from solver.search.state.seats import NO_OPTION
from solver.seating import pinned_menus, seats_from
from solver.validation import require

MAX_HOSTS = np.iinfo(np.int16).max
SMALLEST_COHORT = 5  # students with the same courses and choices


class StudentEncoder:
    def __init__(self, problem: Problem, kept: Seats) -> None:
        """It begins with the problem's seats. An enrolment that has the same seats in `kept` cannot move."""
        self.problem = problem
        self.host_numbers: dict[str, int] = {}
        self.course_numbers: dict[str, int] = {}  # of those with a limit
        self.options: list[Courses] = [frozenset()]
        self._hosts: list[list[int]] = [[]]  # of each option
        self._first_options: dict[tuple[Menu, Courses], int] = {}
        self.students: list[Student | None] = []  # of each enrolment; None for the one that holds the fixed courses
        self.first_choices: list[int] = []
        self._ranges: list[tuple[int, int]] = []  # of each enrolment's student's enrolments
        self._in_cohort: list[bool] = []  # of each enrolment
        self._peers: dict[tuple[int, int], list[int]] = defaultdict(list)  # by their range of options
        if problem.student_rules:
            self._add_students(kept)
        require(len(self.host_numbers) <= MAX_HOSTS, f"at most {MAX_HOSTS} courses can have students")

    def members(self, number: dict[Any, int]) -> tuple[int, ...]:
        """The sessions that students attend."""
        sessions: list[int] = []
        for host in self.host_numbers:
            sessions += map(number.__getitem__, self.problem.sessions_of_course(host))
        return tuple(sorted(sessions))

    def unit_cost(self, scale: int) -> int:
        weights = [rule.weight for rule in self.problem.student_rules]
        return unit_cost(HARD) * (HARD in weights) + unit_cost(sum(filter(None, weights)), scale)

    def encode(self, sessions: np.ndarray, number: dict[Any, int]) -> dict[str, Any]:
        hosts = np.zeros(len(self.host_numbers), HOST)
        for host, position in self.host_numbers.items():
            keys = self.problem.sessions_of_course(host)  # a course's sessions stand together
            first = number[keys[0]]
            hosts[position] = first, first + len(keys)
            sessions["host"][first : first + len(keys)] = position
        options, limited = np.zeros(len(self.options), OPTION), []
        for option in self.options:
            codes = [code for code in sorted(option) if self.problem.course[code].limit is not None]
            limited.append([self.course_numbers.setdefault(code, len(self.course_numbers)) for code in codes])
        enrolments, peers = np.zeros(len(self.students), ENROLMENT), list[int]()
        enrolments["enrolments_from"], enrolments["enrolments_to"] = np.array(self._ranges, np.int64).reshape(-1, 2).T
        enrolments["in_cohort"] = self._in_cohort
        for (first, beyond), own in self._peers.items():
            enrolments["options_from"][own], enrolments["options_to"][own] = first, beyond
            enrolments["peers_from"][own], enrolments["peers_to"][own] = len(peers), len(peers) + len(own)
            peers += own
        return {
            "longest_way": self.problem.longest_way,
            "hosts": hosts,
            "host_count": len(hosts),
            "option_hosts": pack(options, "hosts", self._hosts),
            "option_courses": pack(options, "courses", limited),
            "options": options,
            "enrolments": enrolments,
            "peers": peers,
            "peer_count": len(peers),
        }

    def own_arrays(self) -> dict[str, Any]:
        """A worker's, with nobody seated. Of the square ones, only the pages in use take memory."""
        count, square = len(self.students), (len(self.host_numbers),) * 2
        return {
            "choice": np.zeros(count, np.int32),
            "free_seats": [self.problem.course[code].limit for code in self.course_numbers],
            "neighbours": np.zeros(square, np.int16),
            "in_common": np.zeros(square, np.int32),
            "pressure": np.zeros(square, np.float32),
            "neighbour_count": np.zeros(len(self.host_numbers), np.int32),
            "neighbour_index": np.zeros(square, np.int16),
            "reseated": np.zeros(2, np.int64),
            "new_options": np.zeros(2, np.int64),
            "best_choice": np.zeros(count, np.int32),
            "stale": np.zeros(count, np.int32),
            "is_stale": np.zeros(count, np.int8),
        }

    def seats(self, choices: np.ndarray) -> Seats:
        if not self._peers:
            return self.problem.seats
        pairs = zip(self.students, choices.tolist(), strict=True)
        return seats_from(self.problem, ((student, self.options[option]) for student, option in pairs if student))

    def _add_students(self, kept: Seats) -> None:
        problem, menus = self.problem, defaultdict(list)
        for student, menu in pinned_menus(problem):
            menus[student.code].append(menu)
        fixed_menus: dict[Courses, Menu] = {}
        demands = [(problem.fixed_courses(student), frozenset(menus[student.code])) for student in problem.students]
        alike = Counter(demands)
        for student, (fixed, choices) in zip(problem.students, demands, strict=True):
            first = len(self.students)
            if fixed:
                self.students.append(None)
                menu = fixed_menus.setdefault(fixed, Menu("", (fixed,)))
                self.first_choices.append(self._first_option(menu, frozenset()))
            for menu in menus[student.code]:
                self._add_enrolment(student, menu, problem.hosts_of(fixed), kept)
            added = len(self.students) - first
            self._ranges += [(first, len(self.students))] * added
            self._in_cohort += [alike[fixed, choices] >= SMALLEST_COHORT] * added

    def _add_enrolment(self, student: Student, menu: Menu, fixed_hosts: Courses, kept: Seats) -> None:
        option = menu.courses.intersection(self.problem.seats.get(student.code, ()))
        choice = NO_OPTION
        if option in menu.position:
            first = self._first_option(menu, fixed_hosts & self.problem.hosts_of(menu.courses))
            choice = first + menu.position[option]
            if len(menu.options) > 1 and menu.courses.intersection(kept.get(student.code, ())) != option:
                self._peers[first, first + len(menu.options)].append(len(self.students))
        self.students.append(student)
        self.first_choices.append(choice)

    def _first_option(self, menu: Menu, attended_anyway: Courses) -> int:
        """A student can have a course's sessions already, through another course that meets with it."""
        if (menu, attended_anyway) not in self._first_options:
            self._first_options[menu, attended_anyway] = len(self.options)
            for option in menu.options:
                hosts = filter(self.problem.sessions_of_course, sorted(self.problem.hosts_of(option) - attended_anyway))
                self.options.append(option)
                self._hosts.append([self.host_numbers.setdefault(host, len(self.host_numbers)) for host in hosts])
        return self._first_options[menu, attended_anyway]
