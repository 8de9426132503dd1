"""Turns a term's rows into the solver's Problem."""

from dataclasses import replace
from datetime import time
from functools import cache

from django.utils.translation import gettext as _

import solver
from solver.problem import Problem, Slot
from solver.rules import RULES
from timetabling.common.errors import Refused
from timetabling.common.notation import Span, parse_sessions, parse_window, periods_overlapping, split_list
from timetabling.store.rows import Row, TermRows


def build_problem(rows: TermRows, days: tuple[str, ...], periods: tuple[Span, ...]) -> Problem:
    @cache  # thousands of rows share a few spans
    def slots(day_list: str, start: time | None, end: time | None) -> frozenset[Slot]:
        listed = split_list(day_list) or days
        covered = periods_overlapping(periods, start, end)
        return frozenset((day, period) for day, name in enumerate(days) if name in listed for period in covered)

    return Problem(
        days=len(days),
        periods=len(periods),
        breaks=frozenset(index for index, period in enumerate(periods) if period.break_after),
        rooms=[solver.Room(row["code"], row["capacity"], row["building"], row["sets"]) for row in rows["rooms"]],
        curricula=[solver.Curriculum(row["code"], row["students"] or 0, row["part_of"]) for row in rows["curricula"]],
        courses=[_course(row) for row in rows["courses"]],
        times=[
            solver.Time(row["kind"], row["code"], slots(row["days"], row["start"], row["end"]), row["penalty"])
            for row in rows["times"]
        ],
        rules=[_rule(row, periods) for row in rows["rules"]],
    )


def _course(row: Row) -> solver.Course:
    try:
        lengths, weeks = zip(*parse_sessions(row["sessions"]), strict=True)
    except ValueError as error:
        raise Refused(_("Course %(code)s: %(error)s.") % {"code": row["code"], "error": error}) from None
    return solver.Course(
        code=row["code"],
        lengths=lengths,
        teachers=row["teachers"],
        curricula=row["curricula"],
        students=row["students"],
        rooms=row["rooms"] + row["room_sets"],
        needs_room=row["needs_room"],
        weeks=weeks,
    )


def _rule(row: Row, periods: tuple[Span, ...]) -> solver.Rule:
    name, value = row["rule"], row["value"]
    rule = solver.Rule(name, row["kind"], tuple(split_list(row["codes"])), row["weight"])
    try:
        match RULES[name].value:
            case "n":
                return replace(rule, n=int(value))
            case "rooms":
                return replace(rule, rooms=tuple(split_list(value)))
            case "window":
                if not (window := periods_overlapping(periods, *parse_window(value))):
                    raise Refused(_("Rule %(rule)s: %(value)s covers no period.") % {"rule": name, "value": value})
                return replace(rule, window=window)
    except (KeyError, ValueError):
        raise Refused(_("Rule %(rule)s cannot be read with “%(value)s”.") % {"rule": name, "value": value}) from None
    return rule
