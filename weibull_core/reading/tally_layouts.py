"""Layouts in which cells count the units that failed, and tests with replacement."""

from dataclasses import replace

import numpy as np
import pandas as pd

from weibull_core.arrays import Floats
from weibull_core.errors import DataError
from weibull_core.reading import numbers
from weibull_core.reading.findings import quoted
from weibull_core.reading.job import Job
from weibull_core.reading.rows import Rows
from weibull_core.reading.unit_layouts import unit_of


def _withdrawn(job: Job, ages: Floats) -> list[Rows]:
    if "suspensions" not in job.roles:
        return []
    column = job.roles["suspensions"]
    withdrawn = numbers.counts(job, column, blanks=True)
    job.findings.assume(f"{quoted(column.name)} counts units taken off test while still running.")
    return [Rows.of(ages, np.inf, withdrawn).where(withdrawn != 0)]


def _check_not_remaining(job: Job, failed: Floats, parts: list[Rows]) -> None:
    """A column of survivors that falls by each row's failures counts the same units repeatedly."""
    if not parts or len(parts[0].count) != len(failed) or len(failed) < 3 or not failed[1:].any():
        return
    if (-np.diff(parts[0].count) == failed[1:]).all():
        parts[0] = parts[0].where(np.arange(len(failed)) == len(failed) - 1)
        job.findings.assumptions.pop()
        name = quoted(job.roles["suspensions"].name)
        job.findings.assume(f"{name} counts the units left on test, so only its last row is added.")


def from_counts(job: Job) -> Rows:
    column = job.roles["time"]
    found = numbers.times(job, column)
    failed = np.ones(len(job.table))
    if "failures" in job.roles:
        failed = _failures(job, np.arange(len(failed)), np.zeros(len(failed), int))
    else:
        job.findings.assume(f"Each row is one failure, at the time in {quoted(column.name)}.")
    withdrawn = _withdrawn(job, found.values)
    _check_not_remaining(job, failed, withdrawn)
    exact = Rows.of(found.values, found.values, failed).where(failed != 0)
    return Rows.stacked([exact, *withdrawn], unit_of(column, found))


def _failures(job: Job, order: np.ndarray, groups: np.ndarray) -> Floats:
    column = job.roles["failures"]
    failed = numbers.counts(job, column, blanks="suspensions" in job.roles)
    if column.words & {"cumulative", "cum", "accumulated"}:
        failed = failed - _previous(failed, order, groups)
        job.findings.assume(f"{quoted(column.name)} is a running total of the failures.")
        job.flag(failed < 0, column, "a running total cannot fall. Correct it.")
    return failed


def _previous(values: Floats, order: np.ndarray, groups: np.ndarray) -> Floats:
    """For each row, the value in the row before it in `order`; 0 for the first of a group."""
    before = np.zeros(len(values))
    before[order[1:]] = np.where(np.diff(groups[order]) == 0, values[order[:-1]], 0.0)
    return before


def from_inspections(job: Job) -> Rows:
    column = job.roles["time"]
    found = numbers.times(job, column)
    ages = found.values
    groups = job.roles["group"].encoded[0] if "group" in job.roles else np.zeros(len(ages), int)
    order = np.lexsort((ages, groups))
    previous = _previous(ages, order, groups)
    cause = "this inspection is listed twice. Merge the rows, or choose a group column."
    job.flag((previous == ages) & (ages > 0), column, cause)
    failed = _failures(job, order, groups)
    job.findings.assume("Failures happened between the inspection that found them and the last.")
    withdrawn = _withdrawn(job, ages)
    _check_not_remaining(job, failed, withdrawn)
    return Rows.stacked([Rows.of(previous, ages, failed), *withdrawn], unit_of(column, found))


def from_current_status(job: Job) -> Rows:
    column = job.roles["time"]
    found = numbers.times(job, column)
    inspected, failed = (numbers.counts(job, job.roles[role]) for role in ("inspected", "failures"))
    cause = "more units failed than were inspected. Correct one of the two."
    job.flag(failed > inspected, job.roles["failures"], cause)
    job.findings.assume(
        "Each unit was inspected once: it had failed at some time before, or was still running."
    )
    before = Rows.of(np.zeros(len(failed)), found.values, failed).where(failed != 0)
    running = Rows.of(found.values, np.inf, inspected - failed).where(inspected != failed)
    return Rows.stacked([before, running], unit_of(column, found))


def from_renewals(job: Job) -> Rows:
    column, named = job.roles["time"], job.roles["position"]
    found = numbers.times(job, column, blanks=True)
    job.flag(named.empty, named, "the position is missing. Fill it in.")
    failures = Rows.of(found.values, found.values).where(~found.blank)
    if (end := job.options.end) is None:
        job.findings.ask("Failed units were replaced. At what time did the test end?", "end")
        return failures
    positions, names = named.encoded
    used = pd.Series(found.values).groupby(positions).sum().to_numpy()
    # A sum of decimals can miss the end by a rounding error in either direction.
    left = np.where(np.isclose(used, end, rtol=1e-12, atol=0), 0.0, end - used)
    cause = (
        f"the times at this position add up to more than the end of the test, {end:g}. "
        "Give times between failures, not clock times, or correct the end."
    )
    job.flag(left[positions] < 0, column, cause)
    idle = (job.options.n or len(names)) - len(names)
    if idle < 0:
        raise DataError(
            f"The table names {len(names):,} positions, but the number on test is "
            f"{job.options.n:,}. Correct one of the two."
        )
    if job.options.n is None:
        job.findings.assume(f"The test had {len(names):,} positions, all named in the table.")
    first = np.unique(positions, return_index=True)[1]
    in_place = replace(Rows.of(left, np.inf), place=first).where(left > 0)
    unfailed = Rows.of(np.array([end]), np.inf, float(idle)).where(np.array([idle > 0]))
    return Rows.stacked([failures, in_place, unfailed], unit_of(column, found))
