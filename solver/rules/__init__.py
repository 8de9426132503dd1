"""Each rule, stated once: a function from one scope's placed sessions to the places where it is broken."""

from solver.rules import day, rooms, together, week  # noqa: F401  (importing them declares their rules)
from solver.rules.traits import KINDS, RULES, Family, Group, Reads, reads_of, rules_of
from solver.rules.view import Placed, View, overlapping_pairs, placed

__all__ = [
    "KINDS",
    "RULES",
    "Family",
    "Group",
    "Placed",
    "Reads",
    "View",
    "overlapping_pairs",
    "placed",
    "reads_of",
    "rules_of",
]
