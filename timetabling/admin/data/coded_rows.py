"""What rules and times share: rows that belong to a term, and name its records by code."""

from typing import Any

from django.http import HttpRequest

from timetabling.admin.base.navigation import page_url
from timetabling.admin.data.code_picker import CodePicker, code_labels
from timetabling.admin.data.forms import DataAdmin, DataForm


class CodedRowForm(DataForm):
    search_url = ""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if "kind" not in self.fields:  # the form of those who may only look
            return
        for field in self.fields.values():
            if isinstance(picker := field.widget, CodePicker):
                picker.url = self.search_url
                picker.labels = code_labels(self.owner, picker.source or self["kind"].value())


class CodedRowAdmin(DataAdmin):
    owner_field = "term"
    list_select_related = ["term"]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        form.search_url = form.owner and page_url(request, "term_codes", form.owner.pk)
        return form

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        if self.term_of(request):
            return list(self.list_display)
        return [*self.list_display, "term"]
