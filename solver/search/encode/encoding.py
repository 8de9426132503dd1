"""Turns a Problem into the index list's arrays, and places into placements and back."""

import time
from collections.abc import Collection, Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.recfunctions import require_fields

from solver.keeping import Keeping
from solver.problem import Placement, Placements, Problem, SessionKey
from solver.rules import RULES, Family, rules_of
from solver.search.costs.pairs import BACK_TO_BACK, IN_ORDER, IN_TERM_ORDER
from solver.search.costs.relations import IN_MINUTES, RELATIONS
from solver.search.costs.shapes import SHAPES, fill_table
from solver.search.costs.whole_pairs import BY_ASPECT
from solver.search.encode.forms import Forms
from solver.search.encode.room_times import RoomTimeEncoder
from solver.search.encode.rooms import COMPILED_ROOM_COSTS, RoomEncoder
from solver.search.encode.rules import RuleEncoder, most_days
from solver.search.encode.students import StudentEncoder
from solver.search.encode.times import TimeEncoder
from solver.search.encode.weeks import WeekEncoder
from solver.search.moves.kinds import MOVE_COUNT
from solver.search.state import index_list as layout
from solver.search.state.index_list import UNPLACED, IndexList, day_of, form_of, room_of, start_of
from solver.search.state.occupancy import replace_room_holders
from solver.search.state.trial import count_empty_timetable

_FIELD_NAMES = (layout.SESSION.names or ()) + (layout.DETAILS.names or ())
_SESSION_WITH_DETAILS = np.dtype([(name, np.int64) for name in _FIELD_NAMES])


