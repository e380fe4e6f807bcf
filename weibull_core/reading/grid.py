"""Rows of cells, of any lengths -> table."""

from collections.abc import Sequence
from itertools import pairwise, zip_longest

import numpy as np

from weibull_core.reading import cells, limits
from weibull_core.reading.header import Header, Row
from weibull_core.reading.strings import texts
from weibull_core.reading.table import Table, named_columns


def from_rows(header: Header, rows: Sequence[Row], separator: str = "") -> Table:
    """A table from rows of any lengths."""
    width = max(len(header.names), max(map(len, rows), default=0))
    limits.check_shape(len(rows), width)
    arrays = [texts(column) for column in zip_longest(*rows, fillvalue="")]
    arrays += [texts([""] * len(rows))] * (width - len(arrays))
    names = list(header.names)
    if len(names) == width - 1 > 0 and _are_row_names(rows, width):
        names.insert(0, "")
    overfull = tuple(
        number
        for number, row in enumerate(rows, header.start + 1)
        if len(row) > len(names) > 0 and _has_split_number(row, len(names))
    )
    numbers = np.arange(len(rows)) + header.start + 1
    columns = named_columns(arrays, names, header.units)
    return Table(columns, numbers, not separator, separator, overfull=overfull)


def _are_row_names(rows: Sequence[Row], width: int) -> bool:
    """R writes row numbers first, and no name above them."""
    numbered = enumerate(filter(None, rows), 1)
    return all(len(row) == width and row[-1] and row[0] == str(number) for number, row in numbered)


def _has_split_number(row: Row, named: int) -> bool:
    """Whether the extra cells may come from a number with the separator in it."""
    return any(map(str.strip, row[named:])) and any(
        cells.is_number(one.strip()) and other[:1].isdigit() for one, other in pairwise(row)
    )
