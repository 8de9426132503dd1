"""Points out what a spreadsheet hides. It is read all the same: a filter that was left on must not delete records."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from timetabling.files.workbook.grid import Grid

_LISTED_RUNS = 20


def hidden_parts(grid: Grid, read_rows: Iterable[int], positions: Mapping[str, int]) -> Iterator[str]:
    """`positions` has the columns that were read, by name."""
    if grid.hidden:
        yield _("this sheet is hidden, but was read; delete it to leave it out")
    if rows := [number for number in read_rows if number in grid.hidden_rows]:
        text = ngettext(
            "row %(rows)s is hidden, but was read; delete it to leave it out",
            "rows %(rows)s are hidden, but were read; delete them to leave them out",
            len(rows),
        )
        yield text % {"rows": _runs(rows)}
    for name, position in positions.items():
        if position in grid.hidden_columns:
            yield _("the column %(name)s is hidden, but was read") % {"name": name}


def _runs(numbers: list[int]) -> str:
    """As in `3, 5-7`."""
    runs = []
    for _offset, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _position, number in pairs)
        runs.append(f"{first}-{rest[-1]}" if rest else str(first))
    return ", ".join(runs[:_LISTED_RUNS]) + (", …" if runs[_LISTED_RUNS:] else "")
