"""The columns that describe the units and their conditions -> numbers or labels."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from weibull_core.arrays import Floats
from weibull_core.reading import cells, numbers
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Findings, listed, quoted, rows_named
from weibull_core.reading.job import Job
from weibull_core.reading.options import LAYOUTS
from weibull_core.reading.pool import Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.rows import Rows, labels_of
from weibull_core.reading.table import Column

_WITH_UNIT = re.compile(r"[+-]?[0-9][0-9.,]*( ?[^\s0-9.,+*]{1,6})")


def read_covariates(job: Job, pool: Pool, rows: Rows) -> pd.DataFrame | None:
    """A column that nobody asked for never stops the reading."""
    told = job.options.covariates is not None
    if not LAYOUTS[job.layout].has_covariates:
        return None
    found = {}
    for profile in pool.covariates if told else _described(job, pool):
        column = job.table.column(profile.name)
        own = replace(job, findings=Findings())
        values = _values(own, profile, column)
        if own.findings.questions and not told:
            job.findings.assume(f"{quoted(column.name)} can be read once the decimal mark is set.")
            continue
        job.findings.include(own.findings)
        job.covariates.append(column)
        found[column.name] = values[rows.place]
    if found and not told:
        job.findings.assume(f"Kept as covariates: {listed(map(quoted, found))}.")
    return pd.DataFrame(found) if found else None


def _described(job: Job, pool: Pool) -> list[Profile]:
    taken = {column.name for role, column in job.roles.items() if role != "group"}
    return [each for each in pool.profiles.values() if each.name not in taken and _describes(each)]


def _describes(column: Profile) -> bool:
    """IDs, remarks, dates, other statuses and columns with one value are no covariates."""
    words = column.words
    levels = [cell for cell in column.column.few or column.filled if not _is_missing(cell)]
    if len(set(levels)) < 2:
        return False
    if column.is_date or column.status_rank > 1 or (words & known.ENTRY and not column.is_trait):
        return False
    if words == {"group"} or (words & known.REMARKS and not column.is_trait):
        return False
    if not column.is_numeric and not _unit_in_cells(column):
        rows = len(column.column.sample)
        if not column.column.few or len(levels) == rows:
            return False
        return column.is_trait or (not column.is_id and 2 * len(levels) <= rows)
    return column.is_trait or not _names_units(column)


def _names_units(column: Profile) -> bool:
    order = known.name_words(column.column.heading)
    if not column.is_whole or order[:2] == ("number", "of"):
        return False
    named = column.words & known.SYSTEMS or "".join(order).endswith(("id", "no"))
    return column.is_id or bool(named and column.is_varied and column.time_rank < 2)


def _unit_in_cells(column: Profile) -> str:
    """The unit that every cell of a condition ends in, as in "85 °C" or "40%"."""
    found = {match and match[1] for match in map(_WITH_UNIT.fullmatch, column.filled)}
    unit = (found.pop() or "") if len(found) == 1 else ""
    return unit if column.words & known.CONDITIONS or not unit.isalpha() else ""


def _values(job: Job, profile: Profile, column: Column) -> np.ndarray:
    if unit := _unit_in_cells(profile):
        job.findings.assume(f"The numbers in {quoted(column.name)} are in {unit.strip()}.")
        bare = pc.replace_substring(column.cells, unit, "")
        return _numbers(job, replace(column, cells=bare))
    if profile.is_numeric and not _has_named_level(profile):
        return _numbers(job, column)
    labels = [None if _is_missing(label) else label for label in labels_of(job, column)]
    return np.array(labels, object)[column.encoded[0]]


def _has_named_level(column: Profile) -> bool:
    """Whether words stand among the numbers as levels, as in lots 1, 2, 2B."""
    words = [
        cell for cell in column.filled if not cells.is_number(cell) and any(map(str.isalpha, cell))
    ]
    words = [cell for cell in words if not cells.is_error(cell) and not cells.unit_after(cell)]
    return bool(words) and bool(column.words & known.GROUPS) and not column.words & known.CONDITIONS


def _is_missing(label: str) -> bool:
    # "None" is a level, as of a coating.
    return (cells.is_blank(label) and label.lower() != "none") or cells.is_error(label)


def _numbers(job: Job, column: Column) -> Floats:
    values = numbers.measures(job, column)
    if (missing := np.isnan(values)).any():
        rows = rows_named(job.table.rows[missing])
        job.findings.assume(f"{rows} of {quoted(column.name)}: no number, so the value is missing.")
    return values
