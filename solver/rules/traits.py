"""How a rule is declared."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, Flag, auto
from typing import Literal

from solver.problem import Rule
from solver.rules.view import Breaches, View
from solver.weeks import RULES_OF_THE_WHOLE_TERM

KINDS = ("teacher", "curriculum", "course", "sessions")

Statement = Callable[[View], Breaches]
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


def rules_of(family: Family) -> frozenset[str]:
    return frozenset(name for name, declared in RULES.items() if declared.family is family)


def reads_of(rule: Rule) -> Reads:
    """Whether a session lies in `during` depends on its time, even if the rule itself looks only at days."""
    if rule.during:
        return RULES[rule.name].reads | Reads.TIME
    return RULES[rule.name].reads
