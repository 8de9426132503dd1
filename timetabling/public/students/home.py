"""A student's week, their groups, their feed and their notices."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_protect
from django.views.decorators.http import require_http_methods

from timetabling.access.students import students_of
from timetabling.access.teachers import teachers_of
from timetabling.common.errors import Refused
from timetabling.common.formats import Formats
from timetabling.meetings.dated import Meeting
from timetabling.models import Student
from timetabling.notices.news import weekly_place
from timetabling.notices.site import notices_are_on
from timetabling.public.access import feed_language, in_readers_language
from timetabling.public.addresses import with_query
from timetabling.public.choices import Unanswerable, chosen_date, find_published
from timetabling.public.clashes import Attendance
from timetabling.public.frame import PublicPage, TermPage
from timetabling.public.teachers.frame import render
from timetabling.public.teachers.home import distance
from timetabling.public.teachers.home import home as teacher_home
from timetabling.public.week import Week
from timetabling.students.accounts import ask_for_notices, feed_path, renew_feed, wants_notices
from timetabling.students.actions import switch_group
from timetabling.students.attendance import courses_on
from timetabling.students.meetings import OwnCourses
from timetabling.students.pending import not_yet_theirs
from timetabling.students.seating import stretches


@transaction.non_atomic_requests
def own_page(request: HttpRequest, term: str | None = None) -> HttpResponseBase:
    """`/me/`. Somebody who both teaches and studies gets their teaching, which links to their studies."""
    if request.method in ("GET", "HEAD") and not teachers_of(request.user) and students_of(request.user):
        return studies(request, term=term)
    return teacher_home(request, term=term)


@transaction.non_atomic_requests
@never_cache
@login_required
@csrf_protect
@in_readers_language
@require_http_methods(["GET", "HEAD", "POST"])
def studies(request: HttpRequest, term: str | None = None) -> HttpResponseBase:
    """Without a term, that of today, or else the next, or else the last."""
    try:
        return _studies(request, term)
    except Unanswerable as error:
        return render(PublicPage(request), "problem", {"message": error.message}, error.status)


def _studies(request: HttpRequest, term: str | None) -> HttpResponseBase:
    records = students_of(request.user)
    published = sorted((one for one in records if one.term.publications.exists()), key=lambda one: distance(one.term))
    student = next((one for one in published if term in (None, one.term.code)), None)
    if not records:
        raise Unanswerable(_("No timetable of yours is published at this address."), status=403)
    if student is None and term is not None:
        raise Unanswerable(_("No timetable of yours is published at this address."))
    if student is None:
        return render(PublicPage(request), "student_home", {"student": records[0]})
    here = _address(student)
    refusal = ""
    if request.method == "POST":
        try:
            return redirect(f"{here}?done={_act(request, student)}")
        except Refused as error:
            refusal = error.message
    page = TermPage(request, find_published(student.term.code))
    language = page.language if page.language != feed_language(None) else ""
    feed = request.build_absolute_uri(with_query(feed_path(student, request.user), [("lang", language)]))
    context = {
        "student": student,
        "here": here,
        "terms": [(one.term.label, _address(one), one == student) for one in published],
        "week": OwnWeek(page, student).context(here, ""),
        "feed": feed,
        "webcal": f"webcal:{feed.partition(':')[2]}",
        "feed_is_secret": True,
        "parts": _parts(student, page.formats),
        "offers_notices": notices_are_on(),
        "wants_notices": wants_notices(student),
        "done": request.GET.get("done"),
        "refusal": refusal,
    }
    return render(page, "student_home", context, 409 if refusal else 200)


def _address(student: Student) -> str:
    return reverse("timetabling:own_studies", args=[student.term.code])


def _act(request: HttpRequest, student: Student) -> str:
    """Returns a word for what was done."""
    if "switch" in request.POST:
        switch_group(student, request.POST["switch"])
        return "switch"
    if "notices" in request.POST:
        ask_for_notices(student, request.POST["notices"] == "on")
        return "notices"
    if "renew" in request.POST:
        renew_feed(student)
        return "renew"
    return ""


class OwnWeek(Week):
    """A course is on it only for the dates on which the student has it."""

    def __init__(self, page: TermPage, student: Student) -> None:
        self.courses = OwnCourses(student)
        asked = chosen_date(page.request.GET)
        earliest, latest = page.published.span
        # Earlier groups, and the news of them, are no concern of theirs any more.
        since = page.published.calendar.week_start(min(max(asked or page.today, earliest), latest))
        super().__init__(page.published, self.courses.between(since), asked, True, page.addresses, page.formats)
        self.attendance = Attendance(self.published.pattern_on(self.last), self.courses.between(self.last, self.last))

    def attended(self, meetings: list[Meeting]) -> list[Meeting]:
        return self.courses.attended(meetings)


def _parts(student: Student, formats: Formats) -> list[dict[str, Any]]:
    """With all groups of a part if they may switch, and else with their own."""
    stretch = next(stretches(student.term, [student]))
    groups = stretch.groups([student])
    pinned = set(student.pins.values_list("course__code", flat=True))
    held = frozenset(courses_on(student, stretch.first))
    later = not_yet_theirs(student, stretch.first, held)
    parts = []
    for part in groups.parts(student.code, held):
        if part.options[0].course in later:
            continue
        own, others = [], []
        for option in part.options:
            row = {
                "code": option.course,
                "label": groups.label(option.course),
                "times": [weekly_place(session, formats) for session in groups.sessions[option.course]],
                "has_seat": option.has_seat,
                "clashes": [groups.label(code) for code in option.clashes],
            }
            if option.is_current:
                own.append(row)
            elif student.term.group_switching and pinned.isdisjoint(held - option.courses):
                others.append(row)
        is_pinned = any(option.course in pinned for option in part.options)
        parts.append({"module": part.module, "name": part.name, "own": own, "others": others, "pinned": is_pinned})
    return parts
