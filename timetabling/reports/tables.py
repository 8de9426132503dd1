"""The form that every report has, so that one page and one spreadsheet writer serve them all."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from enum import Enum
from typing import NamedTuple

MOST_BARS = 14  # of a histogram

Value = str | float | date | None  # None: there is nothing to measure


class Unit(Enum):
    TEXT = "text"
    DATE = "date"
    COUNT = "count"
    DECIMAL = "decimal"
    SHARE = "share"  # 1 is all


class Measure(NamedTuple):
    """A column."""

    key: str
    title: str
    unit: Unit = Unit.TEXT
    optional: bool = False  # a page leaves it out while it is empty or zero throughout
    drawn: bool = False  # a page draws it as a bar too


class ReportTable(NamedTuple):
    title: str
    measures: list[Measure]
    rows: list[dict[str, Value]]  # by the measures' keys


class Headline(NamedTuple):
    title: str
    unit: Unit
    value: Value


class BarChart(NamedTuple):
    title: str
    across: str  # what the bars' labels are
    upward: str  # what their heights are
    unit: Unit
    bars: list[tuple[str, float]]


class Findings(NamedTuple):
    headlines: list[Headline]
    charts: list[BarChart]
    tables: list[ReportTable]
    definitions: list[str]


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def histogram(values: Sequence[float]) -> list[tuple[str, float]]:
    """How many round to each whole number, or to each run of whole numbers if there would be too many bars."""
    if not values:
        return []
    rounded = [int(value + 0.5) for value in values]
    width = max(rounded) // MOST_BARS + 1
    counts = Counter(value // width for value in rounded)
    bars: list[tuple[str, float]] = []
    for step in range(min(counts), max(counts) + 1):
        label = str(step) if width == 1 else f"{step * width}–{(step + 1) * width - 1}"
        bars.append((label, counts[step]))
    return bars
