"""A table of text cells that remembers the row numbers of its file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from weibull_core.arrays import Indices, Mask
from weibull_core.errors import DataError
from weibull_core.reading import cells, strings, vocabulary
from weibull_core.reading.findings import NAMED, Problem, listed, quoted

_SAMPLED = 200
_FEW = 50


@dataclass(frozen=True, eq=False)
class Column:
    """Trimmed text, with "" for an empty cell. `heading` is "" if the file gave no name."""

    name: str
    cells: pa.Array
    heading: str = ""
    unit: str = ""

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(vocabulary.name_words(self.heading))

    @cached_property
    def empty(self) -> Mask:
        return strings.are_empty(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells from all along the column, in order."""
        filled = np.flatnonzero(~self.empty)
        picks = np.linspace(0, len(filled) - 1, min(len(filled), _SAMPLED)).astype(int)
        return list(self.cells.take(filled[picks]).to_pylist())

    @cached_property
    def encoded(self) -> tuple[Indices, list[str]]:
        """Each row's place in the list of distinct cells, and that list."""
        coded = self.cells.dictionary_encode()
        return coded.indices.to_numpy(), coded.dictionary.to_pylist()

    @cached_property
    def few(self) -> list[str]:
        """The distinct filled cells, or none if there are too many for codes or labels."""
        if len(set(self.sample)) > _FEW:
            return []
        return [label for label in self.encoded[1] if label][: 10 * _FEW]

    def at(self, rows: Indices) -> tuple[str, ...]:
        return tuple(self.cells.take(rows).to_pylist())


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, with the number that each row has in the file.

    In a `typed` table, from a workbook or a data frame, a plain number has a decimal point.
    `overfull` lists the rows that had more cells than there are column names.
    """

    columns: tuple[Column, ...]
    rows: Indices
    typed: bool = False
    separator: str = ""
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    overfull: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def column(self, given: str) -> Column:
        """A column by its name, its name in another letter case, or its number from 1."""
        return self.columns[place(given, self.names, "column")]

    def keep(self, rows: Mask) -> Table:
        if rows.all():
            return self
        columns = tuple(replace(old, cells=old.cells.filter(rows)) for old in self.columns)
        return replace(self, columns=columns, rows=self.rows[rows])

    def problem(
        self, bad: Mask, column: Column, cause: str, options: tuple[str, ...] = ()
    ) -> Problem:
        rows = np.flatnonzero(bad)
        values = column.at(rows[:NAMED])
        if set(values) == {cells.NO_RESULT}:
            cause = f"the file stores no result for this formula. {cells.NO_RESULT_REMEDY}"
        return Problem(self.rows[rows], values, column.name, cause, options)


def place(given: str, names: Sequence[str], what: str) -> int:
    if given in names:
        return names.index(given)
    folded = [name.strip().casefold() for name in names]
    if given.strip().casefold() in folded:
        return folded.index(given.strip().casefold())
    if given in (numbers := [str(number + 1) for number in range(len(names))]):
        return numbers.index(given)
    choices = listed(map(quoted, names), joint="or")
    raise DataError(f"There is no {what} {quoted(given)}. Choose {choices}.")


def named_columns(
    arrays: Sequence[pa.Array], headings: Sequence[str], units: Sequence[str] = ()
) -> tuple[Column, ...]:
    """Columns with distinct names. Those with neither a name nor a cell are left out."""
    columns: dict[str, Column] = {}
    for index, array in enumerate(arrays):
        heading = " ".join(headings[index].split()) if index < len(headings) else ""
        name = heading or f"Column {index + 1}"
        while name in columns:
            name = f"{name} #{index + 1}"
        unit = units[index].strip("()[] ") if index < len(units) else ""
        column = Column(name, strings.trimmed(array), heading, "" if cells.is_blank(unit) else unit)
        if heading or not column.empty.all():
            columns[name] = column
    return tuple(columns.values())
