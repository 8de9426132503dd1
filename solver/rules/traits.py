"""How a rule is declared."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, Flag, auto
from functools import wraps
from typing import Literal

from solver.problem import Rule
from solver.rules.pairs import Pairing, pair_breaches
from solver.rules.view import Breaches, View
from solver.weeks import RULES_OF_THE_WHOLE_TERM

KINDS = ("teacher", "curriculum", "course", "sessions")

Statement = Callable[[View], Breaches]
PairStatement = Callable[[View], Pairing]
Value = Literal["n", "window", "rooms", "tags", "n_and_tags"] | None


class Family(Enum):
    """What a rule is a function of, which decides how the search keeps its score."""

    BUSY_PERIODS = auto()  # which periods of each day an owner has busy
    DAYS_USED = auto()  # which days an owner uses
    OWN_ROOM = auto()  # one session and its room, wherever the others are
    RELATION = auto()  # how several sessions stand to each other


class Reads(Flag):
    """The parts of a placement that can change a rule's verdict."""

    DAY = auto()
    PERIODS = auto()
    ROOM = auto()
    TIME = DAY | PERIODS


class Group(Enum):
    """Where a user looks for a rule."""

    DAY = auto()
    WEEK = auto()
    TOGETHER = auto()
    APART = auto()
    ROOMS = auto()
    MOVING = auto()


@dataclass(frozen=True)
class RuleType:
    breaches: Statement
    family: Family
    reads: Reads
    group: Group
    value: Value  # what it reads of a Rule; its tags are `named_tags`
    needs_all: bool  # placing one more session can mend it, so a half-built timetable cannot be judged by it
    takes_during: bool  # it can be confined to some days and hours
    by_week: bool  # each week is judged on its own, and a soft rule costs the mean
    stepwise: bool  # it ties each listed session to the next, and to no other
    pairing: PairStatement | None = None  # of a rule that counts pairs

    @property
    def reads_rooms(self) -> bool:
        return Reads.ROOM in self.reads


RULES: dict[str, RuleType] = {}


def rule(
    family: Family,
    reads: Reads,
    group: Group,
    value: Value = None,
    *,
    needs_all: bool = False,
    during: bool = False,
    stepwise: bool = False,
) -> Callable[[Statement], Statement]:
    """Declare a rule under its function's name. Every list of rules elsewhere is derived from these traits."""

    def register(statement: Statement) -> Statement:
        takes_during = during or family in (Family.BUSY_PERIODS, Family.DAYS_USED)
        by_week = statement.__name__ not in RULES_OF_THE_WHOLE_TERM
        RULES[statement.__name__] = RuleType(
            statement, family, reads, group, value, needs_all, takes_during, by_week, stepwise
        )
        return statement

    return register


def pair_rule(reads: Reads, group: Group, value: Value = None) -> Callable[[PairStatement], PairStatement]:
    """Declare a rule that has a unit for each pair of sessions that breaks it."""

    def register(pairing: PairStatement) -> PairStatement:
        @wraps(pairing)
        def statement(view: View) -> Breaches:
            return pair_breaches(view, pairing(view))

        rule(Family.RELATION, reads, group, value)(statement)
        RULES[pairing.__name__] = replace(RULES[pairing.__name__], pairing=pairing)
        return pairing

    return register


def rules_of(family: Family) -> frozenset[str]:
    return frozenset(name for name, declared in RULES.items() if declared.family is family)


def reads_of(rule: Rule) -> Reads:
    """Whether a session lies in `during` depends on its time, even if the rule itself looks only at days."""
    if rule.during:
        return RULES[rule.name].reads | Reads.TIME
    return RULES[rule.name].reads
