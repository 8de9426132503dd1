"""Turns wishes into the rows to write and the meetings that would result. It writes nothing."""

from collections.abc import Sequence
from datetime import date, time
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import SessionKey
from timetabling.actions.reschedule.wishes import AddExtra, Alter, Cancel, RemoveExtra, TakeBack, Wish, course_of
from timetabling.common.errors import Refused
from timetabling.dates.in_force import publications, version_on, versions_in_force
from timetabling.dates.meetings import LOST, Meeting, as_usual, changed_by, extra_meetings, lay_out
from timetabling.dates.selection import CodeSelection
from timetabling.dates.stored_changes import dated_records
from timetabling.dates.weekly import WeeklySession, minutes_between, weekly_sessions
from timetabling.dates.wording import abridged, change_text, day_text, meeting_text
from timetabling.models import ExtraMeeting, MeetingChange, Room, Term
from timetabling.models.dates import FIRST_EXTRA_NUMBER, DatedRecord
from timetabling.validation.clock import END_OF_DAY
from timetabling.validation.refusing import require_valid

_MINUTES_A_DAY = 24 * 60


class Step(NamedTuple):
    """What one wish comes to. A meeting is None where students see none."""

    before: Meeting | None
    after: Meeting | None
    text: str
    written: DatedRecord | None = None
    deleted: tuple[DatedRecord, ...] = ()
    idle: bool = False  # it is stored just so already, as when a nightly job sends it again


def plan(term: Term, wishes: Sequence[Wish]) -> list[Step]:
    """Of several wishes, it names every one that is wrong."""
    planner = _Planner(term, wishes)
    steps, mistakes = [], []
    for wish in wishes:
        try:
            steps.append(planner.step(wish))
        except Refused as refusal:
            if len(wishes) == 1:
                raise
            mistakes.append(f"{_subject(wish)}: {refusal.message}")
    if mistakes:
        raise Refused(_("No meeting was changed."), abridged(mistakes))
    return steps


def end_of(usual: Meeting | WeeklySession, start: time) -> time:
    """When the meeting would end if it kept its length."""
    end = minutes_between(time.min, start) + minutes_between(usual.start, usual.end)
    if end > _MINUTES_A_DAY:
        raise Refused(_("The meeting would not end before midnight."))
    if end == _MINUTES_A_DAY:
        return END_OF_DAY
    return time(*divmod(end, 60))


