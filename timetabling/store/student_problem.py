"""Turns the rows of students and enrolments into the solver's records."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import solver
from timetabling.common.notation import split_list
from timetabling.store.rows import Row, TermRows
from timetabling.validation.text import fold

GROUP_FIELDS = ("modules", "part", "track", "limit", "requires")


class Spellings:
    """The solver tells letter cases apart, so it gets each module, part and track in the first spelling met."""

    def __init__(self) -> None:
        self._first: dict[tuple[str, str], str] = {}
        self.of = cache(self._of)
        self.modules = cache(self._modules)

    def _of(self, kind: str, word: str) -> str:
        return self._first.setdefault((kind, fold(word)), word)

    def _modules(self, cell: str) -> tuple[str, ...]:
        return tuple(self.of("module", module) for module in split_list(cell))

    def group_fields(self, course: Row) -> dict[str, Any]:
        """Those of the solver's Course that say who may sit in it."""
        return {
            "modules": self.modules(course["modules"]),
            "part": self.of("part", course["part"]),
            "track": self.of("track", course["track"]),
            "limit": course["limit"],
            "requires": course["requires"],
        }


def build_students(rows: TermRows, spellings: Spellings) -> list[solver.Student]:
    modules, courses = by_student(rows["enrolments"], spellings)
    students = []
    for row in rows["students"]:
        code = row["code"]
        students.append(solver.Student(code, row["curricula"], tuple(modules[code]), tuple(courses[code])))
    return students


def by_student(enrolments: Iterable[Row], spellings: Spellings) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The modules and the courses in which each has enrolled, sorted. Both answer for any student."""
    modules: dict[str, list[str]] = defaultdict(list)
    courses: dict[str, list[str]] = defaultdict(list)
    for row in enrolments:
        if row["module"]:
            modules[row["student"]].append(spellings.of("module", row["module"]))
        else:
            courses[row["student"]].append(row["course"])
    for own in (*modules.values(), *courses.values()):
        own[:] = sorted(set(own))
    return modules, courses
