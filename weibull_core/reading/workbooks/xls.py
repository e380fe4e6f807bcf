"""xls files -> sheets. xlrd gives the values, but does not say which come from formulas."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd.compdoc import CompDoc

from weibull_core.reading.typed_cells import cell_text
from weibull_core.reading.workbooks.sheet import Area, Sheet, visible_first
from weibull_core.reading.workbooks.values import BUILT_IN, Shown, dated_text, shown_by

_FORMULA, _END, _SHEET, _CALCULATED, _BEGIN = 0x6, 0xA, 0x85, 0x1C1, 0x809
# What writers that cannot calculate store as a result: 0, or empty text.
_PLACEHOLDERS = (bytes(8), b"\x03\0\0\0\0\0\xff\xff")


class XlsBook:
    def __init__(self, content: bytes) -> None:
        log = io.StringIO()
        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=log,
            on_demand=True,
            ragged_rows=True,
            formatting_info=True,
        )
        file = CompDoc(content, logfile=log)
        self._stream: bytes = file.get_named_stream("Workbook") or file.get_named_stream("Book")
        records = list(self._records(0))
        self._calculated = any(kind == _CALCULATED for kind, _ in records)
        listed = (struct.unpack_from("<IBB", body) for kind, body in records if kind == _SHEET)
        places = [(start, state) for start, state, holds_no_cells in listed if not holds_no_cells]
        self._places = dict(zip(self._book.sheet_names(), places, strict=True))
        self.names = visible_first((name, state > 0) for name, (_, state) in self._places.items())
        self._shown = [self._shown_by(style.format_key) for style in self._book.xf_list]

    def sheet(self, name: str) -> Sheet:
        source, sheet = self._book.sheet_by_name(name), Sheet()
        for row in range(source.nrows):
            for column, kind in enumerate(source.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK) and (
                    text := self._text(sheet, source.cell(row, column), column)
                ):
                    sheet.put(row, column, text)
        sheet.merges = [
            Area(top, left, bottom, right) for top, bottom, left, right in source.merged_cells
        ]
        sheet.hidden = [(row, row + 1) for row, about in source.rowinfo_map.items() if about.hidden]
        self._book.unload_sheet(name)
        if not self._calculated:
            records = self._records(self._places[name][0])
            formulas = [body[:14] for kind, body in records if kind == _FORMULA]
            if all(formula[6:] in _PLACEHOLDERS for formula in formulas):
                for formula in formulas:
                    sheet.lacks_result(Area.of(*struct.unpack_from("<HH", formula)))
        return sheet

    def _shown_by(self, key: int) -> Shown:
        code = getattr(self._book.format_map.get(key), "format_str", None)
        return shown_by(code) if code else BUILT_IN.get(key, Shown.NUMBER)

    def _text(self, sheet: Sheet, cell: xlrd.sheet.Cell, column: int) -> str:
        if cell.ctype == xlrd.XL_CELL_TEXT:
            return str(cell.value)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if (shown := self._shown[cell.xf_index]) is Shown.NUMBER:
            return cell_text(cell.value)
        return dated_text(sheet, column, cell.value, shown, bool(self._book.datemode))

    def _records(self, place: int) -> Iterator[tuple[int, bytes]]:
        """The kind and body of each record in the part that begins here, with its charts."""
        depth = 0
        while place + 4 <= len(self._stream):
            kind, size = struct.unpack_from("<HH", self._stream, place)
            depth += (kind == _BEGIN) - (kind == _END)
            if depth <= 0:
                return
            yield kind, self._stream[place + 4 : place + 4 + size]
            place += 4 + size
