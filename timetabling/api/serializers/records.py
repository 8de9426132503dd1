"""A term's data as the rest of an ERP reads and writes it. The rules of validity are the models' own."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from rest_framework import serializers

from timetabling.access import rights
from timetabling.actions.save_record import Links
from timetabling.api.codes import stored_spelling
from timetabling.api.errors import no_such
from timetabling.api.fields import Cell, CodesField, Date, Days, DepartmentField, Strict, WallTimeField
from timetabling.models import (
    Course,
    Curriculum,
    Department,
    Holiday,
    Institution,
    Period,
    Room,
    RoomSet,
    Rule,
    Swap,
    Teacher,
    Term,
    TimePreference,
    TravelTime,
)
from timetabling.models.institution import DEFAULT_INSTITUTION
from timetabling.store.codes import by_code
from timetabling.store.rows import linkable
from timetabling.store.sheets import fields_of
from timetabling.validation.text import Codes, fold, plain


class RecordSerializer(Strict, serializers.ModelSerializer):
    """It reads and shows a record. Saving is left to `save_record`."""

    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        # DRF's own field for these two follows a project's COERCE_BIGINT_TO_STRING.
        models.BigAutoField: serializers.IntegerField,
        models.BigIntegerField: serializers.IntegerField,
        models.DateField: Date,
        models.TimeField: WallTimeField,
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.newcomers: list[Any] = []  # unsaved records that those of the same list may name
        # One serializer fills all the records of a list, which have one owner.
        self._linkable: dict[type[models.Model], tuple[Codes, dict[str, Any]]] = {}
        self._departments: dict[str, Department | None] = {}

    def get_validators(self) -> list[Any]:
        return []  # full_clean() knows the record's owner, which these would not

    def include_extra_kwargs(self, kwargs: Any, extra_kwargs: Any) -> Any:
        return super().include_extra_kwargs(kwargs | {"validators": []}, extra_kwargs)

    def build_relational_field(self, field_name: str, relation_info: Any) -> Any:
        return (CodesField if relation_info.to_many else DepartmentField), {}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if shown.get("email") and not rights.sees_address(self.context["request"].user, instance):
            shown["email"] = ""
        return shown

    def fill(self, record: Any, values: dict[str, Any]) -> Links:
        """Sets the record's own fields, and returns the records that its lists of codes name."""
        lists = {}
        values.pop("was", None)  # the view has acted on it
        for name, value in values.items():
            if isinstance(self.fields[name], CodesField):
                lists[name] = value
            elif name == "department":
                record.department = self._department(record, value)
            elif not (name == "code" and record.pk and fold(value) == fold(record.code)):
                setattr(record, name, value)
        return {name: self._look_up(record, name, codes) for name, codes in lists.items()}

    def _look_up(self, record: Any, field: str, codes: list[str]) -> list[Any]:
        model = record._meta.get_field(field).related_model
        if model not in self._linkable:
            owner = getattr(record, "term", None) or record.institution
            records = [*linkable(model, owner), *(one for one in self.newcomers if isinstance(one, model))]
            self._linkable[model] = Codes((one.code for one in records), ""), {one.code: one for one in records}
        known, candidates = self._linkable[model]
        wanted = sorted({stored_spelling(known, code) for code in codes})
        if missing := [code for code in wanted if code not in candidates]:
            raise serializers.ValidationError({field: [no_such(model, code) for code in missing]})
        return [candidates[code] for code in wanted]

    def _department(self, record: Any, code: str) -> Department | None:
        if code not in self._departments:
            self._departments[code] = _find_department(record, code)
        return self._departments[code]


def _find_department(record: Any, code: str) -> Department | None:
    """A new code makes one. If the record is then refused, the transaction takes it back."""
    if not code:
        return None
    institution = getattr(record, "term", record).institution
    if found := by_code(institution.departments.all(), plain(code)):
        return found
    department = Department(institution=institution, code=code)
    try:
        department.full_clean()
    except ValidationError as error:
        raise serializers.ValidationError({"department": error.messages}) from None
    department.save()
    return department


