"""A worksheet that is written down the page, with sizes in pixels.

Spreadsheet programs fit no row to merged cells and cut pictures at the foot of a page, so every
height and page break is worked out here.
"""

import io
import math
import re
import struct
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

from weibull_core.reports.drawing.canvas import DPI

_TEXT_WIDTH = 780
FONT = {"font_name": "Arial", "font_size": 10}
_LINE, _ROW, _PADDING, _SPARE_COLUMN = 17, 20, 12, 90
# Excel's greatest row height is 545 pixels.
_MOST_LINES = 18
# A4 inside its margins, less a tenth of the width for programs that measure columns differently.
_PAPER, _MARGINS = (640, 960), {"left": 0.5, "right": 0.5, "top": 0.6, "bottom": 0.7}
_LANDSCAPE, _WIDEST_PORTRAIT = (940, 640), 1400


def text_width(text: str, is_bold: bool = False) -> float:
    """A generous guess at the width of a cell that holds the text on one line."""

    def width(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "MW%@":
            return 13.5
        if letter.isupper() or letter in "mw":
            return 10.5
        return 4 if letter in " .,:;'()fijlrt" else 7.5

    return _PADDING + sum(map(width, text)) * (1.08 if is_bold else 1)


def wrapped(text: str, width: float, is_bold: bool = False) -> list[str]:
    """The lines that a cell of that width is likely to make. Joined, they give the text again."""
    lines, used = [""], 0.0
    for word in re.findall(r"\S+[^\S\n]*|\s", text):
        is_long = text_width(word.rstrip(), is_bold) > width
        for piece in word if is_long else [word]:
            if lines[-1][-1:] == "\n" or used + text_width(piece.rstrip(), is_bold) > width + 0.01:
                lines.append("")
                used = 0
            lines[-1] += piece
            used += text_width(piece, is_bold) - _PADDING
    return lines


class Sheet:
    """Text goes through `write_text` alone, so none becomes a formula."""

    def __init__(self, book: Any, title: str, widths: Sequence[float]) -> None:
        name = re.sub(r"[][:*?/\\']", " ", title)[:28].strip() or "Sheet"
        taken = [sheet.name.lower() for sheet in book.worksheets()]
        self.cells = book.add_worksheet(f"{name} {len(taken)}" if name.lower() in taken else name)
        spare = math.ceil((_TEXT_WIDTH - sum(widths)) / _SPARE_COLUMN)
        self.widths = [*map(math.ceil, widths), *[_SPARE_COLUMN] * spare]
        self._book, self._heights = book, list[float]()
        self._breaks = [0]
        for column, width in enumerate(self.widths):
            self.cells.set_column_pixels(column, column, width)
        self._set_up_printing()

    def _set_up_printing(self) -> None:
        is_wide = sum(self.widths) > _WIDEST_PORTRAIT
        width, height = _LANDSCAPE if is_wide else _PAPER
        # Excel ignores page breaks on a sheet that it fits to the page itself.
        percent = max(int(100 * width / sum(self.widths)), 10)
        self._page_height = 100 * height / percent
        self.cells.set_print_scale(percent)
        self.cells.set_paper(9)
        self.cells.set_margins(**_MARGINS)
        self.cells.set_footer("&L&A&R&P / &N")
        if is_wide:
            self.cells.set_landscape()

    @property
    def row(self) -> int:
        return len(self._heights)

    def style(self, **look: Any) -> Any:
        return self._book.add_format(look)

    def end_row(self, lines: float = 1) -> None:
        height = _ROW + _LINE * (lines - 1)
        self.cells.set_row_pixels(self.row, height)
        self._heights.append(height)

    @contextmanager
    def together(self) -> Iterator[None]:
        """What is written inside starts a new page, unless it fits on this one."""
        start = self.row
        yield
        if sum(self._heights[self._breaks[-1] :]) > self._page_height and start > self._breaks[-1]:
            self._breaks.append(start)
        used = 0.0
        for row in range(self._breaks[-1], self.row):
            used += self._heights[row]
            if used > self._page_height:
                self._breaks.append(row)
                used = self._heights[row]
        self.cells.set_h_pagebreaks(self._breaks[1:])

    def write_text(self, row: int, column: int, text: str, style: Any = None) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy such a string into the file as XML. In pieces it is escaped.
            pieces = [text[:1], text[1:2], text[2:]] + ([style] if style else [])
            self.cells.write_rich_string(row, column, *pieces)
        else:
            self.cells.write_string(row, column, text, style)

    def reach(self, first: int, width: float) -> range:
        """The columns that it takes to cover a width."""
        short = sum(edge < width for edge in accumulate(self.widths[first:-1]))
        return range(first, first + short + 1)

    def write_across(self, columns: range, text: str, style: Any) -> None:
        if len(columns) > 1:
            self.cells.merge_range(self.row, columns[0], self.row, columns[-1], "", style)
        self.write_text(self.row, columns[0], text, style)

    def paragraph(self, text: str, **look: Any) -> None:
        columns = self.reach(0, _TEXT_WIDTH)
        width = sum(self.widths[: len(columns)])
        size = look.get("font_size", FONT["font_size"]) / FONT["font_size"]
        style = self.style(text_wrap=True, valign="vcenter", **look)
        for part in text.splitlines():
            lines = wrapped(part, width / size, "bold" in look)
            for start in range(0, len(lines), _MOST_LINES):
                shown = lines[start : start + _MOST_LINES]
                self.write_across(columns, "".join(shown), style)
                self.end_row(size * len(shown))

    def picture(self, png: bytes, description: str) -> None:
        width, height = struct.unpack(">II", png[16:24])
        zoom = (_TEXT_WIDTH - _PADDING) / width
        # A screen has 96 pixels to the inch.
        scale = zoom * DPI / 96
        options = {"image_data": io.BytesIO(png), "x_scale": scale, "y_scale": scale}
        self.cells.insert_image(self.row, 0, "chart.png", options | {"description": description})
        for _ in range(math.ceil(zoom * height / _ROW)):
            self.end_row()
