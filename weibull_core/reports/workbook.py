"""The report as an Excel workbook: a sheet for each section, and one for the rows of data."""

import io
import math
import re
from typing import Any

import xlsxwriter

from weibull_core.data.life_data import LifeData
from weibull_core.reports import blocks
from weibull_core.reports.blocks import Block, Cell, Chart, Notice, Table, cell_text, cell_value
from weibull_core.reports.drawing.chart import WIDTH, chart_picture, left_out
from weibull_core.reports.drawing.spelling import Undrawable
from weibull_core.reports.html_table import numeric_columns
from weibull_core.reports.report import PRODUCT, Report

MOST_DATA_ROWS = 200_000
_FIRST_WIDTH, _OTHER_WIDTH, _TEXT_COLUMNS = 34, 15, 6
_LINE_POINTS, _ROW_PIXELS, _CHART_PIXELS = 15, 20, 780
# Excel's greatest row height shows 27 lines.
_MOST_LINES = 25
_SHADES = {"info": "#e9f2f7", "warning": "#faf3e8", "error": "#f9edec"}
_RULE = {"bottom": 1, "bottom_color": "#d5d9dd"}
_HEAD = _RULE | {"bold": True, "text_wrap": True}
_SMALL = {"font_color": "#5b6670"}


def write(report: Report) -> bytes:
    stream = io.BytesIO()
    # In memory, since XlsxWriter otherwise leaves the data in temporary files.
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": blocks.printable(report.title), "comments": PRODUCT})
        sheet = _Sheet(book, report.summary.title)
        sheet.paragraph(report.title, bold=True, font_size=16)
        sheet.paragraph(report.subtitle, **_SMALL)
        sheet.paragraph(report.notes)
        sheet.add(report.summary.blocks)
        for section in report.sections:
            sheet = _Sheet(book, section.title)
            sheet.paragraph(section.title, bold=True, font_size=14, font_color="#0b6aa8")
            sheet.add(section.blocks)
        _Sheet(book, "Rows").data(report.workspace.data)
    return stream.getvalue()


def _number_format(text: str) -> str:
    """Shows a number with the digits that the other formats print."""
    found = re.fullmatch(r"[−+-]?[\d,]+(?:\.(\d+))?(×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?(%?)", text)
    if found is None:
        return "General"
    decimals = "." + "0" * len(found[1]) if found[1] else ""
    return (f"0{decimals}E+00" if found[2] else f"#,##0{decimals}") + found[3]


class _Sheet:
    """Writes down the page. Text goes through `write_string` alone, so none becomes a formula."""

    def __init__(self, book: Any, title: str) -> None:
        name = re.sub(r"[][:*?/\\']", " ", title)[:28].strip() or "Sheet"
        taken = [sheet.name.lower() for sheet in book.worksheets()]
        self._book, self._row = book, 0
        self._sheet = book.add_worksheet(f"{name} {len(taken)}" if name.lower() in taken else name)
        self._sheet.hide_gridlines(2)
        self._sheet.set_column(0, 0, _FIRST_WIDTH)
        self._sheet.set_column(1, 20, _OTHER_WIDTH)
        self._sheet.fit_to_pages(1, 0)

    def add(self, content: tuple[Block, ...]) -> None:
        for block in content:
            self._row += 1
            match block:
                case blocks.Lead(text):
                    self.paragraph(text, bold=True, font_size=12)
                case blocks.Text(text, small):
                    self.paragraph(text, **(_SMALL if small else {}))
                case Notice(text, level):
                    self.paragraph(text, bg_color=_SHADES[level])
                case blocks.Formula(text, _):
                    self.paragraph(text, italic=True)
                case blocks.Code(text):
                    for line in text.splitlines():
                        self._text(0, line, font_name="Consolas", font_size=10)
                        self._row += 1
                case Table():
                    self._table(block)
                case Chart():
                    self._chart(block)

    def paragraph(self, text: str, **look: Any) -> None:
        size = look.get("font_size", 11) / 11
        length = int((_FIRST_WIDTH + (_TEXT_COLUMNS - 1) * _OTHER_WIDTH) / size)
        style = self._book.add_format({"text_wrap": True, "valign": "top", **look})
        for line in text.splitlines():
            for start in range(0, len(line) or 1, _MOST_LINES * length):
                part = line[start : start + _MOST_LINES * length]
                self._sheet.merge_range(self._row, 0, self._row, _TEXT_COLUMNS - 1, "", style)
                self._write_string(0, part, style)
                self._sheet.set_row(self._row, _LINE_POINTS * size * (1 + len(part) // length))
                self._row += 1

    def data(self, data: LifeData) -> None:
        if len(data) > MOST_DATA_ROWS:
            self.paragraph(
                f"The data have {len(data):,} rows, and a workbook lists at most "
                f"{MOST_DATA_ROWS:,}. A saved analysis holds them all."
            )
            return
        frame = data.to_frame()
        self._sheet.set_column(0, 0, _OTHER_WIDTH)
        self._sheet.hide_gridlines(0)
        self._sheet.freeze_panes(1, 0)
        for column, name in enumerate(frame.columns):
            self._row = 0
            self._text(column, name, align="left" if name == "group" else "right", **_HEAD)
            for self._row, value in enumerate(frame[name].tolist(), 1):
                if isinstance(value, str):
                    self._write_string(column, value, None)
                elif value < math.inf:
                    self._sheet.write_number(self._row, column, value)

    def _write_string(self, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy such a string into the file as XML. In pieces it is escaped.
            pieces = [text[:1], text[1:2], text[2:]] + ([style] if style else [])
            self._sheet.write_rich_string(self._row, column, *pieces)
        else:
            self._sheet.write_string(self._row, column, text, style)

    def _text(self, column: int, text: str, **look: Any) -> None:
        self._write_string(column, text, self._book.add_format(look))

    def _table(self, table: Table) -> None:
        self.paragraph(table.title, bold=True)
        sides = ["right" if is_numeric else "left" for is_numeric in numeric_columns(table)]
        if any(table.columns):
            for column, name in enumerate(table.columns):
                self._text(column, name, align=sides[column], **_HEAD, **_SMALL)
            self._row += 1
        for row in table.rows:
            for column, cell in enumerate(row):
                # Text in the last column runs on over the empty cells beside it.
                wraps = column < len(row) - 1
                self._cell(column, cell, align=sides[column], valign="top", text_wrap=wraps)
            self._row += 1
        self.paragraph(table.caption, **_SMALL)

    def _cell(self, column: int, cell: Cell, **look: Any) -> None:
        value, text = cell_value(cell), cell_text(cell)
        if value is None or isinstance(value, str):
            self._text(column, "" if cell is None else text, **look, **_RULE)
        else:
            style = self._book.add_format(look | _RULE | {"num_format": _number_format(text)})
            self._sheet.write_number(self._row, column, value, style)

    def _chart(self, chart: Chart) -> None:
        try:
            image = io.BytesIO(chart_picture(chart.figure, "png"))
        except Undrawable:
            self.add((left_out(chart),))
            return
        self.paragraph(chart.title, bold=True)
        # Excel shows a point as 4/3 of a pixel.
        scale = _CHART_PIXELS / (WIDTH * 4 / 3)
        options = {"image_data": image, "x_scale": scale, "y_scale": scale, "decorative": True}
        self._sheet.insert_image(self._row, 0, "chart.png", options)
        height = (chart.figure.layout.height or 420) * _CHART_PIXELS / WIDTH
        self._row += math.ceil(height / _ROW_PIXELS)
        self.paragraph(chart.caption, **_SMALL)
