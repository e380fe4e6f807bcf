"""The report as an Excel workbook: a sheet for each section, and one for the rows of data."""

import io
import math
from typing import Any

import pandas as pd
import xlsxwriter

from weibull_core.reports import blocks
from weibull_core.reports.blocks import Block, Chart, Section, Table
from weibull_core.reports.drawing.chart import chart_picture, left_out
from weibull_core.reports.drawing.spelling import Undrawable
from weibull_core.reports.layout import answer_first, passages
from weibull_core.reports.report import PRODUCT, Report
from weibull_core.reports.workbook_cells import Column, Entry, columns_of
from weibull_core.reports.workbook_sheet import FONT, Sheet, text_width, wrapped

MOST_DATA_ROWS = 200_000
_NARROWEST, _WIDEST, _WIDEST_NAME, _DATA_WIDTH, _INDENT = 64, 560, 130, 110, 14
# An entry of more lines than this would pass Excel's greatest row height.
_MOST_LINES = 30
_KEY = (
    "Each row counts units that failed between the times lower and upper. Equal times are an exact "
    "failure, and a blank upper is a unit still running. Entry is the age from which they were "
    "watched."
)
_LOG_KEY = (
    "Each row is a system's repairs at one age, or the end of its watching. A system with no start "
    "was watched from new."
)
_KEY_WIDTH = 320
_SHADES = {"info": "#e9f2f7", "warning": "#faf3e8", "error": "#f9edec"}
_RULE = {"bottom": 1, "bottom_color": "#d5d9dd"}
_SMALL = {"font_color": "#5b6670"}
_HEAD = _RULE | _SMALL | {"bold": True, "bg_color": "#f1f4f7"}


def write(report: Report) -> bytes:
    report, stream = answer_first(report), io.BytesIO()
    # In memory, since XlsxWriter otherwise leaves the data in temporary files.
    options = {"in_memory": True, "default_format_properties": FONT}
    with xlsxwriter.Workbook(stream, options) as book:
        book.set_properties({"title": blocks.printable(report.title), "comments": PRODUCT})
        sheet = _new_sheet(book, report.summary)
        sheet.paragraph(report.title, bold=True, font_size=16)
        sheet.paragraph(report.subtitle, **_SMALL)
        sheet.paragraph(report.notes, italic=True)
        _fill(sheet, report.summary)
        for section in report.sections:
            sheet = _new_sheet(book, section)
            sheet.paragraph(section.title, bold=True, font_size=14, font_color="#0b6aa8")
            _fill(sheet, section)
        data, log = report.workspace.data, report.workspace.log
        if report.workspace.has_lifetimes:
            _rows(book, "Rows", data.to_frame(), _KEY, data.unit)
        if log is not None:
            _rows(book, "Rows of the log", log.to_rows(), _LOG_KEY, log.unit)
    return stream.getvalue()


def _new_sheet(book: Any, section: Section) -> Sheet:
    """Its columns are wide enough for each of its tables."""
    tables = [columns_of(block) for block in section.blocks if isinstance(block, Table)]
    widths = [float(_NARROWEST)] * max(map(len, tables), default=0)
    for columns in tables:
        for at, column in enumerate(columns if columns[-1].is_numeric else columns[:-1]):
            widths[at] = max(widths[at], _width(column))
    # Words in a table's last column run on, so they need not widen another table's numbers.
    for *others, last in tables:
        widths[-1] += max(_width(last) - sum(widths[len(others) :]), 0)
    sheet = Sheet(book, section.title, widths)
    sheet.cells.hide_gridlines(2)
    return sheet


def _width(column: Column) -> float:
    name = min(text_width(column.name, is_bold=True), _WIDEST_NAME)
    entries = (text_width(entry.text) for entry in column.entries)
    return min(max(_NARROWEST, name, *entries) + _INDENT, _WIDEST)


def _fill(sheet: Sheet, section: Section) -> None:
    for passage in passages(section.blocks):
        with sheet.together():
            for block in passage:
                sheet.end_row(0.5)
                _block(sheet, block)


