"""A term's sheets in memory, on their way from a file or to one. `store.sheets` says what each holds."""

from dataclasses import dataclass, field
from typing import Any

from timetabling.validation.records import Record


@dataclass
class Workbook:
    """Records by sheet. Once checked, a list of other records is a sorted tuple of their codes."""

    sheets: dict[str, list[Record]] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # each sheet as its file names it
    unreadable: set[str] = field(default_factory=set)
    new_term: dict[str, Any] = field(default_factory=dict)  # values that only a term not yet stored takes
    missing_columns: dict[str, set[str]] = field(default_factory=dict)  # their fields, by sheet
    ignores_seats: bool = False  # its format does, so a missing room_capacity rule is no slip

    def lacks(self, sheet: str, field_name: str) -> bool:
        return field_name in self.missing_columns.get(sheet, ())
