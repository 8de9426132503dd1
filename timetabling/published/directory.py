"""The curricula, courses, teachers and rooms that have a page, and searching among them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from timetabling.dates.selection import Selection

KINDS = {"curriculum": "curricula", "course": "courses", "teacher": "teachers", "room": "rooms"}

# Arabic keyboards have their own yeh and kaf; people type the stretch and the zero-width non-joiner, or do not.
_SPELLINGS = str.maketrans("يىك۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "ییک01234567890123456789", "\u0640\u200c")


class DirectoryEntry(NamedTuple):
    kind: str
    code: str
    label: str
    building: str = ""  # of a room
    seats: int | None = None  # of a room
    part_of: tuple[str, ...] = ()  # of a curriculum


def selection_of(records: Iterable[DirectoryEntry]) -> Selection:
    records = list(records)
    return Selection(*(tuple(record.code for record in records if record.kind == kind) for kind in KINDS))


class Directory:
    def __init__(self, current: Iterable[DirectoryEntry], former: Iterable[DirectoryEntry]) -> None:
        """What the latest version dropped is `former`: it is not listed, but its page still says what became of it."""
        self._current = {(record.kind, record.code): record for record in current}
        self._known = {(record.kind, record.code): record for record in former} | self._current

    def get(self, kind: str, code: str) -> DirectoryEntry | None:
        return self._known.get((kind, code))

    def of_kind(self, kind: str) -> list[DirectoryEntry]:
        return self._by_kind[kind]

    def subgroups(self, code: str) -> list[DirectoryEntry]:
        return [record for record in self.of_kind("curriculum") if code in record.part_of]

    def search(self, query: str) -> list[DirectoryEntry]:
        """Those whose name or code holds every word: exact matches first, then those that begin with the query."""
        words = _plain(query).split()
        if not words:
            return []
        whole = " ".join(words)
        found = [entry for entry in self._index if all(word in entry[1] or word in entry[2] for word in words)]
        found.sort(key=lambda entry: (whole not in entry[1:], not any(text.startswith(whole) for text in entry[1:])))
        return [record for record, _, _ in found]

    @cached_property
    def _by_kind(self) -> dict[str, list[DirectoryEntry]]:
        return {kind: [record for record, _, _ in self._index if record.kind == kind] for kind in KINDS}

    @cached_property
    def _index(self) -> list[tuple[DirectoryEntry, str, str]]:
        """Each record with its plain name and code, by kind and then by name."""
        kinds = list(KINDS)
        entries = [(record, _plain(record.label), _plain(record.code)) for record in self._current.values()]
        return sorted(entries, key=lambda entry: (kinds.index(entry[0].kind), _natural(entry[1]), entry[2]))


def _plain(text: str) -> str:
    """Without case, accents, or the differences between keyboards."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_SPELLINGS)


def _natural(text: str) -> str:
    """Sorts "Room 9" before "Room 10"."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), text)
