"""What can be asked of single meetings. `usual_date` names a meeting wherever it has been moved."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver import SessionKey
from timetabling.dates.meetings import Meeting
from timetabling.models import Room, Teacher


@dataclass(frozen=True)
class Cancel:
    session: SessionKey
    usual_date: datetime.date
    note: str = ""


@dataclass(frozen=True)
class Alter:
    """It replaces any earlier change, and what is None is as usual. With a `date`, it makes up a lost meeting."""

    session: SessionKey
    usual_date: datetime.date
    date: datetime.date | None = None
    start: datetime.time | None = None
    end: datetime.time | None = None  # without it, the meeting keeps its length
    room: Room | None = None
    no_room: bool = False
    teachers: Sequence[Teacher] | None = None
    note: str = ""

    @classmethod
    def keeping(cls, meeting: Meeting, **altered: Any) -> "Alter":
        """On top of what has been changed of the meeting already."""
        wish = cls(meeting.session.key, meeting.usual_date)
        if change := meeting.change:
            wish = replace(wish, teachers=change.own_teachers, note=change.note)
            if change.new_date:
                wish = replace(wish, date=change.new_date, start=change.start, end=change.end, room=change.room)
                wish = replace(wish, no_room=change.room is None and "room" not in altered)
        return replace(wish, **altered)


@dataclass(frozen=True)
class TakeBack:
    """A change, also one that no longer applies."""

    session: SessionKey
    usual_date: datetime.date


@dataclass(frozen=True)
class AddExtra:
    course: str
    date: datetime.date
    start: datetime.time
    end: datetime.time | None = None  # without it, as long as the course's first session
    room: Room | None = None
    teachers: Sequence[Teacher] | None = None  # None: the course's
    note: str = ""


@dataclass(frozen=True)
class RemoveExtra:
    session: SessionKey
    usual_date: datetime.date  # its number may have gone to another since


Wish = Cancel | Alter | TakeBack | AddExtra | RemoveExtra

PERMISSIONS: dict[type[Wish], tuple[str, ...]] = {
    Cancel: ("add_meetingchange", "change_meetingchange"),
    Alter: ("add_meetingchange", "change_meetingchange"),
    TakeBack: ("delete_meetingchange",),
    AddExtra: ("add_extrameeting",),
    RemoveExtra: ("delete_extrameeting",),
}


def course_of(wish: Wish) -> str:
    return wish.course if isinstance(wish, AddExtra) else wish.session.course
