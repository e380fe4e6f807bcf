"""Layouts in which a cell holds the time of a unit, or of several alike."""

from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.calendar import DAYS_IN, days_in
from weibull_core.errors import DataError
from weibull_core.reading import dates, numbers, vocabulary
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import Kind
from weibull_core.reading.profiles import Profile
from weibull_core.reading.rows import Rows
from weibull_core.reading.status import Kinds, read_status
from weibull_core.reading.table import Column

ALL_FAILED = "There is no status column, so every unit has failed."
_ROWS_BEFORE_A_TOTAL = 5


def unit_of(column: Column, found: numbers.Numbers) -> str:
    return found.unit or column.unit or vocabulary.unit_in(column.heading)


def _count(job: Job) -> Floats | float:
    return numbers.counts(job, job.roles["count"]) if "count" in job.roles else 1.0


def _status(job: Job) -> Kinds | None:
    return read_status(job, job.roles["status"]) if "status" in job.roles else None


def _marked(job: Job, found: numbers.Numbers, running: bool = False) -> Rows:
    """Times that are failures, unless a mark or `running` says otherwise."""
    if found.after.any():
        job.findings.assume("A time marked with +, * or > is a unit still running.")
    if found.before.any():
        job.findings.assume("A time marked with < is a failure before that time.")
    lower = np.where(found.before, 0.0, found.values)
    return Rows.of(lower, np.where(found.after | running, np.inf, found.values))


def from_times(job: Job) -> Rows:
    column = job.roles["time"]
    found = numbers.times(job, column, marks=True)
    rows = _marked(job, found)
    lower, upper = rows.lower, rows.upper
    if (kinds := _status(job)) is not None:
        running = kinds == Kind.RUNNING
        clash = (found.after & ~running & (kinds != Kind.UNKNOWN)) | (found.before & running)
        job.flag(clash, column, "the mark on the time contradicts the status. Correct one of them.")
        cause = "an interval needs two times. Add a column of lower bounds."
        job.flag(kinds == Kind.INTERVAL, job.roles["status"], cause)
        lower, upper = np.where(kinds == Kind.LEFT, 0.0, lower), np.where(running, np.inf, upper)
    else:
        _check_for_total(job, column, found.values)
        if job.options.time is None and Profile(column).says == Kind.RUNNING:
            raise DataError(
                f"{quoted(column.name)} seems to hold units still running, and no column holds "
                "failures. Add one, or choose this as the time column if they did fail."
            )
        if not (found.after.any() or job.options.n or job.options.scheme):
            job.findings.assume(ALL_FAILED)
    return replace(Rows.of(lower, upper, _count(job)), unit=unit_of(column, found))


def _check_for_total(job: Job, column: Column, values: Floats) -> None:
    if len(values) <= _ROWS_BEFORE_A_TOTAL or job.options.last_row is not None:
        return
    with np.errstate(over="ignore"):
        total = values[:-1].sum()
    if total > 0 and np.isclose(values[-1], total, rtol=1e-9, atol=0):
        before, last = job.table.rows[-2:].tolist()
        job.findings.ask(
            f"Row {last} of {quoted(column.name)} is the sum of the rows above. Is it a total?",
            "last_row",
            Choice("yes, leave it out", {"last_row": before}),
            Choice("no, it is a lifetime", {"last_row": last}),
        )


def from_bounds(job: Job) -> Rows:
    low, high = job.roles["lower"], job.roles["upper"]
    start, end = (numbers.times(job, column, blanks=True) for column in (low, high))
    job.flag(start.blank & end.blank, low, "both bounds are missing. Fill in at least one.")
    lower = np.where(start.blank, 0.0, start.values)
    upper = np.where(end.blank, np.inf, end.values)
    backwards = upper < lower
    if (kinds := _status(job)) is None:
        says = f"Units failed between {quoted(low.name)} and {quoted(high.name)}"
        if end.blank.any():
            says += "; those with no upper bound are still running"
        if start.blank.any():
            says += "; a blank lower bound is 0"
        job.findings.assume(f"{says}.")
    else:
        # With a status, a row may give its one time in either column, or in both.
        single = start.blank | end.blank | (lower == upper)
        time = np.where(end.blank, lower, upper)
        running, left = kinds == Kind.RUNNING, kinds == Kind.LEFT
        backwards &= ~running
        cause = "the status does not fit the bounds. Correct one of them."
        no_width = (kinds == Kind.INTERVAL) & (end.blank | (lower == upper))
        job.flag(no_width | (left & ~single & (lower > 0)), job.roles["status"], cause)
        ends_run = (job.layout == "states") | (lower == 0)
        lower = np.where(running & ends_run, np.maximum(time, lower), lower)
        lower = np.where(left, 0.0, np.where((kinds == Kind.FAILED) & single, time, lower))
        upper = np.where(running, np.inf, time)
        if ((kinds == Kind.FAILED) & (lower < upper)).any():
            job.findings.assume(
                f"A failure with an earlier time in {quoted(low.name)} happened between the two."
            )
    job.flag(backwards, high, "the upper bound is below the lower bound. Correct one of them.")
    rows = Rows.of(lower, upper, _count(job))
    if "suspensions" in job.roles:
        withdrawn = numbers.counts(job, job.roles["suspensions"], blanks=True)
        job.findings.assume("Withdrawn units were still running at the end of their interval.")
        ages = np.where(upper < np.inf, upper, lower)
        rows = Rows.stacked([rows, Rows.of(ages, np.inf, withdrawn).where(withdrawn != 0)])
    return replace(rows, unit=unit_of(high, end) or unit_of(low, start))


