"""Merged cells. A file stores the value once, and the other cells would read as "still running"."""

import numpy as np
import pyarrow as pa

from weibull_core.reading import cells, vocabulary
from weibull_core.reading.header import ROWS_SEARCHED
from weibull_core.reading.workbooks.sheet import Area, Codes, check_areas


def filled_merges(merges: list[Area], codes: Codes) -> list[Area]:
    """Those that hold a value. Each counts only as far as the sheet's filled cells reach."""
    width, height = codes.shape
    inside = [area for area in merges if area.left < width and area.top < height]
    check_areas(codes, inside)
    return sorted(area for area in inside if codes[area.left, area.top])


def fill_down(merges: list[Area], codes: Codes, texts: pa.Array) -> list[Area]:
    """Give each merge's value to its rows, and return the merges that had such rows.

    A row with no cell of its own only makes the one above it taller, and is no further unit.
    """
    if not merges:
        return []
    takes = np.asarray(codes.any(axis=0))
    for row in np.flatnonzero(takes[:ROWS_SEARCHED]):
        own = [cell for cell in texts.take(codes[:, row]).to_pylist() if cell]
        if any(map(cells.is_value, own)):
            break
        # A row of units stays one, though other names reach down into it.
        takes[row] = not all(map(vocabulary.is_unit, own))
    filled = []
    for area in merges:
        rows = slice(area.top + 1, area.bottom)
        if takes[rows].any():
            codes[area.left, rows][takes[rows]] = codes[area.left, area.top]
            filled.append(area)
    return filled


def fill_across(merges: list[Area], codes: Codes, texts: pa.Array, first_row: int) -> list[Area]:
    """The same for the columns of each merge among the data, such as one time for both bounds.

    Words that begin a row are a heading or a remark, and stay one cell.
    """
    wide = [area for area in merges if area.right - area.left > 1 and area.top >= first_row]
    if not wide:
        return []
    takes = np.asarray(codes[:, max(first_row - 2, 0) :].any(axis=1))
    filled = []
    for area in wide:
        columns = np.flatnonzero(takes[area.left + 1 : area.right]) + area.left + 1
        is_label = not codes[: area.left, area.top].any() and not cells.is_value(
            texts[codes[area.left, area.top]].as_py()
        )
        if len(columns) and not is_label:
            rows = slice(area.top, area.bottom)
            codes[columns, rows] = codes[area.left, rows]
            filled.append(area)
    return filled
