"""Parts of the week, such as a rule's `during`: as blocks of days and hours, as slots, and in their stored spelling."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import time
from itertools import groupby, product
from typing import NamedTuple

from solver.problem import Slot
from timetabling.common.notation import WEEKDAYS, Span, join_list, parse_window, periods_overlapping, split_list


class Block(NamedTuple):
    """The same hours on some days. No days are every day, and no hours the whole day."""

    days: tuple[str, ...] = ()
    start: time | None = None
    end: time | None = None

    def __str__(self) -> str:
        if self.start is None:
            return " ".join(self.days)
        return " ".join([*self.days, f"{self.start:%H:%M}-{self.end:%H:%M}"])


def join_blocks(blocks: Iterable[Block]) -> str:
    return join_list(map(str, blocks))


def parse_blocks(text: str) -> list[Block]:
    """`Mon Tue 08:00-10:00;Fri`"""
    blocks = []
    for item in split_list(text):
        *days, last = item.split()
        if last in WEEKDAYS:
            blocks.append(Block((*days, last)))
        else:
            blocks.append(Block(tuple(days), *parse_window(last)))
    return blocks


def slots_of(block: Block, days: Sequence[str], periods: Sequence[Span]) -> frozenset[Slot]:
    listed = [day for day, name in enumerate(days) if name in (block.days or days)]
    return frozenset(product(listed, periods_overlapping(periods, block.start, block.end)))


def blocks_of(slots: frozenset[Slot], days: Sequence[str], periods: Sequence[Span]) -> list[Block]:
    """Few blocks that cover just these slots, each once."""
    days_of: dict[tuple[int, int], list[str]] = {}
    for day, name in enumerate(days):
        for stretch in stretches([period for period in range(len(periods)) if (day, period) in slots]):
            days_of.setdefault(stretch, []).append(name)
    blocks = []
    for (first, last), names in days_of.items():
        listed = tuple(names) if len(names) < len(days) else ()
        if last - first + 1 == len(periods):
            blocks.append(Block(listed))
        else:
            blocks.append(Block(listed, periods[first].start, periods[last].end))
    return blocks


def stretches(periods: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first and the last of each run of consecutive numbers."""
    for _offset, run in groupby(enumerate(periods), lambda pair: pair[1] - pair[0]):
        numbers = [period for _position, period in run]
        yield numbers[0], numbers[-1]
