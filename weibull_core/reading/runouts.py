"""Units that a table without a status lists at the time when their test stopped."""

from dataclasses import replace

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.errors import DataError
from weibull_core.reading import relations
from weibull_core.reading.findings import Choice, listed
from weibull_core.reading.job import Job
from weibull_core.reading.recognition.kinds import Resemblance, TableKind
from weibull_core.reading.rows import Rows
from weibull_core.reading.unit_layouts import ALL_FAILED

_MOST_GROUPS = 50
_HOURS_IN_A_WEEK, _HOURS_IN_A_YEAR = 168, 8760


def settle(job: Job, rows: Rows) -> Rows:
    """Ask about ties at the greatest time, or apply the answer."""
    options, answer = job.options, job.options.runouts
    plain = job.layout in ("times", "samples") and "status" not in job.roles
    if not plain or (rows.upper == np.inf).any() or not rows.count.any():
        if answer == "running":
            raise DataError("The table says which units are running. Leave the option runouts out.")
        return rows
    declared = options.scheme or options.n or options.end or options.survivors or options.removals
    if declared and not answer:
        return rows
    tied = _tied_rows(rows)
    if not tied.any():
        if answer != "running":
            return rows
        tied = rows.upper == rows.upper.max()
    units = formatting.counted(int(rows.count[tied].sum()), "unit")
    times = listed((f"{time:,.10g}" for time in np.unique(rows.upper[tied])), joint="or")
    evidence = f"No column says which units failed, and the times end with {units} at {times}."
    job.resembles = job.resembles or Resemblance(TableKind.STOPPED_TEST, evidence)
    if answer != "failed":
        job.findings.withdraw(ALL_FAILED)
    if answer is None:
        job.findings.ask(
            f"{evidence} Did the test stop there?",
            "runouts",
            Choice("yes, these units were still running", {"runouts": "running"}),
            Choice("no, they failed then", {"runouts": "failed"}),
        )
    if answer != "running":
        return rows
    job.findings.assume(f"The test stopped at {times}, with {units} still running.")
    return replace(rows, upper=np.where(tied, np.inf, rows.upper))


def _tied_rows(rows: Rows) -> np.ndarray:
    """The rows at a time that looks like the end of the whole test, or of their group's."""
    parts = [rows.count > 0]
    if rows.group is not None:
        codes, labels = pd.factorize(rows.group)
        parts += [parts[0] & (codes == code) for code in range(min(len(labels), _MOST_GROUPS))]
    tied = np.zeros(len(rows.upper), bool)
    for index, part in enumerate(filter(np.any, parts)):
        # Among several groups, a pair at the top of one is too often chance.
        if _ends_in_a_tie(rows.upper[part], rows.count[part], least=3 if index else 2):
            tied |= part & (rows.lower == rows.upper[part].max())
    return tied


def _ends_in_a_tie(times: Floats, counts: Floats, least: int) -> bool:
    end = times.max()
    at_end = counts[times == end].sum()
    if at_end < least or times.min() == end:
        return False
    earlier = pd.Series(counts).groupby(times).sum().iloc[:-1]
    figures = relations.digits(np.array([end, *earlier.index[-50:]]))
    is_round = figures[0] <= 2 or end % _HOURS_IN_A_WEEK == 0 or end % _HOURS_IN_A_YEAR == 0
    if is_round and figures[0] < np.median(figures[1:]):
        return bool(at_end >= earlier.max())
    return bool(at_end >= max(3, 2 * earlier.max()))
