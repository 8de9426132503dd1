"""Whose timetable: some curricula, courses, teachers, rooms and modules."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.db.models import Q, QuerySet

from solver.splits import Hierarchy, members_of
from timetabling.common.course_details import CourseDetails
from timetabling.models import FrozenCurriculum, Session, SessionTeacher, Timetable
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
        self.hierarchy = Hierarchy(self.by_pk.values())

    def groups(self, codes: Iterable[str]) -> frozenset[str]:
        """The smallest groups under these curricula."""
        return self.hierarchy.groups(codes)

    def chosen_groups(self, codes: Iterable[str]) -> frozenset[str]:
        """Whoever chooses a tutorial group and a lab group is in both, and in none of the other lab groups."""
        return frozenset().union(*self.hierarchy.narrowed(codes).values())

    def sharing_students(self, codes: Iterable[str]) -> list[int]:
        """The ids of those curricula whose courses some student of `codes` attends."""
        rows = {row.code: row for row in self.by_pk.values()}
        found, waiting = {}, [leaf for group in self.chosen_groups(codes) for leaf in members_of(group)]
        while waiting:
            if (code := waiting.pop()) in rows and code not in found:
                found[code] = rows[code].pk
                waiting += rows[code].part_of
        return list(found.values())


def frozen_curricula(timetable_ids: Collection[int]) -> dict[int, VersionCurricula]:
    rows: dict[int, list[CurriculumRow]] = {pk: [] for pk in timetable_ids}
    stored = FrozenCurriculum.objects.filter(timetable__in=timetable_ids)
    for timetable, pk, code, name, then, part_of, split in stored.values_list(
        "timetable", "pk", "code", "curriculum__name", "name", "part_of", "split"
    ):
        rows[timetable].append(CurriculumRow(pk, code, (then if name is None else name) or code, part_of, split))
    return {pk: VersionCurricula(own) for pk, own in rows.items()}


def course_details(sessions: QuerySet[Session]) -> dict[int, CourseDetails]:
    """By session, for those that have any: today's, or those that a deleted course had in that version."""
    filled = Q(course=None, course_details__isnull=False)
    fields = [f"course__{field}" for field in CourseDetails._fields]
    for field in fields:
        filled |= Q(**{f"{field}__gt": ""})
    details = {}
    for pk, course, then, *today in sessions.filter(filled).values_list("pk", "course", "course_details", *fields):
        details[pk] = CourseDetails(*(then if course is None else today))
    return details


def _sessions_of_modules(modules: Iterable[str], timetable_ids: Collection[int]) -> list[int]:
    wanted = set(map(fold, modules))
    details = course_details(Session.objects.filter(timetable__in=timetable_ids).order_by())
    return [pk for pk, own in details.items() if not wanted.isdisjoint(map(fold, own.module_list))]


def matching(selection: CodeSelection, curricula: dict[int, VersionCurricula]) -> Q:
    """A filter for the sessions of the versions whose `curricula` are given."""
    wanted = Q(pk__in=[])
    if selection.curricula:
        ids = [pk for version in curricula.values() for pk in version.sharing_students(selection.curricula)]
        wanted |= Q(pk__in=Session.curricula.through.objects.filter(frozencurriculum__in=ids).values("session"))
    if selection.courses:
        wanted |= Q(course_code__in=selection.courses)
    if selection.teachers:
        wanted |= Q(pk__in=SessionTeacher.objects.filter(teacher__code__in=selection.teachers).values("session"))
    if selection.rooms:
        wanted |= Q(room__code__in=selection.rooms)
    if selection.modules:
        wanted |= Q(pk__in=_sessions_of_modules(selection.modules, list(curricula)))
    return wanted


def selected_sessions(timetable: Timetable, selection: CodeSelection | None) -> QuerySet[Session]:
    """None takes them all."""
    sessions = timetable.sessions.all()
    return sessions if selection is None else sessions.filter(matching(selection, frozen_curricula([timetable.pk])))
