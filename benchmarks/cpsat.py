"""The paper's model as an integer program for OR-Tools CP-SAT: one Boolean for each session, start and room."""

import json
import os
import sys
import time
from collections import defaultdict
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

import django
from ortools.sat.python import cp_model

from solver import Placement, Problem, SessionKey, score
from solver.problem import Owner
from solver.rules import Family, rules_of
from solver.scoring import placement_violations, scope_violations

ROOM_COSTS = rules_of(Family.OWN_ROOM)


class OutsideTheModel(Exception):
    pass


@dataclass
class CpSatOutcome:
    penalty: int | None  # by our recount; None if it found no timetable
    bound: int
    first_seconds: float | None
    first_penalty: int | None
    search_seconds: float


def solve(problem: Problem, seconds: float, workers: int, seed: int) -> CpSatOutcome:
    model = cp_model.CpModel()
    chosen = _build(problem, model)
    found: list[tuple[float, int]] = []

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found.append((self.wall_time, round(self.objective_value)))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    solver.parameters.random_seed = seed
    began = time.monotonic()
    solver.solve(model, Recorder())
    elapsed = time.monotonic() - began
    if not found:
        return CpSatOutcome(None, round(solver.best_objective_bound), None, None, elapsed)
    recount = score(problem, {key: place for (key, place), variable in chosen.items() if solver.value(variable)})
    if not recount.complete or recount.penalty != round(solver.objective_value):
        raise AssertionError("CP-SAT's timetable fails the recount")
    return CpSatOutcome(recount.penalty, round(solver.best_objective_bound), *found[0], elapsed)


def _build(problem: Problem, model: Any) -> dict[tuple[SessionKey, Placement], Any]:
    for rule in problem.rules:
        on_separate_days = rule.name == "min_days_apart" and rule.n == 1 and rule.weight is None
        if rule.name not in ROOM_COSTS and not on_separate_days:
            raise OutsideTheModel(f"{rule.name} is not in the paper's model")
    if any(session.weeks for session in problem.sessions.values()):
        raise OutsideTheModel("fortnightly sessions are not in the paper's model")

    chosen, objective = {}, []
    at_most_one: dict[tuple[object, int, int], list[Any]] = defaultdict(list)
    for key, session in problem.sessions.items():
        options = []
        for place, cost in _legal_places(problem, key):
            chosen[key, place] = variable = model.new_bool_var("")
            options.append(variable)
            objective.append(cost * variable)
            holds = [*session.attendees, *([Owner("room", place.room)] if place.room else [])]
            for owner, period in product(holds, range(place.start, place.start + session.length)):
                at_most_one[owner, place.day, period].append(variable)
            for scope in problem.scopes_for[key]:
                if scope.rule.name == "min_days_apart":
                    at_most_one[scope, place.day, 0].append(variable)
        model.add_exactly_one(options)
    for variables in at_most_one.values():
        model.add_at_most_one(variables)
    model.minimize(sum(objective))
    return chosen


def _legal_places(problem: Problem, key: SessionKey) -> list[tuple[Placement, int]]:
    places = []
    rooms = filter(problem.sessions[key].may_take, [*sorted(problem.room), None])
    scopes = [scope for scope in problem.scopes_for[key] if scope.rule.name in ROOM_COSTS]
    for day, start, room in product(range(problem.days), range(problem.periods), rooms):
        place = Placement(day, start, room)
        violations = list(placement_violations(problem, key, place))
        violations += (violation for scope in scopes for violation in scope_violations(problem, scope, {key: place}))
        if not any(violation.hard for violation in violations):
            places.append((place, sum(violation.penalty for violation in violations)))
    return places


def main(code: str, seconds: str, workers: str, seed: str) -> None:
    """Solves an imported term and prints the outcome as JSON, for benchmarks.solve."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    django.setup()
    from timetabling.store.term_data import load_term
    from timetabling.store.timetables import find_term

    try:
        print(json.dumps(asdict(solve(load_term(find_term(code)).problem, float(seconds), int(workers), int(seed)))))
    except OutsideTheModel as cause:
        print(json.dumps({"unsupported": str(cause)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
