"""Whose timetable: some curricula, courses, teachers and rooms."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.db.models import Q, QuerySet

from solver.problem import children_of, smallest_groups
from timetabling.models import FrozenCurriculum, Session, SessionTeacher, Timetable


class Selection(NamedTuple):
    """Codes. It takes the sessions of any of them, so an empty one takes none."""

    curricula: tuple[str, ...] = ()
    courses: tuple[str, ...] = ()
    teachers: tuple[str, ...] = ()
    rooms: tuple[str, ...] = ()


class CurriculumRow(NamedTuple):
    pk: int
    code: str
    label: str
    part_of: list[str]


class VersionCurricula:
    """The curricula of one version, as it froze them, under today's names."""

    def __init__(self, rows: Iterable[CurriculumRow]) -> None:
        self.by_pk = {row.pk: row for row in rows}
        self._children = children_of((row.code, row.part_of) for row in self.by_pk.values())

    def groups(self, codes: Iterable[str]) -> frozenset[str]:
        """The smallest groups under these curricula."""
        return frozenset(group for code in codes for group in smallest_groups(code, self._children))

    def sharing_students(self, codes: Iterable[str]) -> list[int]:
        """The ids of those curricula whose courses some student of `codes` attends."""
        rows = {row.code: row for row in self.by_pk.values()}
        found, waiting = {}, list(self.groups(codes))
        while waiting:
            if (code := waiting.pop()) in rows and code not in found:
                found[code] = rows[code].pk
                waiting += rows[code].part_of
        return list(found.values())


def frozen_curricula(timetable_ids: Collection[int]) -> dict[int, VersionCurricula]:
    rows: dict[int, list[CurriculumRow]] = {pk: [] for pk in timetable_ids}
    stored = FrozenCurriculum.objects.filter(timetable__in=timetable_ids)
    for timetable, pk, code, name, then, part_of in stored.values_list(
        "timetable", "pk", "code", "curriculum__name", "name", "part_of"
    ):
        rows[timetable].append(CurriculumRow(pk, code, (then if name is None else name) or code, part_of))
    return {pk: VersionCurricula(own) for pk, own in rows.items()}


def matching(selection: Selection, curricula: dict[int, VersionCurricula]) -> Q:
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
    return wanted


def selected_sessions(timetable: Timetable, selection: Selection | None) -> QuerySet[Session]:
    """None takes them all."""
    sessions = timetable.sessions.all()
    return sessions if selection is None else sessions.filter(matching(selection, frozen_curricula([timetable.pk])))
