"""Quick proofs that a problem has no timetable. They miss some such problems, but never refuse a solvable one."""

from solver.checks.counting import overloads
from solver.checks.freedom import Freedom
from solver.checks.obstacle import Obstacle
from solver.checks.rules import impossible_rules
from solver.checks.sessions import broken_pins, homeless_sessions, pinned_out
from solver.problem import Placements, Problem

__all__ = ["Obstacle", "check"]


def check(problem: Problem, pins: Placements | None = None) -> list[Obstacle]:
    """`pins` are sessions that must stay where they are."""
    freedom = Freedom(problem)
    overloaded = list(overloads(freedom))
    obstacles = [
        *(each for each in overloaded if not each.rooms),
        *homeless_sessions(freedom),
        *(each for each in overloaded if each.rooms),
        *impossible_rules(freedom),
    ]
    if pins:
        obstacles += list(broken_pins(problem, pins)) or pinned_out(freedom, pins)
    return obstacles