def _block(sheet: Sheet, block: Block) -> None:
    match block:
        case blocks.Lead(text):
            sheet.paragraph(text, bold=True, font_size=12)
        case blocks.Text(text, small):
            sheet.paragraph(text, **(_SMALL if small else {}))
        case blocks.Notice(text, level):
            sheet.paragraph(text, bg_color=_SHADES[level])
        case blocks.Formula(text, _):
            sheet.paragraph(text, italic=True)
        case blocks.Code(text):
            style = sheet.style(font_name="Courier New", font_size=9)
            for line in text.splitlines():
                sheet.write_text(sheet.row, 0, line, style)
                sheet.end_row()
        case Table():
            _table(sheet, block)
        case Chart():
            _chart(sheet, block)


def _table(sheet: Sheet, table: Table) -> None:
    columns = columns_of(table)
    sheet.paragraph(table.title, bold=True)
    if any(table.columns):
        _table_row(sheet, columns, [Entry(each.name) for each in columns], _HEAD)
    for row in range(len(table.rows)):
        _table_row(sheet, columns, [each.entries[row] for each in columns], _RULE)
    sheet.paragraph(table.caption, **_SMALL)


def _table_row(
    sheet: Sheet, columns: list[Column], entries: list[Entry], look: dict[str, Any]
) -> None:
    lines = 1
    for at, (column, entry) in enumerate(zip(columns, entries, strict=True)):
        # Words are set in from the number before them.
        indent = int(at > 0 and not column.is_numeric)
        side = "right" if column.is_numeric else "left"
        place = look | {"align": side, "valign": "vcenter", "indent": indent}
        if entry.value is None:
            runs_on = column is columns[-1] and not column.is_numeric
            covered = sheet.reach(at, _width(column)) if runs_on else range(at, at + 1)
            room = sum(sheet.widths[each] for each in covered) - indent * _INDENT
            lines = max(lines, len(wrapped(entry.text, room, "bold" in look)))
            sheet.write_across(covered, entry.text, sheet.style(**place, text_wrap=True))
        else:
            style = sheet.style(**place, num_format=entry.number_format)
            sheet.cells.write_number(sheet.row, at, entry.value, style)
    sheet.end_row(min(lines, _MOST_LINES))


def _chart(sheet: Sheet, chart: Chart) -> None:
    try:
        png = chart_picture(chart.figure, "png")
    except Undrawable:
        _block(sheet, left_out(chart))
        return
    sheet.paragraph(chart.title, bold=True)
    sheet.picture(png, blocks.printable(chart.title) or "Chart")
    sheet.paragraph(chart.caption, **_SMALL)


def _rows(book: Any, title: str, frame: pd.DataFrame, key: str, unit: str) -> None:
    if len(frame) > MOST_DATA_ROWS:
        Sheet(book, title, []).paragraph(
            f"The data have {len(frame):,} rows, and a workbook lists at most "
            f"{MOST_DATA_ROWS:,}. A saved analysis holds them all."
        )
        return
    is_text = {name: not pd.api.types.is_numeric_dtype(frame[name]) for name in frame.columns}
    texts = ({name, *frame[name].dropna()} if is_text[name] else {name} for name in frame.columns)
    widths = [min(max(map(text_width, some)) + _INDENT, _WIDEST) for some in texts]
    sheet = Sheet(book, title, [*(max(width, _DATA_WIDTH) for width in widths), _KEY_WIDTH])
    sheet.cells.freeze_panes(1, 0)
    sheet.cells.repeat_rows(0)
    # A box, since words in a cell would be read as data.
    unit = f" Times are in {blocks.printable(unit)}." if unit else ""
    box = {"x_offset": 20, "width": _KEY_WIDTH - 30, "height": 150, "font": {"name": "Arial"}}
    sheet.cells.insert_textbox(1, len(frame.columns), key + unit, box)
    for column, name in enumerate(frame.columns):
        place = {"align": "left", "indent": 1} if is_text[name] else {"align": "right"}
        sheet.write_text(0, column, name, sheet.style(**place, **_HEAD))
        style = sheet.style(**place)
        for row, value in enumerate(frame[name].tolist(), 1):
            if isinstance(value, str):
                sheet.write_text(row, column, value, style)
            elif value is not None and value < math.inf:
                sheet.cells.write_number(row, column, value)
