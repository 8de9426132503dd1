"""A term's curricula and courses."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from timetabling.admin.base.model_admin import RoomSetFilter, TermFilter
from timetabling.admin.base.widgets import codes
from timetabling.admin.data.forms import DataAdmin, DataForm
from timetabling.models import Course, Curriculum
from timetabling.store.sheets import SHEETS, fields_of

WHO = ("teachers", "curricula", "students")
WHERE = ("needs_room", "rooms", "room_sets")


class CurriculumForm(DataForm):
    class Meta:
        help_texts = {
            "students": _("Needed only for the smallest groups: those that no other is part of."),
            "part_of": _("The larger groups whose courses it attends too, as a lab group does those of its year."),
        }


@admin.register(Curriculum)
class CurriculumAdmin(DataAdmin):
    form = CurriculumForm
    owner_field = "term"
    fields = ["term", *fields_of(Curriculum)]
    autocomplete_fields = ["part_of"]
    list_display = ["code", "name", "students", "parents", "course_count", "term"]
    list_filter = [TermFilter]
    list_select_related = ["term"]
    search_fields = ["code", "name"]
    ordering = ["code", "pk"]
    deletion_note = _(
        "Its time preferences and its mention in courses and rules go with it. What is published does not change."
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Curriculum]:
        return super().get_queryset(request).annotate(course_count=Count("courses")).prefetch_related("part_of")

    @admin.display(description=_("part of"))
    def parents(self, curriculum: Curriculum) -> str:
        return codes(curriculum.part_of.all())

    @admin.display(description=_("courses"), ordering="course_count")
    def course_count(self, curriculum: Any) -> int:
        return curriculum.course_count


class CourseForm(DataForm):
    class Meta:
        help_texts = {"students": _("Leave it empty to count the students of its curricula.")}
        widgets = {
            "sessions": forms.TextInput({"class": "vTextField", "placeholder": "2+2", "dir": "ltr"}),
            "tags": forms.TextInput({"class": "vTextField"}),
        }


class LackFilter(admin.SimpleListFilter):
    title = _("what is missing")
    parameter_name = "without"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("teachers", _("No teacher")), ("curricula", _("No curriculum"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(**{str(self.value()): None}) if self.value() in dict(self.lookup_choices) else queryset


@admin.register(Course)
class CourseAdmin(DataAdmin):
    form = CourseForm
    owner_field = "term"
    fieldsets = [
        (None, {"fields": ["term", *fields_of(Course, without=WHO + WHERE)]}),
        (_("Who"), {"fields": WHO}),
        (_("Where"), {"fields": WHERE}),
    ]
    autocomplete_fields = list(SHEETS["courses"].links)
    list_display = ["code", "name", "sessions", "teacher_names", "curriculum_codes", "students", "where", "term"]
    list_filter = [TermFilter, LackFilter, "needs_room", ("room_sets", RoomSetFilter)]
    list_select_related = ["term"]
    search_fields = ["code", "name", "tags", "teachers__code", "teachers__name", "curricula__code", "curricula__name"]
    search_help_text = _("By course, tag, teacher or curriculum.")
    deletion_note = _(
        "Its time preferences and its mention in rules go with it. "
        "Students see it in the published timetable until you publish again."
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Course]:
        return super().get_queryset(request).prefetch_related("teachers", "curricula", "rooms", "room_sets")

    @admin.display(description=_("teachers"))
    def teacher_names(self, course: Course) -> str:
        return ", ".join(teacher.label for teacher in course.teachers.all())

    @admin.display(description=_("curricula"))
    def curriculum_codes(self, course: Course) -> str:
        return codes(course.curricula.all())

    @admin.display(description=_("rooms"))
    def where(self, course: Course) -> Any:
        listed = codes([*course.room_sets.all(), *course.rooms.all()])
        if course.needs_room:
            return listed or _("any")
        return _("%(rooms)s, or none") % {"rooms": listed} if listed else _("no room")
