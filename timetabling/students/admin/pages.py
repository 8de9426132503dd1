"""A timetable as its students have it: the clashes, the class lists, and each one's week and groups."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date
from io import BytesIO
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver.problem import Problem, SessionKey
from solver.students import clashes_by_student
from timetabling.access import rights
from timetabling.access.students import find_student, visible_people
from timetabling.admin.base.navigation import page_url
from timetabling.admin.base.pages import render_page, show_refusal, timetable_page
from timetabling.admin.base.widgets import DateInput
from timetabling.common.errors import Refused
from timetabling.common.notation import split_list
from timetabling.dates.calendar import today_in
from timetabling.editor.actions.edit import OpenTimetable, open_sheet
from timetabling.editor.admin.focus import grid_query, home_of
from timetabling.explain.words import day_name
from timetabling.meetings.weekly import WeeklySession
from timetabling.meetings.wording import day_text
from timetabling.models import Student, Timetable
from timetabling.store.term_data import TermData
from timetabling.students.actions import move_student
from timetabling.students.attendance import changes_after, class_sizes, courses_on, dates_of_change, day_shown, seats_on
from timetabling.students.export import seats_csv
from timetabling.students.groups import Groups
from timetabling.students.seating import stretches, waiting_among
from timetabling.students.versions import clashing_courses, groups_in_draft

PAGE_SIZE = 50
VIEWING = ("timetabling.view_timetable", "timetabling.view_student")


@timetable_page("students/", name="students", permission=VIEWING, jobs=True)
def students_page(request: HttpRequest, timetable: Timetable) -> HttpResponseBase:
    """With `?course=`, once or twice, it lists those who have these courses. Otherwise those who have a clash."""
    sheet = open_sheet(timetable)
    data, placements = sheet.data, sheet.layout.placements
    clashes = clashes_by_student(data.problem, placements)
    chosen = [code for code in request.GET.getlist("course")[:2] if code]
    class_lists = _class_lists(sheet)
    listed = set(clashes)
    if chosen:
        listed = set.intersection(*(set(class_lists.get(code, ())) for code in chosen))
    names = dict(visible_people(request.user, data.term.students.all()).values_list("code", "name"))
    students = [(code, names[code], clashes.get(code, 0)) for code in listed if code in names]
    students.sort(key=lambda row: (-row[2], row[0]))
    pairs = Paginator(clashing_courses(data.problem, placements), PAGE_SIZE).get_page(request.GET.get("pairs"))
    context = {
        "total": len(data.problem.students),
        "with_clashes": len(clashes),
        "pairs": pairs,
        "pair_rows": [_pair_row(sheet, pair) for pair in pairs],
        "chosen": chosen,
        "chosen_names": [data.distinct_label("course", code) for code in chosen],
        "students": Paginator(students, PAGE_SIZE).get_page(request.GET.get("page")),
        "hidden": len(listed) - len(students),
        "courses": _class_sizes(sheet, class_lists),
        "waiting": _waiting(request, data, names),
        "student_url": page_url(request, "timetable_students_week", timetable.pk),
        "seats_url": page_url(request, "timetable_seats", timetable.pk),
        "grid_url": page_url(request, "timetable_edit", timetable.pk),
    }
    template = "timetabling/admin/students/clashes.html"
    return render_page(request, template, context, title=_("Students"), timetable=sheet.timetable)


def _pair_row(sheet: OpenTimetable, pair: Any) -> dict[str, Any]:
    keys = pair.sessions[0]
    return {
        "codes": pair.courses,
        "names": [sheet.data.distinct_label("course", code) for code in pair.courses],
        "students": pair.students,
        "query": grid_query(home_of(sheet, keys), keys),
    }


def _class_lists(sheet: OpenTimetable) -> Mapping[str, Collection[str]]:
    if sheet.timetable.status != Timetable.Status.PUBLISHED:
        return sheet.data.problem.class_lists
    term, day = sheet.data.term, day_shown(sheet.timetable)
    if not changes_after(term.attendance.all(), day).exists():
        return sheet.data.problem.class_lists
    lists = defaultdict(list)
    for student, courses in seats_on(term, day).items():
        for course in courses:
            lists[course].append(student)
    return lists


def _waiting(request: HttpRequest, data: TermData, names: dict[str, str]) -> Page[tuple[str, str, str]]:
    enrolments = waiting_among(visible_people(request.user, data.term.enrolments.all()), data)
    rows = [(one.student, names.get(one.student, ""), one.module or one.course) for one in enrolments]
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("waiting"))


def _class_sizes(sheet: OpenTimetable, class_lists: Mapping[str, Collection[str]]) -> list[tuple[str, str]]:
    problem: Problem = sheet.data.problem
    choices = []
    for course in problem.courses:
        if size := len(class_lists.get(course.code, ())):
            seats = str(size) if course.limit is None else f"{size}/{course.limit}"
            choices.append((course.code, f"{sheet.data.distinct_label('course', course.code)} · {seats}"))
    return choices


@timetable_page("seats/", name="seats", permission=VIEWING, jobs=True)
def seats_download(request: HttpRequest, timetable: Timetable) -> HttpResponseBase:
    file = BytesIO(seats_csv(timetable, user=request.user))
    return FileResponse(file, as_attachment=True, filename=f"seats-{timetable.pk}.csv", content_type="text/csv")


class MoveForm(forms.Form):
    course = forms.CharField()
    pin = forms.BooleanField(label=gettext_lazy("Pin"), required=False)
    since = forms.DateField(label=gettext_lazy("From"), required=False, widget=DateInput)


@timetable_page("student/", name="students_week", permission=VIEWING, jobs=True)
def student_page(request: HttpRequest, timetable: Timetable) -> HttpResponseBase:
    term = timetable.term
    student = find_student(term, request.GET.get("student", ""), request.user)
    if request.method == "POST":
        _move(request, timetable, student)
        return redirect(request.get_full_path())
    is_published = timetable.status == Timetable.Status.PUBLISHED
    if is_published:
        day = day_shown(timetable)
        groups, held = next(stretches(term, [student], day)).groups([student]), frozenset(courses_on(student, day))
        sizes, coming = class_sizes(term, groups.courses, day, day), _coming(groups, student, day, held)
    else:
        problem = open_sheet(timetable).data.problem
        groups, held = groups_in_draft(timetable, problem, student), problem.courses_of(student.code)
        sizes, coming = groups.sizes, []
    permission = "change_enrolment" if is_published else "change_timetable"
    context = {
        "student": student,
        "record_url": page_url(request, "student_change", student.pk),
        "days": _days(timetable, groups, student, held),
        "parts": _parts(groups, student, held, sizes),
        "coming": coming,
        "may_move": timetable.status != "superseded" and rights.may_some(request.user, permission, term),
        "since": today_in(term.time_zone).isoformat() if is_published else "",
    }
    template = "timetabling/admin/students/student.html"
    return render_page(request, template, context, title=str(student), timetable=timetable)


def _move(request: HttpRequest, timetable: Timetable, student: Student) -> None:
    form = MoveForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Choose a group, and give a date such as 2027-03-01."))
        return
    try:
        move_student(timetable, student.code, **form.cleaned_data, user=request.user)
    except rights.Forbidden:
        raise
    except Refused as refusal:
        show_refusal(request, refusal)
    else:
        messages.success(request, _("%(student)s has %(course)s.") % {"student": student, **form.cleaned_data})


def _days(timetable: Timetable, groups: Groups, student: Student, held: frozenset[str]) -> list[tuple[str, list[Any]]]:
    clashing = defaultdict(list)
    for one, other in groups.clashes(student.code, held):
        clashing[one].append(groups.label(other.course))
        clashing[other].append(groups.label(one.course))
    days = []
    for day in split_list(timetable.days):
        sessions = []
        for course in held:
            for number, session in enumerate(groups.sessions[course], 1):
                if day in session.days:
                    sessions.append((session, clashing.get(SessionKey(course, number), [])))
        days.append((day_name(day), sorted(sessions, key=lambda pair: (pair[0].start, pair[0].key))))
    return days


def _coming(groups: Groups, student: Student, today: date, held: frozenset[str]) -> list[str]:
    """The changes that wait for their dates."""
    lines = []
    for day in sorted(dates_of_change([student.pk], today)):
        then, changes = frozenset(courses_on(student, day)), []
        for text, courses in ((_("gets %(courses)s"), then - held), (_("leaves %(courses)s"), held - then)):
            if courses:
                changes.append(text % {"courses": ", ".join(map(groups.label, sorted(courses)))})
        if changes:
            lines.append(_("From %(date)s: %(changes)s.") % {"date": day_text(day), "changes": "; ".join(changes)})
        held = then
    return lines


def _parts(groups: Groups, student: Student, held: frozenset[str], sizes: Mapping[str, int]) -> list[dict[str, Any]]:
    pinned = set(student.pins.values_list("course__code", flat=True))
    parts = []
    for part in groups.parts(student.code, held):
        rows = []
        for option in part.options:
            rows.append(
                {
                    "option": option,
                    "label": groups.label(option.course),
                    "times": [_when(session) for session in groups.sessions[option.course]],
                    "size": sizes[option.course],
                    "clashes": [groups.label(code) for code in option.clashes],
                }
            )
        is_pinned = any(option.course in pinned for option in part.options)
        is_seated = any(option.is_current for option in part.options)
        parts.append({"part": part, "rows": rows, "pinned": is_pinned, "seated": is_seated})
    return parts


def _when(session: WeeklySession) -> str:
    days = ", ".join(map(day_name, session.days))
    return f"{days} {session.start:%H:%M}–{session.shown_end:%H:%M} {session.weeks_text}".strip()
