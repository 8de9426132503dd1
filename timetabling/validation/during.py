"""Reads a rule's `during` as people write it. Raises ValueError."""

import re

from django.utils.translation import gettext as _

from timetabling.common.notation import periods_overlapping
from timetabling.common.windows import Block
from timetabling.validation.clock import describe_reading, read_window, split_window
from timetabling.validation.days import read_teaching_days
from timetabling.validation.scope import TermScope
from timetabling.validation.text import plain

# A comma between days joins them; after hours it ends the item.
_ITEMS = re.compile(r"[;؛\n]|(?<=[0-9])[,،]")
_HOURS = re.compile("[0-9](?![0-9]*شنبه)")  # Persian numbers its weekdays


def read_during(text: str, scope: TermScope) -> tuple[list[Block], list[str]]:
    """The blocks, and what was guessed of their hours."""
    blocks, guesses = [], []
    for item in filter(None, map(plain, _ITEMS.split(text))):
        found = _HOURS.search(item)
        at = found.start() if found else len(item)
        days, hours = read_teaching_days(item[:at], scope.days), item[at:]
        if hours:
            window = read_window(hours, scope.periods or ())
            blocks.append(Block(days, *window))
            guesses.append(describe_reading(split_window(hours), window))
        elif days:
            blocks.append(Block(days))
    for block in blocks:
        if scope.periods is not None and not periods_overlapping(scope.periods, block.start, block.end):
            raise ValueError(_("%(window)s covers no period; give times within the teaching day") % {"window": block})
    return list(dict.fromkeys(blocks)), list(filter(None, guesses))
