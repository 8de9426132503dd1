"""Another group in what is published. Students read these refusals, so they are translated."""

from datetime import date

from django.utils.translation import gettext as _

from timetabling.common.errors import Refused
from timetabling.models import Student, Term
from timetabling.store.database import institution_lock
from timetabling.students.attendance import change_seats, courses_on
from timetabling.students.groups import Groups, Option
from timetabling.students.letters import tell_of_seats
from timetabling.students.pending import not_yet_theirs
from timetabling.students.seating import note_seated, stretches

Move = tuple[frozenset[str], frozenset[str]]  # a student's courses before and after


def switch_group(student: Student, course: str) -> None:
    """A student's own wish, from today. The lock gives the last seat to one only."""
    with institution_lock(student.term.institution_id):
        term = Term.objects.get(pk=student.term_id)
        if not term.group_switching:
            raise Refused(_("The office does not let students change their groups in this term."))
        move_from_date(student, course, None, is_own_wish=True)


def move_from_date(student: Student, course: str, since: date | None, *, is_own_wish: bool = False) -> Move:
    """Also in a version that waits for its date, or they would be back in their old group then."""
    term, moves = student.term, list[Move]()
    for stretch in stretches(term, [student], since):
        groups, held = stretch.groups([student]), frozenset(courses_on(student, stretch.first))
        if (moves and course not in groups.courses) or course in not_yet_theirs(student, stretch.first, held):
            continue
        option = chosen_option(groups, student, held, course, is_own_wish=is_own_wish)
        if is_own_wish and student.pins.filter(course__code__in=held - option.courses).exists():
            raise Refused(_("The office has fixed your group. Ask them to change it."))
        if option.courses > held:
            note_seated(term)
        changes = change_seats(term, {student.pk: option.courses}, stretch.first, stretch.last, late=True)
        if not moves:
            tell_of_seats(term, changes, stretch.first)
        moves.append((held, option.courses))
    return moves[0]


def chosen_option(groups: Groups, student: Student, held: frozenset[str], course: str, *, is_own_wish: bool) -> Option:
    options = {}
    for part in groups.parts(student.code, held):
        options.update({option.course: option for option in part.options})
    option = options.get(course)
    if option is None:
        raise Refused(_("That is not a group that this student’s enrolments allow."))
    if option.is_current:
        return option
    if not option.within_limits or (is_own_wish and not option.has_seat):
        raise Refused(_("That group has no free seat."))
    if is_own_wish and option.clashes:
        raise Refused(_("That group clashes with another of your classes."))
    return option