class Encoding:
    """The arrays that every worker's index list shares."""

    def __init__(
        self,
        problem: Problem,
        start: Placements,
        pinned: Collection[SessionKey],
        keeping: Keeping | None = None,
        meetings_a_point: int = 0,
    ) -> None:
        """With `meetings_a_point`, each meeting that falls into a blackout costs 1, and a penalty of 1 that many."""
        require_compiled_forms()
        began = time.monotonic()
        self.problem = problem
        self.keys = list(problem.sessions)
        self.room_number = {room.code: number for number, room in enumerate(problem.rooms)}
        keeping = keeping or Keeping()
        time_pins = {key: start[key] for key in (*pinned, *keeping.times) if key in start}
        room_pins = {key: start[key] for key in (*pinned, *keeping.rooms) if key in start}
        self.weeks = WeekEncoder(problem, meetings_a_point or 1)
        self.forms = Forms(problem, self.weeks)
        self.start = self.places(start)
        count_missed = meetings_a_point > 0
        self.scale = self.weeks.scale  # of the search's penalties to the user's

        sessions = np.zeros(len(self.keys), _SESSION_WITH_DETAILS)
        sessions["pinned"] = [key in time_pins and key in room_pins for key in self.keys]
        sessions["course"] = np.cumsum([key.number == 1 for key in self.keys]) - 1
        self.students = StudentEncoder(problem, keeping.seats)
        self.rules = RuleEncoder(problem, self.weeks, self.forms, start, self.students)
        self.fields: dict[str, Any] = {
            "days": problem.days,
            "periods": problem.periods,
            "joined": sum(1 << period for period in range(problem.periods - 1) if period not in problem.breaks),
            "session_count": len(self.keys),
            "no_room": len(problem.rooms),
            "wants_room": [keeping.wanting_rooms.get(key, 0) for key in self.keys],
            "exponential": -np.log((np.arange(layout.QUANTILES) + 0.5) / layout.QUANTILES),
            **self.forms.encode(sessions),
            **TimeEncoder(problem, self.forms, self.scale, count_missed).encode(sessions, start, time_pins),
            **RoomEncoder(problem, self.scale).encode(sessions, room_pins, keeping.wanting_rooms),
            **RoomTimeEncoder(problem, self.forms, self.weeks, count_missed).encode(),
            **self.rules.encode(sessions),
        }
        self.fields["sessions"] = require_fields(sessions, layout.SESSION)
        self.fields["details"] = require_fields(sessions, layout.DETAILS)
        extras = "crowding", "room_time_cost", "room_start_cost", "clock_room_cost", "bar_count"
        self.fields["has_place_extras"] = any(np.any(self.fields[name]) for name in extras)
        shared = IndexList(**self.fields)
        self.fields = {name: getattr(shared, name) for name in self.fields}
        _find_twins(shared)
        rooms = shared.room_classes[sessions["room_class"]]
        self.time_counts = sessions["times_to"] - sessions["times_from"]
        self.room_counts = rooms["rooms_to"] - rooms["rooms_from"]
        self.fixed = (sessions["pinned"] == 1) | (self.time_counts == 0) | (self.room_counts == 0)
        self.seconds = time.monotonic() - began  # up to here, since the first call of a kernel may compile it
        for cell, size in self.rules.tables_to_fill:
            fill_table(shared, cell, size)

    def new_index_list(self, seed: np.random.SeedSequence) -> IndexList:
        """With no session placed."""
        count, owners = len(self.keys), self.rules.owner_count
        slots = self.problem.days * self.problem.periods
        first_relation = self.rules.masks_at + self.rules.mask_cells
        requirements = first_relation + len(self.fields["relations"])
        most_forms = max((len(choice.numbers) for choice in self.forms.choices), default=0)
        m = IndexList(
            **self.fields,
            **self.students.own_arrays(),
            home=np.zeros(count),
            holder=np.full((owners, slots), layout.NOBODY, np.int32),
            fenced=np.zeros(self.rules.diary_owners, np.int8),
            settled=np.zeros(count),
            unplaced=count,
            requirement_count=requirements,
            first_relation=first_relation,
            settled_cost=np.zeros(requirements),
            sets=np.zeros((2, requirements)),
            set_size=np.zeros(2),
            set_index=np.zeros((2, requirements)),
            hard_weight=np.ones(requirements),
            soft_weight=np.ones(requirements),
            cells=np.zeros(self.rules.cell_count + self.rules.mask_cells, np.int64),
            costs_at=self.rules.cell_count,
            charges=np.zeros(self._trail_size // 2, layout.CHARGE),
            trail=np.zeros(self._trail_size, np.int64),
            movers=np.zeros(count + layout.MAX_MOVERS),
            targets=np.zeros(count + layout.MAX_MOVERS),
            found=np.zeros(1 + count * self.problem.days * self.rules.most_spaces, np.int64),
            profile=np.zeros(most_forms),
            bounds=np.zeros(most_forms),
            promising=np.zeros(most_forms, np.int64),
            day_places=np.zeros(count, np.int64),
            best=np.zeros(count),
            best_unplaced=count + 1,
            random_state=seed.generate_state(1, np.uint64)[0],
            mix=np.zeros(MOVE_COUNT, layout.MOVE),
            focus=np.zeros(count),
            fixed=self.fixed,
            movable=np.zeros(count),
            samples=np.zeros(layout.SAMPLES),
        )
        count_empty_timetable(m)
        if not m.diary_owners:  # every session meets in every week, so a room that is closed in any is closed
            m.holder[: m.no_room + 1][m.closed_weeks != 0] = layout.FENCE
        replace_room_holders(m, np.arange(m.no_room), layout.FENCE, layout.WALL)
        return m

    def places(self, placements: Placements) -> np.ndarray:
        """UNPLACED also for one outside the week, or in a form that is not its own. An unknown room is any room."""
        places = np.full(len(self.keys), UNPLACED, np.int64)
        rooms = {code: number for number, code in enumerate([*self.room_number, None])}
        for session, key in enumerate(self.keys):
            if placement := placements.get(key):
                room = rooms.get(placement.room, len(rooms))
                places[session] = self.forms.place(session, placement, room) or UNPLACED
        return places

    def placements(self, places: Iterable[int]) -> dict[SessionKey, Placement]:
        rooms, placements = [*self.room_number, None], {}
        for key, place in zip(self.keys, map(int, places), strict=True):
            if place != UNPLACED:
                form = self.forms.all[form_of(place)]
                placements[key] = Placement(day_of(place), start_of(place), rooms[room_of(place)], *form)
        return placements

    @cached_property
    def _trail_size(self) -> int:
        """Enough for a trial that lifts every session and places it again. Only the pages in use take memory."""
        sessions, days = self.fields["sessions"], most_days(self.problem)
        longest = np.where(sessions["by_clock"], self.problem.periods, sessions["length"].astype(int))
        owners = sessions["owners_to"] - sessions["owners_from"] + self.rules.most_spaces
        links = sessions["links_to"] - sessions["links_from"]
        writes = 3 + days * (8 * owners + links * 2 * (longest + 6))
        return 2 * (2 * int(writes.sum()) + 3 * layout.MAX_MOVERS * int(writes.max(initial=0)))


def require_compiled_forms() -> None:
    """A rule that the search did not know would be left out in silence."""
    missing = RULES.keys() - SHAPES.keys() - RELATIONS.keys() - BY_ASPECT.keys() - COMPILED_ROOM_COSTS
    missing -= rules_of(Family.TERM)
    missing |= {name for name, declared in RULES.items() if declared.in_minutes} - IN_MINUTES.keys()
    if missing:
        raise NotImplementedError(f"no compiled form of {', '.join(sorted(missing))}")


def _find_twins(m: IndexList) -> None:
    """Sessions that nothing tells apart gain nothing by a swap."""
    ordered = set(np.flatnonzero(np.isin(m.relations["rule"], (IN_TERM_ORDER, IN_ORDER, BACK_TO_BACK))).tolist())
    all_links, all_owners = m.links.tolist(), m.owners.tolist()
    ranges = m.sessions[["links_from", "links_to", "owners_from", "owners_to"]].tolist()
    fields = m.sessions[["room_class", "forms_from", "times_from", "times_to", "costs_from"]].tolist()
    courses = m.details["course"].tolist()
    first_of: dict[Hashable, int] = {}
    twins = []
    for number, (links_from, links_to, owners_from, owners_to) in enumerate(ranges):
        links, owners = tuple(all_links[links_from:links_to]), tuple(all_owners[owners_from:owners_to])
        if m.bar_count or not ordered.isdisjoint(links):
            twins.append(number)
        else:
            twins.append(first_of.setdefault((courses[number], fields[number], links, owners), number))
    m.sessions["twin"] = twins
