"""Published timetables, their dated meetings, and room bookings."""

from datetime import date
from typing import Any

from django.db.models import Prefetch
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.api.base import ApiView, Page
from timetabling.api.fields import Date
from timetabling.api.serializers import published
from timetabling.database import consistent_reads
from timetabling.dates.in_force import publications, version_on, versions_in_force
from timetabling.dates.meetings import meetings
from timetabling.dates.selection import Selection
from timetabling.dates.weekly import weekly_sessions
from timetabling.models import EventBooking, Publication, Timetable
from timetabling.notation import WEEKDAYS

PUBLISHED = Timetable.objects.filter(status=Timetable.Status.PUBLISHED).select_related("term__institution")


def _published(term: str, timetables: Any = PUBLISHED) -> Timetable:
    """The public cannot tell a term that has only drafts from one that does not exist."""
    if timetable := timetables.filter(term__code=term).first():
        return timetable
    raise NotFound(_("No timetable is published for a term “%(code)s”.") % {"code": term})


def _codes(source: str) -> serializers.ListField:
    text = "May be repeated. Curricula, courses, teachers and rooms add up to one personal timetable."
    return serializers.ListField(
        child=serializers.CharField(), source=source, required=False, max_length=200, help_text=text
    )


class Whose(Page):
    curriculum = _codes("curricula")
    course = _codes("courses")
    teacher = _codes("teachers")
    room = _codes("rooms")


def selection_of(query: dict[str, Any]) -> Selection | None:
    chosen = {name: tuple(query[name]) for name in Selection._fields if name in query}
    return Selection(**chosen) if chosen else None


class _Dates(Page):
    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            "from": Date(source="first", default=date.min, help_text="The first date."),
            "to": Date(source="last", default=date.max, help_text="The last date."),
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["last"] < attrs["first"]:
            raise serializers.ValidationError({"to": _("The last date is before the first.")})
        return attrs


class _Public(ApiView):
    public = True
    tag = "published"


class PublishedTerms(_Public):
    serializer_class = published.PublishedTermSerializer
    queryset = PUBLISHED.order_by("-starts_on", "term__code").prefetch_related(
        Prefetch("term__publications", Publication.objects.select_related("timetable"))
    )

    class filters(Page):
        institution = serializers.CharField(source="term__institution__code", required=False)

    @consistent_reads()
    def list(self, request: Request) -> Response:
        """List the terms that have a published timetable."""
        return self.paged(self.queryset.filter(**self.query))

    @consistent_reads()
    def retrieve(self, request: Request, term: str) -> Response:
        """Read a published term's calendar."""
        return self.answer(_published(term, self.queryset))


class PublishedSessions(_Public):
    """Of the latest version, unless `on` is given. A subgroup's sessions include its parents'."""

    serializer_class = published.WeeklySessionSerializer

    class filters(Whose):
        day = serializers.ChoiceField(WEEKDAYS, required=False)
        on = Date(required=False, help_text="Take the version that holds on this date.")

    @consistent_reads()
    def list(self, request: Request, term: str) -> Response:
        """List the weekly sessions."""
        timetable = _published(term)
        if "on" in self.query:
            version = version_on(versions_in_force(publications(timetable.term)), self.query["on"])
            timetable = version.timetable if version else timetable
        sessions = weekly_sessions([timetable.pk], selection_of(self.query))[timetable.pk]
        return self.paged([session for session in sessions if self.query.get("day") in (None, session.day)])


class Meetings(_Public):
    """In the order of time, over all versions. A cancelled meeting is listed; a moved one is at its new place."""

    serializer_class = published.MeetingSerializer

    class filters(Whose, _Dates):
        pass

    @consistent_reads()
    def list(self, request: Request, term: str) -> Response:
        """List the dated meetings."""
        return self.paged(
            meetings(_published(term).term, self.query["first"], self.query["last"], selection_of(self.query))
        )


class Changes(_Public):
    """A moved meeting is listed if either its usual place or its new one matches the filters."""

    serializer_class = published.ChangedMeetingSerializer
    filters = Meetings.filters

    @consistent_reads()
    def list(self, request: Request, term: str) -> Response:
        """List the cancelled and moved meetings."""
        found = _published(term).term
        matching = meetings(found, self.query["first"], self.query["last"], selection_of(self.query), vacated=True)
        changes = {meeting.change.pk: meeting.change for meeting in matching if meeting.change}
        courses = Selection(courses=tuple({change.course_code for change in changes.values()}))
        whole = meetings(found, selection=courses)
        return self.paged([meeting for meeting in whole if meeting.change and meeting.change.pk in changes])


class Bookings(_Public):
    serializer_class = published.BookingSerializer

    class filters(_Dates):
        institution = serializers.CharField(source="room__institution__code", required=False)
        room = serializers.ListField(
            child=serializers.CharField(), source="room__code__in", required=False, max_length=200
        )

    @consistent_reads()
    def list(self, request: Request) -> Response:
        """List the rooms booked for events."""
        query = dict(self.query)
        bookings = EventBooking.objects.filter(date__range=(query.pop("first"), query.pop("last")), **query)
        return self.paged(bookings.select_related("room__institution").order_by("date", "start", "pk"))
