"""A term's data as the rest of an ERP reads and writes it. The rules of validity are the models' own."""

from typing import Any

from django.db import models
from rest_framework import serializers

from timetabling.api.errors import no_such
from timetabling.api.fields import Cell, CodesField, Date, Days, Strict, WallTimeField
from timetabling.models import (
    Course,
    Curriculum,
    Holiday,
    Institution,
    Period,
    Room,
    RoomSet,
    Rule,
    Teacher,
    Term,
    TimePreference,
)
from timetabling.validation import check_links
from timetabling.validation.text import plain


class RecordSerializer(Strict, serializers.ModelSerializer):
    """`update` also takes an instance that is not saved yet. Call it under the institution's lock."""

    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.DateField: Date,
        models.TimeField: WallTimeField,
    }

    def get_validators(self) -> list[Any]:
        return []  # full_clean() knows the record's owner, which these would not

    def include_extra_kwargs(self, kwargs: Any, extra_kwargs: Any) -> Any:
        return super().include_extra_kwargs(kwargs | {"validators": []}, extra_kwargs)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        lists = {
            name: validated_data.pop(name) for name in list(validated_data) if type(self.fields[name]) is CodesField
        }
        for name, value in validated_data.items():
            setattr(instance, name, value)
        instance.full_clean()
        links = {name: _look_up(instance, name, [*map(plain, codes)]) for name, codes in lists.items()}
        stored = {
            field.name: getattr(instance, field.name).all() for field in instance._meta.many_to_many if instance.pk
        }
        check_links(instance, **stored | links)
        instance.save()
        for name, records in links.items():
            getattr(instance, name).set(records)
        return instance


def _look_up(instance: Any, field: str, codes: list[str]) -> list[Any]:
    model = instance._meta.get_field(field).related_model
    if model is Curriculum:
        candidates = instance.term.curricula
    else:
        candidates = model.objects.filter(institution=getattr(instance, "term", instance).institution_id)
    records = list(candidates.filter(code__in=codes))
    if missing := sorted(set(codes) - {record.code for record in records}):
        raise serializers.ValidationError({field: [no_such(model, code) for code in missing]})
    return records


class InstitutionSerializer(RecordSerializer):
    class Meta:
        model = Institution
        fields = ["code", "name"]


class RoomSetSerializer(RecordSerializer):
    class Meta:
        model = RoomSet
        fields = ["code", "name"]


class RoomSerializer(RecordSerializer):
    sets = CodesField(help_text="The room sets that it is in.")

    class Meta:
        model = Room
        fields = ["code", "name", "building", "capacity", "sets"]


class TeacherSerializer(RecordSerializer):
    class Meta:
        model = Teacher
        fields = ["code", "name", "email"]


class TermSerializer(RecordSerializer):
    institution = serializers.CharField(source="institution.code", required=False, help_text="Default: main.")
    days = Days(required=False, help_text="In the order of the week. Default: Mon to Fri.")
    rooms = CodesField(help_text="The rooms that it may use.")
    teachers = CodesField()

    class Meta:
        model = Term
        fields = ["code", "name", "institution", "starts_on", "ends_on", "time_zone", "days", "rooms", "teachers"]

    def update(self, instance: Term, validated_data: dict[str, Any]) -> Term:
        new = instance.pk is None
        if new or "institution" in validated_data:
            validated_data["institution"] = _institution(validated_data.get("institution", {}).get("code", "main"))
        super().update(instance, validated_data)
        if new:
            instance.add_default_rules()
        return instance


def _institution(code: str) -> Institution:
    if code == "main":
        return Institution.objects.get_or_create(code=code)[0]
    if found := Institution.objects.filter(code=code).first():
        return found
    raise serializers.ValidationError({"institution": [no_such(Institution, code)]})


class CurriculumSerializer(RecordSerializer):
    part_of = CodesField(help_text="Its parents.")

    class Meta:
        model = Curriculum
        fields = ["code", "name", "students", "part_of"]


class CourseSerializer(RecordSerializer):
    teachers = CodesField()
    curricula = CodesField()
    rooms = CodesField()
    room_sets = CodesField(help_text="With neither rooms nor sets, any room of the term will do.")

    class Meta:
        model = Course
        fields = ["code", "name", "teachers", "curricula", "students", "sessions", "needs_room", "rooms", "room_sets"]


class PeriodSerializer(RecordSerializer):
    class Meta:
        model = Period
        fields = ["id", "start", "end", "break_after"]


class HolidaySerializer(RecordSerializer):
    class Meta:
        model = Holiday
        fields = ["id", "starts_on", "ends_on", "name"]


class TimeSerializer(RecordSerializer):
    days = Days(required=False, help_text="Empty: every day.")

    class Meta:
        model = TimePreference
        fields = ["id", "kind", "code", "days", "start", "end", "penalty"]
        extra_kwargs = {"penalty": {"required": True, "help_text": "For each session and period. Null: unavailable."}}


class RuleSerializer(RecordSerializer):
    codes = Cell(required=False, help_text="Empty: every one.")

    class Meta:
        model = Rule
        fields = ["id", "rule", "kind", "codes", "value", "weight"]
        extra_kwargs = {"weight": {"required": True, "help_text": "For each unit broken. Null: hard."}}
