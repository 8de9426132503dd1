"""How many seats a course needs of its room for the students who have enrolled."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

from solver.problem import Course, Problem, Student
from solver.seating import first_seats


def with_enrolled_sizes(problem: Problem) -> Problem:
    """A course without a number of its own counts them, on top of its curricula."""
    if not problem.students:
        return problem
    of_module, of_course = defaultdict(list), defaultdict(list)
    for student in problem.students:
        for module in student.modules:
            of_module[module].append(student)
        for code in problem.enrolled_courses(student):
            of_course[code].append(student)
    sizes = {curriculum.code: curriculum.students for curriculum in problem.curricula}
    spread = _spread_over_open_groups(problem)
    courses = []
    for course in problem.courses:
        if course.students is None:
            certain = _beyond_its_curricula(problem, course, of_course[course.code])
            possible = set(certain)
            for module in course.modules:
                possible |= _beyond_its_curricula(problem, course, of_module[module])
            if possible:
                size = problem.hierarchy.students(course.curricula, sizes)
                enrolled = max(len(certain), spread[course.code], _share(problem, course, len(possible)))
                course = replace(course, students=size + enrolled)
        courses.append(course)
    return replace(problem, courses=courses)


def with_sizes_as_limits(problem: Problem) -> Problem:
    """For a search, which would otherwise fill a group without a limit beyond the size that its room is chosen for.

    Those who sit there already may stay.
    """
    spread = _spread_over_open_groups(problem)
    if not spread:
        return problem
    courses = []
    for course in problem.courses:
        if course.code in spread:
            course = replace(course, limit=max(course.students or 0, spread[course.code]))
        courses.append(course)
    return replace(problem, courses=courses)


def _spread_over_open_groups(problem: Problem) -> Counter[str]:
    """For each group that only its room bounds, its students when those without a seat are spread evenly."""
    spread: Counter[str] = Counter()
    if problem.counts_seats and problem.students:
        for course in problem.courses:
            if course.limit is None and (course.part or course.track) and course.needs_room and not course.curricula:
                spread[course.code] = 0
    if spread:
        for courses in first_seats(problem).values():
            spread.update(code for code in courses if code in spread)
    return spread


def _beyond_its_curricula(problem: Problem, course: Course, students: list[Student]) -> set[str]:
    if not course.curricula:
        return {student.code for student in students}
    groups = problem.hierarchy.groups(course.curricula)
    return {student.code for student in students if groups.isdisjoint(problem.hierarchy.groups(student.curricula))}


def _share(problem: Problem, course: Course, demand: int) -> int:
    """All who may come, up to its limit. Groups without limits count an even share."""
    if course.limit is not None:
        return min(course.limit, demand)
    if not course.modules:
        return demand
    siblings = problem.module_courses[course.modules[0]]
    alternatives = 1
    if course.part:
        alternatives = sum((other.part, other.track) == (course.part, course.track) for other in siblings)
    if course.track:
        alternatives *= len({other.track for other in siblings if other.track})
    return math.ceil(demand / alternatives)
