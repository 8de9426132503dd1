"""The record of every change to a term's data. `timetabling.activity` writes and reads it."""

import secrets

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from timetabling.models.base import NAME_LENGTH
from timetabling.models.institution import Institution


def new_token() -> str:
    return secrets.token_hex(5)


class ChangeSet(models.Model):
    """All that one action wrote. It names terms and records by plain ids, as it outlives them."""

    institution = models.ForeignKey(Institution, models.CASCADE, "change_sets")
    made_in = models.BigIntegerField(null=True, db_index=True)  # a term; empty if it was made for the whole institution
    at = models.DateTimeField(auto_now_add=True)
    username = models.CharField(max_length=NAME_LENGTH, blank=True)  # empty for a command
    summary = models.TextField(blank=True)
    token = models.CharField(max_length=10, default=new_token)  # tells it from one with the same id on another site
    from_export = models.CharField(max_length=40, blank=True)  # the revision that an imported file was exported at
    erased = models.JSONField(default=list)  # the marks of the students that it deleted: see `activity.forgetting`
    dependents = models.JSONField(default=dict, encoder=DjangoJSONEncoder)  # see `changes.dependents`

    class Meta:
        default_permissions = ()
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.summary

    @property
    def revision(self) -> str:
        """It begins with a letter, so that no spreadsheet takes it for a number or a date."""
        return f"r{self.pk}-{self.token}"


class Change(models.Model):
    """One record before and after. A change to a room or a teacher stands once for each term that uses it."""

    change_set = models.ForeignKey(ChangeSet, models.CASCADE, "changes")
    seen_in = models.BigIntegerField(null=True)  # a term; empty for what only the institution has
    table = models.CharField(max_length=20)  # of `changes.tables`
    record_id = models.BigIntegerField()
    before = models.JSONField(null=True)  # empty if it was added
    after = models.JSONField(null=True)  # empty if it was removed

    class Meta:
        default_permissions = ()
        ordering = ["pk"]
        indexes = [
            models.Index(fields=["table", "record_id"], name="timetabling_change_record"),
            models.Index(fields=["seen_in", "change_set"], name="timetabling_change_term"),
        ]

    def __str__(self) -> str:
        return f"{self.table} {self.record_id}"
