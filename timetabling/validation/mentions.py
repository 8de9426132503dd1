"""Takes out of `times` and `rules` what a term no longer has.

An empty list there means "every one", so a row whose list would become empty goes as a whole: these return None.
"""

from collections.abc import Callable
from typing import Any

from solver.rules import RULES
from timetabling.common.notation import join_list, split_list
from timetabling.validation.scope import TermScope

Values = dict[str, Any]


def pruned_time(values: Values, scope: TermScope) -> Values | None:
    if values["kind"] != "all" and not scope.has(values["kind"], values["code"]):
        return None
    return _pruned(values, "days", lambda day: day in scope.days)


def pruned_rule(values: Values, scope: TermScope) -> Values | None:
    kept = _pruned(values, "codes", lambda code: scope.has(values["kind"], code))
    if kept and RULES[values["rule"]].value == "rooms":
        return _pruned(kept, "value", lambda code: code in scope.rooms_and_sets)
    return kept


PRUNERS = {"times": pruned_time, "rules": pruned_rule}


def _pruned(values: Values, name: str, exists: Callable[[str], bool]) -> Values | None:
    items = split_list(values[name])
    kept = list(filter(exists, items))
    if kept == items:
        return values
    return values | {name: join_list(kept)} if kept else None
