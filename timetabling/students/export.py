"""A timetable's seats as a file."""

import io
from typing import Any

from timetabling.access import rights
from timetabling.access.students import visible_people
from timetabling.files.workbook.csv_files import write_csv
from timetabling.models import Timetable
from timetabling.store.database import consistent_reads
from timetabling.store.seats import all_courses, current_seats, seated
from timetabling.store.term_data import load_term
from timetabling.store.timetables import read_layout
from timetabling.students.attendance import day_shown, seats_on


def seats_csv(timetable: Timetable, *, user: Any) -> bytes:
    """A row for each student and course. A department gets those of its own courses."""
    term = timetable.term
    rights.require_some(user, "view_student", term)
    with consistent_reads():
        if timetable.status == Timetable.Status.DRAFT:
            data = load_term(term)
            seats = all_courses(seated(data, timetable, read_layout(timetable, data).placements).problem)
        elif timetable.status == Timetable.Status.PUBLISHED:
            seats = seats_on(term, day_shown(timetable))
        else:
            seats = current_seats(timetable)
        students = set(visible_people(user, term.students.all()).values_list("code", flat=True))
        others = set(term.courses.values_list("code", flat=True))
        others -= set(rights.own(user, "view_student", term.courses.all()).values_list("code", flat=True))
    rows = [["student", "course"]]
    for student in sorted(students.intersection(seats)):
        rows += [[student, course] for course in sorted(seats[student] - others)]
    write_csv(text := io.StringIO(), rows)
    return text.getvalue().encode("utf-8-sig")
