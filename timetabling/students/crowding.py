"""Courses that have more students than seats: in their rooms, or so that some must wait."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.problem import Placements
from timetabling.meetings.wording import abridged
from timetabling.models import Session, Timetable
from timetabling.store.term_data import TermData
from timetabling.students.attendance import class_sizes


def crowded_when_published(data: TermData, placements: Placements) -> list[str]:
    """With the seats that `data` has."""
    if not _counts_seats(data):
        return []
    sizes = {course: len(students) for course, students in data.problem.class_lists.items()}
    return _describe(data, sizes, [(key.course, place.room) for key, place in placements.items()])


def crowded_now(data: TermData) -> list[str]:
    """In the published timetable."""
    if not _counts_seats(data):
        return []
    sessions = Session.objects.filter(timetable__term=data.term, timetable__status=Timetable.Status.PUBLISHED)
    rooms = list(sessions.values_list("course_code", "room__code"))
    if not rooms:
        return []
    return _describe(data, class_sizes(data.term, data.problem.course, date.max, date.max), rooms)


def describe_waiting(data: TermData) -> list[str]:
    """Without their names: runs store this, and every department reads it."""
    lines = []
    for code, count in sorted(Counter(one.module or one.course for one in data.waiting).items()):
        text = ngettext(
            "%(count)s student waits for a seat in %(code)s, which is full. A timetable’s Students tab says who.",
            "%(count)s students wait for a seat in %(code)s, which is full. A timetable’s Students tab says who.",
            count,
        )
        lines.append(text % {"count": count, "code": code})
    return abridged(lines)


def _counts_seats(data: TermData) -> bool:
    return bool(data.problem.students) and data.problem.counts_seats


def _describe(data: TermData, sizes: Mapping[str, int], rooms: Iterable[tuple[str, str | None]]) -> list[str]:
    problem, lines = data.problem, []
    for course, code in dict.fromkeys(rooms):
        room = problem.room.get(code or "")
        students = sum(sizes.get(one, 0) for one in (course, *problem.guests_of(course)))
        if room and students > room.capacity:
            text = _("%(course)s has %(students)s students, but room %(room)s seats %(seats)s.")
            words = {"course": data.distinct_label("course", course), "room": room.code}
            lines.append(text % (words | {"students": students, "seats": room.capacity}))
    return abridged(lines)