def from_two_columns(job: Job) -> Rows:
    failures, suspensions = job.roles["failures"], job.roles["suspensions"]
    failed = numbers.times(job, failures, blanks=True, marks=True)
    running = numbers.times(job, suspensions, blanks=True, marks=True)
    job.flag(running.before, suspensions, "a running unit has not failed before. Remove the <.")
    # Two lists start at the top. Gaps in one show that the table has a row for each unit.
    if any((np.diff(found.blank.astype(int)) < 0).any() for found in (failed, running)):
        cause = "the unit has both a failure time and a suspension time. Keep one."
        job.flag(~failed.blank & ~running.blank, suspensions, cause)
    job.findings.assume(
        f"Each number in {quoted(failures.name)} is the time of a failure, and each in "
        f"{quoted(suspensions.name)} is the age of a unit still running."
    )
    parts = [_marked(job, failed).where(~failed.blank)]
    parts.append(_marked(job, running, running=True).where(~running.blank))
    return Rows.stacked(parts, unit_of(failures, failed))


def from_samples(job: Job) -> Rows:
    if not job.samples:
        raise DataError("No column holds numbers. Choose the columns that hold the samples.")
    parts, units = [], set()
    for column in job.samples:
        found = numbers.times(job, column, blanks=True, marks=True)
        group = np.full(len(job.table), column.name, object)
        parts.append(replace(_marked(job, found), group=group).where(~found.blank))
        units.add(found.unit or column.unit or vocabulary.unit_in(column.heading))
    names = listed(quoted(column.name) for column in job.samples)
    job.findings.assume(f"Each of {names} is a sample of failure times, and forms a group.")
    return Rows.stacked(parts, units.pop() if len(units) == 1 else "")


def from_dates(job: Job) -> Rows:
    first, last = job.roles["start_date"], job.roles["end_date"]
    seen = _cutoff_column(job)
    order = dates.date_order(job, [first, last, *filter(None, [seen])])
    (start, no_start), (end, running) = dates.days(job, first, order), dates.days(job, last, order)
    job.flag(no_start, first, "the in-service date is missing. Fill it in.")
    job.flag(end < start, last, "the date is before the in-service date. Correct one of them.")
    undated = running
    if (kinds := _status(job)) is not None:
        running = kinds == Kind.RUNNING
        cause = "the unit failed, but has no date. Fill it in."
        job.flag(undated & ~running & (kinds != Kind.UNKNOWN), last, cause)
    if undated.any():
        end = np.where(undated, _cutoff(job, seen, order, undated, start, end), end)
        cause = "the unit entered service after the cut-off date. Correct one of them."
        job.flag(undated & (end < start), first, cause, *(["cutoff"] if seen is None else []))
    unit = job.options.unit or "days"
    length = days_in(unit)
    if length is None:
        raise DataError(
            f"Ages from dates cannot be in {quoted(unit)}. "
            f"Choose {listed(DAYS_IN, joint='or')} as the unit."
        )
    job.findings.assume(f"Ages are the {unit} from {quoted(first.name)} to {quoted(last.name)}.")
    age = (end - start) / length
    lower = age if kinds is None else np.where(kinds == Kind.LEFT, 0.0, age)
    rows = Rows.of(lower, np.where(running, np.inf, age), _count(job))
    return replace(rows, unit=unit, in_service=dates.as_text(start))


def _cutoff_column(job: Job) -> Column | None:
    taken = list(job.roles.values())
    for column in job.table.columns:
        if job.options.cutoff is not None:
            if job.options.cutoff.casefold() == column.name.casefold():
                return column
        elif (
            column not in taken and column.words & vocabulary.LAST_SEEN and Profile(column).is_date
        ):
            return column
    return None


def _cutoff(
    job: Job, seen: Column | None, order: str, undated: np.ndarray, start: Floats, end: Floats
) -> Floats:
    last = job.roles["end_date"]
    says = f"Units with no date in {quoted(last.name)} were still running on"
    if seen:
        days, blank = dates.days(job, seen, order)
        job.flag(undated & blank, seen, "the unit has no date to end its age. Fill one in.")
        job.findings.assume(f"{says} the date in {quoted(seen.name)}.")
        return days
    latest = np.fmax.reduce(np.append(start, end))
    hint = "" if np.isnan(latest) else f" The latest date in the table is {dates.spelt(latest)}."
    if not job.options.cutoff:
        job.findings.ask(
            f"Some units have no date in {quoted(last.name)}. "
            f"On what date were they known to be still running?{hint}",
            "cutoff",
        )
        return np.full(len(end), np.nan)
    day = dates.typed_day(job.options.cutoff, job.options.date_order)
    cause = f"the date is after the cut-off date.{hint} Correct one of them."
    job.flag(np.floor(end) > day, last, cause, "cutoff")
    job.findings.assume(f"{says} {job.options.cutoff}.")
    return np.full(len(end), day)
