"""The rules of a term: a form that explains each rule, and asks only for what it takes."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import AdminRadioSelect
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver.problem import MAX_WEIGHT
from solver.rules import RULES, Group
from timetabling.admin.base.clock_fields import ClockField
from timetabling.admin.base.model_admin import TermFilter
from timetabling.admin.base.widgets import TimeInput
from timetabling.admin.data.code_picker import CodePicker
from timetabling.admin.data.coded_rows import CodedRowAdmin, CodedRowForm
from timetabling.common.notation import split_list
from timetabling.common.rule_wording import GROUP_TITLES
from timetabling.explain import rule_sentence, rule_title
from timetabling.models import Rule
from timetabling.validation.clock import as_written
from timetabling.validation.limits import MAX_RULE_VALUE

HARD, SOFT = "hard", "soft"
VALUE_FIELDS = tuple(dict.fromkeys(rule.value for rule in RULES.values() if rule.value))
KIND_HELP = {
    "teacher": _("The rule looks at each of these teachers in turn. Pick none for every teacher."),
    "curriculum": _("The rule looks at each of these curricula, subgroup by subgroup. Pick none for every curriculum."),
    "course": _("The rule looks at the sessions of each of these courses in turn. Pick none for every course."),
    "sessions": _("The rule looks at all these sessions together, in this order. Pick none for the whole term's."),
}


def rule_choices() -> list[tuple[Any, Any]]:
    choices: list[tuple[Any, Any]] = [("", _("Choose a rule…"))]
    for group in Group:
        rules = [(name, rule_title(name)) for name, rule in RULES.items() if rule.group is group]
        choices.append((GROUP_TITLES[group], rules))
    return choices


class WindowWidget(forms.MultiWidget):
    def __init__(self) -> None:
        super().__init__({"from": TimeInput({"aria-label": _("from")}), "to": TimeInput({"aria-label": _("to")})})

    def decompress(self, value: str | None) -> list[str]:
        return value.split("-") if value else []


class WindowField(forms.MultiValueField):
    widget = WindowWidget

    def __init__(self, **options: Any) -> None:
        super().__init__([ClockField(), ClockField()], **options)

    def compress(self, times: list[Any]) -> str:
        return "-".join(map(as_written, times)) if times and None not in times else ""


class RuleForm(CodedRowForm):
    rule = forms.ChoiceField(label=_("Rule"), choices=rule_choices)
    n = forms.IntegerField(label=_("How many"), min_value=0, max_value=MAX_RULE_VALUE, required=False)
    window = WindowField(label=_("Between"), required=False)
    rooms = forms.CharField(label=_("Rooms"), widget=CodePicker("rooms"), required=False)
    kind = forms.ChoiceField(label=_("Applies to"), choices=Rule.Kind, widget=AdminRadioSelect({"class": "radiolist"}))
    codes = forms.CharField(label=_("Which"), widget=CodePicker(), required=False)
    strength = forms.ChoiceField(
        label=_("Strength"),
        choices=[
            (SOFT, _("Soft: a wish, which may be broken at a penalty")),
            (HARD, _("Hard: no timetable may break it")),
        ],
        widget=AdminRadioSelect({"class": "radiolist"}),
        initial=SOFT,
    )
    weight = forms.IntegerField(
        label=_("Weight"),
        help_text=_("The penalty each time that it counts. The solver gives up a rule of weight 1 before one of 10."),
        min_value=0,
        max_value=MAX_WEIGHT,
        required=False,
        initial=1,
    )

    class Meta:
        model = Rule
        fields = ["term", "rule", "kind", "codes", "weight"]

    class Media:
        js = ["timetabling/rule-form.js"]
        css = {"all": ["timetabling/rule-form.css"]}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.initial["strength"] = HARD if self.instance.weight is None else SOFT
            if field := _value_field(self.instance.rule):
                self.initial[field] = self.instance.value

    def clean(self) -> dict[str, Any]:
        cleaned = self.cleaned_data
        takes = _value_field(cleaned.get("rule", ""))
        asked = {takes, "weight" if cleaned.get("strength") == SOFT else None}
        for field in (*VALUE_FIELDS, "weight"):
            if field not in asked:  # it was hidden, whatever it holds
                self.errors.pop(field, None)
                cleaned[field] = None
            elif field not in self.errors and cleaned.get(field) in (None, ""):
                self.add_error(field, self.fields[field].error_messages["required"])
        self.instance.value = str(cleaned.get(takes, "")) if takes else ""
        return cleaned

    def add_error(self, field: str | None, error: Any) -> None:
        """What the model says of `value` goes to the field that stands for it, unless that has an error already."""
        if isinstance(error, ValidationError) and "value" in getattr(error, "error_dict", {}):
            about_value = error.error_dict.pop("value")
            shown = _value_field(self.instance.rule) or "rule"
            if shown not in self.errors:
                error.error_dict[shown] = about_value
        super().add_error(field, error)


def _value_field(rule: str) -> str | None:
    return RULES[rule].value if rule in RULES else None


class StrengthFilter(admin.SimpleListFilter):
    title = _("strength")
    parameter_name = "strength"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [(HARD, _("hard")), (SOFT, _("soft"))]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(weight__isnull=self.value() == HARD) if self.value() else queryset


class KindFilter(admin.ChoicesFieldListFilter):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.title = _("kind")  # "By applies to" is no heading


@admin.register(Rule)
class RuleAdmin(CodedRowAdmin):
    form = RuleForm
    change_form_template = "timetabling/admin/rule_form.html"
    list_display = ["title", "sentence", "shown_value", "kind", "shown_codes", "shown_weight"]
    list_filter = [TermFilter, StrengthFilter, ("kind", KindFilter)]
    search_fields = ["rule", "codes", "value"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        if obj and not self.has_change_permission(request, obj):
            return ["term", "title", "sentence", "value", "kind", "codes", "shown_weight"]
        return ["term", "rule", *VALUE_FIELDS, "kind", "codes", "strength", "weight"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return self.get_fields(request, obj) if obj and not self.has_change_permission(request, obj) else []

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        """Also by the titles, which the list shows and the database does not hold."""
        found, duplicates = super().get_search_results(request, queryset, search_term)
        titled = [name for name in RULES if search_term.strip().casefold() in rule_title(name).casefold()]
        return found | queryset.filter(rule__in=titled), duplicates

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        rules = {name: {"sentence": rule_sentence(name), "takes": rule.value} for name, rule in RULES.items()}
        context["wording"] = {"rules": rules, "kinds": KIND_HELP}
        if rule := options.get("obj"):
            context["subtitle"] = rule_title(rule.rule)
        return super().render_change_form(request, context, *args, **options)

    @admin.display(description=_("rule"), ordering="rule")
    def title(self, rule: Rule) -> str:
        return rule_title(rule.rule)

    @admin.display(description=_("what it asks"))
    def sentence(self, rule: Rule) -> str:
        return rule_sentence(rule.rule)

    @admin.display(description=_("value"))
    def shown_value(self, rule: Rule) -> str:
        return _abridged(rule.value)

    @admin.display(description=_("which"))
    def shown_codes(self, rule: Rule) -> str:
        return _abridged(rule.codes) or gettext("all")

    @admin.display(description=_("weight"), ordering="weight")
    def shown_weight(self, rule: Rule) -> str:
        return (
            format_html('<span class="tt-badge tt-bad">{}</span>', _("hard"))
            if rule.weight is None
            else str(rule.weight)
        )


def _abridged(cell: str) -> str:
    return Truncator(", ".join(split_list(cell))).chars(60)
