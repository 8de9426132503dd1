"""Each rule, stated once: a function from one scope's placed sessions to the places where it is broken."""

from solver.rules import day, rooms, together, week  # noqa: F401  (importing them declares their rules)
from solver.rules.pairs import Pairing, overlapping_pairs
from solver.rules.traits import KINDS, RULES, Family, Group, Reads, reads_of, rules_of
from solver.rules.view import Breach, Placed, View, placed

__all__ = [
    "KINDS",
    "RULES",
    "Breach",
    "Family",
    "Group",
    "Pairing",
    "Placed",
    "Reads",
    "View",
    "overlapping_pairs",
    "placed",
    "reads_of",
    "rules_of",
]
