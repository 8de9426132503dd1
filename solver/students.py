"""Who has a clash, and who lacks a seat."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations
from operator import attrgetter
from typing import NamedTuple

from solver.problem import Placed, Placements, Problem, SessionKey


class ClashingPair(NamedTuple):
    one: SessionKey
    other: SessionKey
    students: int


def cannot_attend_both(problem: Problem, one: Placed, other: Placed) -> bool:
    """Whether they overlap, or leave too little time to travel, on any date."""
    if one.begins > other.begins:
        one, other = other, one
    if other.begins >= one.ends and other.begins - one.leaves >= problem.longest_way:
        return False
    if one.first_day_with(other) is None or one.weeks.isdisjoint(other.weeks):
        return False
    return other.begins < one.ends or other.begins - one.leaves < problem.travel_minutes(one.room, other.room)


class Attending:
    """What it is like to attend some courses in one timetable."""

    def __init__(self, problem: Problem, placements: Placements) -> None:
        self.problem, self.placements = problem, placements
        self._placed: dict[str, list[Placed]] = {}

    def clashes(self, courses: frozenset[str]) -> Iterator[tuple[SessionKey, SessionKey]]:
        sessions: list[Placed] = []
        for host in sorted(self.problem.hosts_of(courses)):
            sessions += self.sessions_of(host)
        sessions.sort(key=attrgetter("begins"))
        longest_way, found = self.problem.longest_way, []
        for position, one in enumerate(sessions, 1):
            out_of_reach = max(one.ends, one.leaves + longest_way)
            for other in sessions[position:]:
                if other.begins >= out_of_reach:
                    break
                if cannot_attend_both(self.problem, one, other):
                    found.append((min(one.key, other.key), max(one.key, other.key)))
        return iter(sorted(found))

    def count(self, courses: frozenset[str]) -> int:
        return sum(1 for _pair in self.clashes(courses))

    def sessions_of(self, host: str) -> list[Placed]:
        if host not in self._placed:
            keys = filter(self.placements.__contains__, self.problem.sessions_of_course(host))
            self._placed[host] = [self.problem.locate(key, self.placements[key]) for key in keys]
        return self._placed[host]


def clashing_pairs(problem: Problem, placements: Placements) -> list[ClashingPair]:
    attending, students = Attending(problem, placements), Counter[tuple[SessionKey, SessionKey]]()
    for courses, count in Counter(problem.attended.values()).items():
        for pair in attending.clashes(courses):
            students[pair] += count
    return [ClashingPair(*pair, count) for pair, count in sorted(students.items())]


def clashes_by_student(problem: Problem, placements: Placements) -> dict[str, int]:
    """Of those who have any."""
    attending = Attending(problem, placements)
    counts = {courses: attending.count(courses) for courses in set(problem.attended.values())}
    return {student: counts[courses] for student, courses in problem.attended.items() if counts[courses]}


def clashes_of(
    problem: Problem, sessions: Collection[Placed], attending: Attending, moving: Collection[SessionKey]
) -> Iterator[ClashingPair]:
    """Of these sessions with each other, and with those of the timetable that are not moving."""
    for session in sessions:
        for host, students in problem.shared_with(session.key.course).items():
            for other in attending.sessions_of(host):
                if other.key not in moving and cannot_attend_both(problem, session, other):
                    yield ClashingPair(session.key, other.key, students)
    for one, other in combinations(sessions, 2):
        students = problem.shared_with(one.key.course)[other.key.course]
        if students and cannot_attend_both(problem, one, other):
            yield ClashingPair(one.key, other.key, students)


def unseated(problem: Problem) -> dict[str, list[str]]:
    """For each module, the students whose seats are no valid choice."""
    students: dict[str, dict[str, None]] = defaultdict(dict)
    for student in problem.students:
        attended = problem.attended[student.code]
        for menu in problem.menus_of(student):
            if menu.courses & attended not in menu.position:
                students[menu.module][student.code] = None
    return {module: list(own) for module, own in sorted(students.items())}


def over_their_limits(problem: Problem) -> Iterator[tuple[str, int]]:
    """Each course with too many students, and how many too many."""
    for code, students in sorted(problem.class_lists.items()):
        limit = problem.course[code].limit
        if limit is not None and len(students) > limit:
            yield code, len(students) - limit
