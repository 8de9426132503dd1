"""The curricula, courses, teachers and rooms that have a page, and searching among them."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from timetabling.dates.selection import Selection
from timetabling.dates.weekly import Named
from timetabling.published.spelling import Searchable, simplified, squeezed
from timetabling.validation.text import Codes

KINDS = {"curriculum": "curricula", "course": "courses", "teacher": "teachers", "room": "rooms"}


class DirectoryEntry(NamedTuple):
    kind: str
    code: str
    label: str
    building: str = ""  # of a room
    seats: int | None = None  # of a room
    part_of: tuple[str, ...] = ()  # of a curriculum

    @property
    def title(self) -> str:
        """How it is named where its code does not stand beside it."""
        if self.kind == "room":
            return Named(self.code, self.label).with_code
        return self.label


def selection_of(records: Iterable[DirectoryEntry]) -> Selection:
    records = list(records)
    return Selection(*(tuple(record.code for record in records if record.kind == kind) for kind in KINDS))


class Directory:
    def __init__(self, current: Iterable[DirectoryEntry], former: Iterable[DirectoryEntry]) -> None:
        """What the latest version dropped is `former`: it is not listed, but its page still says what became of it."""
        self._current = {(record.kind, record.code): record for record in current}
        self._known = {(record.kind, record.code): record for record in former} | self._current

    def get(self, kind: str, code: str) -> DirectoryEntry | None:
        """In any letter case."""
        if found := self._known.get((kind, code)):
            return found
        return self._known.get((kind, self._codes[kind].get(code) or code))

    def of_kind(self, kind: str) -> list[DirectoryEntry]:
        return self._by_kind[kind]

    def subgroups(self, code: str) -> list[DirectoryEntry]:
        return [record for record in self.of_kind("curriculum") if code in record.part_of]

    def search(self, query: str) -> list[DirectoryEntry]:
        """Those whose name or code holds every word: exact matches first, then those that begin with the query."""
        words = simplified(query).split()
        if not words:
            return []
        found = self._index
        for word in words:
            bare = squeezed(word)
            found = [(record, texts) for record, texts in found if texts.holds(word, bare)]
        whole = " ".join(words)
        bare = squeezed(whole)
        return [record for record, _texts in sorted(found, key=lambda entry: entry[1].rank(whole, bare))]

    @cached_property
    def _codes(self) -> dict[str, Codes]:
        return {kind: Codes((code for own, code in self._known if own == kind), kind) for kind in KINDS}

    @cached_property
    def _by_kind(self) -> dict[str, list[DirectoryEntry]]:
        """In the order of their names."""
        records = sorted(self._current.values(), key=lambda one: (_natural(simplified(one.label)), one.code))
        return {kind: [record for record in records if record.kind == kind] for kind in KINDS}

    @cached_property
    def _index(self) -> list[tuple[DirectoryEntry, Searchable]]:
        return [(record, Searchable(record.label, record.code)) for kind in KINDS for record in self.of_kind(kind)]


def _natural(text: str) -> str:
    """Sorts "Room 9" before "Room 10"."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), text)
