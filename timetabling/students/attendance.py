"""Who attends which published course on which dates. All that changes this goes through `change_seats`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from datetime import date
from functools import partial
from typing import NamedTuple

from django.db import transaction
from django.db.models import Count, Q, QuerySet

from timetabling.activity.dependents import batches
from timetabling.dates.calendar import shifted, today_in
from timetabling.models import Attendance, Student, Term, Timetable
from timetabling.signals import seats_changed
from timetabling.store.database import insert_rows

Seat = tuple[str, str]  # the codes of a student and a course


class SeatChanges(NamedTuple):
    added: list[Seat]
    removed: list[Seat]

    def __bool__(self) -> bool:
        return bool(self.added or self.removed)


def change_seats(
    term: Term,
    wanted: Mapping[int, Collection[str]],
    first: date,
    last: date = date.max,
    *,
    late: bool,
    concerns: Callable[[int, str], bool] = lambda student, course: True,
) -> SeatChanges:
    """From `first` to `last`, each of these students, by id, has just these courses. Call it under the lock.

    A seat that it `concerns` not is neither given nor taken.
    """
    added: list[Seat] = []
    removed: list[Seat] = []
    new_rows = []
    for ids in batches(list(wanted)):
        codes = dict(Student.objects.filter(pk__in=ids).values_list("pk", "code"))
        kept, at_the_end, stale = set(), set(), []
        rows = _between(Attendance.objects.filter(student__in=ids), first, last)
        for pk, student, course, since, until, was_late in rows.values_list("pk", *_COLUMNS[1:]):
            if not concerns(student, course):
                continue
            if until >= last:
                at_the_end.add((student, course))
            if course in wanted[student] and since <= first and until >= last:
                kept.add((student, course))
                continue
            stale.append(pk)
            if since < first:
                new_rows.append((term.pk, student, course, str(since), str(shifted(first, -1)), was_late))
            if until > last:
                new_rows.append((term.pk, student, course, str(shifted(last, 1)), str(until), False))
        for some in batches(stale):
            Attendance.objects.filter(pk__in=some).delete()
        for student in ids:
            for course in filter(partial(concerns, student), wanted[student]):
                if (student, course) not in kept:
                    new_rows.append((term.pk, student, course, str(first), str(last), late))
                if (student, course) not in at_the_end:
                    added.append((codes[student], course))
        removed += [(codes[student], course) for student, course in at_the_end if course not in wanted[student]]
    insert_rows(Attendance, _COLUMNS, new_rows)
    changes = SeatChanges(sorted(added), sorted(removed))
    if changes and late:  # they take this over, and their stored score does not know of it
        term.timetables.filter(status=Timetable.Status.DRAFT).update(recount_due=True)
    if last == date.max:  # listeners keep the latest state, and no dates
        announce(term, changes)
    return changes


_COLUMNS = ("term_id", "student_id", "course_code", "first", "last", "late")


def announce(term: Term, changes: SeatChanges) -> None:
    if changes:
        # Robust, since a listener's error cannot undo the commit and must not look as if it had.
        transaction.on_commit(partial(seats_changed.send_robust, Term, term=term.code, **changes._asdict()))


def day_shown(timetable: Timetable) -> date:
    """The date for which the published timetable's seats are shown: today, unless it has yet to take over."""
    publication = timetable.term.publications.filter(timetable=timetable).order_by("pk").last()
    assert publication is not None
    return max(today_in(timetable.time_zone), publication.effective_from)


def seats_on(term: Term, day: date) -> dict[str, frozenset[str]]:
    courses = defaultdict(set)
    for student, course in _between(term.attendance.all(), day, day).values_list("student__code", "course_code"):
        courses[student].add(course)
    return {student: frozenset(own) for student, own in courses.items()}


def courses_on(student: Student, day: date) -> list[str]:
    return sorted(_between(student.attendance.all(), day, day).values_list("course_code", flat=True))


def courses_of_all(student_ids: list[int], day: date) -> dict[int, set[str]]:
    courses: dict[int, set[str]] = defaultdict(set)
    for ids in batches(student_ids):
        rows = _between(Attendance.objects.filter(student__in=ids), day, day)
        for student, course in rows.values_list("student", "course_code"):
            courses[student].add(course)
    return courses


def former_courses(student_ids: list[int], day: date) -> dict[int, dict[str, date]]:
    """By student, the last date of each course that they have left before that day."""
    courses: dict[int, dict[str, date]] = defaultdict(dict)
    for ids in batches(student_ids):
        rows = Attendance.objects.filter(student__in=ids, last__lt=day).order_by("last")
        for student, course, last in rows.values_list("student", "course_code", "last"):
            courses[student][course] = last
    return courses


def dates_of_change(student_ids: list[int], after: date) -> set[date]:
    """The later dates from which one of these students is to have other courses."""
    dates = set()
    for ids in batches(student_ids):
        rows = Attendance.objects.filter(student__in=ids, last__gte=after).order_by()
        for first, last in rows.values_list("first", "last").distinct():
            if first > after:
                dates.add(first)
            if last < date.max:
                dates.add(shifted(last, 1))
    return dates


def changes_after(rows: QuerySet[Attendance], day: date) -> QuerySet[Attendance]:
    """The seats that begin or end later."""
    return rows.filter(Q(first__gt=day) | Q(last__gte=day, last__lt=date.max))


def class_list(term: Term, course: str, day: date) -> QuerySet[Student]:
    rows = _between(term.attendance.filter(course_code=course), day, day)
    return Student.objects.filter(pk__in=rows.values("student"))


def class_sizes(term: Term, courses: Collection[str], first: date, last: date) -> Counter[str]:
    """All who have a seat on any of these dates, so that one which is promised from next week is not given twice."""
    sizes: Counter[str] = Counter()
    for codes in batches(list(courses)):
        rows = _between(term.attendance.filter(course_code__in=codes), first, last)
        sizes.update(dict(rows.values_list("course_code").annotate(Count("student", distinct=True))))
    return sizes


def _between(rows: QuerySet[Attendance], first: date, last: date) -> QuerySet[Attendance]:
    return rows.filter(first__lte=last, last__gte=first)
