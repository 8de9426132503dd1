"""The stock list and form, placed under a term's tabs."""

from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest, HttpResponse, QueryDict

from timetabling.admin.base import refuse_nul
from timetabling.admin.navigation import TERM_FILTER, frame
from timetabling.models import Term


def as_id(text: str | None) -> int | None:
    return int(text) if text and text.isascii() and text.isdecimal() and len(text) < 19 else None


def requested_term(request: HttpRequest) -> Term | None:
    """The term that a form names, or that the list it was opened from was narrowed to."""
    filters = QueryDict(request.GET.get("_changelist_filters", ""))
    named = request.POST.get("term") or request.GET.get("term") or request.GET.get(TERM_FILTER)
    pk = as_id(named or filters.get(TERM_FILTER))
    return Term.objects.filter(pk=pk).first() if pk else None


class RecordAdmin(admin.ModelAdmin):
    change_list_template = "timetabling/admin/record_list.html"
    change_form_template = "timetabling/admin/record_form.html"
    show_full_result_count = False

    def term_of(self, request: HttpRequest, record: Model | None = None) -> Term | None:
        return getattr(record, "term", None) or requested_term(request)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        refuse_nul(request)
        return super().get_object(request, object_id, from_field)

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        refuse_nul(request)
        return super().changelist_view(request, frame(request, self.term_of(request)) | (extra_context or {}))

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        tabs = frame(request, self.term_of(request, options.get("obj")))
        return super().render_change_form(request, tabs | context, *args, **options)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        term = requested_term(request)
        return super().get_changeform_initial_data(request) | ({"term": term.pk} if term else {})
