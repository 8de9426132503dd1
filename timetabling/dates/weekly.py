"""A version's weekly pattern as light records, with today's names."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from datetime import time
from functools import lru_cache
from typing import NamedTuple

from solver.problem import Placements, SessionKey
from solver.weeks import Weeks
from timetabling.common.course_details import NO_DETAILS, CourseDetails
from timetabling.common.weeks import parse_weeks
from timetabling.dates.selection import CodeSelection, course_details, frozen_curricula, matching
from timetabling.dates.weeks import Calendar
from timetabling.explain.words import pattern_name
from timetabling.models import Session, SessionTeacher, Timetable
from timetabling.models.dates import FIRST_EXTRA_NUMBER
from timetabling.store.term_data import TermData
from timetabling.store.timetables import place_fields


class Named(NamedTuple):
    code: str
    label: str  # the name, or else the code

    @property
    def with_code(self) -> str:
        """How a room is named: its code is what stands on the door, and many are called "Seminar room"."""
        return _with_code(self.code, self.label)


@lru_cache(maxsize=4096)
def _with_code(code: str, label: str) -> str:
    """Never "Room 101 (101)"."""
    if label == code or code.casefold() in re.split(r"[\s(),]+", label.casefold()):
        return label
    return f"{label} ({code})"


def told_apart(records: Collection[Named]) -> dict[Named, str]:
    """Each one's name, with its code if another of them has that name too."""
    namesakes = Counter(record.label for record in set(records))
    return {record: record.with_code if namesakes[record.label] > 1 else record.label for record in records}


def minutes_between(start: time, end: time) -> int:
    return 60 * (end.hour - start.hour) + end.minute - start.minute


def ended_after(minutes: int | None, start: time, latest: time) -> time:
    if minutes is None or minutes >= minutes_between(start, latest):
        return latest
    return time(*divmod(60 * start.hour + start.minute + minutes, 60))


class WeeklySession(NamedTuple):
    """A session that has a place."""

    course: Named
    number: int
    day: str
    start: time
    end: time
    weeks: str
    room: Named | None
    building: str
    teachers: tuple[Named, ...]
    curricula: tuple[Named, ...]  # those that the course is given to
    groups: frozenset[str]  # the smallest groups that attend
    subgroups: frozenset[str]  # the leaves under its curricula; the same as `groups` unless splits cross
    minutes: int | None = None
    details: CourseDetails = NO_DETAILS
    span: Weeks = frozenset()  # the weeks that it is confined to; empty is all
    week_numbers: Weeks = frozenset()  # those in which it really meets

    @property
    def shown_end(self) -> time:
        """When it really ends. It holds its room and its people until `end`."""
        return ended_after(self.minutes, self.start, self.end)

    @property
    def key(self) -> SessionKey:
        return SessionKey(self.course.code, self.number)

    @property
    def is_extra(self) -> bool:
        return self.number >= FIRST_EXTRA_NUMBER

    @property
    def weeks_text(self) -> str:
        """Empty if it meets every week."""
        return pattern_name(self.weeks, self.span)


def weekly_sessions(
    timetable_ids: Collection[int], selection: CodeSelection | None = None
) -> dict[int, list[WeeklySession]]:
    """Each version's sessions in the order of course code and number, in a fixed number of queries."""
    curricula = frozen_curricula(timetable_ids)
    sessions = Session.objects.filter(timetable__in=timetable_ids, start__isnull=False).order_by()
    if selection is not None:
        sessions = sessions.filter(matching(selection, curricula))
    rows = list(
        sessions.values_list(
            *("pk", "timetable", "course_code", "course__name", "course_name"),
            *("room__code", "room__name", "room__building", "number", "day", "start", "end", "weeks", "span"),
        )
    )
    ids = [row[0] for row in rows]
    # A short list of ids is quicker than the filter again; a long one is more than a database takes.
    own = {"session__in": ids if len(ids) < 900 else sessions.values("pk")}
    teachers, given_to = defaultdict(list), defaultdict(list)
    for pk, code, name in SessionTeacher.objects.filter(**own).values_list("session", "teacher__code", "teacher__name"):
        teachers[pk].append(Named(code, name or code))
    for pk, curriculum in Session.curricula.through.objects.filter(**own).values_list("session", "frozencurriculum"):
        given_to[pk].append(curriculum)

    details = course_details(sessions)
    minutes = dict(sessions.exclude(minutes=None).values_list("pk", "minutes"))
    calendars = {each.pk: Calendar.of(each) for each in Timetable.objects.filter(pk__in=timetable_ids)}

    found: dict[int, list[WeeklySession]] = {pk: [] for pk in timetable_ids}
    for pk, timetable, code, name, name_then, room, room_name, building, number, day, start, end, weeks, span in rows:
        version = curricula[timetable]
        listed = [version.by_pk[curriculum] for curriculum in given_to[pk]]
        found[timetable].append(
            WeeklySession(
                course=Named(code, (name_then if name is None else name) or code),
                number=number,
                day=day,
                start=start,
                end=end,
                weeks=weeks,
                room=None if room is None else Named(room, room_name or room),
                building=building or "",
                teachers=tuple(sorted(teachers[pk])),
                curricula=tuple(sorted(Named(row.code, row.label) for row in listed)),
                groups=version.groups(row.code for row in listed),
                subgroups=version.hierarchy.leaves(row.code for row in listed),
                minutes=minutes.get(pk),
                details=details.get(pk, NO_DETAILS),
                span=parse_weeks(span),
                week_numbers=calendars[timetable].week_numbers(weeks, parse_weeks(span)),
            )
        )
    return {pk: sorted(own, key=lambda session: session.key) for pk, own in found.items()}


def planned_sessions(data: TermData, placements: Placements) -> list[WeeklySession]:
    """What `weekly_sessions` would give if these placements, all within the week, were saved now."""

    def named(kind: str, codes: Iterable[str]) -> tuple[Named, ...]:
        return tuple(Named(code, data.label(kind, code)) for code in sorted(codes))

    courses = {course.code: course for course in data.problem.courses}
    calendar, sessions = Calendar.of_term(data), []
    for key, session in data.problem.sessions.items():
        if (place := placements.get(key)) is None:
            continue
        fields = place_fields(data, key, place)
        span = data.problem.named_spans.get(key, frozenset())
        room = data.problem.room.get(place.room or "")
        sessions.append(
            WeeklySession(
                course=Named(key.course, data.label("course", key.course)),
                number=key.number,
                day=fields["day"],
                start=fields["start"],
                end=fields["end"],
                weeks=place.weeks,
                room=Named(room.code, data.label("room", room.code)) if room else None,
                building=room.building if room else "",
                teachers=named("teacher", session.teachers),
                curricula=named("curriculum", courses[key.course].curricula),
                groups=frozenset(session.groups),
                subgroups=data.problem.hierarchy.leaves(courses[key.course].curricula),
                minutes=data.minutes.get(key.course),
                details=data.details.get(key.course, NO_DETAILS),
                span=span,
                week_numbers=calendar.week_numbers(place.weeks, span),
            )
        )
    return sessions
