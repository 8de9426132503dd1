"""The lists of cancelled and moved meetings and of bookings, and the search for a free room."""

from collections import defaultdict
from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from timetabling.actions.book import check_booking, free_rooms, save_booking
from timetabling.admin.base.clock_fields import ClockField, settle_form
from timetabling.admin.base.concurrent_edits import GuardedForm
from timetabling.admin.base.deleting import RemovingAdmin
from timetabling.admin.base.model_admin import RecordAdmin, TermFilter, TermsInstitutionFilter, requested_term
from timetabling.admin.base.navigation import TERM_FILTER, list_url, page_url
from timetabling.admin.base.pages import render_page, site_page
from timetabling.admin.base.widgets import DateInput, TimeInput, time_zones
from timetabling.admin.meetings.pages import RoomChoice, meeting_url
from timetabling.common.errors import Refused
from timetabling.dates.meetings import applying_changes
from timetabling.dates.weeks import today_in
from timetabling.dates.wording import hours_text, new_place_text
from timetabling.models import EventBooking, Institution, MeetingChange, Period, Room, RoomSet, Term
from timetabling.models.term import default_time_zone


@admin.register(MeetingChange)
class MeetingChangeAdmin(RecordAdmin):
    """Only a list: a stock form or deletion would go round the check for collisions."""

    list_display = ["meeting", "date", "what", "note", "term_code"]
    list_filter = [TermFilter]
    list_select_related = ["term", "room"]
    search_fields = ["course_code", "note"]
    actions = None

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        changelist = super().get_changelist_instance(request)
        changelist.result_list = list(changelist.result_list)
        applying = applying_changes(changelist.result_list)
        for change in changelist.result_list:
            change.applies = change in applying
        return changelist

    @admin.display(description=gettext_lazy("meeting"), ordering="course_code")
    def meeting(self, change: MeetingChange) -> str:
        return str(change.key)

    @admin.display(description=gettext_lazy("term"), ordering="term__code")
    def term_code(self, change: MeetingChange) -> str:
        return change.term.code

    @admin.display(description=gettext_lazy("change"))
    def what(self, change: Any) -> str:
        text = _("Moved to %(place)s") % {"place": new_place_text(change)} if change.new_date else _("Cancelled")
        return text if change.applies else _("No longer applies (%(change)s)") % {"change": text}

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        terms = Term.objects.filter(timetables__status="published")
        links = [(term, page_url(request, "term_meetings", term.pk)) for term in terms]
        if known := [url for term, url in links if url and (term == requested_term(request) or len(links) == 1)]:
            return redirect(known[0])
        return render_page(
            request, "timetabling/admin/pick_term.html", {"links": links}, title=_("Cancel or move a meeting")
        )

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        if (change := self.get_object(request, object_id)) is None and self.has_view_permission(request):
            raise Http404
        if not (url := change and meeting_url(request, change.term_id, change.key, change.date)):
            raise PermissionDenied
        return redirect(url)

    def delete_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        if not self.has_delete_permission(request):
            raise PermissionDenied
        return self.change_view(request, object_id)


def _by_institution(field: Any) -> None:
    """Two institutions may well both have a room 101."""
    groups = defaultdict(list)
    for record in field.queryset.select_related("institution"):
        groups[str(record.institution)].append((record.pk, field.label_from_instance(record)))
    if len(groups) > 1:
        field.choices = [("", field.empty_label), *sorted(groups.items())]


def _zone_choices() -> list[tuple[str, str]]:
    return [("", _("The term's time zone")), *((zone, zone) for zone in sorted(time_zones()))]


def _periods_on(day: date | None, institution: Institution | None) -> QuerySet[Period]:
    if day is None or institution is None:
        return Period.objects.none()
    return Period.objects.filter(term__institution=institution, term__starts_on__lte=day, term__ends_on__gte=day)


