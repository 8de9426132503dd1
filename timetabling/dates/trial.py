"""Lays a version on the calendar before it is published, to see what it would run into."""

from collections.abc import Sequence
from typing import NamedTuple

from timetabling.dates.bookings import future_bookings
from timetabling.dates.carry_over import CarriedOver, carry_over
from timetabling.dates.collisions import Collision, collisions, published_meetings
from timetabling.dates.in_force import InForce
from timetabling.dates.meetings import MOVED, Meeting, lay_out, meetings
from timetabling.dates.shared_curricula import curriculum_overlaps
from timetabling.dates.weekly import WeeklySession
from timetabling.dates.weeks import right_now
from timetabling.models import EventBooking, MeetingChange, Term


class Trial(NamedTuple):
    changes: list[MeetingChange]  # as stored, on the dates that the version takes over
    carried: CarriedOver
    moved: list[Meeting]  # those that are still to come, also from dates before the version
    collisions: list[Collision]
    overlaps: list[Collision]  # with other terms' curricula of the same code


def try_out(term: Term, version: InForce, sessions: Sequence[WeeklySession]) -> Trial:
    pattern = [(version, sessions)]
    every_change = list(term.meeting_changes.select_related("room"))
    changes = [change for change in every_change if change.date >= version.first]
    published = meetings(term) if every_change else []
    days = {change.date for change in changes}
    carried = carry_over(
        changes,
        (meeting for meeting in published if meeting.usual_date in days),
        (meeting for meeting in lay_out(term, pattern, ()) if meeting.date in days),
    )
    wanted = [meeting for meeting in lay_out(term, pattern, carried.applying) if meeting.happens]
    earlier = [meeting for meeting in published if meeting.happens and meeting.usual_date < version.first]
    now = right_now()
    moved = [meeting for meeting in earlier + wanted if meeting.status == MOVED and meeting.ends_at > now]
    # Within the term, the recount has cleared the weekly pattern; only what was moved can be in the way.
    brought_forward = [meeting for meeting in moved if meeting.date < version.first <= meeting.usual_date]
    others, booked = _of_others(term, wanted)
    found = [
        *collisions(wanted, [*others, *booked]),
        *collisions(wanted, moved),
        *collisions(brought_forward, (meeting for meeting in earlier if meeting.status != MOVED)),
    ]
    return Trial(changes, carried, moved, found, list(curriculum_overlaps(wanted, others)))


def _of_others(term: Term, wanted: list[Meeting]) -> tuple[list[Meeting], list[EventBooking]]:
    """What other terms and bookings hold on the dates of these meetings."""
    if not wanted:
        return [], []
    first, last = min(meeting.date for meeting in wanted), max(meeting.date for meeting in wanted)
    return published_meetings(term.institution_id, first, last, but=term), future_bookings(term.institution_id, last)
