"""What the forms and lists of rules and of times share: rows that belong to a term and name its records by code."""

from typing import Any

from django import forms
from django.http import HttpRequest

from timetabling.admin.codes import CodePicker, code_labels
from timetabling.admin.navigation import page_url
from timetabling.admin.records import RecordAdmin
from timetabling.admin.widgets import as_id
from timetabling.models import Term


class CodedRowForm(forms.ModelForm):
    search_url = ""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "term" not in self.fields:  # the admin makes a form without fields for those who may only look
            return
        self.fields["term"].disabled = self.instance.pk is not None
        term = Term.objects.filter(pk=as_id(str(self["term"].value()))).first()
        for field in self.fields.values():
            if isinstance(picker := field.widget, CodePicker):
                picker.url = self.search_url
                picker.labels = code_labels(term, picker.source or self["kind"].value()) if term else {}


class CodedRowAdmin(RecordAdmin):
    list_select_related = ["term"]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        form.search_url = page_url(request, "codes")  # type: ignore[attr-defined]
        return form

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name == "term":
            return db_field.formfield()  # without the buttons that add or edit a term
        return super().formfield_for_dbfield(db_field, request, **options)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return [*self.list_display, *([] if self.term_of(request) else ["term"])]
