"""Which sessions can affect each other. A term whose faculties share nothing is searched as several problems."""

from collections import defaultdict

import numpy as np

from solver.search.index_list import FORBIDDEN, IndexList

LEAST_BALANCE = 0.7  # of the mean share to the largest


def independent_parts(m: IndexList) -> list[list[int]]:
    """No two parts share a person, a rule or an allowed room. Within a part, related sessions stand close together."""
    neighbours: dict[tuple[str, int], list[tuple[str, int]]] = defaultdict(list)

    def tie(one: tuple[str, int], kind: str, numbers: np.ndarray) -> None:
        for number in numbers.tolist():
            neighbours[one].append((kind, number))
            neighbours[kind, number].append(one)

    for number, session in enumerate(m.sessions):
        tie(("session", number), "owner", m.owners[session["owners_from"] : session["owners_to"]])
        tie(("session", number), "relation", m.links[session["links_from"] : session["links_to"]])
        tie(("session", number), "room class", m.sessions["room_class"][number : number + 1])
    allowed = m.room_cost[:, : m.no_room] != FORBIDDEN
    first_user = allowed.argmax(axis=0) if len(allowed) else np.zeros(0, int)
    for number, rooms in enumerate(allowed):
        tie(("room class", number), "room class", np.unique(first_user[rooms]))

    parts, seen = [], set()
    for first in (("session", number) for number in range(m.session_count)):
        if first not in seen:
            seen.add(first)
            reached = [first]
            for node in reached:
                new = dict.fromkeys(other for other in neighbours[node] if other not in seen)
                seen.update(new)
                reached += new
            parts.append([number for kind, number in reached if kind == "session"])
    return parts


def share_out(parts: list[list[int]], workers: int) -> list[list[int]] | None:
    """The sessions of each worker; None if the parts are too uneven for that to pay."""
    shares: list[list[int]] = [[] for _ in range(workers)]
    for part in sorted(parts, key=len, reverse=True):
        min(shares, key=len).extend(part)
    sizes = [len(share) for share in shares]
    return shares if workers > 1 and min(sizes) and np.mean(sizes) >= LEAST_BALANCE * max(sizes) else None
