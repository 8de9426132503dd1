"""Whose timetable: some curricula, courses, teachers and rooms."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.db.models import Q, QuerySet

from solver.splits import Hierarchy, members_of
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
