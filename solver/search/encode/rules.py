"""Lays out owners, their tables and the relations between sessions. A rule that is not used leaves no trace."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from solver.problem import HARD, Owner, Problem, Rule, Scope, SessionKey
from solver.search.costs import relations, shapes
from solver.search.encode.packing import bit_mask, pack, unit_cost
from solver.search.state.index_list import HARD_UNIT, MAX_MOVERS, OWNER, OWNER_CELLS, RELATION, SHAPE, UNTABLED, WEEK

TABLE_BUDGET = 1 << 19  # entries; beyond that, reading a table costs more than working the rules out
KIN_RULES = (relations.SAME_ROOM, relations.SAME_START, relations.SAME_DAY, relations.SAME_TIME, relations.BACK_TO_BACK)


DAILY_ONLY, DAILY_AND_WEEKLY, WEEKLY_ONLY, NO_SHAPES = range(4)  # the order of a session's owners

Shapes = dict[tuple[int, int, bool], int]  # the cost of a unit, by rule, value and whether it is hard


@dataclass
class _Owner:
    sessions: tuple[int, ...]
    exclusive: bool = True  # else its sessions may overlap, and it exists only for its shapes
    closed: tuple[int, ...] = ()  # a mask for each day
    daily: Shapes = field(default_factory=dict)
    weekly: Shapes = field(default_factory=dict)

    @property
    def order(self) -> int:
        if self.daily:
            return DAILY_AND_WEEKLY if self.weekly else DAILY_ONLY
        return WEEKLY_ONLY if self.weekly else NO_SHAPES

    def add(self, rule: Rule) -> None:
        own = self.daily if rule.name in shapes.DAY_SHAPES else self.weekly
        shape = shapes.SHAPES[rule.name]
        value = bit_mask(rule.window) if rule.name == "free_period_between" else rule.n
        if rule.weight is HARD:  # people who share all their sessions break it together, which is one fault
            own[shapes.SLOPES.get(shape, shape), value, True] = HARD_UNIT
        else:
            own[shape, value, False] = own.get((shape, value, False), 0) + unit_cost(rule.weight)


class RuleEncoder:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.number = {key: number for number, key in enumerate(problem.sessions)}
        rooms = [_Owner(()) for _ in range(len(problem.rooms) + 1)]
        self.owners = rooms + sorted(_without_redundant(self._people()), key=lambda owner: owner.order)
        self.owner_count = len(self.owners)
        self.masks_at = -(-len(self.number) // OWNER_CELLS) * OWNER_CELLS
        self.layer_size = self.owner_count * OWNER_CELLS
        self.cell_count = self.masks_at + 3 * self.layer_size
        self.tables_to_fill: list[tuple[int, int]] = []  # a cell that uses the table, and its size

    def encode(self, sessions: np.ndarray) -> dict[str, Any]:
        owners_of = _owners_of(self.owners)
        counts = np.zeros((len(self.number), 4), np.int32)
        for owner in self.owners:
            if owner.exclusive:
                counts[list(owner.sessions), owner.order] += 1
        owners = pack(sessions, "owners", [owners_of[session] for session in range(len(sessions))])
        for order, name in enumerate(("weekly_from", "daily_to", "weekly_to")):
            sessions[name] = sessions["owners_from"] + counts[:, : order + 1].sum(axis=1)
        return {
            "masks_at": self.masks_at,
            "layer_size": self.layer_size,
            "owners": owners,
            **self._encode_shapes(),
            **self._encode_relations(sessions),
        }

    def _people(self) -> list[_Owner]:
        """Teachers, groups and courses with their shapes. Those with the same sessions become one."""
        scopes_of: dict[Owner | Scope, list[Scope]] = {owner: [] for owner in self.problem.attendance}
        for scope in self.problem.scopes:
            if scope.rule.name in shapes.SHAPES:
                scopes_of.setdefault(scope.owner or scope, []).append(scope)
        merged: dict[Any, _Owner] = {}
        for who, scopes in scopes_of.items():
            keys = who.sessions if isinstance(who, Scope) else self.problem.sessions_of(who)
            sessions = tuple(self.number[key] for key in keys)
            exclusive = isinstance(who, Owner) or self._never_overlap(keys)
            counts_gaps = any(shapes.SHAPES[scope.rule.name] in (shapes.GAPS, shapes.WEEK_GAPS) for scope in scopes)
            closed = self._closed_masks(scopes[0].owner) if counts_gaps else ()
            owner = merged.setdefault((tuple(sorted(sessions)), exclusive, closed), _Owner(sessions, exclusive, closed))
            for scope in scopes:
                owner.add(scope.rule)
        return list(merged.values())

    def _never_overlap(self, keys: tuple[SessionKey, ...]) -> bool:
        """Whether someone attends them all. Their masks are then kept as a person's are, which is faster."""
        common = set(self.problem.sessions[keys[0]].attendees)
        for key in keys:
            common.intersection_update(self.problem.sessions[key].attendees)
        return bool(common) and len(set(keys)) == len(keys)

    def _closed_masks(self, owner: Owner | None) -> tuple[int, ...]:
        closed, periods = self.problem.closed(owner), range(self.problem.periods)
        return tuple(
            bit_mask(period for period in periods if (day, period) in closed) for day in range(self.problem.days)
        )

    def _encode_shapes(self) -> dict[str, Any]:
        closed = np.zeros(self.layer_size, np.int64)
        table_of = np.zeros(self.layer_size, np.int32)  # 0 is no cost at all
        users = defaultdict(list)  # the cells that could share a table
        for number, owner in enumerate(self.owners):
            first = number * OWNER_CELLS
            closed[first : first + len(owner.closed)] = owner.closed
            if owner.weekly:
                table_of[first + WEEK] = UNTABLED
                if not any(rule in shapes.BEYOND_DAYS_USED for rule, _, _ in owner.weekly):
                    users[1 << self.problem.days, frozenset(owner.weekly.items()), 0].append(first + WEEK)
            if owner.daily:
                daily = frozenset(owner.daily.items())
                for cell in range(first, first + self.problem.days):
                    table_of[cell] = UNTABLED
                    users[1 << self.problem.periods, daily, closed[cell]].append(cell)

        filled = 1
        for (size, _, _), cells in sorted(users.items(), key=lambda item: -len(item[1])):
            if filled + size <= TABLE_BUDGET or cells[0] % OWNER_CELLS == WEEK:
                table_of[cells] = filled
                self.tables_to_fill.append((cells[0], size))
                filled += size
        records = np.zeros(self.owner_count, OWNER)
        return {
            "day_shapes": np.array(pack(records, "day_shapes", [_rows(each.daily) for each in self.owners]), SHAPE),
            "week_shapes": np.array(pack(records, "week_shapes", [_rows(each.weekly) for each in self.owners]), SHAPE),
            "owner_members": pack(records, "members", [owner.sessions for owner in self.owners]),
            "owner_rules": records,
            "has_untabled_weeks": (table_of[WEEK::OWNER_CELLS] == UNTABLED).any(),
            "closed": closed,
            "table_of": table_of,
            "tables": np.zeros(filled, np.int64),
        }

    def _relations(self) -> list[tuple[int, int, int, int, tuple[int, ...]]]:
        """Each as its rule, weight, n, owner and members."""
        found = [
            (relations.SHARED_SHAPE, 0, 0, number, owner.sessions)
            for number, owner in enumerate(self.owners)
            if not owner.exclusive
        ]
        for scope in self.problem.scopes:
            rule = relations.RELATIONS.get(scope.rule.name)
            if rule is None or (rule == relations.NO_OVERLAP and scope.owner):  # an owner's sessions never overlap
                continue
            needs_rooms = rule in (relations.SAME_ROOM, relations.BUILDING)
            members = tuple(
                self.number[key] for key in scope.sessions if self.problem.sessions[key].needs_room or not needs_rooms
            )
            for part in pairwise(members) if rule in (relations.IN_ORDER, relations.BACK_TO_BACK) else [members]:
                if len(part) > 1:
                    found.append((rule, unit_cost(scope.rule.weight), scope.rule.n, 0, part))
        return found

    def _encode_relations(self, sessions: np.ndarray) -> dict[str, Any]:
        found = self._relations()
        records = np.zeros(len(found), RELATION)
        links: list[list[int]] = [[] for _ in self.number]
        kin: list[dict[int, None]] = [{} for _ in self.number]
        for number, (rule, weight, n, owner, members) in enumerate(found):
            records[["rule", "n", "tally", "owner", "weight"]][number] = (rule, n, self.cell_count, owner, weight)
            self.cell_count += self._tally_size(rule)
            # These two recount all that a session takes part in, however often it is listed.
            once = rule in (relations.IN_ORDER, relations.BACK_TO_BACK, relations.DOUBLE_PERIODS)
            for session in set(members) if once else members:
                links[session].append(number)
                if rule in KIN_RULES and len(members) <= MAX_MOVERS:
                    kin[session] |= dict.fromkeys(other for other in members if other != session)
        return {
            "relations": records,
            "members": pack(records, "members", [relation[-1] for relation in found]),
            "links": pack(sessions, "links", links),
            "kin": pack(sessions, "kin", [list(others)[: MAX_MOVERS // 2 - 1] for others in kin]),
        }

    def _tally_size(self, rule: int) -> int:
        if rule == relations.SAME_ROOM:
            return 1 + len(self.problem.rooms)
        if rule == relations.SAME_START:
            return 1 + self.problem.periods
        if rule == relations.DAYS_APART:
            return self.problem.days
        has_tally = rule in (relations.SAME_DAY, relations.SAME_TIME, relations.SHARED_SHAPE)
        return 1 + self.problem.days * self.problem.periods if has_tally else 0


def _rows(own: Shapes) -> list[tuple[int, int, int]]:
    return [(weight, value, rule) for (rule, value, _), weight in own.items()]


def _owners_of(owners: list[_Owner]) -> defaultdict[int, list[int]]:
    owners_of = defaultdict(list)
    for number, owner in enumerate(owners):
        for session in owner.sessions if owner.exclusive else ():
            owners_of[session].append(number)
    return owners_of


def _without_redundant(owners: list[_Owner]) -> list[_Owner]:
    """An owner with no shapes adds nothing if its sessions are kept apart by another."""
    sets = [frozenset(owner.sessions) for owner in owners]
    owners_of = _owners_of(owners)

    def is_redundant(number: int) -> bool:
        others = (other for other in owners_of[owners[number].sessions[0]] if other != number)
        return len(sets[number]) == 1 or any(sets[number] <= sets[other] for other in others)

    return [owner for number, owner in enumerate(owners) if owner.order != NO_SHAPES or not is_redundant(number)]
