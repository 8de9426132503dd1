"""Excel's cells as the text that a person sees in them."""

import io
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from timetabling.common.errors import Refused
from timetabling.files.workbook.grid import Grid, Rows, Sheet, check_extent, collect_rows

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+[0-9]+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_PREFIXED = re.compile(r'((?:"[^"]*"|\\.|[- ])+)(0+)')
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F)_")


@contextmanager
def parsing() -> Iterator[None]:
    """Parsers raise errors of every kind on a damaged file, and warn of features that do not matter here."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Refused:
        raise
    except Exception as error:
        raise Refused(_("it is damaged, locked by a password or no spreadsheet; save it again as .xlsx")) from error


def number_text(number: float, number_format: str = "") -> str:
    """101.0 is `101`; 7 is `007` under the format 000 and `R-007` under "R-"000; 8.3 under 0.00 is `8.30`."""
    if (code := _PREFIXED.fullmatch(number_format)) and (prefix := re.sub(r'["\\]', "", code[1]))[:1].isalpha():
        return prefix + number_text(number, code[2])
    shape = re.fullmatch(r"(0{1,30})(?:\.(0{1,9}))?", number_format)
    if float(number).is_integer():
        return str(int(number)).zfill(len(shape[1]) if shape else 0)
    if shape and shape[2] and round(number, len(shape[2])) == number:
        return f"{number:.{len(shape[2])}f}"
    return f"{number:.15g}"


def fill_merged(rows: Rows, merged: Iterable[tuple[int, int, int]]) -> None:
    """A cell merged downwards, given as first row, last row and column from 0, holds for each of its rows."""
    covered = 0
    for first, last, column in merged:
        covered += last - first
        check_extent(0, covered)
        if value := "".join(rows.get(first, [])[column : column + 1]):
            for number in range(first + 1, last + 1):
                if row := rows.get(number):
                    row += [""] * (column + 1 - len(row))
                    row[column] = value


def xlsx_sheets(data: bytes) -> list[Sheet]:
    import openpyxl  # slow to import, and most processes never read a spreadsheet

    with parsing():
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    return [_sheet(sheet.title, partial(_read_xlsx, sheet)) for sheet in book.worksheets]


def xls_sheets(data: bytes) -> list[Sheet]:
    import xlrd

    with parsing():
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
    return [_sheet(name, partial(_read_xls, book, name)) for name in book.sheet_names()]


def _sheet(name: str, read: Callable[[], Grid]) -> Sheet:
    def guarded(headers: Collection[str]) -> Grid:
        with parsing():
            return read()

    return Sheet(name, name, guarded)


def _read_xlsx(sheet: Any) -> Grid:
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:  # the streaming reader tells neither of merged cells nor of formulas
        xml = source.read()
    check_extent(sum(b"</v>" in row or b"</is>" in row for row in xml.split(b"</row>")), xml.count(b"<c "))
    if formula := _UNCALCULATED.search(xml):
        raise Refused(
            _("the formula in cell %(cell)s was never calculated; open the file in a spreadsheet and save it")
            % {"cell": formula[1].decode()}
        )
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = collect_rows((number, list(map(_xlsx_text, row))) for number, row in enumerate(sheet.iter_rows(), 1))
    merged: list[Any] = [range_boundaries(cells.decode()) for cells in _MERGED.findall(xml)]
    fill_merged(rows, ((first, last, column - 1) for column, first, _right, last in merged))
    return Grid(rows)


def _xlsx_text(cell: Any) -> str:
    if isinstance(value := cell.value, str):
        return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value)
    return "" if value is None else _text(value, cell.number_format)


def _read_xls(book: Any, name: str) -> Grid:
    sheet = book.sheet_by_name(name)
    rows = collect_rows((index + 1, [_xls_text(book, cell) for cell in row]) for index, row in enumerate(sheet))
    fill_merged(rows, ((first + 1, end, column) for first, end, column, _right in sheet.merged_cells))
    return Grid(rows)


def _xls_text(book: Any, cell: Any) -> str:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        case xlrd.XL_CELL_BOOLEAN:
            return _text(bool(cell.value))
        case xlrd.XL_CELL_DATE if 0 <= cell.value <= 1:
            return _text(timedelta(days=cell.value))
        case xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_NUMBER:
            return number_text(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")
    return str(cell.value)


def _text(value: object, number_format: str = "") -> str:
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return number_text(value, number_format)
        case datetime() if value.date().isoformat() == "1900-01-01" and value.time() == time():
            return "24:00"
        case datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        case time():
            return _text(datetime.combine(datetime.min, value) - datetime.min)
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return str(value)
