"""Turns a term's models into the solver's Problem, in a fixed number of queries."""

import threading
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

import solver
from solver.problem import Owner, Problem, Slot
from solver.rules import RULES
from timetabling.common.errors import Refused
from timetabling.common.notation import Span, parse_sessions, parse_window, periods_overlapping, split_list
from timetabling.models import Course, Curriculum, Room, Teacher, Term
from timetabling.store.database import consistent_reads
from timetabling.store.fingerprint import fingerprint
from timetabling.store.term_stamp import term_stamp

TERMS_KEPT = 4

Rows = tuple[tuple[Any, ...], ...]


class StoredName(NamedTuple):
    pk: int
    name: str  # may be empty


@dataclass(frozen=True)
class TermData:
    """A term as it stood at one moment."""

    term: Term
    problem: Problem
    days: tuple[str, ...]
    periods: tuple[Span, ...]
    holidays: Rows  # from, to, name
    records: dict[Owner, StoredName]  # each room, teacher, curriculum and course
    rule_ids: tuple[int, ...]  # in the order of problem.rules
    time_ids: tuple[int, ...]  # in the order of problem.times
    fingerprint: str  # changes with all that a timetable depends on, but not with names or row ids

    def label(self, kind: str, code: str) -> str:
        record = self.records.get(Owner(kind, code))
        return (record and record.name) or code


class _Sheets(NamedTuple):
    days: tuple[str, ...]
    periods: tuple[Span, ...]
    rooms: Rows
    room_sets: Rows
    curricula: Rows
    parents: Rows
    courses: Rows
    course_teachers: Rows
    course_curricula: Rows
    course_rooms: Rows
    times: Rows
    rules: Rows


_kept: dict[bytes, TermData] = {}  # by stamp: the editor asks on every click
_keeping = threading.Lock()


def load_term(term: Term) -> TermData:
    """The term on its own; what other terms and bookings hold is not in `problem.taken` yet."""
    with consistent_reads():
        stamp = term_stamp(term)
        try:
            term = Term.objects.get(pk=term.pk)
        except Term.DoesNotExist:
            raise Refused(_("The term %(code)s has been deleted.") % {"code": term.code}) from None
        if kept := _kept.get(stamp):
            return replace(kept, term=term)
        data = _read(term)
        # Inside a caller's transaction, PostgreSQL shows each query what others have committed meanwhile.
        if term_stamp(term) == stamp:
            _keep(stamp, data)
        return data


def _keep(stamp: bytes, data: TermData) -> None:
    with _keeping:
        _kept[stamp] = data
        if len(_kept) > TERMS_KEPT:
            del _kept[next(iter(_kept))]


def _read(term: Term) -> TermData:
    records: dict[Owner, StoredName] = {}
    times = list(term.times.values_list("pk", "kind", "code", "days", "start", "end", "penalty"))
    rules = list(term.rules.values_list("pk", "rule", "kind", "codes", "value", "weight"))
    holidays = tuple(term.holidays.values_list("starts_on", "ends_on", "name"))
    teaching = Course.teachers.through.objects.filter(course__term=term).values("teacher")
    _coded(records, "teacher", Teacher.objects.filter(pk__in=teaching).order_by().union(term.teachers.order_by()))
    sheets = _Sheets(
        days=tuple(term.day_list),
        periods=tuple(Span(*row) for row in term.periods.values_list("start", "end", "break_after")),
        rooms=_coded(records, "room", term.rooms.all(), "capacity", "building"),
        room_sets=_links(Room.sets.through, "room", "roomset", room__terms=term),
        curricula=_coded(records, "curriculum", term.curricula.all(), "students"),
        parents=_links(Curriculum.part_of.through, "from_curriculum", "to_curriculum", from_curriculum__term=term),
        courses=_coded(records, "course", term.courses.all(), "sessions", "students", "needs_room"),
        course_teachers=_links(Course.teachers.through, "course", "teacher", course__term=term),
        course_curricula=_links(Course.curricula.through, "course", "curriculum", course__term=term),
        course_rooms=_links(Course.rooms.through, "course", "room", course__term=term)
        + _links(Course.room_sets.through, "course", "roomset", course__term=term),
        times=tuple(row[1:] for row in times),
        rules=tuple(row[1:] for row in rules),
    )
    calendar = (term.starts_on, term.ends_on, term.time_zone, [holiday[:2] for holiday in holidays])
    return TermData(
        term=term,
        problem=_build(sheets),
        days=sheets.days,
        periods=sheets.periods,
        holidays=holidays,
        records=records,
        rule_ids=tuple(row[0] for row in rules),
        time_ids=tuple(row[0] for row in times),
        fingerprint=fingerprint(sheets._asdict(), calendar),
    )


