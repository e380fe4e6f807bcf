"""The one way in for files, pasted cells and data frames."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from weibull_core.data.life_data import LifeData
from weibull_core.display import Displayed
from weibull_core.errors import DataError
from weibull_core.reading import covariates, modes, runouts, tally_layouts, unit_layouts
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import (
    Findings,
    Problem,
    Question,
    Spelling,
    as_keyword,
    listed,
    quoted,
)
from weibull_core.reading.job import Job
from weibull_core.reading.layouts import guess_layout
from weibull_core.reading.meanings import Kind
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.pool import Pool
from weibull_core.reading.recognition.check import check_table
from weibull_core.reading.recognition.kinds import Resemblance
from weibull_core.reading.roles import assign_roles
from weibull_core.reading.rows import Rows, finish
from weibull_core.reading.schemes import declare
from weibull_core.reading.sources import Source, load
from weibull_core.reading.table import Table
from weibull_core.reading.warranty.dated import within_warranty
from weibull_core.reading.warranty.reader import read_warranty

_BUILDERS: dict[str, Callable[[Job], Rows]] = {
    "times": unit_layouts.from_times,
    "intervals": unit_layouts.from_bounds,
    "states": unit_layouts.from_bounds,
    "two_columns": unit_layouts.from_two_columns,
    "samples": unit_layouts.from_samples,
    "dates": unit_layouts.from_dates,
    "inspections": tally_layouts.from_inspections,
    "counts": tally_layouts.from_counts,
    "current_status": tally_layouts.from_current_status,
    "renewal": tally_layouts.from_renewals,
}


@dataclass(frozen=True, eq=False, repr=False)
class Reading(Displayed):
    """How a table was understood. `data` is None while a question, problem or refusal stands.

    `roles` maps each role to its column's name, and `meanings` each status value to its kind.
    A `refusal` says why the options cannot apply. `resembles` says what the table seems to be, if
    not plain lifetimes; it stays when the user overrules it.
    """

    data: LifeData | None
    layout: str
    roles: Mapping[str, str]
    samples: tuple[str, ...]
    meanings: Mapping[str, Kind]
    assumptions: tuple[str, ...]
    questions: tuple[Question, ...]
    problems: tuple[Problem, ...]
    refusal: str = ""
    covariates: tuple[str, ...] = ()
    resembles: Resemblance | None = None

    def require(self, spell: Spelling = as_keyword) -> LifeData:
        """The data, or a `DataError` that lists all that stands in the way."""
        if self.data is not None:
            return self.data
        raise DataError("\n".join(self._obstacles(spell)))

    def _obstacles(self, spell: Spelling) -> list[str]:
        lines = [self.refusal] if self.refusal else []
        lines += [found.message(spell) for found in self.questions]
        lines += [found.message(spell) for found in self.problems]
        if self.problems:
            lines.append(f"To leave these rows out, set {spell('skip_bad_rows', True)}.")
        return lines

    def _headline(self) -> str:
        found = "no data yet" if self.data is None else self.data.describe()
        return f"{found}; layout {self.layout}"

    def _tables(self) -> list[Mapping[str, str]]:
        return [self.roles] if self.roles else []

    def _shown_notes(self) -> list[str]:
        return [*self._obstacles(as_keyword), *self.assumptions]


def read(source: Source, **options: Any) -> LifeData:
    """Life data from a table.

    Where a guess could change the result, a `DataError` names the keyword that settles it.

    Parameters
    ----------
    source
        A path, bytes, an open file or a DataFrame.
    **options
        Each overrides a guess: `time="Hours"` names a column, and `failed=1` the status value that
        means failure. They are the flags of `weibull-workbench fit`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> import pandas as pd
    >>> wc.read(pd.DataFrame({"hours": [120, 340, 500], "status": ["F", "F", "S"]}))
    LifeData(3 units: 2 failed, 1 running)
    """
    return examine(source, **options).require()


def examine(source: Source, **options: Any) -> Reading:
    """As `read`, but with the layout, the assumptions, and any questions and problems.

    Parameters
    ----------
    source, **options
        As for `read`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> import pandas as pd
    >>> reading = wc.examine(pd.DataFrame({"hours": [120, 340], "status": ["F", "S"]}))
    >>> reading.layout, reading.roles["time"]
    ('times', 'hours')
    """
    chosen, findings = ReadOptions.of(options), Findings()
    return interpret(load(source, chosen, findings), chosen, findings)


def interpret(table: Table, options: ReadOptions, loading: Findings) -> Reading:
    """Make life data of a table, given what was found while loading it."""
    findings = Findings(list(loading.assumptions), list(loading.questions))
    job = Job(table, options, findings, options.layout or "times")
    data, refusal = None, ""
    try:
        with np.errstate(all="ignore"):
            data = None if findings.questions else _life_data(job)
    except DataError as error:
        refusal = "" if findings.questions else str(error)
    # Problems found under a guess may vanish with the answer.
    problems = () if findings.questions else tuple(findings.problems)
    return Reading(
        None if findings.questions or problems else data,
        job.layout,
        {role: column.name for role, column in job.roles.items()},
        tuple(column.name for column in job.samples),
        job.meanings,
        tuple(findings.assumptions),
        tuple(findings.questions),
        tuple(sorted(problems, key=lambda problem: problem.rows[0])),
        refusal,
        tuple(column.name for column in job.covariates),
        job.resembles,
    )


def _life_data(job: Job) -> LifeData | None:
    options, findings = job.options, job.findings
    if not job.leave_out_as_told():
        return None
    pool = Pool(job)
    if not len(job.table) or not any(
        column.is_numeric or column.is_date for column in pool.profiles.values()
    ):
        _refuse_without_numbers(job, pool)
    if options.in_service:
        pool.give("in_service", pool.profiles[job.table.column(options.in_service).name])
    check_table(job, pool)
    if findings.questions:
        return None
    if job.layout == "warranty":
        return read_warranty(job, pool)
    job.layout = guess_layout(job, pool)
    if findings.questions:
        return None
    assign_roles(job, pool)
    if any(question.option != "count" for question in findings.questions):
        return None
    if (options.failed or options.running or options.left) and "status" not in job.roles:
        raise DataError("Status values are given, but no status column was found. Choose one.")
    rows = _rows(job)
    if findings.problems and options.skip_bad_rows and not findings.questions:
        job.leave_out_bad_rows()
        rows = _rows(job)
    if findings.problems or findings.questions:
        return None
    rows = runouts.settle(job, rows)
    mode = modes.read_modes(job, pool, rows)
    conditions = covariates.read_covariates(job, pool, rows)
    _note_unused(job, pool)
    if findings.questions:
        return None
    unit = rows.unit if options.unit is None else options.unit
    count = None if (rows.count == 1).all() else rows.count
    extra: dict[str, Any] = {"group": rows.group, "mode": mode, "covariates": conditions}
    extra["in_service"] = rows.in_service
    data = LifeData(rows.lower, rows.upper, count, rows.entry, unit=unit, **extra)
    return declare(job, within_warranty(job, data))


def _note_unused(job: Job, pool: Pool) -> None:
    used = {column.name for column in (*job.roles.values(), *job.samples, *job.covariates)}
    job.findings.leave_out(
        [each.name for each in pool.free if not (each.name in used or each.is_name)]
    )


def _refuse_without_numbers(job: Job, pool: Pool) -> None:
    if not len(job.table) or not job.table.columns:
        raise DataError("The table has no rows of data. Add a row for each unit.")
    if not any(pool.told.values()):
        first = listed(quoted(column.cells[0].as_py()) for column in job.table.columns)
        raise DataError(
            f"No column holds numbers or dates: row {job.table.rows[0]} has {first}. "
            "Check the file, its separator and its sheet."
        )


def _rows(job: Job) -> Rows:
    for column in job.table.columns:
        if column.words & known.ENTRY and column.few:
            codes, labels = column.encoded
            right = np.array([label.lower().startswith("right") for label in labels])[codes]
            job.flag(right, column, "right truncation is not supported. Use data without it.")
    return finish(job, _BUILDERS[job.layout](job))
