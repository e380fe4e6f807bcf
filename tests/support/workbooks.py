"""The same sheet as an xlsx, xls or ods file, with the things that plain tables lack."""

import datetime
import io
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt

KINDS = ("xlsx", "xls", "ods")
SHEET = "xl/worksheets/sheet1.xml"
SPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
    for prefix in ("office", "style", "table", "text")
)


class Clock(NamedTuple):
    hours: float
    format: str = "h:mm"


def sheet(kind, rows, merges=(), hidden=()):
    """A merge is (row, column, rows, columns), and rows count from 0. "=..." has no result."""
    return {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](rows, merges, hidden)


def _cells(rows):
    for row, cells in enumerate(rows):
        yield from ((row, column, cell) for column, cell in enumerate(cells) if cell is not None)


def _is_formula(cell):
    return isinstance(cell, str) and cell.startswith("=")


def _saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _xlsx(rows, merges, hidden):
    book = openpyxl.Workbook()
    page = book.active
    for row, column, cell in _cells(rows):
        if isinstance(cell, Clock):
            page.cell(row + 1, column + 1, cell.hours / 24).number_format = cell.format
        else:
            page.cell(row + 1, column + 1, cell)
    for row, column, height, width in merges:
        page.merge_cells(None, row + 1, column + 1, row + height, column + width)
    for row in hidden:
        page.row_dimensions[row + 1].hidden = True
    return _saved(book)


def _xls(rows, merges, hidden):
    book = xlwt.Workbook()
    page = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for row, column, height, width in merges:
        page.merge(row, row + height - 1, column, column + width - 1)
    for row, column, cell in _cells(rows):
        if isinstance(cell, Clock):
            page.write(row, column, cell.hours / 24, xlwt.easyxf(num_format_str=cell.format))
        elif isinstance(cell, datetime.date):
            page.write(row, column, cell, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
        else:
            page.write(row, column, xlwt.Formula(cell[1:]) if _is_formula(cell) else cell)
    for row in hidden:
        page.row(row).hidden = True
    return _saved(book)


def _ods(rows, merges, hidden):
    spans = {
        (row, column): f'table:number-rows-spanned="{height}" '
        f'table:number-columns-spanned="{width}"'
        for row, column, height, width in merges
    }
    return ods(
        "".join(
            ods_row(
                *(ods_cell(cell, spans.get((row, at), "")) for at, cell in enumerate(cells)),
                more='table:visibility="collapse"' if row in hidden else "",
            )
            for row, cells in enumerate(rows)
        )
    )


def ods_cell(cell, more=""):
    typed, shown = "", ""
    if isinstance(cell, Clock):
        typed = f'office:value-type="time" office:time-value="PT{cell.hours * 3600:.3f}S"'
        shown = "8:00 AM" if "AM" in cell.format else ""
    elif isinstance(cell, datetime.date):
        typed = f'office:value-type="date" office:date-value="{cell.isoformat()}"'
    elif _is_formula(cell):
        typed = f'table:formula="of:{escape(cell)}"'
    elif isinstance(cell, str):
        typed, shown = 'office:value-type="string"', escape(cell)
    elif cell is not None:
        typed = f'office:value-type="float" office:value="{cell}"'
    paragraph = f"<text:p>{shown}</text:p>" if shown else ""
    return f"<table:table-cell {typed} {more}>{paragraph}</table:table-cell>"


def ods_row(*cells, more=""):
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


def ods(*sheets):
    """An ods file from the XML of each sheet's rows."""
    tables = "".join(
        f'<table:table table:name="Sheet{number}">{rows}</table:table>'
        for number, rows in enumerate(sheets, 1)
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {SPACES}>{body}</office:document-content>"
    return zipped({"content.xml": content})


def xlsx(rows, after=""):
    """An xlsx file from the XML of its rows, and of what follows them. It claims to be small."""
    inside = f'<dimension ref="A1:B2"/><sheetData>{rows}</sheetData>{after}'
    return rewritten(sheet("xlsx", [[1]]), SHEET, lambda _: f"<worksheet>{inside}</worksheet>")


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def rewritten(book, part, change):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {part: change(parts.get(part, b"").decode())})
