"""Changes and clashes, in words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from solver.problem import ODD
from timetabling.common.formats import Formats, isolated
from timetabling.common.notation import WEEKDAYS
from timetabling.dates.comparison import Comparison
from timetabling.dates.meetings import MOVED, Meeting
from timetabling.dates.weekly import Named, WeeklySession, told_apart
from timetabling.dates.weeks import Calendar


class News(NamedTuple):
    tag: str
    course: str
    text: str


def weeks_name(formats: Formats, *sessions: WeeklySession) -> str:
    """When all of the sessions meet; empty if every week."""
    if any(session.span for session in sessions):
        return formats.weeks(frozenset.intersection(*(session.week_numbers for session in sessions)))
    if weeks := max(session.weeks for session in sessions):
        return _("odd weeks") if weeks == ODD else _("even weeks")
    return ""


def other_weeks(sessions: Iterable[WeeklySession], week: int | None, formats: Formats) -> list[str]:
    """The courses that have weeks of their own and no session in this one."""
    weeks: dict[Named, frozenset[int]] = defaultdict(frozenset)
    regular = set()
    for session in sessions:
        weeks[session.course] |= session.week_numbers
        if not session.span:
            regular.add(session.course)
    absent = [course for course, own in weeks.items() if week not in own and course not in regular]
    names = told_apart(absent)
    return [f"{isolated(names[course])} ({formats.weeks(weeks[course])})" for course in absent]


def news(changes: Comparison, formats: Formats) -> Iterator[News]:
    for session in changes.new:
        yield News(pgettext("session", "New"), session.course.label, weekly_place(session, formats))
    for session in changes.cancelled:
        yield News(pgettext("session", "Dropped"), session.course.label, weekly_place(session, formats))
    for before, after in changes.moved:
        text = _now_and_before(weekly_place(after, formats), weekly_place(before, formats))
        yield News(pgettext("session", "Moved"), after.course.label, text)
    for before, after in changes.altered:
        names = told_apart([*before.teachers, *before.curricula, *after.teachers, *after.curricula])
        now, then = _people(after, names), _people(before, names)
        text = _now_and_before(now, then) if now != then else _("other subgroups attend")
        yield News(pgettext("session", "Changed"), after.course.label, text)


def departures(meeting: Meeting) -> Iterator[str]:
    """How a meeting that takes place differs from the weekly timetable, other than by a move."""
    if meeting.extra:
        yield _("Extra meeting")
    if not meeting.teachers and meeting.session.teachers:
        yield _("Without a teacher")
    elif not set(meeting.teachers).issubset(meeting.session.teachers):
        yield _("Substitute teacher")


def swap(calendar: Calendar, day: date, formats: Formats) -> str:
    """Empty unless the date follows another day's timetable."""
    followed = calendar.follows(day)
    if followed is None or followed == day:
        return ""
    name = formats.weekday(followed.weekday())
    if calendar.week_start(followed) != calendar.week_start(day):
        name = f"{name} {formats.short_date(followed)}"
    return _("Classes of %(day)s") % {"day": name}


def move(meeting: Meeting, formats: Formats) -> str:
    """Where a moved meeting came from, or where it went from its usual place."""
    change = meeting.change
    if change is None or change.new_date is None or change.start is None:
        return ""
    if meeting.status == MOVED:
        session = meeting.session
        day, start, room = meeting.usual_date, session.start, session.room.with_code if session.room else ""
        sentence = _("Makes up for %(place)s") if meeting.makes_up else _("Moved from %(place)s")
    else:
        day, start, room = change.new_date, change.start, ""
        if change.room:
            room = Named(change.room.code, change.room.label).with_code
        sentence = _("Made up on %(place)s") if meeting.makes_up else _("Moved to %(place)s")
    parts = [
        f"{formats.weekday(day.weekday())} {formats.short_date(day)}" if day != meeting.date else "",
        formats.clock(start) if (day, start) != (meeting.date, meeting.start) else "",
        isolated(room) if room != (meeting.room.with_code if meeting.room else "") else "",
    ]
    return sentence % {"place": _listed(parts)} if any(parts) else ""


def clash(one: WeeklySession, other: WeeklySession, formats: Formats) -> str:
    day = formats.weekday(WEEKDAYS.index(one.day))
    times = formats.times(max(one.start, other.start), min(one.end, other.end))
    names = told_apart([one.course, other.course])
    return _("%(one)s and %(other)s: %(when)s") % {
        "one": isolated(names[one.course]),
        "other": isolated(names[other.course]),
        "when": _listed([f"{day} {times}", weeks_name(formats, one, other)]),
    }


def _now_and_before(now: str, before: str) -> str:
    return _("now %(now)s; was %(before)s") % {"now": now, "before": before}


def weekly_place(session: WeeklySession, formats: Formats) -> str:
    when = f"{formats.weekday(WEEKDAYS.index(session.day))} {formats.times(session.start, session.shown_end)}"
    return _listed([when, weeks_name(formats, session), isolated(session.room.with_code) if session.room else ""])


def _people(session: WeeklySession, names: dict[Named, str]) -> str:
    return _listed(isolated(names[named]) for named in (*session.teachers, *session.curricula)) or "—"


def _listed(parts: Iterable[str]) -> str:
    return _(", ").join(filter(None, parts))
