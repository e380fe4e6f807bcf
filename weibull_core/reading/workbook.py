"""Workbooks (xlsx, xls, ods) -> table."""

import datetime
import io
import re
import zipfile
from dataclasses import replace
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from weibull_core.errors import DataError
from weibull_core.reading import cells, error_cells, limits, xlsx
from weibull_core.reading.findings import Findings, listed, quoted
from weibull_core.reading.grid import from_rows
from weibull_core.reading.header import ROWS_SEARCHED, find_header
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.table import Table, place

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROWS_OF_A_TABLE = 3


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, options: ReadOptions, findings: Findings) -> Table:
    try:
        sheets, sheet, rows = _chosen_sheet(content, options.sheet)
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The parser's panics do not derive from Exception.
        raise DataError(
            "The file cannot be opened as a workbook. It may be damaged, locked with a password "
            "or of another kind. Save the sheet again as xlsx or CSV."
        ) from None
    if options.sheet is None and len(sheets) > 1:
        others = listed(quoted(name) for name in sheets if name != sheet)
        findings.assume(f"The data are on the sheet {quoted(sheet)}, and not on {others}.")
    top = [[cell.strip() for cell in row] for row in rows[:ROWS_SEARCHED]]
    header = find_header(top, options.header_row, findings)
    return replace(from_rows(header, rows[header.start :]), sheets=tuple(sheets), sheet=sheet)


def cell_text(value: Any) -> str:
    """A typed cell as text that reads back to the same value."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return f"{cell_text(value.total_seconds() / 3600)} hours"
    if isinstance(value, datetime.datetime):
        return re.sub(r" 00:00:00$", "", value.isoformat(" "))
    return str(value)


def _chosen_sheet(content: bytes, wanted: str | None) -> tuple[list[str], str, list[list[str]]]:
    archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(_ZIP) else None
    if archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
        content = error_cells.ods_with_errors_as_text(archive) or content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    about = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    about.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    names = [sheet.name for sheet in about]

    def rows_of(name: str) -> list[list[str]]:
        faults = (
            xlsx.faulty_cells(archive, name) if archive else error_cells.xls_errors(content, name)
        )
        sheet = book.get_sheet_by_name(name)
        if sheet.end:
            limits.check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
        rows = [[*map(cell_text, row)] for row in sheet.to_python(skip_empty_area=False)]
        for (row, column), text in faults.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = text
        return rows

    if wanted is not None:
        name = names[place(wanted, names, "sheet")]
        return names, name, rows_of(name)
    best: tuple[int, str, list[list[str]]] = (-1, "", [])
    for name in names:
        rows = rows_of(name)
        valued = sum(any(map(cells.is_value, row)) for row in rows[:ROWS_SEARCHED])
        if valued > best[0]:
            best = (valued, name, rows)
        if valued >= _ROWS_OF_A_TABLE:
            break
    return names, best[1], best[2]
