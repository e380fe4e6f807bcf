"""A warranty table, whichever way round it was kept -> shipments down and periods across."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from weibull_core.arrays import Floats, Mask
from weibull_core.data.calendar import NUMBERED
from weibull_core.errors import DataError
from weibull_core.reading import cells, numbers, vocabulary
from weibull_core.reading.findings import Findings, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.pool import Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.recognition.shipments import RETURNED
from weibull_core.reading.rows import labels_of
from weibull_core.reading.table import Column
from weibull_core.reading.warranty.labels import QUANTITIES, STEP_WORDS, names_shipments, period_of
from weibull_core.reading.warranty.totals import is_total

_NAMING = vocabulary.word_set("lot batch cohort vintage age date period periode no id")
_NAMING |= STEP_WORDS.keys()
_MOST_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Grid:
    """`returns[shipment, period]` is NaN where the cell is blank.

    `titles` is the text above the labels. `places` says where the file has each shipment, unless
    each is a row of it.
    """

    shipments: list[str]
    periods: list[str]
    shipped: Floats
    returns: Floats
    titles: str
    places: list[str] | None = None
    groups: list[str] | None = None
    is_list: bool = False

    def refuse(self, job: Job, bad: Mask, cause: str) -> None:
        if self.places is None:
            job.flag(bad, job.roles["shipped"], cause)
        elif bad.any():
            raise DataError(f"{self.places[int(bad.argmax())]}: {cause}")


def grid_of(job: Job, pool: Pool) -> Grid | None:
    """None if the table does not say when the units of each shipment came back."""
    every = list(pool.profiles.values())
    told = {role: getattr(job.options, role) for role in ("shipped", "shipment", "group")}
    given = {
        role: pool.profiles[job.table.column(name).name] for role, name in told.items() if name
    }
    labels = [
        column
        for column in every
        if column is not given.get("shipped")
        and (column in given.values() or _is_label(column, column is every[0]))
    ]
    values = [each for each in every if each not in labels and not is_total(each.column.heading)]
    _check_size(len(job.table), len(values))
    if not any(each.filled for each in values):
        return None
    shipped = given.get("shipped") or _shipped_column(labels, values)
    if shipped is None:
        return _turned(job, labels, values)
    job.roles["shipped"] = shipped.column
    others = [each for each in values if each is not shipped]
    dated = [each for each in labels if _names_periods(each)]
    periods = [each for each in others if period_of(each.column.heading)]
    returned = [each for each in others if each.words & RETURNED or each.says]
    is_list = not periods and 1 in (len(others), len(returned))
    if not others or (is_list and len(dated) < 2):
        return None
    dated.sort(key=lambda each: (bool(each.words & RETURNED), _is_numbered(each)))
    when = given.get("shipment") or next(iter(dated + labels), None)
    since = next((each for each in dated if each is not when), None) if is_list else None
    spare = [each for each in labels if each not in (when, since) and told["group"] is None]
    group = given.get("group") or next((each for each in pool.best("group") if each in spare), None)
    job.roles |= {
        role: held.column for role, held in (("shipment", when), ("group", group)) if held
    }
    used = (returned or others)[:1] if is_list else periods or others
    job.findings.leave_out(
        [each.name for each in every if each not in (shipped, when, since, group, *used)]
    )
    groups = None
    if group:
        groups = list(np.array(labels_of(job, group.column), object)[group.column.encoded[0]])
    names = _cells(when.column) if when else [""] * len(job.table)
    counts = _counts(job, [each.column for each in (shipped, *used)])
    headings = [each.column.heading for each in used]
    titles = " ".join(each.column.heading for each in (when, since) if each)
    grid = Grid(names, headings, counts[:, 0], counts[:, 1:], titles, groups=groups)
    return _pivoted(job, grid, since.column) if since else grid


def _check_size(shipments: int, periods: int) -> None:
    if shipments * periods > _MOST_CELLS:
        raise DataError("The table is too large for a warranty table. Sum the returns by month.")


def _cells(column: Column) -> list[str]:
    return list(column.cells.to_pylist())


def _is_label(column: Profile, is_first: bool) -> bool:
    if period_of(column.column.heading):
        return False
    if not column.is_numeric or column.is_calendar or any(map(names_shipments, column.filled)):
        return True
    if column.words & _NAMING and not column.words & (QUANTITIES | {"per"}):
        return True
    steps = set(np.diff(column.numbers[np.isfinite(column.numbers)]))
    return is_first and steps in ({1}, {-1})


def _names_periods(column: Profile) -> bool:
    return bool(column.filled) and 2 * sum(map(bool, map(period_of, column.filled))) > column.sound


def _is_numbered(column: Profile) -> bool:
    period = period_of(column.filled[0])
    return period is None or period.step == NUMBERED


def _shipped_column(labels: list[Profile], values: list[Profile]) -> Profile | None:
    """None if the shipments are a row."""
    named = [each for each in values if names_shipments(each.column.heading) and each.filled]
    named = [each for each in named if not each.words & RETURNED]
    if len(named) == 1:
        return named[0]
    if labels and sum(map(names_shipments, labels[0].filled)) == 1:
        return None
    block = np.nan_to_num(np.column_stack([each.numbers for each in values]))
    across, down = block.sum(axis=1), block.sum(axis=0)
    if len(block) > 1 and (across.max() > down.max() or len(values) == 1):
        return None
    return values[int(down.argmax())]


def _counts(job: Job, columns: list[Column]) -> Floats:
    """With NaN for a blank cell, and without a remark on each column that has one."""
    quiet = replace(job, findings=Findings([], job.findings.questions, job.findings.problems))
    block = np.column_stack([numbers.counts(quiet, column, blanks=True) for column in columns])
    for index, column in enumerate(columns):
        codes, labels = column.encoded
        block[np.array([cells.is_blank(label) for label in labels])[codes], index] = np.nan
    return block


def _turned(job: Job, labels: list[Profile], values: list[Profile]) -> Grid | None:
    """A column for each shipment."""
    if dated := [each for each in values if period_of(each.column.heading)]:
        job.findings.leave_out([each.name for each in values if each not in dated])
        values = dated
    names = _cells(labels[0].column) if labels else [""] * len(job.table)
    block = _counts(job, [each.column for each in values])
    named = [row for row, name in enumerate(names) if names_shipments(name)]
    top = named[0] if len(named) == 1 else int(np.nansum(block, axis=1).argmax())
    rows = [row for row, name in enumerate(names) if row != top and not is_total(name)]
    rows = [row for row in rows if period_of(names[row])] or rows
    if not rows:
        return None
    number = job.table.rows[top]
    job.findings.assume(f"Each column is a shipment, and row {number} has the numbers shipped.")
    return Grid(
        [each.column.heading for each in values],
        [names[row] for row in rows],
        block[top],
        block[rows].T,
        labels[0].column.heading if labels else "",
        [f"Row {number} of {quoted(each.name)}" for each in values],
    )


def _pivoted(job: Job, grid: Grid, when: Column) -> Grid:
    """From a row for each shipment and period. Rows with no period only list a shipment."""
    keys = pd.MultiIndex.from_arrays([grid.shipments, grid.groups or grid.shipments])
    shipment = keys.factorize()[0]
    period, periods = pd.factorize(pd.Series(_cells(when)).replace("", None))
    counts = grid.returns[:, 0]
    job.flag((period < 0) & (counts > 0), when, "the returns have no period. Fill it in.")
    sizes = np.asarray(pd.Series(grid.shipped).groupby(shipment).first(), dtype=np.float64)
    cause = "an earlier row gives this shipment another size. Give its whole size in each row."
    job.flag(np.abs(grid.shipped - sizes[shipment]) > 0, job.roles["shipped"], cause)
    _check_size(len(sizes), len(periods))
    sums = pd.Series(counts).groupby([shipment, period]).sum().unstack()
    first = np.unique(shipment, return_index=True)[1]
    return Grid(
        [grid.shipments[row] for row in first],
        list(periods),
        sizes,
        sums.reindex(columns=range(len(periods))).to_numpy(float),
        grid.titles,
        [f"Row {job.table.rows[row]}" for row in first],
        grid.groups and [grid.groups[row] for row in first],
        is_list=True,
    )
