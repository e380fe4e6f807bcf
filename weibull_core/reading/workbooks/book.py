"""Workbooks (xlsx, xls, ods) -> table."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weibull_core.errors import DataError
from weibull_core.notes import Note
from weibull_core.reading import cells, strings, vocabulary
from weibull_core.reading.findings import NAMED, Findings, listed, quoted, rows_named
from weibull_core.reading.header import ROWS_SEARCHED, find_header
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.table import Column, Table, named_columns, place
from weibull_core.reading.workbooks import merges, ods
from weibull_core.reading.workbooks.archive import Archive
from weibull_core.reading.workbooks.clocks import with_clocks_read
from weibull_core.reading.workbooks.sheet import Area, Book, Codes, Sheet, address, text_columns
from weibull_core.reading.workbooks.xls import XlsBook
from weibull_core.reading.workbooks.xlsx import XlsxBook

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROWS_OF_A_TABLE = 3
_NO_PART_OF_A_LIFE = vocabulary.IDS | vocabulary.REMARKS | vocabulary.CONDITIONS


class _Spread(NamedTuple):
    name: str
    sheet: Sheet
    codes: Codes
    texts: pa.Array
    merges: list[Area]

    def top(self) -> list[list[str]]:
        columns = text_columns(self.codes[:, :ROWS_SEARCHED], self.texts)
        return [list(row) for row in zip(*(each.to_pylist() for each in columns), strict=True)]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, options: ReadOptions, findings: Findings) -> Table:
    try:
        book = _opened(content)
        spread = _chosen_sheet(book, options.sheet)
    except DataError:
        raise
    except Exception:  # A damaged file can fail in zipfile, zlib, expat or xlrd, each in many ways.
        raise DataError(
            "The file cannot be opened as a workbook. It may be damaged, locked with a password "
            "or of another kind. Save the sheet again as xlsx or CSV."
        ) from None
    if options.sheet is None and len(book.names) > 1:
        others = listed(quoted(name) for name in book.names if name != spread.name)
        findings.assume(f"The data are on the sheet {quoted(spread.name)}, and not on {others}.")
    name, sheet, codes, texts, merged = spread
    filled = merges.fill_down(merged, codes, texts)
    header = find_header(spread.top(), options.header_row, findings)
    filled += merges.fill_across(merged, codes, texts, header.start)
    _note_merges(sorted({area for area in filled if area.bottom > header.start}), findings)
    _note_hidden(sheet, codes, header.start, findings)
    arrays = text_columns(codes[:, header.start :], texts)
    columns = named_columns(arrays, header.names, header.units)
    # Columns with neither a name nor a cell are left out, so the others have moved.
    named = {at for at, heading in enumerate(header.names) if heading}
    kept = sorted(named.union(np.flatnonzero(codes[:, header.start :].any(axis=1)).tolist()))
    placed = dict(zip(kept, columns, strict=True))
    if sheet.unsaved:
        _name_unsaved(placed, header.start, findings)
    clocks = {
        column: sheet.clocks[at]
        for at, column in placed.items()
        if at in sheet.clocks and any(map(cells.unit_after, column.sample))
    }
    columns = with_clocks_read(columns, clocks, findings)
    numbers = np.arange(header.start, codes.shape[1]) + 1
    return Table(columns, numbers, typed=True, sheets=tuple(book.names), sheet=name)


def _opened(content: bytes) -> Book:
    if content.startswith(_COMPOUND):
        return XlsBook(content)
    archive = Archive(content)
    return ods.OdsBook(archive) if ods.CONTENT in archive else XlsxBook(archive)


def _chosen_sheet(book: Book, wanted: str | None) -> _Spread:
    names = book.names if wanted is None else [book.names[place(wanted, book.names, "sheet")]]
    most, best = -1, None
    for name in names:
        sheet = book.sheet(name)
        codes, texts = sheet.spread()
        spread = _Spread(name, sheet, codes, texts, merges.filled_merges(sheet.merges, codes))
        # Formulas without a result must not send the reader on to another sheet's numbers.
        valued = sum(
            cells.NO_RESULT in row or any(map(cells.is_value, row)) for row in spread.top()
        )
        if valued > most:
            most, best = valued, spread
        if valued >= _ROWS_OF_A_TABLE:
            break
    if best is None:
        raise ValueError("there is no sheet of cells")
    return best


def _note_merges(areas: list[Area], findings: Findings) -> None:
    if areas:
        named = listed((area.name for area in areas[:NAMED]), len(areas))
        text = f"A merged cell's value holds for each cell that it covers: {named}."
        findings.assume(Note("merged_cells", text))


def _note_hidden(sheet: Sheet, codes: Codes, first_row: int, findings: Findings) -> None:
    hidden = np.zeros(codes.shape[1], bool)
    for first, after in sheet.hidden:
        hidden[max(first, first_row) : max(after, 0)] = True
    if hidden.any() and len(rows := np.flatnonzero(hidden & codes.any(axis=0)) + 1):
        text = (
            f"{rows_named(rows)} {'is' if len(rows) == 1 else 'are'} hidden in the sheet. Hidden "
            "rows are read like the others: delete them, or leave them out, if they do not count."
        )
        findings.assume(Note("hidden_rows", text))


def _name_unsaved(columns: dict[int, Column], first_row: int, findings: Findings) -> None:
    """A column with no result at all shows nothing of its role, and could be passed over."""
    names: list[str] = []
    total, needed = 0, False
    for at, column in columns.items():
        rows = np.flatnonzero(strings.mask(pc.equal(column.cells, cells.NO_RESULT)))
        names += [address(first_row + row, at) for row in rows[:NAMED].tolist()]
        total += len(rows)
        whole = 0 < len(rows) == np.count_nonzero(~column.empty)
        needed |= whole and not (column.words and column.words <= _NO_PART_OF_A_LIFE)
    if total:
        text = (
            f"The file stores no result for the formula in {listed(names, total)}. "
            f"{cells.NO_RESULT_REMEDY}"
        )
        if needed:
            raise DataError(text)
        findings.assume(Note("formula_without_result", text))
