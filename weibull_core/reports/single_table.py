"""One table on its way to a spreadsheet. Text stays text there, and numbers keep every digit."""

import csv
import io
import re
from datetime import datetime

import pandas as pd
import xlsxwriter

from weibull_core.reports.blocks import Table, printable
from weibull_core.reports.workbook_cells import Entry, columns_of

_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?[\d.,]+([eE][+-]?\d+)?")
# A spreadsheet would turn the labels 007 and 3-4 into a number and a date.
_REREAD = re.compile(r"\d[\d\s.,:/%eE+-]*")
_WIDEST = 60


def _rows(table: Table) -> list[tuple[Entry, ...]]:
    columns = columns_of(table)
    head = [tuple(Entry(column.name) for column in columns)] if any(table.columns) else []
    return [*head, *zip(*(column.entries for column in columns), strict=True)]


def clipboard_text(table: Table) -> str:
    """Cells between tabs. An apostrophe marks the text that a spreadsheet would not leave alone."""

    def cell(entry: Entry) -> str:
        if entry.value is not None:
            return str(entry.value)
        text = " ".join(entry.text.split())
        return f"'{text}" if _FORMULA.match(text) or _REREAD.fullmatch(text) else text

    stream = io.StringIO()
    csv.writer(stream, "excel-tab", lineterminator="\n").writerows(
        map(cell, row) for row in _rows(table)
    )
    return stream.getvalue()


def workbook(table: Table) -> bytes:
    rows, stream = _rows(table), io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # With today's time in it the file would differ at every run, and its table be redrawn.
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet = book.add_worksheet()
        patterns = sorted({entry.number_format for row in rows for entry in row})
        formats = {pattern: book.add_format({"num_format": pattern}) for pattern in patterns}
        for x, column in enumerate(zip(*rows, strict=True)):
            sheet.set_column(x, x, min(max(len(entry.text) for entry in column) + 3, _WIDEST))
            for y, entry in enumerate(column):
                if entry.value is not None:
                    sheet.write_number(y, x, entry.value, formats[entry.number_format])
                elif entry.text:
                    sheet.write_string(y, x, printable(entry.text))
        if table.caption:
            sheet.write_string(len(rows) + 1, 0, printable(table.caption))
    return stream.getvalue()


def frame_csv(frame: pd.DataFrame) -> bytes:
    """For rows of data, which may be too many for a workbook. No cell begins a formula."""

    def inert(cell: object) -> object:
        is_formula = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
        return f"'{cell}" if is_formula else cell

    columns = [
        column if pd.api.types.is_numeric_dtype(column) else column.map(inert)
        for _, column in frame.items()
    ]
    names = [str(inert(name)) for name in frame.columns]
    return pd.concat(columns, axis=1).to_csv(index=False, header=names).encode("utf-8-sig")
