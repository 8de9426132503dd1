"""A report as an .xlsx file: a summary with its charts, then a sheet for each table. Numbers stay numbers."""

from collections.abc import Sequence
from datetime import date
from io import BytesIO
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter import Workbook

from timetabling.files.spreadsheet_text import write_text
from timetabling.reports.tables import BarChart, Findings, ReportTable, Unit, Value

A4 = 9
CHART_ROWS = 16  # that a chart covers
NUMBER_WIDTH, WIDEST_TEXT = 13, 50  # in characters
NUMBER_FORMATS = {Unit.TEXT: "@", Unit.DATE: "yyyy-mm-dd", Unit.COUNT: "0", Unit.DECIMAL: "0.0#", Unit.SHARE: "0%"}


def report_xlsx(title: str, notes: Sequence[str], findings: Findings) -> bytes:
    """`notes` say what it is about."""
    output = BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        writer = _ReportWriter(book)
        writer.write_summary(title, notes, findings)
        for table in findings.tables:
            writer.write_table(table)
    return output.getvalue()


class _ReportWriter:
    def __init__(self, book: Workbook) -> None:
        self.book = book
        self.styles = {unit: book.add_format({"num_format": text}) for unit, text in NUMBER_FORMATS.items()}
        self.header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E4E9EF", "text_wrap": True})

    def write_summary(self, title: str, notes: Sequence[str], findings: Findings) -> None:
        sheet = self._add_sheet(_("Summary"))
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, 1, NUMBER_WIDTH)
        write_text(sheet, 0, 0, title, self.book.add_format({"bold": True, "font_size": 16}))
        row = 1
        for note in (*notes, *findings.definitions, ""):
            self._write(sheet, row, 0, note, Unit.TEXT)
            row += 1
        for headline in findings.headlines:
            self._write(sheet, row, 0, headline.title, Unit.TEXT)
            self._write(sheet, row, 1, headline.value, headline.unit)
            row += 1
        for chart in findings.charts:
            if chart.bars:
                self._write_chart(sheet, row + 1, chart)
                row += max(len(chart.bars) + 2, CHART_ROWS)

    def write_table(self, table: ReportTable) -> None:
        sheet = self._add_sheet(table.title)
        sheet.set_row(0, 48)
        for column, measure in enumerate(table.measures):
            values = [row[measure.key] for row in table.rows]
            longest = max((len(value) + 2 for value in values if isinstance(value, str)), default=0)
            sheet.set_column(column, column, max(NUMBER_WIDTH, min(longest, WIDEST_TEXT)))
            write_text(sheet, 0, column, measure.title, self.header)
            for row, value in enumerate(values, 1):
                self._write(sheet, row, column, value, measure.unit)
        sheet.autofilter(0, 0, len(table.rows), len(table.measures) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)

    def _add_sheet(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_paper(A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _write_chart(self, sheet: Any, top: int, chart: BarChart) -> None:
        write_text(sheet, top, 0, chart.across, self.header)
        write_text(sheet, top, 1, chart.upward, self.header)
        for row, (label, height) in enumerate(chart.bars, top + 1):
            self._write(sheet, row, 0, label, Unit.TEXT)
            self._write(sheet, row, 1, height, chart.unit)
        first, last = top + 1, top + len(chart.bars)
        drawing = self.book.add_chart({"type": "column"})
        labels, heights = ([sheet.name, first, column, last, column] for column in (0, 1))
        drawing.add_series({"categories": labels, "values": heights, "gap": 40})
        drawing.set_title({"name": chart.title})
        drawing.set_x_axis({"name": chart.across})
        drawing.set_y_axis({"name": chart.upward, "min": 0})
        drawing.set_legend({"none": True})
        sheet.insert_chart(top, 3, drawing)

    def _write(self, sheet: Any, row: int, column: int, value: Value, unit: Unit) -> None:
        if value is None or value == "":
            return
        if isinstance(value, str):
            write_text(sheet, row, column, value, self.styles[Unit.TEXT])
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self.styles[unit])
        else:
            sheet.write_number(row, column, value, self.styles[unit])
