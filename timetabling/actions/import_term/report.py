"""What an import did, or would do."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from timetabling.actions.import_term.changes import ADDED, CHANGED, REMOVED, RecordChange
from timetabling.actions.import_term.questions import Questions
from timetabling.files.workbook.remarks import Remark
from timetabling.models import Term
from timetabling.sections.actions.drafting import Drafted


@dataclass
class Report:
    code: str
    term: Term | None  # None after a dry run of a new term
    changes: list[RecordChange]
    notes: list[Remark]
    questions: Questions
    applied: bool = False
    new_list: str = ""  # the digest of a section list that the term does not have yet
    drafted: Drafted | None = None  # from a section list
    waiting: Sequence[Remark] = ()  # the notes that no dry run has: who got no seat

    @property
    def has_changes(self) -> bool:
        return bool(self.changes or self.new_list)

    @property
    def is_new(self) -> bool:
        return any(change.sheet.name == "term" and change.action == ADDED for change in self.changes[:1])

    @cached_property
    def digest(self) -> str:
        lines = (f"{change.sheet.name} {change.action} {change}" for change in self.changes)
        return hashlib.sha256("\n".join([self.code + self.new_list, *lines]).encode()).hexdigest()

    def by_sheet(self) -> dict[str, list[RecordChange]]:
        sheets = defaultdict(list)
        for change in self.changes:
            sheets[change.sheet.name].append(change)
        return dict(sheets)

    def totals(self, sheet: str | None = None) -> str:
        counts = dict.fromkeys((ADDED, CHANGED, REMOVED), 0)
        for change in self.changes:
            if sheet is None or change.sheet.name == sheet:
                counts[change.action] += 1
        return _("%(added)s added, %(changed)s changed, %(removed)s removed") % counts
