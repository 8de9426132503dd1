"""A form that would take something along, such as the rules of an unticked day, says so and asks again."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from timetabling.activity.consequences import consequences_of_saving
from timetabling.activity.recording import Recorder, owner_of, recording
from timetabling.admin.base.asking_first import Question, ask_first
from timetabling.admin.base.concurrent_edits import GuardedForm
from timetabling.admin.base.deleting import RemovingAdmin


class AskingForm(GuardedForm):
    question: Question | None = None  # `record_form.html` shows it

    def is_valid(self) -> bool:
        return super().is_valid() and self.question is None


class AskingAdmin(RemovingAdmin):
    """It saves, looks at what that did, and if need be rolls it back. So no consequence has to be foreseen."""

    def changeform_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        try:
            return super().changeform_view(request, *args, **options)
        except Question as question:
            list(messages.get_messages(request))  # drops those that spoke of the change as made
            vars(request)["timetabling_question"] = question
            return super().changeform_view(request, *args, **options)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **options)
        form.question = getattr(request, "timetabling_question", None)
        return form

    def response_change(self, request: HttpRequest, obj: Any) -> Any:
        with recording(owner_of(obj), request.user, only=()) as recorder:
            ask_first(request, self.consequences(recorder, obj))
        return super().response_change(request, obj)

    def consequences(self, recorder: Recorder, record: Any) -> list[str]:
        return consequences_of_saving(recorder, [record])
