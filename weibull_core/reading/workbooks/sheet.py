"""One sheet of a workbook, in the same form whatever the kind of file.

Only the filled cells are kept, and a repeated cell is kept once. So memory follows the size of the
file until the sheet's true extent is known and checked. What a file declares is never believed.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from weibull_core.reading import cells, limits, strings

Codes = NDArray[np.int32]
"""By column and then by row, each cell's place in a list of texts. 0 is an empty cell."""


class Area(NamedTuple):
    """A rectangle of cells, counted from 0. `bottom` and `right` lie just outside it."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, row: int, column: int, rows: int = 1, columns: int = 1) -> Area:
        return cls(row, column, row + rows, column + columns)

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.left, self.right), slice(self.top, self.bottom)

    @property
    def name(self) -> str:
        first, last = address(self.top, self.left), address(self.bottom - 1, self.right - 1)
        return first if first == last else f"{first}:{last}"


def address(row: int, column: int) -> str:
    """A cell's name in a spreadsheet, such as B2."""
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


class Book(Protocol):
    """`names` lists the sheets of cells, the visible ones first."""

    names: list[str]

    def sheet(self, name: str) -> Sheet: ...


def visible_first(sheets: Iterable[tuple[str, bool]]) -> list[str]:
    """The names from pairs of a name and whether the sheet is hidden."""
    return [name for name, _ in sorted(sheets, key=lambda sheet: sheet[1])]


class Sheet:
    """A parser adds to `rows`, `columns` and `texts`, and calls `pack` now and then.

    `unsaved` holds the formulas without a result, and `hidden` ranges of rows. `clocks` maps each
    column with a time shown as on a clock to whether it has AM or PM.
    """

    def __init__(self) -> None:
        self.rows: list[int] = []
        self.columns: list[int] = []
        self.texts: list[str] = []
        self.merges: list[Area] = []
        self.unsaved: list[Area] = []
        self.hidden: list[tuple[int, int]] = []
        self.clocks: dict[int, bool] = {}
        self._repeats: list[tuple[Area, int]] = []
        self._packed: list[tuple[Codes, Codes, pa.Array]] = []
        self._count = self._characters = self._height = self._width = 0

    def put(self, row: int, column: int, text: str) -> None:
        self.rows.append(row)
        self.columns.append(column)
        self.texts.append(text)

    def repeat(self, area: Area, text: str) -> None:
        self.put(area.bottom - 1, area.right - 1, text)
        self._repeats.append((area, self._count + len(self.texts)))

    def lacks_result(self, area: Area) -> None:
        self.put(area.top, area.left, cells.NO_RESULT)
        self.unsaved.append(area)

    def pack(self) -> None:
        """Check the extent so far, and move the new cells into arrays."""
        if not self.texts:
            return
        if min(self.rows) < 0 or min(self.columns) < 0:
            raise ValueError("a cell lies outside the sheet")
        self._height = max(self._height, max(self.rows) + 1)
        self._width = max(self._width, max(self.columns) + 1)
        self._count += len(self.texts)
        self._characters += sum(map(len, self.texts))
        limits.check_shape(self._height, self._width)
        limits.check_cells(self._count)
        limits.check_characters(self._characters)
        places = np.array(self.rows, np.int32), np.array(self.columns, np.int32)
        self._packed.append((*places, strings.texts(self.texts)))
        for held in (self.rows, self.columns, self.texts):
            held.clear()

    def spread(self) -> tuple[Codes, pa.Array]:
        """The whole rectangle, and the texts to which it points."""
        self.pack()
        codes = np.zeros((self._width, self._height), np.int32)
        first = 1
        for rows, columns, texts in self._packed:
            codes[columns, rows] = np.arange(first, first + len(texts))
            first += len(texts)
        painted = [*self._repeats, *((area, first) for area in self.unsaved)]
        check_areas(codes, (area for area, _ in painted))
        for area, code in painted:
            codes[area.slices] = code
        parts = [strings.trimmed(texts) for *_, texts in self._packed]
        texts = pa.concat_arrays([strings.texts([""]), *parts, strings.texts([cells.NO_RESULT])])
        if (blank := strings.are_empty(texts))[1:].any():
            for column in codes:
                column[blank[column] & (column > 0)] = 0
        return codes, texts


def check_areas(codes: Codes, areas: Iterable[Area]) -> None:
    """Areas do not overlap in a sound file, so they cannot cover its cells many times over."""
    if sum(codes[area.slices].size for area in areas) > 2 * codes.size + limits.MOST_ROWS:
        raise ValueError("the areas overlap")


def text_columns(codes: Codes, texts: pa.Array) -> list[pa.Array]:
    """Each column's cells. One long text may stand in very many, so they are measured first."""
    lengths = pc.binary_length(texts).to_numpy()
    filled = np.asarray(codes.any(axis=1))
    limits.check_characters(sum(int(lengths[codes[at]].sum()) for at in np.flatnonzero(filled)))
    empty = pa.repeat(texts[0], codes.shape[1])
    return [
        texts.take(column) if used else empty for column, used in zip(codes, filled, strict=True)
    ]
