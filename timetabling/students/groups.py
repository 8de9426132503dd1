"""The groups that a few students can have in one version. It reads only their courses, however large the term is."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import Any, NamedTuple

import solver
from solver.problem import ClockTime, Pattern, Placement, Problem, SessionKey
from solver.problem.places import MINUTES_A_DAY
from solver.seating import seat_choices
from solver.students import Attending
from timetabling.activity.dependents import batches
from timetabling.common.notation import WEEKDAYS
from timetabling.common.patterns import minute_of
from timetabling.meetings.guests import Guest, guests_in
from timetabling.meetings.selection import CodeSelection, frozen_curricula
from timetabling.meetings.weekly import WeeklySession, weekly_sessions
from timetabling.models import Session, Student, Timetable
from timetabling.store.problem import travel_of
from timetabling.store.student_problem import GROUP_FIELDS, Spellings, by_student
from timetabling.store.waiting import rooms_limit_groups

MOST_SELECTED = 900  # with more courses than this, the whole version is read


class Seated(NamedTuple):
    courses: frozenset[str]
    waiting: list[str]  # the modules and courses that have no seat left for them


class Option(NamedTuple):
    """One group of a part, as it would be for one student."""

    course: str
    courses: frozenset[str]  # all that they would have then, with what the group requires
    is_current: bool
    within_limits: bool
    free: int | None  # by its limit, or else by its room; None if nothing bounds it
    has_seat: bool  # in it, and in all that comes with it
    clashes: tuple[str, ...]  # the courses that they could not attend beside it


class Part(NamedTuple):
    module: str
    name: str
    options: list[Option]


class Groups:
    """Set `sizes` before asking: it counts the students of each of `counted`, these too, and is kept up to date."""

    def __init__(self, timetable: Timetable, students: Sequence[Student]) -> None:
        term, spellings = timetable.term, Spellings()
        self.sizes: Counter[str] = Counter()
        rows = {row["code"]: row for row in term.courses.order_by("code").values("code", "name", *GROUP_FIELDS)}
        self._rows: Mapping[str, Any] = rows
        self._fields = cache(lambda code: spellings.group_fields(rows[code]))
        guests = _guests_of_hosts(timetable)
        hosts = {guest.code: host for host, own in guests.items() for guest in own}
        self._in_version = {*timetable.sessions.order_by().values_list("course_code", flat=True), *hosts}
        self._module_courses: dict[str, set[str]] = defaultdict(set)
        for code, row in rows.items():
            if code in self._in_version:
                for module in spellings.modules(row["modules"]):
                    self._module_courses[module].add(code)

        enrolments: list[Any] = []
        for codes in batches([student.code for student in students]):
            enrolments += term.enrolments.filter(student__in=codes).order_by().values("student", "module", "course")
        self._modules, self._enrolled = by_student(enrolments, spellings)
        self._given = _courses_of_curricula(timetable, students, guests)

        self.courses = frozenset[str]().union(*(self._courses_of(student.code) for student in students))
        self._together: dict[str, list[str]] = {}  # cross-listed courses fill one room
        for host, own in guests.items():
            codes = [host, *(guest.code for guest in own)]
            self._together |= dict.fromkeys(codes, codes)
        self.counted = self.courses.union(*(self._together.get(code, ()) for code in self.courses))
        selection = None
        if len(self.courses) <= MOST_SELECTED:
            selection = CodeSelection(courses=tuple(hosts.get(code, code) for code in self.courses))
        self.sessions: dict[str, list[WeeklySession]] = defaultdict(list)
        for session in weekly_sessions([timetable.pk], selection)[timetable.pk]:
            self.sessions[session.course.code].append(session)
        for guest, host in hosts.items():
            self.sessions[guest] = self.sessions[host]
        rooms: list[Any] = list(term.institution.rooms.values("code", "capacity", "building"))
        self._rooms = {row["code"]: solver.Room(**row) for row in rooms}
        journeys: list[Any] = list(term.travel.values())
        self._travel = travel_of({"rooms": rooms, "travel": journeys})
        self._rooms_limit = rooms_limit_groups(term)
        self._problem = lru_cache(maxsize=1)(self._problem_of)

    def label(self, course: str) -> str:
        return self._rows.get(course, {}).get("name") or course

    def with_free_seats(self, courses: frozenset[str]) -> frozenset[str]:
        """These if there is a seat in them all, and else none."""
        if courses <= self.courses and self._admits(courses):
            return courses
        return frozenset()

    def seat(self, student: str, held: Collection[str], former: Mapping[str, date], settled: frozenset[str]) -> Seated:
        """They keep what still fits their enrolments, and get the best group with a free seat where they lack one.

        `former` has the last date of each course that they have left. They neither get nor lose a `settled` one.
        """
        held = frozenset(held)
        # A course that the term has lost is theirs for as long as it is published.
        courses = self._given[student] | (held & self._in_version).difference(self._rows)
        courses |= self._with_required(self._given[student])
        waiting = []
        for course in self._enrolled[student]:
            wanted = self._with_required([course])
            if course in settled or self._admits(wanted - held):
                courses |= wanted
            else:
                waiting.append(course)
        unseated = []
        for module in self._modules[student]:
            if self._module_courses[module] <= settled:
                continue
            choices = self._choices(student, module, held, held)
            if kept := [choice for choice in choices if choice <= held]:
                courses |= kept[0]
            else:
                unseated.append(module)
        for module in unseated:
            choices = self._choices(student, module, held, courses)
            choices = [choice for choice in choices if self._admits(choice - held)]
            if choices:
                # Of those that do equally well by these two, `min` takes the first, which has the fewest clashes.
                best = min(choices, key=lambda one: (-len(one & held), not self._has_seats(one - held)))
                if not best & held:
                    best = self._former_choice(student, choices, former, frozenset(courses), best)
                courses |= best
            else:
                courses |= held & self._module_courses[module]
                waiting.append(module)
        courses = (courses - settled) | (held & settled)
        self.note_move(held, courses)
        return Seated(frozenset(courses), waiting)

    def _former_choice(
        self,
        student: str,
        choices: list[frozenset[str]],
        former: Mapping[str, date],
        beside: frozenset[str],
        best: frozenset[str],
    ) -> frozenset[str]:
        """Whoever was withdrawn by mistake returns to their groups, unless the `best` would serve them better."""
        known = [choice for choice in choices if choice and choice <= former.keys() and self._has_seats(choice)]
        if not known:
            return best
        latest = max(known, key=lambda choice: min(former[course] for course in choice))
        if len(self.clashes(student, beside | latest)) > len(self.clashes(student, beside | best)):
            return best
        return latest

    def note_move(self, held: Collection[str], courses: Collection[str]) -> None:
        self.sizes.subtract(held)
        self.sizes.update(courses)

    def parts(self, student: str, held: Collection[str]) -> list[Part]:
        """Each part of their modules, with the groups that their other enrolments allow."""
        held = frozenset(held)
        parts = []
        for module in self._modules[student]:
            own = self._module_courses[module]
            if not own:
                continue
            choices = sorted(self._choices(student, module, held, held), key=lambda choice: -len(choice & held))
            in_all = frozenset.intersection(*choices) if choices else frozenset()
            by_part = defaultdict(list)
            for course in sorted(own):
                choice = next((one for one in choices if course in one), None)
                fields = self._fields(course)
                if choice and (fields["part"] or course not in in_all):
                    by_part[fields["part"]].append(self._option(student, course, held, (held - own) | choice))
            parts += [Part(module, name, options) for name, options in sorted(by_part.items())]
        return parts

    def clashes(self, student: str, courses: frozenset[str]) -> list[tuple[SessionKey, SessionKey]]:
        problem, placements = self._problem(student)
        return list(Attending(problem, placements).clashes(courses & self._courses_of(student)))

    def _option(self, student: str, course: str, held: frozenset[str], courses: frozenset[str]) -> Option:
        new = (courses - held) | {course}
        clashes = set()
        for one, other in self.clashes(student, courses):
            if one.course in new:
                clashes.add(other.course)
            elif other.course in new:
                clashes.add(one.course)
        return Option(
            course=course,
            courses=courses,
            is_current=course in held,
            within_limits=self._within_limits(courses - held),
            free=self._free(course),
            has_seat=self._has_seats(courses - held),
            clashes=tuple(sorted(clashes)),
        )

    def _choices(self, student: str, module: str, held: frozenset[str], beside: Iterable[str]) -> list[frozenset[str]]:
        """Best first, for a student who has the courses `beside` too."""
        sizes = {course: self.sizes[course] - (course in held) for course in self._module_courses[module]}
        problem, placements = self._problem(student)
        choices = seat_choices(problem.with_seats({student: frozenset(beside)}), placements, student, module, sizes)
        return [self._with_required(choice.courses) for choice in choices]

    def _within_limits(self, new: Iterable[str]) -> bool:
        for course in new:
            limit = self._fields(course)["limit"]
            if limit is not None and self.sizes[course] >= limit:
                return False
        return True

    def _admits(self, new: Collection[str]) -> bool:
        """Without the office's hand."""
        groups = [course for course in new if self._rooms_limit and self._fields(course)["part"]]
        return self._within_limits(new) and self._has_seats(groups)

    def _has_seats(self, new: Iterable[str]) -> bool:
        return all(self._free(course) != 0 for course in new)

    def _free(self, course: str) -> int | None:
        limit = self._fields(course)["limit"]
        if limit is not None:
            return max(limit - self.sizes[course], 0)
        seats = [self._rooms[one.room.code].capacity for one in self.sessions[course] if one.room]
        if not seats:
            return None
        return max(min(seats) - sum(self.sizes[code] for code in self._together.get(course, [course])), 0)

    def _with_required(self, courses: Iterable[str]) -> frozenset[str]:
        """Only those that both the term and the version have."""
        found, waiting = set(), list(courses)
        while waiting:
            course = waiting.pop()
            if course not in found and course in self._rows and course in self._in_version:
                found.add(course)
                waiting.append(self._fields(course)["requires"])
        return frozenset(found)

    def _problem_of(self, student: str) -> tuple[Problem, dict[SessionKey, Placement]]:
        """Just their courses, each session at the time that the version gives it, whatever the periods are now."""
        courses, times, rooms, weeks = [], {}, set(), 1
        own = self._courses_of(student)
        for code in sorted(own):
            patterns = []
            for number, session in enumerate(self.sessions[code], 1):
                days = tuple(sorted(map(WEEKDAYS.index, session.days)))
                when = ClockTime(days, minute_of(session.start), minute_of(session.shown_end), session.week_numbers)
                patterns.append((Pattern("", days, (when.start,), when.end - when.start, when.weeks),))
                times[SessionKey(code, number)] = when, session.room.code if session.room else None
                weeks = max([weeks, *when.weeks])
                if session.room:
                    rooms.add(session.room.code)
            fields = self._fields(code)
            if fields["requires"] not in own:
                fields = fields | {"requires": ""}
            courses.append(solver.Course(code, (0,) * len(patterns), patterns=tuple(patterns), **fields))
        fixed = own.intersection([*self._enrolled[student], *self._given[student]])
        problem = Problem(
            days=len(WEEKDAYS),
            periods=1,
            clock=[(0, MINUTES_A_DAY)],
            weeks=weeks,
            rooms=[self._rooms[code] for code in sorted(rooms)],
            travel=self._travel,
            courses=courses,
            students=[solver.Student(student, (), tuple(self._modules[student]), tuple(sorted(fixed)))],
        )
        return problem, {key: problem.placement(when, room) for key, (when, room) in times.items()}

    def _courses_of(self, student: str) -> frozenset[str]:
        """All that they have or could have."""
        courses = {*self._enrolled[student], *self._given[student]}
        for module in self._modules[student]:
            courses |= self._module_courses[module]
        return self._with_required(courses)


