"""A term's periods, holidays and swaps: inline on the term's page, and in lists of their own."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from solver.problem import MAX_PERIODS
from timetabling.access import rights
from timetabling.admin.base.model_admin import TermFilter
from timetabling.admin.data.forms import NATIVE_PICKERS, DataAdmin
from timetabling.models import Holiday, Period, Swap
from timetabling.validation import check_periods


class DayFormSet(forms.BaseInlineFormSet):
    """Judges the day as it will be: one by one against the stored rows, no day could be shifted by half an hour."""

    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        form.instance.in_formset = True

    def clean(self) -> None:
        super().clean()
        if any(self.errors):
            return
        shown = [form for form in self.forms if form.instance.pk or form.has_changed()]
        day = [form.instance for form in shown if not form.cleaned_data.get("DELETE")]
        if self.instance.pk:  # someone else may have added a period since this page was opened
            day += self.instance.periods.exclude(pk__in=[form.instance.pk or 0 for form in shown])
        check_periods(self.instance, day)


class TermInline(admin.TabularInline):
    formfield_overrides = NATIVE_PICKERS
    extra = 0

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._allows(request, "view", obj) or self._allows(request, "change", obj)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._allows(request, "add", obj)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._allows(request, "change", obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._allows(request, "delete", obj)

    def _allows(self, request: HttpRequest, verb: str, term: Any) -> bool:
        """No department has these permissions but the one to view, so some of the institution is all of it."""
        return rights.may_some(request.user, f"{verb}_{self.opts.model_name}", term)


class PeriodInline(TermInline):
    model = Period
    formset = DayFormSet
    max_num = MAX_PERIODS


class HolidayInline(TermInline):
    model = Holiday


class SwapInline(TermInline):
    model = Swap


@admin.register(Period)
class PeriodAdmin(DataAdmin):
    owner_field = "term"
    list_display = ["__str__", "then", "term"]
    list_filter = [TermFilter]
    list_select_related = ["term"]
    search_fields = ["term__code", "term__name"]
    ordering = ["term", "start"]
    deletion_note = _("Sessions of a draft that use it will need a new place. What is published does not change.")

    @admin.display(description=_("followed by"), ordering="break_after")
    def then(self, period: Period) -> Any:
        """In words: the stock red cross makes every other period look faulty."""
        return _("a break") if period.break_after else ""


@admin.register(Holiday)
class HolidayAdmin(DataAdmin):
    owner_field = "term"
    list_display = ["__str__", "starts_on", "ends_on", "term"]
    list_filter = [TermFilter]
    list_select_related = ["term"]
    search_fields = ["name"]
    deletion_note = _("Students see the change once you publish again.")


@admin.register(Swap)
class SwapAdmin(DataAdmin):
    owner_field = "term"
    list_display = ["date", "follows", "term"]
    list_filter = [TermFilter]
    list_select_related = ["term"]
    search_fields = ["follows"]
    deletion_note = HolidayAdmin.deletion_note
