"""Rooms that are made of others, and so cannot be used at the same time as those."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from solver.splits import smallest_groups
from timetabling.models import Room


class Halls:
    """Of a whole institution, since a meeting or a booking may be in a room that no term lists. Rooms go by code."""

    def __init__(self, parts: Mapping[str, Sequence[str]]) -> None:
        users: dict[str, set[str]] = defaultdict(set)  # by smallest room
        for hall in parts:
            for space in smallest_groups(hall, parts):
                users[space].update((hall, space))
        self._sharing: dict[str, set[str]] = defaultdict(set)
        for rooms in users.values():
            for room in rooms:
                self._sharing[room] |= rooms

    @classmethod
    def of(cls, institution_id: int, instead: Mapping[str, Sequence[str]] | None = None) -> "Halls":
        """As they are stored, except for the halls whose parts are given `instead`."""
        parts = defaultdict(list)
        links = Room.parts.through.objects.filter(from_room__institution=institution_id)
        for hall, part in links.values_list("from_room__code", "to_room__code"):
            parts[hall].append(part)
        wanted = {**parts, **(instead or {})}
        return cls({hall: own for hall, own in wanted.items() if own})

    def sharing(self, room: str) -> list[str]:
        """All that are busy while it is, itself included."""
        return sorted(self._sharing.get(room, [room]))

    def sharing_any(self, rooms: Iterable[str]) -> tuple[str, ...]:
        found: set[str] = set()
        for room in rooms:
            found.update(self.sharing(room))
        return tuple(sorted(found))
