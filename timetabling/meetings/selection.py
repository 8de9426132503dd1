"""Whose timetable: some curricula, courses, teachers, rooms and modules."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.db.models import Q, QuerySet

from solver.splits import Hierarchy, members_of
from timetabling.common.course_details import CourseDetails
from timetabling.meetings.guests import guests_in
from timetabling.models import FrozenCurriculum, Session, SessionTeacher, Timetable
from timetabling.store.version_deltas import deltas_among
from timetabling.validation.text import fold


class CodeSelection(NamedTuple):
    """Codes. It takes the sessions of any of them, so an empty one takes none."""

    curricula: tuple[str, ...] = ()
    courses: tuple[str, ...] = ()
    teachers: tuple[str, ...] = ()
    rooms: tuple[str, ...] = ()
    modules: tuple[str, ...] = ()


class CurriculumRow(NamedTuple):
    pk: int
    code: str
    label: str
    part_of: list[str]
    split: str


class VersionCurricula:
    """The curricula of one version, as it froze them, under today's names."""

    def __init__(self, rows: Iterable[CurriculumRow]) -> None:
        self.by_pk = {row.pk: row for row in rows}
        self.by_code = {row.code: row for row in self.by_pk.values()}
        self.hierarchy = Hierarchy(self.by_pk.values())

    def groups(self, codes: Iterable[str]) -> frozenset[str]:
        """The smallest groups under these curricula."""
        return self.hierarchy.groups(codes)

    def chosen_groups(self, codes: Iterable[str]) -> frozenset[str]:
        """Whoever chooses a tutorial group and a lab group is in both, and in none of the other lab groups."""
        return frozenset().union(*self.hierarchy.narrowed(codes).values())

    def sharing_students(self, codes: Iterable[str]) -> set[str]:
        """The codes of those curricula whose courses some student of `codes` attends."""
        rows = self.by_code
        found, waiting = set(), []
        for group in self.chosen_groups(codes):
            waiting += members_of(group)
        while waiting:
            code = waiting.pop()
            if code in rows and code not in found:
                found.add(code)
                waiting += rows[code].part_of
        return found


def frozen_curricula(timetable_ids: Collection[int]) -> dict[int, VersionCurricula]:
    """Versions that have the same share one object."""
    like = {delta.timetable_id: delta.base_id for delta in deltas_among(timetable_ids) if delta.same_curricula}
    rows: dict[int, list[CurriculumRow]] = {pk: [] for pk in timetable_ids if pk not in like}
    stored = FrozenCurriculum.objects.filter(timetable__in=rows)
    for timetable, pk, code, name, then, part_of, split in stored.values_list(
        "timetable", "pk", "code", "curriculum__name", "name", "part_of", "split"
    ):
        if name is None:  # the curriculum has been deleted
            name = then
        rows[timetable].append(CurriculumRow(pk, code, name or code, part_of, split))
    found = {pk: VersionCurricula(own) for pk, own in rows.items()}
    for pk, base in like.items():
        found[pk] = found[base]
    return found


def course_details(sessions: QuerySet[Session]) -> dict[int, CourseDetails]:
    """By session, for those that have any: today's, or those that a deleted course had in that version."""
    filled = Q(course=None, course_details__isnull=False)
    fields = [f"course__{field}" for field in CourseDetails._fields]
    for field in fields:
        filled |= Q(**{f"{field}__gt": ""})
    details = {}
    for pk, course, then, *today in sessions.filter(filled).values_list("pk", "course", "course_details", *fields):
        if course is None:
            details[pk] = CourseDetails(*then)
        else:
            details[pk] = CourseDetails(*today)
    return details


def _sessions_of_modules(modules: Iterable[str], timetable_ids: Collection[int]) -> list[int]:
    wanted = set(map(fold, modules))
    details = course_details(Session.objects.filter(timetable__in=timetable_ids).order_by())
    found = []
    for pk, own in details.items():
        if any(fold(module) in wanted for module in own.module_list):
            found.append(pk)
    return found


def _sessions_of_guests(selection: CodeSelection, timetable_ids: Collection[int]) -> list[int]:
    courses, modules = set(selection.courses), set(map(fold, selection.modules))
    found = []
    for pk, guests in guests_in(Session.objects.filter(timetable__in=timetable_ids).order_by()).items():
        for guest in guests:
            if guest.code in courses or not modules.isdisjoint(map(fold, guest.details.module_list)):
                found.append(pk)
    return found


def _attended(selection: CodeSelection, curricula: dict[int, VersionCurricula]) -> list[int]:
    """Ids, and no subquery: knowing nothing of a new version's size, PostgreSQL would run that for every session."""
    wanted = Q(pk__in=[])
    for shared in set(curricula.values()):
        ids = [pk for pk, own in curricula.items() if own is shared]
        wanted |= Q(timetable__in=ids, code__in=shared.sharing_students(selection.curricula))
    return list(FrozenCurriculum.objects.filter(wanted).values_list("pk", flat=True))


def matching(selection: CodeSelection, curricula: dict[int, VersionCurricula]) -> Q:
    """A filter for the sessions of the versions whose `curricula` are given."""
    wanted = Q(pk__in=[])
    if selection.curricula:
        links = Session.curricula.through.objects.filter(frozencurriculum__in=_attended(selection, curricula))
        wanted |= Q(pk__in=links.values("session"))
    if selection.courses:
        wanted |= Q(course_code__in=selection.courses)
    if selection.teachers:
        wanted |= Q(pk__in=SessionTeacher.objects.filter(teacher__code__in=selection.teachers).values("session"))
    if selection.rooms:
        wanted |= Q(room__code__in=selection.rooms)
    if selection.modules:
        wanted |= Q(pk__in=_sessions_of_modules(selection.modules, list(curricula)))
    if selection.courses or selection.modules:
        wanted |= Q(pk__in=_sessions_of_guests(selection, list(curricula)))
    return wanted


def selected_sessions(timetable: Timetable, selection: CodeSelection | None) -> QuerySet[Session]:
    """None takes them all."""
    sessions = timetable.sessions.all()
    if selection is None:
        return sessions
    return sessions.filter(matching(selection, frozen_curricula([timetable.pk])))
