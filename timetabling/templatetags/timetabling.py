"""Tags for a host's own pages. They check no rights: the host decides whose week a reader may see."""

from datetime import date, timedelta
from functools import partial
from typing import Any

from django import template

from timetabling.access.readers import login_is_required
from timetabling.access.students import students_of
from timetabling.erp.week import days_of_week, present_day
from timetabling.meetings.dated import Meeting, in_order
from timetabling.public.access import feed_key
from timetabling.public.addresses import FEED, addresses_of, with_query
from timetabling.published.directory import selection_of
from timetabling.published.term import PublishedTerm, published
from timetabling.store.codes import by_code
from timetabling.students.accounts import feed_path
from timetabling.students.meetings import student_meetings

register = template.Library()

KINDS = ("student", "teacher", "room", "curriculum", "course")


@register.inclusion_tag("timetabling/host/week.html")
def timetabling_week(term: str, day: date | None = None, **whose: str) -> dict[str, Any]:
    """`{% timetabling_week "autumn" student="S1" %}` draws this week, or with `day`, the week of that date."""
    kind, code = _one_of(whose)
    found = published(str(term))
    if found is None:
        return {"days": []}
    day = day or present_day(found, partial(_meetings, found, kind, code))
    first = found.calendar_on(day).week_start(day)
    meetings = _meetings(found, kind, code, first, first + timedelta(6))
    return {"days": days_of_week(found, first, meetings), "kind": kind}


@register.simple_tag(takes_context=True)
def timetabling_feed(context: template.Context, term: str, **whose: str) -> str:
    """The address of their calendar feed. It is empty if they have none in this term."""
    kind, code = _one_of(whose)
    found, request = published(str(term)), context.get("request")
    if found is None:
        return ""
    path = _feed_path(found, kind, code, request)
    if path and request is not None:
        return request.build_absolute_uri(path)
    return path


def _one_of(whose: dict[str, str]) -> tuple[str, str]:
    if len(whose) != 1 or not whose.keys() <= set(KINDS):
        raise template.TemplateSyntaxError(f"Say whose timetable it is, with just one of: {', '.join(KINDS)}.")
    ((kind, code),) = whose.items()
    return kind, str(code)


def _meetings(found: PublishedTerm, kind: str, code: str, first: date, last: date) -> list[Meeting]:
    """Someone whom the term does not know has an empty week, which must not break the host's page."""
    if kind == "student":
        student = by_code(found.term.students.all(), code)
        if student is None:
            return []
        return student_meetings(found, student, first, last)
    entry = found.directory.get(kind, code)
    if entry is None:
        return []
    meetings = found.meetings(selection_of([entry]), first, last)
    if kind == "room":  # other terms use it too
        meetings += found.meetings_of_other_terms((entry.code,), first, last)
    return in_order(meetings)


def _feed_path(found: PublishedTerm, kind: str, code: str, request: Any) -> str:
    if kind == "student":
        student = by_code(found.term.students.all(), code)
        if student is None:
            return ""
        user = getattr(request, "user", None)
        return feed_path(student, user if user and student in students_of(user) else None)
    entry = found.directory.get(kind, code)
    if entry is None:
        return ""
    path = addresses_of(found.term.code).record(kind, entry.code) + FEED
    if login_is_required() and request is not None and request.user.is_authenticated:
        return with_query(path, [("key", feed_key(request.user))])
    return path
