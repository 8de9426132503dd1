"""Another group for one student: by the office's hand."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from timetabling.access import rights
from timetabling.access.students import find_student
from timetabling.common.errors import Refused
from timetabling.editor.actions.edit import open_sheet
from timetabling.models import Activity, SeatPin, Student, Timetable
from timetabling.store.database import institution_lock
from timetabling.store.seats import parts_of, with_seats
from timetabling.store.timetables import save_timetable
from timetabling.students.actions.switching import Move, chosen_option, move_from_date
from timetabling.students.versions import groups_in_draft


def move_student(
    timetable: Timetable, student: str, course: str, *, since: date | None = None, pin: bool = False, user: Any
) -> None:
    """In a draft, or in the published timetable from `since` or else today. Their own group only gets or loses its pin.

    The office may give them a clash or a room that is too small, but no seat beyond a limit.
    """
    term = timetable.term
    with institution_lock(term.institution_id):
        timetable = term.timetables.get(pk=timetable.pk)
        found = find_student(term, student, user)
        if timetable.status == Timetable.Status.SUPERSEDED:
            raise Refused(_("A later version has been published. Change the seats there."))
        is_draft = timetable.status == Timetable.Status.DRAFT
        permission = "change_timetable" if is_draft else "change_enrolment"
        rights.require_for(user, permission, term, "course", [course])
        if is_draft:
            before, after = _move_in_draft(timetable, found, course)
        else:
            before, after = move_from_date(found, course, since)
        rights.require_for(user, permission, term, "course", before ^ after)
        _lift_pins(found, course, before - after)
        if pin:
            SeatPin.objects.create(student=found, course=term.courses.get(code=course))
        # Without their name: every department reads this, and it outlives the student.
        text = _("Changed a student’s seat or pin in %(course)s.") % {"course": course}
        Activity.record(term, user, Activity.Action.EDITED, text, timetable)


def _lift_pins(student: Student, course: str, left: frozenset[str]) -> None:
    """Also one that was set in another timetable, on a third group: it would undo this move."""
    parts = parts_of(student.term.courses.get(code=course))
    for pin in student.pins.select_related("course"):
        if pin.course.code in (course, *left) or parts & parts_of(pin.course):
            pin.delete()


def _move_in_draft(draft: Timetable, student: Student, course: str) -> Move:
    sheet = open_sheet(draft)
    problem = sheet.data.problem
    held = problem.courses_of(student.code)
    option = chosen_option(groups_in_draft(draft, problem, student), student, held, course, is_own_wish=False)
    if option.courses != held:
        data = with_seats(sheet.data, {**problem.seats, student.code: option.courses})
        save_timetable(data, sheet.layout.placements, pinned=sheet.layout.pinned, replacing=draft)
    return held, option.courses
