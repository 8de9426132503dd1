"""Who is told of a change: its teachers, and each curriculum whose page shows it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from timetabling.dates.in_force import InForce, publications, version_on, versions_in_force
from timetabling.dates.meetings import Meeting
from timetabling.dates.selection import frozen_curricula
from timetabling.dates.weekly import Named
from timetabling.models import Teacher, Term
from timetabling.notices.site import notices_are_on


class Recipient(NamedTuple):
    kind: str  # teacher or curriculum
    code: str
    label: str
    address: str  # a teacher's may be empty


class Audience(NamedTuple):
    teachers: list[Recipient]
    curricula: list[Recipient]
    unreachable: list[Recipient]  # teachers without an address

    @classmethod
    def of(cls, recipients: Iterable[Recipient]) -> "Audience":
        everyone = sorted(set(recipients), key=lambda one: (one.label, one.code))
        return cls(
            teachers=[one for one in everyone if one.address and one.kind == "teacher"],
            curricula=[one for one in everyone if one.address and one.kind == "curriculum"],
            unreachable=[one for one in everyone if not one.address],
        )

    @property
    def messages(self) -> int:
        return len({one.address.casefold() for one in (*self.teachers, *self.curricula)})


class AddressBook:
    """A term's recipients, in a fixed number of queries."""

    def __init__(self, term: Term, versions: Sequence[InForce]) -> None:
        self._versions = versions
        teachers = Teacher.objects.filter(institution=term.institution_id).values_list("code", "name", "email")
        self._teachers = {code: Recipient("teacher", code, name or code, email) for code, name, email in teachers}
        lists = term.curricula.exclude(email="").values_list("code", "name", "email")
        self._lists = [Recipient("curriculum", code, name or code, email) for code, name, email in lists]
        ids = {version.timetable.pk for version in versions} if self._lists else set()
        self._groups = {
            pk: {one: curricula.chosen_groups([one.code]) for one in self._lists}
            for pk, curricula in frozen_curricula(ids).items()
        }

    def teachers(self, teachers: Iterable[Named]) -> set[Recipient]:
        return {self._teachers[teacher.code] for teacher in teachers}

    def of_meeting(self, meeting: Meeting) -> set[Recipient]:
        version = version_on(self._versions, meeting.usual_date)
        groups = self._groups.get(version.timetable.pk, {}) if version else {}
        attending = {one for one, own in groups.items() if not own.isdisjoint(meeting.session.groups)}
        return attending | self.teachers(meeting.teachers)


def audience_of(term: Term, meetings: Iterable[Meeting]) -> Audience | None:
    """Who would be told if these meetings were changed, but for a new substitute. None while notices are off."""
    if not notices_are_on():
        return None
    book = AddressBook(term, versions_in_force(publications(term)))
    return Audience.of(one for meeting in meetings for one in book.of_meeting(meeting))
