"""The failure mode of each row: from a column of its own, or from the status."""

from difflib import SequenceMatcher
from itertools import combinations

import numpy as np

from weibull_core.arrays import Mask
from weibull_core.data.columns import MASKED, Labels
from weibull_core.formatting import counted
from weibull_core.reading import cells
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import Kind, key, meaning, names_a_mode
from weibull_core.reading.options import LAYOUTS
from weibull_core.reading.pool import Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.rows import Rows, labels_of
from weibull_core.reading.status import is_mode
from weibull_core.reading.table import Column

_MOST_COMPARED = 40


def read_modes(job: Job, pool: Pool, rows: Rows) -> Labels | None:
    """None if no failure has a named mode."""
    if "mode" not in LAYOUTS[job.layout].roles:
        return None
    failed = rows.upper < np.inf
    column = job.roles.get("mode") if "mode" in pool.told else _found(job, pool, rows, failed)
    if column is None:
        return None
    job.roles["mode"] = column
    plain = _plain_statuses(job) if column is job.roles.get("status") else set()
    labels = [
        label if names_a_mode(label) and key(label) not in plain else MASKED
        for label in labels_of(job, column)
    ]
    modes = np.array(labels, object)[column.encoded[0][rows.place]]
    job.findings.assume(f"{quoted(column.name)} gives the failure modes.")
    if masked := int(rows.count[failed & (modes == MASKED)].sum()):
        job.findings.assume(f"The mode of {counted(masked, 'failure')} is unknown.")
    _note_misspelt(job, set(labels) - {MASKED})
    return modes


def _note_misspelt(job: Job, names: set[str]) -> None:
    """A slip of the pen makes a mode of its own. "Spring A" and "Spring B" are no slip."""
    stems = {
        name: " ".join(word for word in known.words(name) if word.isalpha() and len(word) > 1)
        for name in sorted(names)[:_MOST_COMPARED]
    }
    for one, other in combinations(stems, 2):
        if 0.85 <= SequenceMatcher(None, stems[one], stems[other]).ratio() < 1:
            job.findings.assume(
                f"{quoted(one)} and {quoted(other)} are two modes. If they are one, correct them."
            )


def _found(job: Job, pool: Pool, rows: Rows, failed: Mask) -> Column | None:
    def named(column: Column, among: Mask) -> set[str]:
        codes, labels = column.encoded
        present = (labels[code] for code in np.flatnonzero(np.bincount(codes[rows.place[among]])))
        return {key(label) for label in present if names_a_mode(label)}

    spare = [*pool.free, *filter(None, [pool.having("group")])]
    spare = [each for each in spare if each.keys and each not in pool.covariates]
    # Rows may have been left out since the columns were profiled.
    for each in sorted(spare, key=lambda each: not is_mode(each.column)):
        column = job.table.column(each.name)
        if is_mode(column):
            modes, on_running = named(column, failed), named(column, ~failed)
            # A mode that running units have too is a mode of operation.
            if modes and (column.words & known.FAILURE or not modes & on_running):
                return column
        elif _may_name_modes(each) and (~failed).sum() > 1 and not named(column, ~failed):
            filled = ~column.empty[rows.place[failed]]
            if 1 < len(named(column, failed)) < filled.sum() and filled.mean() > 0.5:
                return column
    status = job.roles.get("status")
    if status is None:
        return None
    modes = named(status, failed) - _plain_statuses(job)
    return status if len(modes) > 1 or (modes and is_mode(status)) else None


def _may_name_modes(column: Profile) -> bool:
    words = not column.is_numeric and not column.is_date and not column.is_id
    return words and not column.words & known.REMARKS and column.status_rank < 3


def _plain_statuses(job: Job) -> set[str]:
    """The values that are only a status, such as F, or the codes of kinds of censoring."""
    letters = [value for value in job.meanings if len(value) < 3 and meaning(value)]
    others = [value for value, kind in job.meanings.items() if kind != Kind.FAILED]
    are_codes = all(meaning(value) or cells.is_blank(value) for value in job.meanings)
    plain = others + (letters if are_codes or not is_mode(job.roles["status"]) else [])
    return set(map(key, plain))
