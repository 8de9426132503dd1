"""Lays a version on the calendar before it is published, to see what it would run into."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from timetabling.dates.bookings import future_bookings
from timetabling.dates.carry_over import CarriedOver, carry_over
from timetabling.dates.collisions import Collision, collisions, each_pair_once, published_meetings
from timetabling.dates.in_force import InForce
from timetabling.dates.meetings import Meeting, as_usual, lay_out, meetings
from timetabling.dates.shared_curricula import curriculum_overlaps
from timetabling.dates.stored_changes import DatedRecords, dated_records
from timetabling.dates.unsettled import newly_unsettled
from timetabling.dates.weekly import WeeklySession
from timetabling.dates.weeks import right_now
from timetabling.models import Absence, EventBooking, MeetingChange, Term


class Trial(NamedTuple):
    changes: list[MeetingChange]  # as stored, on the dates that the version takes over
    carried: CarriedOver
    moved: list[Meeting]  # or extra: those that are still to come, also from dates before the version
    collisions: list[Collision]
    overlaps: list[Collision]  # with other terms' curricula of the same code
    unsettled: Counter[Absence]  # the meetings that it would put into each


def try_out(term: Term, version: InForce, sessions: Sequence[WeeklySession]) -> Trial:
    pattern = [(version, sessions)]
    every_record = dated_records(term).all
    records = DatedRecords.of([record for record in every_record if record.date >= version.first])
    published = meetings(term, lost=True) if every_record else []
    days = {record.date for record in records.all}
    usual = lay_out(term, pattern, DatedRecords([], records.extras), lost=True) if days else ()
    carried = carry_over(
        records.all,
        (as_usual(meeting) for meeting in published if meeting.usual_date in days),
        (meeting for meeting in usual if meeting.date in days),
    )
    wanted = [meeting for meeting in lay_out(term, pattern, carried.applying) if meeting.happens]
    earlier = [meeting for meeting in published if meeting.happens and meeting.usual_date < version.first]
    # Within the term, the recount has cleared the weekly pattern; only what departs from it can be in the way.
    now = right_now()
    departing = [meeting for meeting in earlier + wanted if meeting.departs and meeting.ends_at > now]
    brought_forward = [meeting for meeting in departing if meeting.date < version.first <= meeting.usual_date]
    others, booked = _of_others(term, wanted)
    found = [
        *collisions(wanted, [*others, *booked]),
        *each_pair_once(collisions(wanted, departing)),
        *collisions(brought_forward, (meeting for meeting in earlier if not meeting.departs)),
    ]
    moved = [meeting for meeting in departing if meeting.off_pattern]
    return Trial(
        records.changes, carried, moved, found, list(curriculum_overlaps(wanted, others)), newly_unsettled(term, wanted)
    )


def _of_others(term: Term, wanted: list[Meeting]) -> tuple[list[Meeting], list[EventBooking]]:
    """What other terms and bookings hold on the dates of these meetings."""
    if not wanted:
        return [], []
    first, last = min(meeting.date for meeting in wanted), max(meeting.date for meeting in wanted)
    return published_meetings(term.institution_id, first, last, but=term), future_bookings(term.institution_id, last)
