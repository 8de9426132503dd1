"""Single dates: cancel, move or restore a meeting, book a room, find a free one."""

from datetime import date, datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from solver import SessionKey
from timetabling.common.errors import Refused
from timetabling.dates.collisions import Use, collisions, held_around
from timetabling.dates.in_force import publications, versions_in_force
from timetabling.dates.meetings import Meeting, changed_by, usual_meeting
from timetabling.dates.wording import abridged, change_text, day_text, describe_collisions
from timetabling.models import Activity, EventBooking, Institution, MeetingChange, Room, RoomSet, Term
from timetabling.models.term import default_time_zone
from timetabling.store.database import consistent_reads, institution_lock
from timetabling.validation.clock import END_OF_DAY, MIDNIGHT


def cancel_meeting(term: Term, session: SessionKey, day: date, *, note: str = "", user: Any = None) -> MeetingChange:
    """Here and below, `day` is the meeting's usual date, wherever it has been moved."""
    with institution_lock(term.institution_id):
        _published(term, session, day)
        change = _change_of(term, session, day)
        change.new_date = change.start = change.end = change.room = None
        change.note = note
        _validate(change)
        return _saved(change, user)


def move_meeting(
    term: Term,
    session: SessionKey,
    day: date,
    *,
    new_date: date | None = None,
    start: time | None = None,
    end: time | None = None,
    room: Room | None = None,
    note: str = "",
    user: Any = None,
) -> MeetingChange:
    """What is left out stays as usual; without an `end`, the meeting keeps its length."""
    with institution_lock(term.institution_id):
        usual = _published(term, session, day)
        change = _change_of(term, session, day)
        change.new_date, change.note = new_date or day, note
        change.start = usual.start if start is None else start
        change.end = end_of(usual, change.start) if end is None else end
        change.room = room or term.institution.rooms.filter(code=usual.room and usual.room.code).first()
        _validate(change)
        moved = changed_by(usual, change)[-1]
        if (moved.date, moved.start, moved.end, moved.room) == (usual.date, usual.start, usual.end, usual.room):
            raise Refused(_("That is where the meeting usually is. Give another date, time or room."))
        _require_within_term(term, moved.date)
        _require_free(term.institution_id, moved, _("The meeting cannot be moved there."))
        return _saved(change, user)


def restore_meeting(term: Term, session: SessionKey, day: date, *, user: Any = None) -> None:
    """Take a cancellation or a move back, also one that no longer applies."""
    with institution_lock(term.institution_id):
        change = _change_of(term, session, day)
        if change.pk is None:
            words = {"session": session, "date": day_text(day)}
            raise Refused(_("%(session)s on %(date)s is neither cancelled nor moved.") % words)
        if usual := usual_meeting(term, session, day):
            _require_free(term.institution_id, usual, _("The meeting cannot go back to its usual place."))
        text = _("Taken back: %(change)s") % {"change": change_text(change)}
        Activity.record(term, user, Activity.Action.RESCHEDULED, text)
        change.delete()


def book_room(
    room: Room, day: date, start: time, end: time, *, title: str, note: str = "", time_zone: str = "", user: Any = None
) -> EventBooking:
    """Without a `time_zone`, the times are read like those of the institution's terms."""
    booking = EventBooking(room=room, date=day, start=start, end=end, title=title, note=note, time_zone=time_zone)
    save_booking(booking, user)
    return booking


def save_booking(booking: EventBooking, user: Any = None) -> None:
    """A new booking, or an altered one."""
    with institution_lock(booking.room.institution_id):
        check_booking(booking)
        booking.booked_by = booking.booked_by or user
        booking.save()


def check_booking(booking: EventBooking) -> None:
    """Inside a transaction, the room then stays free until that ends."""
    institution_id = booking.room.institution_id
    with institution_lock(institution_id):
        booking.time_zone = booking.time_zone or local_time_zone(institution_id, booking.date)
        _validate(booking)
        _require_free(institution_id, booking, _("Room %(room)s cannot be booked then.") % {"room": booking.room})


