"""Write spreadsheets: a new one, or a sheet that was read with some cells changed."""

import csv
import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from queuecraft_grader.lms.sheets.sheet import Sheet

Value = str | float | None
Changes = Mapping[tuple[int, int], str | float]  # by row and column


def is_formula(text: str) -> bool:
    """Whether a spreadsheet would calculate this cell of a CSV file. `="text"` is only text."""
    text = text.strip()
    harmless = re.fullmatch(r'="[^"]*"|[+-]?[\d.,]*', text)
    return text.startswith(("=", "+", "-", "@")) and not harmless


def write_table(path: Path, rows: Sequence[Sequence[Value]]) -> None:
    """Write .xlsx or UTF-8 CSV, as the name says. Text stays text in both."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() != ".xlsx":
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows([_csv_text(value) for value in row] for row in rows)
        return
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    for row, values in enumerate(rows, start=1):
        for column, value in enumerate(values, start=1):
            cell = book.active.cell(row, column)
            if isinstance(value, str):
                cell.value, cell.data_type = ILLEGAL_CHARACTERS_RE.sub("", value), "s"
            else:
                cell.value = value
    book.save(path)


def write_changed(sheet: Sheet, changes: Changes, path: Path) -> None:
    """Write a copy of the sheet that differs in the given cells."""
    to_workbook = path.suffix.lower() == ".xlsx"
    if to_workbook and sheet.tab is not None:
        _change_workbook(sheet, changes, path)
    elif not to_workbook and sheet.tab is None:
        _change_text(sheet, changes, path, _has_decimal_commas(sheet))
    else:
        _write_anew(sheet, changes, path)


def write_part(
    sheet: Sheet, changes: Changes, path: Path, rows: Sequence[int], columns: Collection[int]
) -> None:
    """Write only these rows and columns of the sheet, with the changes that fall in them."""
    order = sorted(columns)
    cells = [[(sheet.rows[r][c : c + 1] or [""])[0] for c in order] for r in rows]
    records = []
    if sheet.tab is None:
        for row in rows:
            fields, ending = _fields(sheet.records[row], sheet.delimiter, order[-1] + 1)
            records.append(sheet.delimiter.join(fields[c] for c in order) + ending)
        if sheet.records[0].startswith("\ufeff"):
            records[0] = "\ufeff" + records[0].removeprefix("\ufeff")
    places = {row: place for place, row in enumerate(rows)}
    moved = {
        (places[row], order.index(column)): value
        for (row, column), value in changes.items()
        if row in places and column in columns
    }
    part = replace(sheet, rows=cells, records=records, heading_row=places[sheet.heading_row])
    if sheet.tab is None and path.suffix.lower() != ".xlsx":
        _change_text(part, moved, path, _has_decimal_commas(sheet))
    else:
        _write_anew(part, moved, path)


def _write_anew(sheet: Sheet, changes: Changes, path: Path) -> None:
    rows: list[list[Value]] = [list(row) for row in sheet.rows]
    for (row, column), value in changes.items():
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = value
    write_table(path, rows)


def _csv_text(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if is_formula(value) else value
    return "" if value is None else f"{value:.2f}"


def _change_workbook(sheet: Sheet, changes: Changes, path: Path) -> None:
    import openpyxl

    with warnings.catch_warnings(action="ignore"), sheet.path.open("rb") as file:
        book = openpyxl.load_workbook(file)
    for (row, column), value in changes.items():
        book[sheet.tab].cell(row + 1, column + 1).value = value
    book.save(path)


def _change_text(sheet: Sheet, changes: Changes, path: Path, comma: bool) -> None:
    """Splice the new cells in, since `csv.writer` would quote the others in its own way."""
    delimiter, records = sheet.delimiter, list(sheet.records)
    for (row, column), value in changes.items():
        fields, ending = _fields(records[row], delimiter, column + 1)
        text = _csv_text(value)
        if comma and not isinstance(value, str):
            text = text.replace(".", ",")
        needs_quotes = set(text) & {delimiter, '"', "\r", "\n"} or fields[column].startswith('"')
        fields[column] = '"' + text.replace('"', '""') + '"' if needs_quotes else text
        records[row] = delimiter.join(fields) + ending
    path.write_bytes("".join(records).encode(sheet.encoding))


def _fields(record: str, delimiter: str, at_least: int) -> tuple[list[str], str]:
    """A row's cells as they are written, quotes and all, and its line ending."""
    line = record.rstrip("\r\n")
    one_field = rf'(\ufeff? *"(?:[^"]|"")*"[^{delimiter}]*|[^{delimiter}]*)[{delimiter}]'
    fields = re.findall(one_field, line + delimiter)
    return fields + [""] * (at_least - len(fields)), record[len(line) :]


def _has_decimal_commas(sheet: Sheet) -> bool:
    cells = (cell.strip() for row in sheet.body for cell in sheet.rows[row])
    marks = [found[1] for cell in cells if (found := re.fullmatch(r"\d+([.,])\d+", cell))]
    return marks.count(",") > marks.count(".") if marks else sheet.delimiter == ";"
