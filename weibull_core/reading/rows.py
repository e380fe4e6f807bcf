"""Rows of life data on their way out of a table, each tied to the table row it came from."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.reading import cells, numbers
from weibull_core.reading.findings import listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.table import Column

_LETTERS_IN_A_NAME = 3


@dataclass(frozen=True, eq=False)
class Rows:
    """As in LifeData, except that a bad cell is NaN. `place` is the position in the table."""

    lower: Floats
    upper: Floats
    count: Floats
    place: Indices
    entry: Floats | None = None
    group: NDArray[np.object_] | None = None
    unit: str = ""
    in_service: NDArray[np.object_] | None = None

    @classmethod
    def of(cls, lower: Floats, upper: Floats | float, count: Floats | float = 1.0) -> Rows:
        """One row for each row of the table."""
        upper, count = np.broadcast_to(upper, lower.shape), np.broadcast_to(count, lower.shape)
        return cls(lower, upper, count, np.arange(len(lower)))

    @classmethod
    def stacked(cls, parts: Sequence[Rows], unit: str = "") -> Rows:
        names = ["lower", "upper", "count", "place"] + ([] if parts[0].group is None else ["group"])
        joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        return cls(**joined, unit=unit)

    def where(self, keep: Mask) -> Rows:
        if keep.all():
            return self
        arrays = {name: held for name, held in vars(self).items() if isinstance(held, np.ndarray)}
        kept: dict[str, Any] = {name: array[keep] for name, array in arrays.items()}
        return replace(self, **kept)


def _folded(name: str) -> str:
    return " ".join(cells.plain(name).casefold().rstrip(".").split())


def labels_of(job: Job, column: Column) -> list[str]:
    """The column's distinct cells. Names that differ only in capitals or a stop are one.

    Short codes, such as A and a, stay apart.
    """
    codes, found = column.encoded
    names = [unicodedata.normalize("NFC", label) for label in found]
    usual: dict[str, str] = {}
    merged = []
    for code in np.argsort(-np.bincount(codes, minlength=len(names)), kind="stable").tolist():
        name = names[code]
        if sum(map(str.isalpha, name)) >= _LETTERS_IN_A_NAME:
            names[code] = usual.setdefault(_folded(name), name)
            if names[code] != name:
                merged.append(f"{quoted(name)} as {quoted(names[code])}")
    if merged:
        job.findings.assume(f"Names that are spelt almost alike are one: {listed(merged)}.")
    return names


def finish(job: Job, rows: Rows) -> Rows:
    """Add the columns that several layouts share, and check what involves more than one column."""
    roles = job.roles

    def flag(bad: Mask, column: Column, cause: str, *options: str) -> None:
        if bad.any():
            in_table = np.zeros(len(job.table), bool)
            in_table[rows.place[bad]] = True
            job.flag(in_table, column, cause, *options)

    if "group" in roles:
        groups = np.array(labels_of(job, roles["group"]), object)
        rows = replace(rows, group=groups[roles["group"].encoded[0][rows.place]])
    if "in_service" in roles:
        codes, periods = roles["in_service"].encoded
        rows = replace(rows, in_service=np.array(periods, object)[codes[rows.place]])
    if "entry" in roles:
        found = numbers.times(job, roles["entry"], blanks=True)
        entry = np.where(found.blank, 0.0, found.values)[rows.place]
        rows = replace(rows, entry=entry)
        if entry.any():
            job.findings.assume(
                f"Units were watched only from the age in {quoted(roles['entry'].name)}, "
                "and any that failed earlier are not in the table."
            )
        before_first_look = (rows.lower == 0) & (rows.upper < np.inf) & (entry < rows.upper)
        cause = "the entry age is after the unit's time. Give both as ages since it was new."
        flag((entry > rows.lower) & ~before_first_look, roles["entry"], cause)
    at_zero = rows.upper == 0
    if at_zero.any():
        rows = rows.where(~at_zero | (rows.count != 0))
        at_zero = rows.upper == 0
    if at_zero.any() and (limit := job.options.zero_before):
        job.findings.assume(f"A failure at 0 counts as failed before {limit:g}.")
        return replace(rows, upper=np.where(at_zero, limit, rows.upper))
    times = (roles[role] for role in ("time", "upper", "end_date", "failures") if role in roles)
    cause = (
        "a failure at exactly 0 has no density. "
        "Leave it out, or treat it as failed before a small time."
    )
    if column := next(times, None):
        flag(at_zero, column, cause, "skip_rows", "zero_before")
    for sample in job.samples:
        flag(at_zero & (rows.group == sample.name), sample, cause, "skip_rows", "zero_before")
    if ((rows.lower == 0) & (rows.upper == np.inf)).any():
        job.findings.assume("Units still running at 0 are counted, but add nothing to a fit.")
    return rows
