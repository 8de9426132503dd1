"""What an institution's terms share: rooms, room sets and teachers."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from timetabling.access import rights
from timetabling.actions.bring_into_term import bring_into_term
from timetabling.activity.recording import Recorder, recording
from timetabling.admin.base.model_admin import RoomSetFilter, TermFilter, TermsInstitutionFilter, requested_term
from timetabling.admin.base.navigation import list_url, page_url
from timetabling.admin.base.pages import refuse_nul
from timetabling.admin.base.widgets import LinksField, LongChoice, as_id, codes
from timetabling.admin.data.forms import DataAdmin, DataForm
from timetabling.admin.data.known_records import ANSWER, KnownRecords, Offer
from timetabling.admin.data.looked_after import LookedAfterAdmin
from timetabling.admin.data.teacher_login import LoginTyingAdmin
from timetabling.meetings.joined_rooms import clashes_from_new_parts
from timetabling.models import Institution, Room, RoomSet, Teacher, Term
from timetabling.store.sheets import fields_of


@admin.register(Institution)
class InstitutionAdmin(DataAdmin):
    list_display = ["code", "name"]
    search_fields = ["code", "name"]
    deletion_note = _("Its rooms, room sets, teachers, departments and jobs are deleted with it.")


class ReverseLinksForm(DataForm):
    """Also edits one many-to-many field that another model declares."""

    reverse = ""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.initial[self.reverse] = list(getattr(self.instance, self.reverse).all())


class ReverseLinksAdmin(DataAdmin):
    form: type[ReverseLinksForm]
    owner_field = "institution"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Django cannot show such a field to someone who may only look."""
        looking = obj is not None and not self.has_change_permission(request, obj)
        fields = list(super().get_fields(request, obj))
        if looking and self.form.reverse in fields:
            fields[fields.index(self.form.reverse)] = f"{self.form.reverse}_shown"
        return fields

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [f"{self.form.reverse}_shown"]


class RoomSetForm(ReverseLinksForm):
    reverse = "rooms"
    rooms = LinksField(Room.objects.none(), label=_("Rooms"), required=False, widget=LongChoice(_("rooms")))


@admin.register(RoomSet)
class RoomSetAdmin(ReverseLinksAdmin):
    form = RoomSetForm
    fields = ["institution", "code", "name", "rooms"]
    list_display = ["code", "name", "room_count", "institution"]
    list_filter = [TermsInstitutionFilter, "institution"]
    term_path = "institution__terms"
    search_fields = ["code", "name"]
    ordering = ["code", "pk"]
    deletion_note = _("Its rooms stay.")

    def get_queryset(self, request: HttpRequest) -> QuerySet[RoomSet]:
        return super().get_queryset(request).annotate(room_count=Count("rooms"))

    def within(self, queryset: QuerySet[Any], term: Term) -> QuerySet[Any]:
        return queryset.filter(institution=term.institution_id)

    @admin.display(description=_("rooms"))
    def rooms_shown(self, room_set: RoomSet) -> str:
        return ", ".join(map(str, room_set.rooms.all()))

    @admin.display(description=_("rooms"), ordering="room_count")
    def room_count(self, room_set: Any) -> int:
        return room_set.room_count


class SharedForm(ReverseLinksForm):
    reverse = "terms"
    terms = LinksField(
        Term.objects.none(),
        label=_("Used in"),
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "tt-ticks"}),
        help_text=_("A change here holds for each of these terms. What is published keeps its times and rooms."),
    )
    known = forms.CharField(required=False)  # it becomes the question, if there is one
    offer: Offer | None = None  # SharedAdmin sets it on the class that it makes for each request

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        del self.fields[ANSWER]
        if self.offer:
            self.fields[ANSWER] = self.offer.field()

    def check_instance(self) -> None:
        super().check_instance()
        if self.offer and self.offer.has_the_code and ANSWER in self.errors:
            self.errors.pop("code", None)  # the question says it better