class _Planner:
    def __init__(self, term: Term, wishes: Sequence[Wish]) -> None:
        self.term = term
        self.versions = versions_in_force(publications(term))
        records = dated_records(term)
        self.changes = {(change.key, change.date): change for change in records.changes}
        self.extras = {extra.key: extra for extra in records.extras}
        courses = CodeSelection(courses=tuple({course_of(wish) for wish in wishes}))
        self.sessions = weekly_sessions({version.timetable.pk for version in self.versions}, courses)
        patterns = [(version, self.sessions[version.timetable.pk]) for version in self.versions]
        # A moved meeting comes at its usual place first, and then at its new one.
        self.meetings = {(one.session.key, one.usual_date): one for one in lay_out(term, patterns, records, lost=True)}
        self.last_numbers = {key.course: key.number for key in sorted(self.extras)}
        self.claimed: set[tuple[SessionKey, date]] = set()

    def step(self, wish: Wish) -> Step:
        match wish:
            case Cancel():
                return self._cancel(wish)
            case Alter():
                return self._alter(wish)
            case TakeBack():
                return self._take_back(wish)
            case AddExtra():
                return self._add_extra(wish)
            case RemoveExtra():
                return self._remove_extra(wish)

    def _cancel(self, wish: Cancel) -> Step:
        meeting = self._published(wish)
        if meeting.status == LOST:
            raise Refused(_("That meeting does not take place anyway: a holiday or a swap has its date."))
        return self._changed(meeting, self._new_change(meeting, wish.note))

    def _alter(self, wish: Alter) -> Step:
        meeting = self._published(wish)
        usual, change = as_usual(meeting), self._new_change(meeting, wish.note)
        if change.makes_up and wish.date is None:
            raise Refused(_("A holiday or a swap has that meeting’s date. To make it up, give it a new one."))
        if wish.teachers is not None and {one.code for one in wish.teachers} != {one.code for one in usual.teachers}:
            change.give_teachers(wish.teachers)
        change.new_date = wish.date or usual.date
        change.start = usual.start if wish.start is None else wish.start
        change.end = end_of(usual, change.start) if wish.end is None else wish.end
        if not wish.no_room:
            change.room = wish.room or (self._rooms[usual.room.code] if usual.room else None)
        require_valid(change, "term", "room")
        if not change.makes_up and changed_by(usual, change)[-1].place == usual.place:
            if not change.has_own_teachers and not change.note:
                text = _("That is where the meeting usually is. Give another date, time, room or teacher, or a note.")
                raise Refused(text)
            change.new_date = change.start = change.end = change.room = None
            change.stays = True
        elif change.new_date not in (usual.date, meeting.date):
            self._require_within_term(change.new_date)
        return self._changed(meeting, change)

    def _take_back(self, wish: TakeBack) -> Step:
        self._claim(wish.session, wish.usual_date)
        if (change := self.changes.get((wish.session, wish.usual_date))) is None:
            words = {"meeting": meeting_text(wish.session, wish.usual_date)}
            raise Refused(_("%(meeting)s is neither cancelled nor moved, and has no substitute or note.") % words)
        text = _("Taken back: %(change)s") % {"change": change_text(change)}
        meeting = self.meetings.get((change.key, change.date))
        if meeting is None or meeting.change is None:  # it no longer applies
            return Step(None, None, text, deleted=(change,))
        return Step(meeting, _shown(as_usual(meeting)), text, deleted=(change,))

    def _add_extra(self, wish: AddExtra) -> Step:
        version = version_on(self.versions, wish.date)
        published = self.sessions[version.timetable.pk] if version else []
        weekly = next((session for session in published if session.course.code == wish.course), None)
        if version is None or weekly is None:
            words = {"term": self.term.code, "course": wish.course, "date": day_text(wish.date)}
            raise Refused(_("Term %(term)s has no published course %(course)s on %(date)s.") % words)
        number = self.last_numbers[wish.course] = self.last_numbers.get(wish.course, FIRST_EXTRA_NUMBER - 1) + 1
        extra = ExtraMeeting(term=self.term, course_code=wish.course, number=number, room=wish.room, note=wish.note)
        extra.date, extra.start = wish.date, wish.start
        extra.end = end_of(weekly, wish.start) if wish.end is None else wish.end
        extra.give_teachers(wish.teachers)
        require_valid(extra, "term", "room")
        self._require_within_term(extra.date)
        (meeting,) = extra_meetings(self.term, version, [weekly], [extra])
        return Step(None, meeting, change_text(extra), extra)

    def _remove_extra(self, wish: RemoveExtra) -> Step:
        if (extra := self.extras.get(wish.session)) is None or extra.date != wish.usual_date:
            raise Refused(_("Course %(course)s has no such extra meeting.") % {"course": wish.session.course})
        self._claim(extra.key, extra.date)
        text = _("Taken back: %(change)s") % {"change": change_text(extra)}
        deleted = tuple(filter(None, (extra, self.changes.get((extra.key, extra.date)))))
        return Step(self.meetings.get((extra.key, extra.date)), None, text, deleted=deleted)

    def _published(self, wish: Cancel | Alter) -> Meeting:
        self._claim(wish.session, wish.usual_date)
        if meeting := self.meetings.get((wish.session, wish.usual_date)):
            return meeting
        words = {"session": wish.session, "date": day_text(wish.usual_date), "term": self.term.code}
        raise Refused(_("Term %(term)s has no published meeting of %(session)s on %(date)s.") % words)

    def _claim(self, session: SessionKey, day: date) -> None:
        if (session, day) in self.claimed:
            raise Refused(_("This meeting is in the list twice."))
        self.claimed.add((session, day))

    def _new_change(self, meeting: Meeting, note: str) -> MeetingChange:
        """A cancellation, until it is given more. It takes over the id of the change that it replaces."""
        key, day = meeting.session.key, meeting.usual_date
        change = MeetingChange(term=self.term, course_code=key.course, number=key.number, date=day, note=note)
        change.makes_up = as_usual(meeting).status == LOST
        if earlier := self.changes.get((key, day)):
            change.pk = earlier.pk
        return change

    def _changed(self, meeting: Meeting, change: MeetingChange) -> Step:
        require_valid(change, "term", "room")
        idle = meeting.change is not None and _effect(meeting.change) == _effect(change)
        return Step(_shown(meeting), changed_by(as_usual(meeting), change)[-1], change_text(change), change, idle=idle)

    def _require_within_term(self, day: date) -> None:
        first, last = self.versions[-1].calendar.extent
        if not first <= day <= last:
            words = {"date": day_text(day), "first": day_text(first), "last": day_text(last)}
            raise Refused(_("%(date)s is outside the term, which runs from %(first)s to %(last)s.") % words)

    @cached_property
    def _rooms(self) -> dict[str, Room]:
        return {room.code: room for room in Room.objects.filter(institution=self.term.institution_id)}


def _effect(change: MeetingChange) -> tuple[object, ...]:
    teachers = None if change.own_teachers is None else set(change.own_teachers)
    return change.stays, change.new_date, change.start, change.end, change.room_id, teachers, change.note


def _shown(meeting: Meeting) -> Meeting | None:
    return None if meeting.status == LOST else meeting


def _subject(wish: Wish) -> str:
    if isinstance(wish, AddExtra):
        return meeting_text(SessionKey(wish.course, FIRST_EXTRA_NUMBER), wish.date)
    return meeting_text(wish.session, wish.usual_date)