def free_rooms(
    institution: Institution,
    day: date,
    start: time,
    end: time,
    *,
    seats: int = 0,
    room_set: RoomSet | None = None,
    moving: Meeting | None = None,
) -> list[Room]:
    """The smallest that will do first. A meeting that is `moving` is not in its own way."""
    with consistent_reads():
        zone = moving.time_zone if moving else local_time_zone(institution.pk, day)
        wish = EventBooking(date=day, start=start, end=end, time_zone=zone)
        _validate(wish, "room", "title")
        busy = {
            use.room.code
            for use in _others(institution.pk, day, moving or wish)
            if use.room and use.starts_at < wish.ends_at and wish.starts_at < use.ends_at
        }
        rooms = institution.rooms.filter(capacity__gte=seats).order_by("capacity", "code").prefetch_related("sets")
        return [room for room in (rooms.filter(sets=room_set) if room_set else rooms) if room.code not in busy]


def local_time_zone(institution_id: int, day: date) -> str:
    """That of the institution's term nearest to the date: the server's own zone may be any."""
    terms = Term.objects.filter(institution=institution_id).values_list("starts_on", "ends_on", "time_zone")
    nearest = min(terms, key=lambda term: max(term[0] - day, day - term[1]), default=None)
    return nearest[2] if nearest else default_time_zone()


def _published(term: Term, session: SessionKey, day: date) -> Meeting:
    if meeting := usual_meeting(term, session, day):
        return meeting
    words = {"session": session, "date": day_text(day), "term": term.code}
    raise Refused(_("Term %(term)s has no published meeting of %(session)s on %(date)s.") % words)


def _change_of(term: Term, session: SessionKey, day: date) -> MeetingChange:
    meeting = {"term": term, "course_code": session.course, "number": session.number, "date": day}
    return MeetingChange.objects.filter(**meeting).first() or MeetingChange(**meeting)


def end_of(usual: Meeting, start: time) -> time:
    """When the meeting would end if it kept its length."""
    end = datetime.combine(usual.date, start, usual.starts_at.tzinfo) + (usual.ends_at - usual.starts_at)
    if end.time() == MIDNIGHT:
        return END_OF_DAY
    if end.date() != usual.date:
        raise Refused(_("The meeting would not end before midnight."))
    return end.time()


def _validate(record: Model, *unset: str) -> None:
    try:
        record.full_clean(exclude=unset, validate_unique=False, validate_constraints=False)
    except ValidationError as error:
        labels = {field.name: f"{capfirst(field.verbose_name)}: " for field in record._meta.fields}
        # Django's own messages, which have a code, do not say which field they are about.
        mistakes = [
            (labels.get(name, "") if mistake.code else "") + mistake.messages[0]
            for name, own in error.error_dict.items()
            for mistake in own
        ]
        raise Refused(" ".join(mistakes)) from None


def _require_within_term(term: Term, day: date) -> None:
    calendar = versions_in_force(publications(term))[-1].calendar
    if not calendar.starts_on <= day <= calendar.ends_on:
        words = {"date": day_text(day), "first": day_text(calendar.starts_on), "last": day_text(calendar.ends_on)}
        raise Refused(_("%(date)s is outside the term, which runs from %(first)s to %(last)s.") % words)


def _require_free(institution_id: int, wanted: Use, refusal: str) -> None:
    others = _others(institution_id, wanted.date, wanted)
    if in_the_way := describe_collisions(collisions([wanted], others)):
        raise Refused(refusal, abridged(in_the_way))


def _others(institution_id: int, day: date, own: Use) -> list[Use]:
    return [use for use in held_around(institution_id, day) if _identity(use) != _identity(own)]


def _identity(use: Use) -> object:
    return (use.term.pk, use.session.key, use.usual_date) if isinstance(use, Meeting) else use.pk


def _saved(change: MeetingChange, user: Any) -> MeetingChange:
    change.save()
    Activity.record(change.term, user, Activity.Action.RESCHEDULED, change_text(change))
    return change
