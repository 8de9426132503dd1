"""What students were told, for a program that passes it on."""

from typing import Any

from drf_spectacular.utils import PolymorphicProxySerializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.api.base import PageQuery
from timetabling.api.serializers.history import MeetingEntrySerializer, PublicationEntrySerializer
from timetabling.api.views.published import PublicView, find_published
from timetabling.models import HistoryEntry
from timetabling.store.database import consistent_reads

_ENTRIES = PolymorphicProxySerializer(
    component_name="HistoryEntry",
    serializers={"publication": PublicationEntrySerializer, "meeting": MeetingEntrySerializer},
    resource_type_field_name="kind",
    many=True,
)


class History(PublicView):
    """Oldest first. Entries never change, and none appears later with a lower id: poll with the last id as `after`."""

    serializer_class = MeetingEntrySerializer
    gives = {"list": {200: _ENTRIES}}

    class filters(PageQuery):
        after = serializers.IntegerField(
            source="pk__gt", required=False, min_value=0, max_value=2**63 - 1, help_text="Only entries with higher ids."
        )

    def list(self, request: Request, term: str) -> Response:
        """List each publication and each change of a meeting."""
        history = find_published(term).term.history.filter(**self.query)
        with consistent_reads():
            page = self.paginate_queryset(history) or []
        return self.get_paginated_response([_shown(entry) for entry in page])


def _shown(entry: HistoryEntry) -> dict[str, Any]:
    return {"id": entry.pk, "at": entry.at.isoformat(timespec="seconds"), "kind": entry.kind, **entry.details}
