"""Runs the two phases on every worker, and watches over them."""

import math
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from solver.problem import Placements, Problem, SessionKey
from solver.scoring import changed_sessions, score
from solver.search.budget import Budget
from solver.search.encoding import Encoding
from solver.search.worker import K, Worker
from solver.solving import Progress, Result


def search(problem, o):
    start = o["start"] or {}
    seed = o["seed"] if o["seed"] is not None else int(np.random.default_rng().integers(2**31))
    encoding = Encoding(problem, start, o["pinned"])
    fewest = o["change_penalty"] is None and bool(set(start) - set(o["pinned"]))
    w = Worker(encoding, np.random.SeedSequence(seed), 10000 if fewest else o["change_penalty"] or 0, fewest)
    from solver.search.anneal import anneal, refocus
    from solver.search.feasibility import place_waiting
    anneal(w.m, 0, 0, False); refocus(w.m, False); place_waiting(w.m, 0, 0)
    budget = Budget(o["time_limit"], o["iterations"])
    w.place_all(budget)
    if w.find_movable() and not w.m.unplaced:
        w.meet_hard_rules(budget)
    first, penalty, stopped = budget.elapsed, w.best_penalty if w.feasible else None, False
    if w.feasible and w.m.movable_count:
        w.m.hard_price = 100
        for until in np.linspace(0.02, 1, 50):
            w.cool(budget, until, lambda x: 15 * (0.15 / 15) ** x)
            if o["on_progress"]:
                o["on_progress"](Progress("improving", float(until), budget.elapsed, w.m.moves, 0, 0, w.best_penalty))
            if stopped := bool(o["should_stop"] and o["should_stop"]()):
                break
    placements = encoding.placements(w.best)
    second = budget.elapsed - first
    changed = len(changed_sessions(problem, start, placements)) if o["start"] is not None else None
    return Result(placements, score(problem, placements), seed, w.m.moves, first, penalty, second, stopped, changed)
