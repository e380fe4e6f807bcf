"""A row of months names the columns of a warranty table, though its cells look like data."""

import re
from collections.abc import Sequence

import numpy as np

from weibull_core.data.calendar import NUMBERED
from weibull_core.reading import cells
from weibull_core.reading.warranty.labels import names_shipments, period_of

_ROWS_SEARCHED, _MOST_LABELS, _COMPARED = 40, 6, 12
_QUARTER = re.compile(r"(19|20)\d\dQ[1-4]", re.I)


def row_of_periods(rows: Sequence[Sequence[str]]) -> int | None:
    """The first row with several values, if they are periods in order, with counts below."""
    counts = (sum(map(_is_value, row[:_COMPARED])) for row in rows[:_ROWS_SEARCHED])
    index = next((index for index, count in enumerate(counts) if count > 1), None)
    if index is None or index + 1 == len(rows):
        return None
    row, below = rows[index], rows[index + 1]
    first = next(place for place, cell in enumerate(row) if _is_value(cell))
    run = [cell for cell in row[first : first + _COMPARED] if _is_value(cell)]
    is_named_above = index > 0 and sum(map(bool, rows[index - 1][first:])) > 1
    if not 0 < first <= _MOST_LABELS or is_named_above or any(map(cells.is_date, below[first:])):
        return None
    labels = [*row[:first], *(each[0] for each in rows[index + 1 :] if each)]
    is_named = any(map(names_shipments, labels[:_ROWS_SEARCHED]))
    for order in ("dmy", "mdy"):
        periods = [period for cell in run if (period := period_of(cell, order))]
        if len(periods) < len(run) or len({period.step for period in periods}) > 1:
            continue
        gaps = np.abs(np.diff([period.number for period in periods]))
        is_even = np.ptp(gaps) <= 3 and gaps.min() >= 7 if periods[0].step == "days" else False
        is_sure = is_named or (periods[0].step != NUMBERED and len(run) > 2)
        # Shipments may skip a period, or stand a quarter apart under the names of months.
        least = {"days": 7, NUMBERED: np.inf}.get(periods[0].step, 1)
        is_in_order = abs(periods[-1].number - periods[0].number) == gaps.sum()
        has_gaps = is_named and len(run) > 2 and is_in_order and gaps.min() >= least
        if has_gaps or (is_sure and (is_even or (gaps == 1).all())):
            return index
    return None


def _is_value(cell: str) -> bool:
    return cells.is_value(cell) or bool(_QUARTER.fullmatch(cell))