def _guests_of_hosts(timetable: Timetable) -> dict[str, tuple[Guest, ...]]:
    sessions = timetable.sessions.filter(guests__isnull=False)
    hosts = dict(sessions.values_list("pk", "course_code"))
    return {hosts[pk]: guests for pk, guests in guests_in(sessions).items()}


def _courses_of_curricula(
    timetable: Timetable, students: Sequence[Student], guests: dict[str, tuple[Guest, ...]]
) -> dict[str, set[str]]:
    """By student: those that the version gives to everyone in their curricula."""
    memberships = defaultdict(list)
    for ids in batches([student.pk for student in students]):
        links = Student.curricula.through.objects.filter(student__in=ids)
        for student, curriculum in links.values_list("student__code", "curriculum__code"):
            memberships[student].append(curriculum)
    courses: dict[str, set[str]] = defaultdict(set)
    if not memberships:
        return courses
    curricula = frozen_curricula([timetable.pk])[timetable.pk]
    of_group = defaultdict(set)
    rows = Session.curricula.through.objects.filter(frozencurriculum__timetable=timetable)
    for curriculum, course in rows.values_list("frozencurriculum__code", "session__course_code").distinct():
        # The version gives a host the curricula of its guests too.
        names = [guest.code for guest in guests.get(course, ()) if curriculum in guest.curricula] or [course]
        for group in curricula.groups([curriculum]):
            of_group[group].update(names)
    for student, codes in memberships.items():
        for groups in curricula.hierarchy.narrowed(code for code in codes if code in curricula.by_code).values():
            if groups:
                courses[student] |= set.intersection(*(of_group[group] for group in groups))
    return courses