class SharedAdmin(ReverseLinksAdmin, LookedAfterAdmin):
    form = SharedForm
    term_path = "terms"
    change_list_template = "timetabling/admin/shared_list.html"
    deletion_note = _("It is deleted from every term. To take it out of one term only, untick that term on its page.")

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        term = requested_term(request) or self.owner_of(request, None).terms.first()
        initial: dict[str, Any] = super().get_changeform_initial_data(request) | {"terms": []}
        if term:
            initial["terms"] = [term]
        return initial

    def _ticked_terms(self, request: HttpRequest) -> list[Term]:
        ids = filter(None, map(as_id, request.POST.getlist("terms")))
        terms = Term.objects.filter(pk__in=ids, institution=self.owner_of(request, None))
        return list(rights.offered(request.user, terms))

    def _offer(self, request: HttpRequest) -> Offer | None:
        """Of the record that a new one, as it was sent, would be the twin of."""
        for term in self._ticked_terms(request):
            known = KnownRecords(self.model, term, request.user)
            if offer := known.offer_for(request.POST.get("code", ""), request.POST.get("name", "")):
                return offer
        return None

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        fields = super().get_fields(request, obj)
        if obj is None and self._offer(request):
            fields.insert(fields.index("name") + 1, ANSWER)
        return fields

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        if obj is None:
            form.offer = self._offer(request)
        return form

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        refuse_nul(request)
        offer = self._offer(request)
        if not (offer and offer.is_taken_by(request.POST.get(ANSWER)) and self.has_add_permission(request)):
            return super().add_view(request, form_url, extra_context)
        with recording(offer.record.institution, request.user, only=()):
            for term in self._ticked_terms(request):
                bring_into_term(term, [offer.record], user=request.user)
        return self.response_add(request, offer.record)

    @admin.display(description=_("used in"))
    def terms_shown(self, record: Room | Teacher) -> str:
        return ", ".join(map(str, record.terms.all()))

    def term_of(self, request: HttpRequest, record: Any = None) -> Term | None:
        term = requested_term(request)
        if term is None and record:
            return record.terms.first()
        return term

    def tabs(self, request: HttpRequest, record: Any = None) -> dict[str, Any]:
        context = super().tabs(request, record)
        if (term := context.get("term")) and rights.may(request.user, "change_term", term):
            context["choose_url"] = page_url(request, "term_change", term.pk)
        if self.model is Room:
            context["sets_url"] = list_url(request, "roomset", term)
            context["travel_url"] = list_url(request, "traveltime", term)
        return context


@admin.register(Room)
class RoomAdmin(SharedAdmin):
    fields = ["institution", *fields_of(Room), "terms"]
    list_display = ["code", "name", "building", "capacity", "set_codes", "institution"]
    list_filter = [TermFilter, "institution", "building", ("sets", RoomSetFilter), "reserved"]
    search_fields = ["code", "name", "building"]
    autocomplete_fields = ["sets", "parts"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Room]:
        return super().get_queryset(request).prefetch_related("sets")

    def consequences(self, recorder: Recorder, record: Room) -> list[str]:
        lines = super().consequences(recorder, record)
        for key, before, after in recorder.differences():
            if key.table == "rooms" and before and after:
                old, new = ({record.code: sorted(values["parts"].values())} for values in (before, after))
                lines += clashes_from_new_parts(record.institution_id, old, new)
        return lines

    @admin.display(description=_("room sets"))
    def set_codes(self, room: Room) -> str:
        sets = codes(room.sets.all())
        if room.reserved:
            return _("%(sets)s (reserved)") % {"sets": sets}
        return sets


@admin.register(Teacher)
class TeacherAdmin(SharedAdmin, LoginTyingAdmin):
    fields = ["institution", *fields_of(Teacher), "terms"]
    list_display = ["code", "name", "email", "institution"]
    list_filter = [TermFilter, "institution"]
    search_fields = ["code", "name", "email"]

    def within(self, queryset: QuerySet[Any], term: Term) -> QuerySet[Any]:
        return queryset.filter(institution=term.institution_id)  # a course brings its teacher into the term
