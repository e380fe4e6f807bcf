"""The XML of one xlsx sheet -> its cells."""

import datetime
import re
from xml.parsers import expat

from weibull_core.reading.typed_cells import cell_text
from weibull_core.reading.workbooks.archive import Attributes, is_true
from weibull_core.reading.workbooks.sheet import Area, Sheet
from weibull_core.reading.workbooks.values import (
    Shown,
    dated_text,
    duration_text,
)

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def end_of_run(name: str, pieces: list[str], runs: list[str]) -> str:
    """Gather a text's runs as its elements end. Returns the element's name without a prefix."""
    name = name.rpartition(":")[2]
    if name == "t":
        runs.append("".join(pieces))
    elif name == "rPh":
        del runs[-1:]  # A guide to the pronunciation, and no part of the text.
    return name


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _column(letters: str) -> int:
    if not re.fullmatch(r"\$?[A-Za-z]{1,3}", letters):
        raise ValueError("not the name of a column")
    places = enumerate(reversed(letters.lstrip("$").upper()))
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in places) - 1


def _area(reference: str) -> Area:
    corners = [re.fullmatch(r"(\D+?)\$?(\d+)", corner) for corner in reference.split(":")]
    rows = [max(int(corner[2]) - 1, 0) for corner in corners if corner]
    columns = [_column(corner[1]) for corner in corners if corner]
    return Area(min(rows), min(columns), max(rows) + 1, max(columns) + 1)


def _is_hidden(row: Attributes) -> bool:
    return is_true(row.get("hidden")) or not float(row.get("ht") or 1)


def _is_shortest(number: str) -> bool:
    """Whether a number has no needless digits, unlike 1.0 or 0.10000000000000001."""
    return len(number) < 16 and (number[-1] in "123456789" or number.isdigit())


class SheetParser:
    """Follows the XML of one sheet. A row or a cell with no address follows the one before it.

    `zeros` holds the formulas that give 0, for as long as there is not `any_result` besides.
    """

    def __init__(self, strings: list[str], dated: dict[str, Shown], from_1904: bool) -> None:
        self.sheet = Sheet()
        self.any_result = False
        self.zeros: list[Area] = []
        self._strings, self._dated, self._from_1904 = strings, dated, from_1904
        self._columns: dict[str, int] = {}
        self._row = self._column = -1
        self._row_name = ""
        self._cell: Attributes | None = None
        self._formula: Attributes | None = None
        self._has_value = False
        self._kept = 0
        self._runs: list[str] = []
        self._pieces: list[str] = []
        self.parser = expat.ParserCreate(intern=None)
        self.parser.StartElementHandler = self._start
        self.parser.CharacterDataHandler = self._pieces.append

    def _start(self, name: str, attributes: Attributes) -> None:
        """A cell ends where the next thing begins. Hearing of every end would take a third more."""
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "v":
            self._pieces.clear()
            self._has_value = True
        elif name == "c":
            self.end_cell()
            self._cell = attributes
        elif name == "row":
            self.end_cell()
            self._row_name = number = attributes.get("r", "")
            self._row = int(number) - 1 if number else self._row + 1
            self._column = -1
            if ("hidden" in attributes or "ht" in attributes) and _is_hidden(attributes):
                self.sheet.hidden.append((self._row, self._row + 1))
        elif self._cell is not None and name == "f":
            self._formula, self._kept = attributes, len(self._pieces)
            self.parser.EndElementHandler = self._end_formula
        elif self._cell is not None and name == "is":
            self.parser.StartElementHandler = lambda *_: self._pieces.clear()
            self.parser.EndElementHandler = self._end_in_text
        else:
            self.end_cell()
            if name == "mergeCell":
                self.sheet.merges.append(_area(attributes["ref"]))

    def _end_formula(self, _: str) -> None:
        del self._pieces[self._kept :]
        self.parser.EndElementHandler = None

    def _end_in_text(self, name: str) -> None:
        if end_of_run(name, self._pieces, self._runs) == "is":
            self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, None

    def end_cell(self) -> None:
        if (cell := self._cell) is None:
            return
        column = self._columns.get(cell.get("r", "").removesuffix(self._row_name))
        self._column = column = self._place(cell) if column is None else column
        kind, text = cell.get("t", "n"), "".join(self._pieces).strip() if self._has_value else None
        self._cell, self._has_value = None, False
        if self._runs:
            kind, text = "str", "".join(self._runs)
            self._runs.clear()
        if self._formula is not None:
            self._note_formula(self._formula, kind, text)
            self._formula = None
        if not text:
            return
        if kind == "s":
            text = self._strings[int(text)]
        elif kind != "n":
            text = self._other(kind, text, cell.get("s", "0"))
        elif (style := cell.get("s", "0")) in self._dated or not _is_shortest(text):
            text = self._number(text, style)
        if text:
            sheet = self.sheet
            sheet.rows.append(self._row)
            sheet.columns.append(column)
            sheet.texts.append(text)

    def _place(self, cell: Attributes) -> int:
        """The column of a cell whose letters are new, or that is not in the row that holds it."""
        if not (reference := cell.get("r")):
            return self._column + 1
        area = _area(reference)
        self._row, self._row_name = area.top, str(area.top + 1)
        if (letters := reference.removesuffix(self._row_name)).isalpha():
            self._columns[letters] = area.left
        return area.left

    def _note_formula(self, formula: Attributes, kind: str, value: str | None) -> None:
        # Empty text is a result, as from =IF(A2>0, A2, ""). An empty number is none.
        missing = value is None or (not value and kind != "str")
        if not missing and value != "0":
            self.any_result = True
        elif missing or not self.any_result:
            is_array = formula.get("t") == "array" and "ref" in formula
            area = _area(formula["ref"]) if is_array else Area.of(self._row, self._column)
            if missing:
                self.sheet.lacks_result(area)
            else:
                self.zeros.append(area)

    def _number(self, value: str, style: str) -> str:
        try:
            number = float(value)
        except ValueError:
            return value
        if shown := self._dated.get(style):
            return dated_text(self.sheet, self._column, number, shown, self._from_1904)
        return cell_text(number)

    def _other(self, kind: str, value: str, style: str) -> str:
        if kind == "b":
            return str(is_true(value.lower()))
        if kind != "d":
            return unescaped(value)
        try:
            if "-" in value[:5]:
                return cell_text(datetime.datetime.fromisoformat(value).replace(tzinfo=None))
            clock = datetime.time.fromisoformat(value).replace(tzinfo=None)
        except ValueError:
            return value
        span = datetime.datetime.combine(datetime.date.min, clock) - datetime.datetime.min
        shown = self._dated.get(style, Shown.CLOCK)
        return duration_text(self.sheet, self._column, span, shown)
