"""Which version of a term holds on which dates."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from timetabling.dates.weeks import Calendar, shifted, today_in
from timetabling.models import Publication, Term, Timetable


class InForce(NamedTuple):
    """Both dates are included. The first version reaches back to date.min, and the last on to date.max."""

    first: date
    last: date
    timetable: Timetable
    calendar: Calendar

    def holds_on(self, day: date) -> bool:
        return self.first <= day <= self.last

    def teaches_between(self, first: date, last: date) -> bool:
        earliest, latest = self.calendar.extent
        return max(first, self.first, earliest) <= min(last, self.last, latest)


def publications(term: Term) -> list[Publication]:
    """Oldest first, with their timetables, in one query: what they point at never changes."""
    return list(Publication.objects.filter(term=term).select_related("timetable").order_by("pk"))


def versions_in_force(history: Iterable[Publication]) -> list[InForce]:
    """In the order of their dates, without gaps; empty if nothing is published."""
    versions: list[InForce] = []
    for publication in history:
        timetable = publication.timetable
        versions = followed_by(versions, publication.effective_from, timetable, Calendar.of(timetable))
    return versions


def followed_by(versions: Sequence[InForce], first: date, timetable: Timetable, calendar: Calendar) -> list[InForce]:
    """A publication ends all that was to hold from its date on, even a version that has not begun yet."""
    kept = [
        version._replace(last=min(version.last, shifted(first, -1))) for version in versions if version.first < first
    ]
    return [*kept, InForce(first if kept else date.min, date.max, timetable, calendar)]


def version_on(versions: Iterable[InForce], day: date) -> InForce | None:
    return next((version for version in versions if version.holds_on(day)), None)


def present_and_waiting(versions: Sequence[InForce]) -> list[InForce]:
    """The version that students have today, then any that wait for their dates. Before the term, its start counts."""
    if not versions:
        return []
    today = today_in(versions[-1].calendar.time_zone)
    return [version for version in versions if version.last >= max(today, version.calendar.starts_on)]


def span_of_weeks(versions: Sequence[InForce]) -> tuple[date, date]:
    """From the first day of the term's first week to the last day of its last."""
    calendar = versions[-1].calendar
    first = min(version.calendar.extent[0] for version in versions if version.last >= version.calendar.starts_on)
    last = max(min(version.calendar.extent[1], version.last) for version in versions)
    return calendar.week_start(first), shifted(calendar.week_start(last), 6)
