"""OpenDocument spreadsheets. They store runs of equal rows and cells once, so a short file can be a vast sheet."""

import io
import re
from collections.abc import Collection, Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from timetabling.common.errors import Refused
from timetabling.files.workbook.excel import fill_merged, number_text, parsing
from timetabling.files.workbook.grid import Grid, Rows, Sheet, check_extent

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_DURATION = re.compile(r"PT([0-9]+)H([0-9]+)M([0-9.]+)S")


class _OdsTable:
    """One sheet while it is parsed. If it is over a limit, only reading it is refused."""

    def __init__(self) -> None:
        self.rows: Rows = {}
        self.merged: list[tuple[int, int, int]] = []
        self.refusal: Refused | None = None
        self.number, self.cells = 1, 0

    def add(self, row: Element) -> None:
        repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        try:
            if not self.refusal and (cells := self._cells(row)):
                self.cells += repeats * len(cells)
                check_extent(len(self.rows) + repeats, self.cells)
                self.rows.update((self.number + step, list(cells)) for step in range(repeats))
        except Refused as refusal:
            self.refusal = refusal
        self.number += repeats

    def _cells(self, row: Element) -> list[str]:
        cells: list[str] = []
        column = 0
        for cell in row:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if (text := _cell_text(cell)).strip():
                check_extent(0, columns=column + repeats)
                cells += [""] * (column - len(cells)) + [text] * repeats
                if (spanned := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    self.merged.append((self.number, self.number + spanned - 1, column))
            column += repeats
        return cells


def ods_sheets(content: bytes) -> list[Sheet]:
    sheets, table = [], _OdsTable()
    with parsing():
        for _event, element in iterparse(io.BytesIO(content)):
            if element.tag == f"{_TABLE}table-row":
                table.add(element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                sheets.append(Sheet(name, name, partial(_read, table)))
                table = _OdsTable()
    return sheets


def _read(table: _OdsTable, headers: Collection[str]) -> Grid:
    if table.refusal:
        raise table.refusal
    fill_merged(table.rows, table.merged)
    return Grid(table.rows)


def _cell_text(cell: Element) -> str:
    shown = "\n".join("".join(_pieces(paragraph)) for paragraph in cell.findall(f"{_TEXT}p"))
    match cell.get(f"{_OFFICE}value-type"):
        case "float" if shown[:1].isalpha() and shown[-1].isdecimal():  # a code, by a format such as "R-"000
            return shown
        case "float" | "percentage" | "currency" if not shown.startswith(("#", "Err:")):
            return number_text(float(cell.get(f"{_OFFICE}value", "")), re.sub("[0-9]", "0", shown).replace(",", "."))
        case "date":
            return cell.get(f"{_OFFICE}date-value", shown)
        case "time" if duration := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
            minutes = int(duration[1]) * 60 + int(duration[2]) + round(float(duration[3]) / 60)
            return f"{minutes // 60:02}:{minutes % 60:02}"
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value", shown).upper()
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _pieces(element: Element) -> Iterator[str]:
    yield {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
