"""Shipments and their returns as rows of life data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr

from weibull_core import formatting
from weibull_core.arrays import Floats, Indices
from weibull_core.data.calendar import Period
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError
from weibull_core.reading import vocabulary
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.pool import Pool
from weibull_core.reading.warranty.grid import Grid, grid_of
from weibull_core.reading.warranty.signs import is_declared
from weibull_core.reading.warranty.timeline import Timeline, timeline_of
from weibull_core.reading.warranty.totals import without_totals

# Chance leaves fewer than 1% of tables without any of this many expected returns.
_MISSED_RETURNS = 5
_SURELY_MISSED = 10
_TOO_SMOOTH = np.log(1e-4)
_LONG_RISE = 100
_NO_AGES = (
    "The table does not say when the returns of each shipment came back, so their ages are "
    "unknown. Give a row for each shipment, with the number shipped, and a column for each "
    "month's returns from it."
)
_SCHEME_OPTIONS = ("scheme", "n", "end", "survivors", "removals")


def read_warranty(job: Job, pool: Pool) -> LifeData | None:
    if any(getattr(job.options, name) is not None for name in _SCHEME_OPTIONS):
        raise DataError("A warranty table counts all its units. Choose no censoring scheme.")
    data = _read(job, without_totals(job, pool))
    if job.findings.problems and job.options.skip_bad_rows and not job.findings.questions:
        job.leave_out_bad_rows()
        data = _read(job, Pool(job))
    return data


def _read(job: Job, pool: Pool) -> LifeData | None:
    findings, grid = job.findings, grid_of(job, pool)
    if grid is None:
        if is_declared(job.options):
            raise DataError(_NO_AGES)
        lives = Choice("these are lifetimes of separate units", {"lifetimes": True})
        findings.ask(_NO_AGES, "lifetimes", lives)
    if grid is None or findings.problems or findings.questions:
        return None
    grid.refuse(
        job,
        np.isnan(grid.shipped) & (grid.returns > 0).any(axis=1),
        "the number shipped is missing. Fill it in.",
    )
    if not (grid.shipped > 0).any() or not np.isfinite(grid.returns).any():
        raise DataError("The table has no shipments, or no returns. Fill in both, with 0 for none.")
    line = timeline_of(job, grid)
    if line is None or findings.problems:
        return None
    line = replace(line, returns=_of_each_period(job, grid, line.returns))
    cause = "more units were returned than shipped. Correct the shipment or its returns."
    grid.refuse(job, np.nansum(line.returns, axis=1) > grid.shipped, cause)
    data = None if findings.problems or findings.questions else _life_data(job, grid, line)
    return None if findings.questions else data


def _of_each_period(job: Job, grid: Grid, returns: Floats) -> Floats:
    """Running totals never fall. Counts for each period do, unless they rise steeply."""
    if job.options.returns_are is None:
        steps, sums = np.diff(returns), returns[:, 1:] + returns[:, :-1]
        scores = (steps + 0.5)[sums > 0] / np.sqrt(sums[sums > 0])
        named = "cumulative" in vocabulary.words(f"{grid.titles} {grid.periods[0]}")
        # Totals of large counts rise steeply too, but seldom for so many periods.
        is_smooth = log_ndtr(scores).sum() < _TOO_SMOOTH or (steps >= 0).sum() > _LONG_RISE
        if not (steps < 0).any() and (named or (is_smooth and (steps > 0).any())):
            job.findings.ask(
                "The returns of a shipment never fall from one period to the next. "
                "Are they running totals?",
                "returns_are",
                Choice("yes, each includes the earlier ones", {"returns_are": "cumulative"}),
                Choice("no, each is for its own period", {"returns_are": "separate"}),
            )
    if job.options.returns_are != "cumulative":
        return returns
    job.findings.assume("The returns are running totals, as you chose.")
    so_far = np.maximum.accumulate(np.nan_to_num(returns), axis=1)
    cause = "a running total of returns falls. Correct it."
    grid.refuse(job, ((returns < so_far) & (returns > 0)).sum(axis=1) > 0, cause)
    return np.where(np.isnan(returns), np.nan, np.diff(so_far, prepend=0))


def _warranty(job: Job, line: Timeline, shipped: Floats, ages: Indices) -> int:
    """The age after which returns are not reported."""
    width, unit = line.returns.shape[1], line.unit
    if told := job.options.warranty:
        if late := int(np.nansum(line.returns[:, told:])):
            job.findings.assume(f"Returns after the warranty are left out: {late:,} of them.")
        length = min(told, width)
    else:
        length = _apparent_warranty(job, line, shipped, ages)
    if (ages > length).any():
        reason = "The warranty ends" if told == length else "The returns stop"
        job.findings.assume(
            f"{reason} at {formatting.counted(length, unit[:-1])} in service. Later failures are "
            "not reported, so older units count as running at that age."
        )
    return length


def _apparent_warranty(job: Job, line: Timeline, shipped: Floats, ages: Indices) -> int:
    """Where the older shipments all turn blank, or where many returns fail to come."""
    returns, width = line.returns, line.returns.shape[1]
    filled = int(np.flatnonzero(np.isfinite(returns).any(axis=0)).max(initial=0)) + 1
    older = (ages > filled) & (shipped > 0)
    if older.sum() > 1 - (returns == 0).any() and np.isfinite(returns[older, filled - 1]).all():
        width = filled
    watched = np.nan_to_num(shipped) @ (ages[:, None] > np.arange(width))
    by_age = np.nansum(returns[:, :width], axis=0)
    if not by_age.any():
        return width
    busy = int(np.flatnonzero(by_age).max()) + 1
    rates = (by_age[:busy] / watched[:busy].clip(1))[-3:]
    if rates.mean() * watched[busy:].sum() < _MISSED_RETURNS:
        return width
    # Returns that were dying away, as early failures do, may have stopped by themselves.
    fall = rates[-1] / rates.mean()
    going_on = rates[-1] * min(fall, 1) ** np.arange(1, width - busy + 1) @ watched[busy:]
    if going_on < _SURELY_MISSED:
        age = formatting.counted(busy, line.unit[:-1])
        job.findings.ask(
            f"No unit came back after {age} in service. Does the warranty end there?",
            "warranty",
            Choice("yes, later failures are not reported", {"warranty": busy}),
            Choice("no, there have been none", {"warranty": width}),
        )
    return busy


def _life_data(job: Job, grid: Grid, line: Timeline) -> LifeData:
    assume, noun = job.findings.assume, line.unit[:-1]
    ages = line.last.number + 1 - line.start
    is_planned = (ages < 0) & (grid.shipped > 0)
    shipped = np.where(is_planned, 0, np.nan_to_num(grid.shipped))
    assume(f"Returns are counted up to the end of {line.last.name(line.unit)}.")
    if is_planned.any():
        names = listed(quoted(line.names[row]) for row in np.flatnonzero(is_planned))
        assume(f"Later shipments are left out: {names}. Give them as planned ones in a forecast.")
    ages = ages.clip(0, _warranty(job, line, shipped, ages))
    entry = np.minimum(line.entry, ages)
    if entry[shipped > 0].any():
        assume(
            f"The table lacks the first {line.unit} of the oldest shipments. Their units count "
            "from its first column on, as if none had come back before."
        )
    period = np.arange(line.returns.shape[1])
    is_watched = (period < ages[:, None]) & (period >= entry[:, None]) & (shipped > 0)[:, None]
    if np.isnan(line.returns[is_watched]).any():
        assume(f"A blank for a {noun} in which a shipment was in service is no returns.")
    counts = np.where(is_watched, np.nan_to_num(line.returns), 0)
    at_end = job.options.returns_at == "end"
    assume(convention(line.unit, at_end))

    # Each shipment's returns in order, and then its survivors.
    counts = np.column_stack([counts, shipped - counts.sum(axis=1)])
    row, place = np.nonzero(counts)
    is_running = place == len(period)
    starts = [Period(line.last.step, int(start)).text for start in line.start]
    return LifeData(
        np.where(is_running, ages[row], place + at_end),
        np.where(is_running, np.inf, place + 1),
        counts[row, place],
        entry[row],
        group=None if grid.groups is None else np.array(grid.groups, object)[row],
        unit=line.unit,
        in_service=np.array(starts, object)[row],
        batch=np.array(line.names, object)[row],
    )


def convention(unit: str, at_end: bool) -> str:
    opening = f"A return in a shipment's third {unit[:-1]} failed"
    if at_end:
        return (
            f"{opening} at exactly 3 {unit}, as in Weibull++. Minitab takes it as between 2 and 3."
        )
    return f"{opening} between 2 and 3 {unit}, as in Minitab. Weibull++ takes it as exactly 3."
