"""Joins the parts of FET's split activities into courses, and names activities as a workbook does."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from timetabling.files.fet.document import FetActivity


@dataclass(eq=False)
class JoinedActivities:
    """One course."""

    parts: list[FetActivity]
    tags: dict[str, None] = field(default_factory=dict)  # codes, in their order

    @property
    def code(self) -> str:
        return f"A{self.parts[0].id}"

    @property
    def ids(self) -> list[int]:
        return [part.id for part in self.parts]


class CourseList:
    def __init__(self, activities: Iterable[FetActivity], traits: Callable[[FetActivity], Hashable]) -> None:
        """`activities` come by id. `traits` is what else, beside their own fields, a course's sessions must share."""
        self.courses: list[JoinedActivities] = []
        self.course_of: dict[int, JoinedActivities] = {}
        self._number: dict[int, int] = {}
        latest: dict[int, tuple[Hashable, JoinedActivities]] = {}
        for activity in activities:
            people = (frozenset(activity.teachers), frozenset(activity.students))
            shared = (people, activity.subject, frozenset(activity.tags), activity.size, traits(activity))
            # A course's sessions never overlap, but parts that nobody attends may.
            joins = activity.group and any(people) and activity.group in latest and latest[activity.group][0] == shared
            if not joins:
                self.courses.append(JoinedActivities([]))
                latest[activity.group] = (shared, self.courses[-1])
            course = self.course_of[activity.id] = latest[activity.group][1]
            course.parts.append(activity)
            self._number[activity.id] = len(course.parts)

    def session(self, activity: int) -> str:
        course = self.course_of[activity]
        if len(course.parts) == 1:
            return course.code
        return f"{course.code}#{self._number[activity]}"

    def divide(self, activities: Iterable[int]) -> tuple[list[JoinedActivities], list[str]]:
        """The courses that are wholly among these activities, and the sessions that are left."""
        parts_of = defaultdict(list)
        for activity in sorted(activities):
            parts_of[self.course_of[activity]].append(activity)
        whole: list[JoinedActivities] = []
        sessions: list[str] = []
        for course, parts in parts_of.items():
            if len(parts) == len(course.parts):
                whole.append(course)
            else:
                sessions += map(self.session, parts)
        return whole, sessions

    def in_order(self, activities: Sequence[int]) -> list[str]:
        """A code for each, but one for all of a course's sessions where they follow each other."""
        codes, position = [], 0
        while position < len(activities):
            course = self.course_of[activities[position]]
            if list(activities[position : position + len(course.parts)]) == course.ids:
                codes.append(course.code)
                position += len(course.parts)
            else:
                codes.append(self.session(activities[position]))
                position += 1
        return codes