def _coded(records: dict[Owner, StoredName], kind: str, queryset: QuerySet[Any], *fields: str) -> Rows:
    rows = []
    for pk, name, code, *values in queryset.values_list("pk", "name", "code", *fields):
        records[Owner(kind, code)] = StoredName(pk, name)
        rows.append((code, *values))
    return tuple(sorted(rows))  # here, not in SQL: databases collate differently, and a seed must not depend on that


def _links(through: type[Model], source: str, target: str, **filters: Term) -> Rows:
    return tuple(sorted(through._default_manager.filter(**filters).values_list(f"{source}__code", f"{target}__code")))


def _grouped(links: Rows) -> defaultdict[str, tuple[str, ...]]:
    targets = defaultdict(list)
    for source, target in links:
        targets[source].append(target)
    return defaultdict(tuple, {source: tuple(codes) for source, codes in targets.items()})


def _build(sheets: _Sheets) -> Problem:
    sets, parents = _grouped(sheets.room_sets), _grouped(sheets.parents)

    @cache
    def slots(days: str, start: Any, end: Any) -> frozenset[Slot]:
        listed = split_list(days) or sheets.days
        periods = periods_overlapping(sheets.periods, start, end)
        return frozenset((day, period) for day, name in enumerate(sheets.days) if name in listed for period in periods)

    return Problem(
        days=len(sheets.days),
        periods=len(sheets.periods),
        breaks=frozenset(index for index, period in enumerate(sheets.periods) if period.break_after),
        rooms=[solver.Room(code, capacity, building, sets[code]) for code, capacity, building in sheets.rooms],
        curricula=[solver.Curriculum(code, students or 0, parents[code]) for code, students in sheets.curricula],
        courses=_courses(sheets),
        times=[solver.Time(kind, code, slots(*when), penalty) for kind, code, *when, penalty in sheets.times],
        rules=[_rule(sheets.periods, *row) for row in sheets.rules],
    )


def _courses(sheets: _Sheets) -> list[solver.Course]:
    teachers, curricula, rooms = map(_grouped, (sheets.course_teachers, sheets.course_curricula, sheets.course_rooms))
    courses = []
    for code, sessions, students, needs_room in sheets.courses:
        try:
            lengths, weeks = zip(*parse_sessions(sessions), strict=True)
        except ValueError as error:
            raise Refused(_("Course %(code)s: %(error)s.") % {"code": code, "error": error}) from None
        courses.append(
            solver.Course(code, lengths, teachers[code], curricula[code], students, rooms[code], needs_room, weeks)
        )
    return courses


def _rule(periods: tuple[Span, ...], name: str, kind: str, codes: str, value: str, weight: int | None) -> solver.Rule:
    rule = solver.Rule(name, kind, tuple(split_list(codes)), weight)
    try:
        match RULES[name].value:
            case "n":
                return replace(rule, n=int(value))
            case "rooms":
                return replace(rule, rooms=tuple(split_list(value)))
            case "window":
                if not (window := periods_overlapping(periods, *parse_window(value))):
                    raise Refused(_("Rule %(rule)s: %(value)s covers no period.") % {"rule": name, "value": value})
                return replace(rule, window=window)
    except (KeyError, ValueError):
        raise Refused(_("Rule %(rule)s cannot be read with “%(value)s”.") % {"rule": name, "value": value}) from None
    return rule