class BookingForm(GuardedForm):
    room = RoomChoice(Room.objects.all(), label=gettext_lazy("Room"))
    time_zone = forms.ChoiceField(label=gettext_lazy("Time zone"), choices=_zone_choices, required=False)

    class Meta:
        model = EventBooking
        fields = ["title", "room", "date", "start", "end", "note"]
        widgets = {"date": DateInput}
        help_texts = {"note": gettext_lazy("The title and the note show on the room's public page.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "room" in self.fields:  # a viewer's form has no fields
            _by_institution(self.fields["room"])
        if self.instance.pk is None:
            self.initial["time_zone"] = self.instance.time_zone = ""

    def clean(self) -> None:
        super().clean()
        room = self.cleaned_data.get("room")
        settle_form(self, _periods_on(self.cleaned_data.get("date"), room and room.institution))

    def full_clean(self) -> None:
        """The admin cleans and saves in one transaction, so nobody can take the room in between."""
        super().full_clean()
        if self.is_valid():
            try:
                check_booking(self.instance)
            except Refused as refusal:
                self.add_error(None, ValidationError([refusal.message, *refusal.details]))


@admin.register(EventBooking)
class EventBookingAdmin(RemovingAdmin):
    form = BookingForm
    formfield_overrides = {models.TimeField: {"form_class": ClockField, "widget": TimeInput}}
    fields = ["title", "room", "date", "start", "end", "time_zone", "note"]
    list_display = ["title", "room", "date", "hours", "booked_by"]
    list_filter = [TermsInstitutionFilter]
    list_select_related = ["room", "booked_by"]
    search_fields = ["title", "note", "room__code", "room__name"]
    ordering = ["-date", "start"]
    change_list_template = "timetabling/admin/booking_list.html"
    term_path = "room__institution__terms"
    deletion_note = gettext_lazy("The room becomes free at that time.")

    @admin.display(description=gettext_lazy("time"), ordering="start")
    def hours(self, booking: EventBooking) -> str:
        return hours_text(booking.start, booking.end)

    def tabs(self, request: HttpRequest, record: Any = None) -> dict[str, Any]:
        context = super().tabs(request, record)
        within = {"term": context["term"].pk} if "term" in context else {}
        return context | {"free_rooms_url": page_url(request, "free_rooms", **within)}

    def save_model(self, request: HttpRequest, obj: EventBooking, form: Any, change: bool) -> None:
        save_booking(obj, request.user)


class FreeRoomForm(forms.Form):
    institution = forms.ModelChoiceField(Institution.objects.all(), label=gettext_lazy("Institution"), empty_label=None)
    date = forms.DateField(label=gettext_lazy("Date"), widget=DateInput)
    start = ClockField(label=gettext_lazy("From"))
    end = ClockField(label=gettext_lazy("To"))
    seats = forms.IntegerField(label=gettext_lazy("Seats, at least"), required=False, min_value=0, max_value=10**6)
    room_set = forms.ModelChoiceField(
        RoomSet.objects.all(), label=gettext_lazy("Room set"), required=False, empty_label=gettext_lazy("Any")
    )

    def __init__(self, asked: dict[str, Any], term: Term | None) -> None:
        institutions = _institutions_to_search(term)
        only = {"institution": institutions[0].pk} if len(institutions) == 1 else {}
        today = today_in(term.time_zone if term else default_time_zone())
        super().__init__(asked | only if asked.get("end") else None, initial={"date": today} | asked | only)
        fields: dict[str, Any] = self.fields
        fields["institution"].queryset = institutions
        fields["room_set"].queryset = RoomSet.objects.filter(institution__in=institutions)
        _by_institution(fields["room_set"])
        if only:
            fields["institution"].widget = forms.HiddenInput()

    def clean(self) -> None:
        settle_form(self, _periods_on(self.cleaned_data.get("date"), self.cleaned_data.get("institution")))


def _institutions_to_search(term: Term | None) -> QuerySet[Institution]:
    if term:
        return Institution.objects.filter(pk=term.institution_id)
    return Institution.objects.exclude(rooms=None) or Institution.objects.all()


@site_page("free-rooms/", name="free_rooms", permission="timetabling.view_eventbooking")
def free_rooms_page(request: HttpRequest) -> HttpResponseBase:
    term = requested_term(request)
    form = FreeRoomForm(request.GET.dict(), term)
    context: dict[str, Any] = {"form": form, "bookings_url": list_url(request, "eventbooking", term)}
    if form.is_valid():
        wish = form.cleaned_data
        when = {"date": wish["date"], "start": f"{wish['start']:%H:%M}", "end": f"{wish['end']:%H:%M}"}
        if term:
            when["_changelist_filters"] = f"{TERM_FILTER}={term.pk}"
        try:
            rooms = free_rooms(
                *(wish[name] for name in ("institution", "date", "start", "end")),
                seats=wish["seats"] or 0,
                room_set=wish["room_set"],
            )
        except Refused as refusal:
            form.add_error(None, refusal.message)
        else:
            context["rooms"] = [(room, page_url(request, "eventbooking_add", room=room.pk, **when)) for room in rooms]
    return render_page(request, "timetabling/admin/free_rooms.html", context, title=_("Find a free room"), term=term)
