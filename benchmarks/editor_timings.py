"""What `benchmarks.editor` times."""

import json
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from random import Random
from typing import Any, NamedTuple

from django.contrib.auth import get_user_model
from django.test import Client
from django.urls import reverse

from benchmarks.editor_cases import Additions
from solver import HARD, Rule, SessionKey
from solver.rules import RULES, parts_for
from timetabling.actions.check import check_term
from timetabling.activity.recording import recording
from timetabling.editor.actions.edit import OpenTimetable, open_sheet
from timetabling.editor.admin.focus import home_of
from timetabling.editor.admin.movers import Mover
from timetabling.editor.admin.offers import Offers
from timetabling.explain import describe_unplaced
from timetabling.models import Term
from timetabling.solver_input.occupancy import with_taken
from timetabling.store.term_data import load_term
from timetabling.store.timetables import find_term, find_timetable, save_timetable

Timings = dict[str, list[tuple[float, float]]]  # seconds on the clock and of the processor


class Bench(NamedTuple):
    sheet: OpenTimetable
    keys: list[SessionKey]
    user: Any
    has_own_sessions: bool  # the case says which to time


@contextmanager
def timed(timings: Timings, name: str) -> Iterator[None]:
    clock, processor = time.perf_counter(), time.process_time()
    yield
    timings[name].append((time.perf_counter() - clock, time.process_time() - processor))


def prepare(code: str, case: Callable[[Term], Additions], repeats: int) -> Bench:
    term = find_term(code)
    placements, pinned = open_sheet(find_timetable(term)).layout
    with recording(term, None):
        added = case(term)
    draft, _recount = save_timetable(with_taken(load_term(term)), placements | added.placements, pinned=pinned)
    if not (movable := added.timed or sorted(placements.keys() - pinned.keys())):
        raise SystemExit(f"The latest timetable of {code} has no session that may move.")
    user = get_user_model().objects.create_superuser("benchmark")
    return Bench(open_sheet(draft), Random(1).choices(movable, k=repeats), user, bool(added.timed))


class _Editor:
    """Asks what the page would ask."""

    def __init__(self, bench: Bench) -> None:
        self.sheet, self.revision = bench.sheet, 0
        self.timings: Timings = defaultdict(list)
        self.client = Client(SERVER_NAME="localhost")
        self.client.force_login(bench.user, "django.contrib.auth.backends.ModelBackend")

    def address(self, page: str, query: dict[str, Any]) -> str:
        return reverse(f"admin:timetabling_timetable_{page}", args=[self.sheet.timetable.pk], query=query)

    def open(self, name: str, page: str, query: dict[str, Any]) -> None:
        with timed(self.timings, name):
            status = self.client.get(self.address(page, query)).status_code
        if status != 200:
            raise SystemExit(f"{name}: status {status}")

    def ask(self, name: str, query: dict[str, Any], edit: str = "") -> dict[str, Any]:
        address = self.address("edit_session", query | {"revision": self.revision})
        with timed(self.timings, name):
            response = self.client.post(address, {"edit": edit}) if edit else self.client.get(address)
        if "error" in (answer := response.json()):
            raise SystemExit(answer["error"])
        self.revision += bool(edit)
        return answer

    def in_week_grid(self, key: SessionKey) -> None:
        query = home_of(self.sheet, [key])._asdict()
        self.open("week grid: opening", "edit", query)
        query["session"] = str(key)
        places = self.ask("week grid: picking up", query)["places"]
        if blocked := [slot for slot, offer in places.items() if offer.get("freeable")]:
            self.ask("week grid: ways to free a place", query | {"free": blocked[len(blocked) // 2]})
        self.edit("week grid", key, query, places)

    def in_master_grid(self, key: SessionKey, rows: str, day: str = "all") -> None:
        query = {"rows": rows, "day": day}
        grid = "master grid" if day == "all" else "master grid, one day"
        self.open(f"{grid}: opening", "master", query)
        query["session"] = str(key)
        offers = self.ask(f"{grid}: picking up", query)
        places = offers["places"]
        if rows == "room":
            rooms = self.ask(f"{grid}: pricing rooms", query | {"price": offers["rows"][: offers["roomsAtOnce"]]})
            places = next(iter(rooms["rooms"].values()))
        self.edit(grid, key, query, places)

    def edit(self, grid: str, key: SessionKey, query: dict[str, Any], places: dict[str, Any]) -> None:
        if move := next((offer["edit"] for offer in places.values() if "edit" in offer), None):
            self.ask(f"{grid}: moving", query, move)
            self.ask(f"{grid}: unplacing", query, json.dumps({"move": {str(key): None}}))
            self.ask(f"{grid}: placing the last", query, move)


def time_requests(bench: Bench) -> Timings:
    editor, data = _Editor(bench), bench.sheet.data
    for _ in range(3):
        with timed(editor.timings, "checks"):
            check_term(replace(data, problem=replace(data.problem)))  # with nothing worked out yet
    for page in ("edit", "master"):  # a process's first request loads the templates
        editor.client.get(editor.address(page, {}))
    for number, key in enumerate(bench.keys):
        editor.in_week_grid(key)
        rows = ("room", "teacher", "curriculum")[number % 3]
        editor.in_master_grid(key, rows)
        if data.problem.has_clock_sessions:  # such a term's master grid opens on one day
            editor.in_master_grid(key, rows, data.days[bench.sheet.layout.placements[key].day])
    return dict(sorted(editor.timings.items()))


def time_every_rule(bench: Bench) -> Timings:
    """Picking a session up, and explaining it as unplaced. It runs in memory, without a request's queries."""
    timings: Timings = defaultdict(list)
    problem, placements = bench.sheet.data.problem, bench.sheet.layout.placements
    kind, codes = ("curriculum", ("YEAR",)) if bench.has_own_sessions else ("sessions", ())
    values: dict[str, Any] = {"n": 1, "rooms": (problem.rooms[0].code,), "window": (3, 4), "named_tags": ("a", "a")}
    buildings = sorted({room.building for room in problem.rooms})
    problem = replace(
        problem,
        courses=[replace(course, tags=(*course.tags, "a")) for course in problem.courses],
        travel=[(one, other, 10) for one, other in product(buildings, buildings) if one < other],
    )
    for name, weight in product(RULES, (HARD, 1)):
        ruled = replace(problem, rules=[*problem.rules, Rule(name, kind, codes, weight, **values)])
        parts_for(ruled, ruled.sessions)  # a loaded term has done this already
        sheet = replace(bench.sheet, data=replace(bench.sheet.data, problem=ruled))
        for key in bench.keys:
            with timed(timings, name):
                offers = Offers(sheet, key, Mover(bench.user, sheet.timetable))
                offers.places(None, range(problem.days))
                offers.swaps(ruled.attendance[ruled.sessions[key].attendees[-2]], None)
                offers.panel()
            others = {other: place for other, place in placements.items() if other != key}
            with timed(timings, name):
                describe_unplaced(sheet.data, others, among=[key])
    return timings
