from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from solver.problem import MAX_PERIODS
from timetabling.access import rights
from timetabling.actions.patterns import add_usual_patterns
from timetabling.admin.base.navigation import list_url, page_url, ways_in
from timetabling.admin.base.pages import page_routes
from timetabling.admin.base.widgets import LongChoice, TeachingDaysField, time_zones
from timetabling.admin.data.forms import DataAdmin, DataForm
from timetabling.admin.data.periods import HolidayInline, PeriodInline, SwapInline
from timetabling.admin.data.week_picker import renumbering_warning, stored_weeks
from timetabling.models import Term, Timetable
from timetabling.quick_entry.actions.suggested_rules import WISHES, add_wishes
from timetabling.quick_entry.admin.suggested_rules import wishes_field
from timetabling.store.sheets import fields_of
from timetabling.validation.scope import half_hours_of, stored_periods


class TermForm(DataForm):
    days = TeachingDaysField(label=_("Teaching days"))
    time_zone = forms.ChoiceField(label=_("Time zone"), help_text=_("Calendars need it to show the right hours."))
    usual_patterns = forms.BooleanField(
        label=_("By the clock"),
        help_text=_("In place of periods, start from the usual North American patterns, such as MWF50 and TR75."),
        required=False,
    )
    wishes = wishes_field(WISHES)

    class Meta:
        widgets = {"rooms": LongChoice(_("rooms")), "teachers": LongChoice(_("teachers"))}
        help_texts = {"code": _("Short, such as autumn-2027. It appears in the students’ addresses and never changes.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            del self.fields["wishes"], self.fields["usual_patterns"]
        self.initial.setdefault("days", self.instance.days)
        self.initial.setdefault("time_zone", self.instance.time_zone)
        zones: Any = self.fields.get("time_zone")
        offered = sorted(time_zones() | {self.instance.time_zone})
        zones.choices = [(zone, zone.replace("_", " ")) for zone in offered]
        # UTC is what a server has until someone sets its zone; records.js then suggests the browser's.
        blank = not (self.instance.pk or self.is_bound)
        zones.widget.attrs["data-suggest-zone"] = blank and self.initial["time_zone"] == "UTC"

    def stored(self) -> list[tuple[Any, Any]]:
        inlines = {_("Periods"): self.instance.periods, _("Holidays"): self.instance.holidays}
        inlines[_("Swapped days")] = self.instance.swaps
        # First, because the fields for rooms and teachers come and go with the institution's.
        return [(label, list(rows.values_list())) for label, rows in inlines.items()] + super().stored()


def _goes_by_clock(term: Term | None) -> bool:
    return term is not None and term.patterns.exists() and not term.periods.exists()


@admin.register(Term)
class TermAdmin(DataAdmin):
    form = TermForm
    owner_field = "institution"
    inlines = [PeriodInline, HolidayInline, SwapInline]
    change_list_template = "timetabling/admin/term_list.html"
    change_form_template = "timetabling/admin/term_form.html"
    list_display_links = None
    list_filter = ["institution"]
    list_select_related = ["institution"]
    search_fields = ["code", "name"]
    ordering = ["-starts_on", "code"]
    deletion_note = _(
        "Its periods, holidays, curricula, courses, time preferences, rules, runs and drafts are deleted with it. "
        "Rooms and teachers stay with the institution."
    )

    def get_urls(self) -> list[URLPattern]:
        return page_routes(self.admin_site, None) + page_routes(self.admin_site, Term) + super().get_urls()

    def term_of(self, request: HttpRequest, record: Any = None) -> Term | None:
        return record if record and record.pk else None

    def get_queryset(self, request: HttpRequest) -> QuerySet[Term]:
        timetables = Timetable.objects.filter(term=OuterRef("pk"))
        published = timetables.filter(status=Timetable.Status.PUBLISHED)
        terms = super().get_queryset(request)
        return terms.annotate(course_count=Count("courses"), drafted=Exists(timetables), published=Exists(published))

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        @admin.display(description=_("term"), ordering="name")
        def home(term: Term) -> str:
            url = page_url(request, "term_home", term.pk) or page_url(request, "term_change", term.pk)
            return format_html('<a href="{}"><strong>{}</strong></a>', url, term.label)

        return [home, "code", "starts_on", "ends_on", "course_count", "state", "institution"]

    @admin.display(description=_("courses"), ordering="course_count")
    def course_count(self, term: Any) -> int:
        return term.course_count

    @admin.display(description=_("timetable"))
    def state(self, term: Any) -> str:
        if term.is_scenario:
            return format_html('<span class="tt-badge tt-warn">{}</span>', _("scenario"))
        if term.published:
            return format_html('<span class="tt-badge tt-good">{}</span>', _("published"))
        if term.drafted:
            return format_html('<span class="tt-badge tt-info">{}</span>', _("draft"))
        return format_html('<span class="tt-badge">{}</span>', _("none yet"))

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        empty = not rights.visible(request.user, Term.objects.all()).exists()
        title = _("Welcome") if empty else _("Terms")
        context = {"urls": ways_in(request), "empty": empty, "title": title}
        return super().changelist_view(request, context | (extra_context or {}))

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        hidden = ("institution",) if obj and obj.students.exists() else ("institution", "group_switching")
        fieldsets: list[Any] = [(None, {"fields": ["institution", *fields_of(Term, without=hidden)]})]
        owner = self.owner_of(request, obj)
        if clock := self._clock_section(request, obj):
            fieldsets.append((_("Classes that do not keep to periods"), clock))
        if obj is None and rights.may(request.user, "add_rule", owner):
            fieldsets.append((_("What makes a good timetable"), {"fields": ["wishes"]}))
        if owner and (owner.rooms.exists() or owner.teachers.exists()):
            description = _("The institution’s rooms and teachers that this term may use.")
            options: dict[str, Any] = {"fields": ["rooms", "teachers"], "description": description}
            if obj:
                options["classes"] = ["collapse", "tt-shared"]
            fieldsets.append((_("Rooms and teachers"), options))
        return fieldsets

    def _clock_section(self, request: HttpRequest, term: Term | None) -> dict[str, Any] | None:
        """The way to patterns. It is folded away, since most terms need none."""
        if term is None:
            owner = self.owner_of(request, None)
            if not rights.may(request.user, "add_pattern", owner):
                return None
            is_ticked = "usual_patterns" in request.POST or _goes_by_clock(owner and owner.terms.first())
            return {"fields": ["usual_patterns"], "classes": [] if is_ticked else ["collapse"]}
        url = list_url(request, "pattern", term)
        if not url or term.patterns.exists():  # then they have a tab
            return None
        text = _("let a class meet by the clock, such as for 75 minutes on Tuesday and Thursday.")
        description = format_html('<a href="{}">{}</a> {}', url, _("Patterns"), text)
        return {"fields": [], "classes": ["collapse"], "description": description}

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A new term is likely to resemble the last one."""
        last = self.owner_of(request, None).terms.first()
        if last is None:
            return {}
        shared = {"rooms": list(last.rooms.all()), "teachers": list(last.teachers.all())}
        return {"usual_patterns": _goes_by_clock(last), "days": last.days, "time_zone": last.time_zone, **shared}

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        periods = ("timetabling.add_period", "timetabling.change_period", "timetabling.delete_period")
        editable = options.get("add") or self.has_change_permission(request, options.get("obj"))
        if options.get("obj") and not stored_periods(options["obj"]) and half_hours_of(options["obj"]):
            editable = False  # it goes by the clock
        context |= {"fill_day": editable and rights.may_some(request.user, periods), "max_periods": MAX_PERIODS}
        return super().render_change_form(request, context, *args, **options)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        form.weeks_before = stored_weeks(obj.pk)
        super().save_model(request, obj, form, change)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if form.cleaned_data.get("usual_patterns"):
            add_usual_patterns(form.instance, user=request.user)
        add_wishes(form.instance, form.cleaned_data.get("wishes", ()), user=request.user)  # they depend on the periods
        if warning := renumbering_warning(form.instance, form.weeks_before):
            self.message_user(request, warning, "warning")

    def response_post_save_add(self, request: HttpRequest, obj: Term) -> Any:
        return redirect(page_url(request, "term_home", obj.pk) or "admin:index")

    response_post_save_change = response_post_save_add