def _was() -> serializers.CharField:
    text = "Its former code. The record is renamed, and keeps its places, times, rules and dated changes."
    return serializers.CharField(write_only=True, required=False, allow_blank=True, help_text=text)


class InstitutionSerializer(RecordSerializer):
    class Meta:
        model = Institution
        fields = ["code", "name"]


class DepartmentSerializer(RecordSerializer):
    class Meta:
        model = Department
        fields = ["code", "name"]


class RoomSetSerializer(RecordSerializer):
    class Meta:
        model = RoomSet
        fields = ["code", "name"]


class RoomSerializer(RecordSerializer):
    was = _was()
    sets = CodesField(help_text="The room sets that it is in.")

    class Meta:
        model = Room
        fields = [*fields_of(Room), "was"]


class TeacherSerializer(RecordSerializer):
    was = _was()

    class Meta:
        model = Teacher
        fields = [*fields_of(Teacher), "was"]


class TermSerializer(RecordSerializer):
    institution = serializers.CharField(source="institution.code", required=False, help_text="Default: main.")
    days = Days(required=False, help_text="In the order of the week. Default: Mon to Fri.")
    rooms = CodesField(help_text="The rooms that it may use.")

    class Meta:
        model = Term
        fields = [*fields_of(Term), "rooms", "teachers"]

    def fill(self, record: Term, values: dict[str, Any]) -> Links:
        if record.pk is None or "institution" in values:
            named = values.pop("institution", {}).get("code")
            record.institution = _institution(named or rights.institution_for_new_terms(self.context["request"].user))
        return super().fill(record, values)


def _institution(code: str) -> Institution:
    if found := by_code(Institution.objects.all(), code):
        return found
    if fold(code) == DEFAULT_INSTITUTION:
        return Institution.objects.get_or_create(code=DEFAULT_INSTITUTION)[0]
    raise serializers.ValidationError({"institution": [no_such(Institution, code)]})


class CurriculumSerializer(RecordSerializer):
    was = _was()
    part_of = CodesField(help_text="Its parents.")

    class Meta:
        model = Curriculum
        fields = [*fields_of(Curriculum), "was"]


class CourseSerializer(RecordSerializer):
    was = _was()
    room_sets = CodesField(help_text="With neither rooms nor sets, any room that is not reserved will do.")
    needs = CodesField(help_text="Room sets that its room must all be in.")
    tags = Cell(required=False, help_text="Words of your own, by which times and rules can choose it.")
    modules = Cell(required=False, help_text="The catalogue codes under which it is offered.")

    class Meta:
        model = Course
        fields = [*fields_of(Course), "was"]


class PeriodSerializer(RecordSerializer):
    class Meta:
        model = Period
        fields = ["id", *fields_of(Period)]


class HolidaySerializer(RecordSerializer):
    class Meta:
        model = Holiday
        fields = ["id", *fields_of(Holiday)]


class SwapSerializer(RecordSerializer):
    class Meta:
        model = Swap
        fields = ["id", *fields_of(Swap)]


class TravelSerializer(RecordSerializer):
    class Meta:
        model = TravelTime
        fields = ["id", *fields_of(TravelTime)]


class TimeSerializer(RecordSerializer):
    days = Days(required=False, help_text="Empty: every day.")

    class Meta:
        model = TimePreference
        fields = ["id", *fields_of(TimePreference)]
        extra_kwargs = {"penalty": {"required": True, "help_text": "For each session and period. Null: unavailable."}}


class RuleSerializer(RecordSerializer):
    codes = Cell(required=False, help_text="Empty: every one.")
    tags = Cell(required=False, help_text="It sees only the courses with one of these. Empty: all.")
    during = Cell(required=False, help_text="It sees only these hours, each like `Mon Tue 08:00-10:00`. Empty: all.")

    class Meta:
        model = Rule
        fields = ["id", *fields_of(Rule)]
        extra_kwargs = {"weight": {"required": True, "help_text": "For each unit broken. Null: hard."}}
