"""Take out the rows that are not data: empty rows, rules, repeated names, totals and notes."""

import re

import numpy as np
import pyarrow.compute as pc

from weibull_core.arrays import Mask
from weibull_core.reading import cells, vocabulary
from weibull_core.reading.findings import Findings, rows_named
from weibull_core.reading.strings import joined, mask, starting_with, texts
from weibull_core.reading.table import Table

_SUMMARIES = ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average")
_STATISTICS = ("mean", "median", "avg", "std", "std dev", "stdev", "sd", "min", "max", "count", "n")
_LABELS = [
    spell(word) + end
    for word in _SUMMARIES
    for spell in (str.lower, str.upper, str.title, str.capitalize)
    for end in ("", ":")
]
_STARTS = {label[:2] for label in _LABELS}
_NOTE = re.compile(r"# |(notes?|sources?|exported|generated|printed|end of)\b", re.I)
_FOOT = 20


def tidy(table: Table, findings: Findings) -> Table:
    if not table.columns or not len(table):
        return table
    filled = np.zeros(len(table), np.int16)
    for column in table.columns:
        filled += ~column.empty
    keep = filled > 0
    first = table.columns[0]
    if len(table.columns) == 1 and keep.any():
        gaps = ~keep & (table.rows > table.rows[keep][0]) & (table.rows < table.rows[keep][-1])
        if gaps.any():
            findings.assume(f"{rows_named(table.rows[gaps])}: an empty row is not a unit.")
    notes = np.zeros(len(table), bool)
    for index in starting_with(first.cells, ("--", "==", "__", ":-", "# ", "+-")):
        row = [cell for cell in _row(table, index) if cell]
        keep[index] = not all(map(cells.is_rule, row))
        notes[index] = row[0].startswith("# ") and not any(map(cells.is_value, row))
    for rows, what in (
        (_repeated_names(table), "the column names again"),
        (_summaries(table, filled) | _foot(table, keep), "totals or notes, not data"),
        (notes, "comments, not data"),
    ):
        if (rows := rows & keep).any():
            findings.assume(
                f"{rows_named(table.rows[rows])} hold{'s' if rows.sum() == 1 else ''} {what}."
            )
            keep &= ~rows
    return table.keep(keep)


def _row(table: Table, index: int) -> list[str]:
    return [column.cells[index].as_py() for column in table.columns]


def _repeated_names(table: Table) -> Mask:
    same = np.ones(len(table), bool)
    for column in table.columns:
        if column.heading.encode()[:1] not in joined(column.cells) or not same.any():
            return np.zeros(len(table), bool)
        same &= mask(pc.equal(column.cells, column.heading))
    return same


def _summaries(table: Table, filled: np.ndarray) -> Mask:
    """Rows labelled as totals. A full row may be a unit from a supplier named Total."""
    found = np.zeros(len(table), bool)
    for column in table.columns[:2]:
        places = starting_with(column.cells, _STARTS)
        places = places[mask(pc.is_in(column.cells.take(places), texts(_LABELS)))]
        if len(places):
            partial = np.array([label.lower().startswith("sub") for label in column.at(places)])
            found[places] |= partial | (filled[places] < np.median(filled[filled > 0]))
    return found


def _foot(table: Table, keep: Mask) -> Mask:
    """The last rows, as far up as they are summaries or notes."""
    found = np.zeros(len(table), bool)
    last = np.flatnonzero(keep)[::-1][:_FOOT]
    for index in last[:-1]:
        row = _row(table, index)
        label, *others = (cell for cell in row if cell)
        name = " ".join(vocabulary.words(label))
        summary = name in _SUMMARIES + _STATISTICS or name.startswith("total ")
        apart = index > 0 and not keep[index - 1] and len(label.split()) > 3
        if summary and not any(map(cells.is_wordy, others)):
            if pc.sum(pc.equal(table.columns[row.index(label)].cells, label)).as_py() > 1:
                break
            found[index] = True
        elif (_NOTE.match(label) or apart) and not any(map(cells.is_value, row)):
            found[index] = True
        else:
            break
    return found
