"""Makes a larger or a heavier term from an exported workbook folder."""

import csv
from pathlib import Path

from timetabling.common.notation import join_list, split_list

# The columns that hold codes. Each copy gets codes of its own.
CODES = {
    "rooms": ("code", "sets"),
    "teachers": ("code",),
    "curricula": ("code", "part_of"),
    "courses": ("code", "teachers", "curricula", "rooms"),
    "times": ("code",),
    "rules": ("codes",),
}
WEIGHTS = {"times": "penalty", "rules": "weight"}
ROOM_LISTS = ("prefer_rooms", "avoid_rooms")


def enlarge(folder: Path, copies: int, weight_factor: int) -> None:
    for sheet, columns in CODES.items():
        path = folder / f"{sheet}.csv"
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file)
            rows = list(reader)
        for row in rows:
            if sheet in WEIGHTS and row[WEIGHTS[sheet]].isdecimal():
                row[WEIGHTS[sheet]] = str(int(row[WEIGHTS[sheet]]) * weight_factor)
        # A row that names nobody applies to every copy as it is.
        rows += [_copy(row, columns, number) for number in range(2, copies + 1) for row in rows if row[columns[0]]]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, reader.fieldnames or ())
            writer.writeheader()
            writer.writerows(rows)


def _copy(row: dict[str, str], columns: tuple[str, ...], number: int) -> dict[str, str]:
    if row.get("rule") in ROOM_LISTS:
        columns = (*columns, "value")
    renamed = (column for column in columns if row[column] != "none")
    return row | {column: join_list(f"{number}-{code}" for code in split_list(row[column])) for column in renamed}
