"""ods files -> sheets."""

import datetime
import re
from xml.parsers import expat

from weibull_core.errors import DataError
from weibull_core.reading import cells
from weibull_core.reading.typed_cells import cell_text
from weibull_core.reading.workbooks.archive import Archive, Attributes, is_true
from weibull_core.reading.workbooks.sheet import Area, Sheet, visible_first
from weibull_core.reading.workbooks.values import Shown, duration_text

CONTENT = "content.xml"
_PREFIXES = {
    **{
        f"urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0": prefix
        for prefix in ("office", "style", "table", "text")
    },
    "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0": "calcext",
}
_SHEET, _ROW, _GROUP = "table:table", "table:table-row", "table:table-row-group"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_PARAGRAPHS = ("text:p", "text:h")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_KIND, _VALUE, _FORMULA = "office:value-type", "office:value", "table:formula"
_ROWS, _COLUMNS = "table:number-rows-repeated", "table:number-columns-repeated"
_MERGED = ("table:number-rows-spanned", "table:number-columns-spanned")
_MATRIX = ("table:number-matrix-rows-spanned", "table:number-matrix-columns-spanned")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_AM_PM = re.compile(r"[ap]\.? ?m\b", re.I)


class OdsBook:
    """All the sheets are in one part. One that is too large is refused only if it is wanted."""

    def __init__(self, archive: Archive) -> None:
        self._sheets: dict[str, Sheet | DataError] = {}
        self._listed: list[tuple[str, bool]] = []
        self._hiding_styles: set[str] = set()
        self._style = self._name = ""
        self._sheet = Sheet()
        self._row = self._column = 0
        self._rows = 1
        self._folded: list[bool] = []
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._paragraphs: list[str] = []
        self._depth = self._aside = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start_document
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        archive.parse(CONTENT, self._parser, self._pack)
        self.names = visible_first(self._listed)

    def sheet(self, name: str) -> Sheet:
        if isinstance(found := self._sheets[name], DataError):
            raise found
        return found

    def _pack(self) -> None:
        try:
            self._sheet.pack()
        except DataError as error:
            self._sheets[self._name] = error
            self._sheet = Sheet()

    def _start_document(self, _: str, attributes: Attributes) -> None:
        """Nearly all files have the usual prefixes. Only the others pay for a translation."""
        usual = {
            name.partition(":")[2]: _PREFIXES[space]
            for name, space in attributes.items()
            if name.startswith("xmlns") and space in _PREFIXES
        }

        def renamed(name: str) -> str:
            prefix, _, local = name.rpartition(":")
            return f"{usual.get(prefix, prefix)}:{local}"

        def start(name: str, attributes: Attributes) -> None:
            self._start(renamed(name), {renamed(key): text for key, text in attributes.items()})

        if all(own == prefix for own, prefix in usual.items()):
            self._parser.StartElementHandler = self._start
        else:
            self._parser.StartElementHandler = start
            self._parser.EndElementHandler = lambda name: self._end(renamed(name))

    def _characters(self, text: str) -> None:
        if self._depth > 1 and not self._aside:
            self._pieces.append(text)

    def _start(self, name: str, attributes: Attributes) -> None:
        if self._depth:
            self._depth += 1
            # Comments and drawings lie in the cell too, and have paragraphs of their own.
            if not self._aside and not name.startswith("text:"):
                self._aside = self._depth
            elif name in _SPACES:
                self._characters(_SPACES[name])
        elif name in _CELLS:
            self._cell, self._depth = attributes, 1
        elif name == _ROW:
            self._rows, self._column = _count(attributes, _ROWS), 0
            if attributes.get("table:visibility", "visible") != "visible" or any(self._folded):
                self._sheet.hidden.append((self._row, self._row + self._rows))
        elif name == _GROUP:
            self._folded.append(not is_true(attributes.get("table:display", "true")))
        elif name == _SHEET:
            self._start_sheet(attributes)
        elif name == "style:style":
            self._style = attributes.get("style:name", "")
        elif name == "style:table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._style)

    def _start_sheet(self, attributes: Attributes) -> None:
        self._pack()
        self._sheet, self._row = Sheet(), 0
        # A table with no name is a copy of linked data.
        self._name = attributes.get("table:name", "")
        self._sheets[self._name] = self._sheet
        if self._name or not self._listed:
            hidden = attributes.get("table:style-name") in self._hiding_styles
            self._listed.append((self._name, hidden))

    def _end(self, name: str) -> None:
        if not self._depth:
            if name == _ROW:
                self._row += self._rows
            elif name == _GROUP:
                self._folded.pop()
            return
        if self._depth == 1:
            self._end_cell()
        elif self._depth == self._aside:
            self._aside = 0
        elif self._depth == 2 and name in _PARAGRAPHS:
            self._paragraphs.append("".join(self._pieces))
            self._pieces.clear()
        self._depth -= 1

    def _end_cell(self) -> None:
        cell, sheet, row, column = self._cell, self._sheet, self._row, self._column
        columns = _count(cell, _COLUMNS)
        text = self._text(cell)
        if text is None:
            rows, across = (_count(cell, name) for name in _MATRIX)
            sheet.lacks_result(Area.of(row, column, max(rows, self._rows), max(across, columns)))
        if (text := cells.NO_RESULT if text is None else text) and self._rows * columns > 1:
            sheet.repeat(Area.of(row, column, self._rows, columns), text)
        elif text:
            sheet.put(row, column, text)
        if _MERGED[0] in cell or _MERGED[1] in cell:
            rows, across = (_count(cell, name) for name in _MERGED)
            if rows * across > 1:
                sheet.merges.append(Area.of(row, column, max(rows, self._rows), across))
        self._column += columns
        self._paragraphs.clear()

    def _text(self, cell: Attributes) -> str | None:
        """None for a formula without a result."""
        kind, shown = cell.get(_KIND), "\n".join(self._paragraphs)
        is_formula = _FORMULA in cell
        if cell.get("calcext:value-type") == "error" or (is_formula and _is_error(shown)):
            return shown if cells.is_error(shown) else "#ERROR"
        try:
            if kind in ("float", "percentage", "currency"):
                return cell_text(float(cell[_VALUE]))
            if kind == "date":
                return cell_text(datetime.datetime.fromisoformat(cell["office:date-value"]))
            if kind == "time":
                return self._duration(cell["office:time-value"], shown)
            if kind == "boolean":
                return str(is_true(cell["office:boolean-value"].lower()))
        except (KeyError, ValueError, OverflowError):
            return shown or (None if is_formula else cell.get(_VALUE, ""))
        stored = cell.get("office:string-value")
        # Empty text is a result, and has an empty paragraph.
        return None if is_formula and stored is None and not self._paragraphs else stored or shown

    def _duration(self, value: str, shown: str) -> str:
        if not (match := _DURATION.fullmatch(value)):
            raise ValueError
        days, hours, minutes, seconds = map(float, match.groups("0")[1:])
        span = datetime.timedelta(days, round(seconds, 3), minutes=minutes, hours=hours)
        kind = Shown.AM_PM if _AM_PM.search(shown) else Shown.CLOCK
        return duration_text(self._sheet, self._column, -span if match[1] else span, kind)


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1


def _is_error(shown: str) -> bool:
    """Older programs store an error as the number 0, and tell it only in the cell's text."""
    return shown.startswith("Err:") or (cells.is_error(shown) and bool(shown.strip("#")))
