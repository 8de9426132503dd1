"""What follows from a change to students or enrolments, by whichever way it came in."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef

from timetabling.activity.dependents import batches
from timetabling.activity.recording import Recorder
from timetabling.activity.tables import Difference, Values
from timetabling.common.notation import split_list
from timetabling.models import SeatPin, Student, StudentAccount, Term
from timetabling.models.term import STUDENT_CLASHES
from timetabling.students.attendance import SeatChanges, announce, change_seats
from timetabling.students.seating import seat_students, students_in_order
from timetabling.validation.text import fold


@dataclass
class Following:
    since: date | None  # None is today
    waiting: list[tuple[str, str]] = field(default_factory=list)  # each newly enrolled student and what has no seat


_following: ContextVar[Following | None] = ContextVar("following", default=None)


@contextmanager
def following(since: date | None = None) -> Iterator[Following]:
    """Around the outermost `recording`: it says from when seats change, and learns who got none."""
    state = Following(since)
    token = _following.set(state)
    try:
        yield state
    finally:
        _following.reset(token)


def follow_changes(recorder: Recorder, differences: list[Difference], **_signal: Any) -> None:
    by_term = defaultdict(list)
    for one in differences:
        if one.key.table in ("students", "enrolments") or (one.key.table == "courses" and one.fields):
            by_term[one.key.term_id].append(one)
    for term in Term.objects.filter(pk__in=by_term):
        own = by_term[term.pk]
        enrolments = [one for one in own if one.key.table == "enrolments"]
        _add_students(term, enrolments, recorder)
        _add_clash_rule(term, enrolments, recorder)
        _drop_accounts(own)
        _drop_pins(term, enrolments, recorder)
        if term.publications.exists():
            _announce_new_codes(term, own)
            _seat(term, own)


def unseat_students(ids: list[int], **_signal: Any) -> None:
    """Just before they are deleted."""
    for term in Term.objects.filter(students__in=ids, publications__isnull=False).distinct():
        own = term.students.filter(pk__in=ids).values_list("pk", flat=True)
        change_seats(term, dict.fromkeys(own, ()), date.min, late=True)


def _add_students(term: Term, enrolments: list[Difference], recorder: Recorder) -> None:
    named = sorted({one.after["student"] for one in enrolments if one.after})
    for codes in batches(named):
        new = set(codes).difference(term.students.filter(code__in=codes).values_list("code", flat=True))
        if new:
            Student.objects.bulk_create(Student(term=term, code=code) for code in sorted(new))
            recorder.note_added(term.students.filter(code__in=new))


def _add_clash_rule(term: Term, enrolments: list[Difference], recorder: Recorder) -> None:
    if not enrolments or any(one.before for one in enrolments):
        return
    rules = term.rules.filter(rule=STUDENT_CLASHES["rule"])
    if not rules.exists() and term.enrolments.count() == len(enrolments):
        term.rules.create(**STUDENT_CLASHES)
        recorder.note_added(rules)


def _drop_accounts(differences: list[Difference]) -> None:
    """Whoever had the login until now must not keep the feed."""
    ids = []
    for one in differences:
        if one.key.table == "students" and one.before and one.before["login"] and "login" in one.fields:
            ids.append(one.key.record_id)
    for some in batches(ids):
        StudentAccount.objects.filter(student__in=some).delete()


def _drop_pins(term: Term, enrolments: list[Difference], recorder: Recorder) -> None:
    """Those in a module that the student has left."""
    leaving = {one.before["student"] for one in enrolments if one.before and not one.after}
    if not leaving:
        return
    for pin in SeatPin.objects.filter(student__term=term).select_related("student", "course"):
        if pin.student.code in leaving:
            taken = term.enrolments.filter(student=pin.student.code).values_list("module", flat=True)
            if set(map(fold, taken)).isdisjoint(map(fold, split_list(pin.course.modules))):
                recorder.dependents.note_cascade(SeatPin, [pin])
                pin.delete()


def _announce_new_codes(term: Term, differences: list[Difference]) -> None:
    """To whoever keeps seats by code, the old ones go and new ones come."""
    former: dict[str, dict[str, str]] = {"students": {}, "courses": {}}
    for one in differences:
        if one.before and "code" in one.fields:
            former[one.key.table][one.values["code"]] = one.before["code"]
    if not any(former.values()):
        return
    now = set(term.attendance.filter(last=date.max).values_list("student__code", "course_code"))
    then = {(former["students"].get(one, one), former["courses"].get(course, course)) for one, course in now}
    announce(term, SeatChanges(sorted(now - then), sorted(then - now)))


def _seat(term: Term, differences: list[Difference]) -> None:
    leaving, coming, freed = set(), {}, set()
    changed: list[Values] = []
    for one in differences:
        if one.key.table == "enrolments":
            changed += filter(None, (one.before, one.after))
            if one.before:
                leaving.add(one.before["student"])
                freed.add((one.before["module"], one.before["course"]))
            if one.after:
                coming[one.after["student"], fold(one.after["module"] or one.after["course"])] = True
        elif one.key.table == "students" and one.after and (one.before is None or "curricula" in one.fields):
            leaving.add(one.after["code"])
        elif one.key.table == "courses" and "limit" in one.fields:
            freed.add(("", one.values["code"]))
    state = _following.get() or Following(None)
    newcomers = [student for student, _code in coming]
    # Those who leave go first, as they free seats. Then those who have waited, and then the new ones as they came.
    order = [*sorted(leaving), *_waiting_for(term, freed, set(newcomers)), *newcomers]
    if students := students_in_order(term, order):
        waiting = seat_students(term, students, state.since, changed)
        state.waiting += [(student, code) for student, code in waiting if (student, fold(code)) in coming]


def _waiting_for(term: Term, freed: set[tuple[str, str]], newcomers: set[str]) -> list[str]:
    """Students who have no seat in one of these modules and courses, although they have enrolled."""
    if not freed:
        return []
    modules = {fold(module) for module, _course in freed if module}
    courses = {course for _module, course in freed if course}
    limited = []
    for code, cell, limit, part in term.courses.exclude(modules="").values_list("code", "modules", "limit", "part"):
        if code in courses:
            modules.update(map(fold, split_list(cell)))
        if code in courses or limit is not None or part:  # a group's room may be full
            limited.append((code, cell))
    wanted = defaultdict(list)  # by an enrolment's module and course: the courses that would seat it
    for code in courses:
        wanted["", code].append(code)
    for code, cell in limited:
        for module in split_list(cell):
            if fold(module) in modules:
                wanted[module, ""].append(code)
                wanted["", code] = [code]
    waiting: list[tuple[int, str]] = []
    for (module, course), codes in wanted.items():
        seats = term.attendance.filter(student__code=OuterRef("student"), course_code__in=codes, last=date.max)
        rows = term.enrolments.filter(~Exists(seats), module=module, course=course)
        waiting += rows.values_list("pk", "student")
    return [student for _pk, student in sorted(waiting) if student not in newcomers]
