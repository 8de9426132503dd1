"""Students, their enrolments and their meetings. A department gets only those of its own courses."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.access.students import visible_people
from timetabling.activity.recording import recording
from timetabling.api.base import PageQuery, TermView, find
from timetabling.api.fields import Strict
from timetabling.api.serializers.published import MeetingSerializer
from timetabling.api.serializers.records import RenamableSerializer, SheetSerializer
from timetabling.api.views.editing import SearchQuery, UncodedRecords, require_list
from timetabling.api.views.lists import ListedRecords
from timetabling.api.views.published import Dates, find_published
from timetabling.common.errors import Refused
from timetabling.meetings.dated import VACATED
from timetabling.models import Enrolment, Student
from timetabling.models.students import knows_only_codes
from timetabling.store.database import institution_lock
from timetabling.store.term_data import load_term
from timetabling.students.actions import replace_enrolments
from timetabling.students.following import following
from timetabling.students.meetings import student_meetings
from timetabling.students.seating import waiting_among
from timetabling.validation.enrolments import check_enrolment
from timetabling.validation.instances import sentence
from timetabling.validation.records import Record
from timetabling.validation.scope import TermScope
from timetabling.validation.text import fold

FIELDS = ("student", "module", "course")


class StudentSerializer(RenamableSerializer):
    class Meta:
        model = Student


class EnrolmentSerializer(SheetSerializer):
    class Meta:
        model = Enrolment


class Students(ListedRecords):
    """Deleting one also erases them from the timetables and the activity, and cannot be undone."""

    tag = "students"
    serializer_class = StudentSerializer

    class filters(SearchQuery):
        curriculum = serializers.CharField(source="curricula__code", required=False)

    def get_queryset(self) -> QuerySet[Any]:
        return visible_people(self.request.user, super().get_queryset())


class Enrolments(UncodedRecords):
    """In a published term, each change gives or takes a seat from today."""

    tag = "students"
    serializer_class = EnrolmentSerializer

    class filters(PageQuery):
        student = serializers.CharField(required=False)
        module = serializers.CharField(required=False)
        course = serializers.CharField(required=False)
        waiting = serializers.BooleanField(required=False, help_text="Only those for which no seat is free.")

    @classmethod
    def query_of(cls, action: str) -> type[Strict]:
        if action == "replace":
            return type("Filters", (super().query_of(action),), {"waiting": None})
        return super().query_of(action)

    def narrowed(self, records: QuerySet[Any], lookups: dict[str, Any]) -> QuerySet[Any]:
        if lookups.pop("waiting", False):
            records = records.filter(pk__in=[one.pk for one in waiting_among(records, load_term(self.owner["term"]))])
        return super().narrowed(records, lookups)

    def get_queryset(self) -> QuerySet[Any]:
        return visible_people(self.request.user, super().get_queryset())

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One enrolment without a free seat is refused. In a list it is kept, and waits for one."""
        term = self.owner["term"]
        with institution_lock(term.institution_id), following() as outcome:
            with recording(term, self.request.user, only=[Enrolment(term=term)]):
                yield
            if outcome.waiting and self.action != "replace":
                raise Refused(_("%(code)s has no free seat.") % {"code": outcome.waiting[0][1]})

    def replace(self, request: Request, term: str) -> Response:
        """Replace all that match the filters with the list given."""
        rows = require_list(request.data)
        with self.locked(), self.guarded():
            matching = self.narrowed(self.get_queryset(), self.lookups)
            replace_enrolments(self.owner["term"], matching, self._checked(rows), user=request.user)
        return Response(self._matching())

    def _checked(self, rows: Any) -> list[Enrolment]:
        term, form = self.owner["term"], self.get_serializer()
        scope, may_be_new = TermScope.of(term), knows_only_codes(term)
        spellings: dict[str, str] = {}  # of new students
        enrolments, errors = [], dict[Any, Any]()
        for position, row in enumerate(rows):
            try:
                record = Record(dict(form.run_validation(row)))
            except ValidationError as error:
                errors[position] = error.detail
                continue
            check_enrolment(record, scope, may_be_new=may_be_new)
            for name, value in self.lookups.items():
                if not record.errors and fold(record[name]) != fold(value):
                    record.fail(name, _("it differs from the filter in the address"))
            if record.errors:
                errors[position] = {name: [sentence(message)] for name, message in record.errors}
                continue
            record.values["student"] = spellings.setdefault(fold(record["student"]), record["student"])
            enrolments.append(Enrolment(term=term, **record.values))
        if errors:
            raise ValidationError(errors)
        return enrolments


class StudentMeetings(TermView):
    """In the order of time, through every add, drop and change of group."""

    tag = "students"
    jobs = True
    serializer_class = MeetingSerializer
    filters = Dates

    def needs(self) -> list[str]:
        return ["view_student"]

    def list(self, request: Request, term: str, code: str) -> Response:
        """List a student's dated meetings."""
        student = find(visible_people(request.user, self.term.students.all()), code=self.kwargs["code"])
        self.published_term = find_published(self.term.code)
        found = student_meetings(self.published_term, student, self.query["first"], self.query["last"])
        return self.paged([meeting for meeting in found if meeting.status != VACATED])
