"""Changes of seats that wait for their dates. Whatever happens meanwhile must not bring them forward."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cached_property

from timetabling.activity.dependents import batches
from timetabling.common.notation import split_list
from timetabling.dates.calendar import shifted
from timetabling.models import Attendance, Student, Term
from timetabling.students.attendance import changes_after
from timetabling.validation.text import fold


class Pending:
    """Those after a date, of these students or of all. The groups that a waiting version gives are not among them."""

    def __init__(self, term: Term, after: date, student_ids: list[int] | None = None) -> None:
        self._term = term
        self._dates: dict[int, dict[str, date]] = defaultdict(dict)
        rows = changes_after(Attendance.objects.all(), after)
        narrowed = [rows.filter(term=term)]
        if student_ids is not None:  # without the term, whose index SQLite would prefer
            narrowed = [rows.filter(student__in=ids) for ids in batches(student_ids)]
        gained: dict[tuple[int, date], dict[str, bool]] = defaultdict(dict)  # and whether it came late
        lost: dict[tuple[int, date], set[str]] = defaultdict(set)
        for some in narrowed:
            for student, course, first, last, late in some.values_list(
                "student", "course_code", "first", "last", "late"
            ):
                if first > after:
                    gained[student, first][course] = late
                if last < date.max:
                    lost[student, shifted(last, 1)].add(course)
        for student, day in sorted(gained.keys() | lost.keys()):
            came, went = gained[student, day], lost[student, day]
            for course in came.keys() ^ went:
                related = self._related(course)
                new = related.intersection(came) - went
                if any(came[code] for code in new) or not new:  # a withdrawal gives them nothing instead
                    self._dates[student] |= dict.fromkeys(related, day)

    def date_of(self, student: int, course: str) -> date | None:
        """When their last change in that course, or in its module, takes effect."""
        return self._dates.get(student, {}).get(course)

    def students_by_date(self) -> dict[date, set[int]]:
        students = defaultdict(set)
        for student, dates in self._dates.items():
            for day in dates.values():
                students[day].add(student)
        return dict(sorted(students.items()))

    def settled(self, student: int, day: date) -> frozenset[str]:
        """The courses that must stay as they are on that day, whether the student has them or not."""
        return frozenset(course for course, until in self._dates.get(student, {}).items() if day < until)

    def not_begun(self, student: int, day: date, held: frozenset[str]) -> set[str]:
        """The courses of the modules that they join only after that day, on which they have those `held`."""
        return {course for course in self.settled(student, day) if held.isdisjoint(self._related(course))}

    def overrule(self, student: int, module: str, course: str) -> None:
        """For an enrolment that has been changed again."""
        if own := self._dates.get(student):
            for code in self._related(course) if course else self._courses_of([fold(module)]):
                own.pop(code, None)

    def _related(self, course: str) -> set[str]:
        return {course} | self._courses_of(self._modules.get(course, ()))

    def _courses_of(self, modules: Iterable[str]) -> set[str]:
        return set().union(*(self._module_courses[module] for module in modules))

    @cached_property
    def _modules(self) -> dict[str, list[str]]:
        cells = self._term.courses.exclude(modules="").values_list("code", "modules")
        return {code: [fold(module) for module in split_list(cell)] for code, cell in cells}

    @cached_property
    def _module_courses(self) -> dict[str, set[str]]:
        courses = defaultdict(set)
        for code, modules in self._modules.items():
            for module in modules:
                courses[module].add(code)
        return courses


def not_yet_theirs(student: Student, day: date, held: frozenset[str]) -> set[str]:
    return Pending(student.term, day, [student.pk]).not_begun(student.pk, day, held)
