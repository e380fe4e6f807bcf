"""Take out the rows that are not data: empty rows, rules, repeated names, totals and notes."""

import re

import numpy as np
import pyarrow.compute as pc

from weibull_core.arrays import Mask
from weibull_core.reading import cells
from weibull_core.reading.findings import Findings, rows_named
from weibull_core.reading.table import Table, mask, texts

_SUMMARIES = ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average")
_STATISTICS = ("mean", "median", "avg", "std", "std dev", "stdev", "sd", "min", "max", "count", "n")
_LABELS = texts(
    [
        spell(word) + end
        for word in _SUMMARIES
        for spell in (str.lower, str.upper, str.title, str.capitalize)
        for end in ("", ":")
    ]
)
_NOTE = re.compile(r"# |(notes?|sources?|exported|generated|printed|end of)\b", re.I)
_FOOT = 20


def tidy(table: Table, findings: Findings) -> Table:
    if not table.columns or not len(table):
        return table
    filled = np.sum([~column.empty for column in table.columns], axis=0, dtype=np.int16)
    keep = filled > 0
    first = table.columns[0]
    starts = pc.binary_slice(first.cells.view("binary"), 0, 2)
    marked = mask(pc.is_in(starts, texts(["--", "==", "__", ":-", "# ", "+-"]).view("binary")))
    notes = np.zeros(len(table), bool)
    for index in np.flatnonzero(marked):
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
                f"{rows_named(table.rows[rows])} hold{'s' * int(rows.sum() == 1)} {what}."
            )
            keep &= ~rows
    return table.keep(keep)


def _row(table: Table, index: int) -> list[str]:
    return [column.cells[index].as_py() for column in table.columns]


def _repeated_names(table: Table) -> Mask:
    same = np.ones(len(table), bool)
    for column in table.columns:
        same &= mask(pc.equal(column.cells, column.heading))
        if not same.any():
            break
    return same


def _summaries(table: Table, filled: np.ndarray) -> Mask:
    """Rows labelled as totals. A full row may be a unit from a supplier named Total."""
    found = np.zeros(len(table), bool)
    for column in table.columns[:2]:
        labelled = mask(pc.is_in(column.cells, _LABELS))
        if labelled.any():
            partial = mask(pc.match_substring(column.cells, "subtotal", ignore_case=True))
            found |= labelled & (partial | (filled < np.median(filled[filled > 0])))
    return found


def _foot(table: Table, keep: Mask) -> Mask:
    """The last rows, as far up as they are summaries or notes."""
    found = np.zeros(len(table), bool)
    last = np.flatnonzero(keep)[::-1][:_FOOT]
    for index in last[:-1]:
        row = _row(table, index)
        label, *others = (cell for cell in row if cell)
        unique = pc.sum(pc.equal(table.columns[row.index(label)].cells, label)).as_py() == 1
        name = " ".join(cells.words(label))
        summary = name in _SUMMARIES + _STATISTICS or name.startswith("total ")
        apart = index > 0 and not keep[index - 1] and len(label.split()) > 3
        if summary and unique and not any(map(cells.is_wordy, others)):
            found[index] = True
        elif (_NOTE.match(label) or apart) and not any(map(cells.is_value, row)):
            found[index] = True
        else:
            break
    return found
