"""The solver's records as sentences for people."""

from timetabling.common.rule_wording import rule_sentence, rule_title
from timetabling.explain.obstacles import describe_obstacle
from timetabling.explain.unplaced import describe_unplaced
from timetabling.explain.violations import describe_violation

__all__ = ["describe_obstacle", "describe_unplaced", "describe_violation", "rule_sentence", "rule_title"]
