from typing import Any


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Write to an XlsxWriter sheet, never as a formula, a number or a link."""
    if text.startswith("<r>") and text.endswith("</r>"):  # which XlsxWriter would take for its own markup
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
