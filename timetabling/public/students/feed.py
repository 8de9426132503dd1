"""A student's calendar feed."""

from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils import translation
from django.utils.translation import gettext as _

from timetabling.common.http import unless_unchanged
from timetabling.files.ical import write_calendar
from timetabling.public.access import feed_language, public
from timetabling.published.term import published
from timetabling.students.accounts import student_of_feed
from timetabling.students.meetings import student_events


@login_not_required
@transaction.non_atomic_requests
def feed(request: HttpRequest, term: str, secret: str) -> HttpResponseBase:
    """Unlike the others, it is for no shared cache and no search engine, whatever the settings."""
    response = _feed(request, term=term, secret=secret)
    response["Cache-Control"] = "no-cache, private"
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response


@public
def _feed(request: HttpRequest, term: str, secret: str) -> HttpResponseBase:
    with translation.override(feed_language(request.GET.get("lang"))):
        student = student_of_feed(term, secret)
        if student is None:
            text = _("Log in, and copy this calendar’s address from its page again.")
            return HttpResponse(text, content_type="text/plain; charset=utf-8", status=404)
        events = []
        while found := published(student.term.code):
            events = student_events(found, student)
            if found.is_current():  # otherwise these events would outrank a change that was just given out
                break
        content = write_calendar(f"{_('My timetable')} · {student.term.label}", events)
    response = HttpResponse(content, content_type="text/calendar; charset=utf-8")
    response["Content-Disposition"] = 'inline; filename="timetable.ics"'
    return unless_unchanged(request, response)
