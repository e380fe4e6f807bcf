"""Whether groups of systems differ in their repairs, without a model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from weibull_core import formatting
from weibull_core.analysis.repairs import notes
from weibull_core.analysis.repairs.mean_cumulative import (
    FEWEST_FOR_ROBUST,
    MeanCumulative,
    mean_cumulative,
)
from weibull_core.analysis.repairs.steps import RepairSteps
from weibull_core.arrays import Floats
from weibull_core.data.checks import check_level
from weibull_core.data.repair_log import RepairLog, check_repair_log
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.notes import Note

MOST_GROUPS = 20


@dataclass(frozen=True, eq=False, repr=False)
class RepairComparison(Displayed):
    """`curves` has each group's mean cumulative function, and `p_value` tests that they are one.

    `summary` has a row for each group: its `observed` total, the total `expected` if the groups
    were alike, and its `mean`, `lower` and `upper` at `age`, the greatest that all have reached.
    """

    curves: dict[str, MeanCumulative]
    age: float
    level: float
    summary: pd.DataFrame
    statistic: float
    df: int
    p_value: float | None
    notes: tuple[Note, ...]

    def _headline(self) -> str:
        return f"{len(self.curves)} groups of systems; {formatting.p_value(self.p_value)}"

    def _tables(self) -> list[Table]:
        return [self.summary]


def compare_repairs(log: RepairLog, level: float = 0.95, *, cost: bool = False) -> RepairComparison:
    """Compare the groups' mean cumulative functions, age for age.

    The test is Lawless and Nadeau's, of how many repairs come and how early. It lets the systems
    within a group differ.

    Parameters
    ----------
    log
        A result of `read_repairs` that has groups.
    level
        The level of each group's bounds.
    cost
        Compares the costs of the repairs instead of their number.

    Examples
    --------
    >>> import weibull_core as wc
    >>> import pandas as pd
    >>> table = pd.DataFrame({"pump": [1, 1, 2, 3, 4], "site": list("AAABB")})
    >>> log = wc.read_repairs(table.assign(days=[20, 50, 70, 90, 40]), until=100)
    >>> wc.compare_repairs(log).summary["mean"].to_dict()
    {'A': 1.5, 'B': 1.0}
    """
    check_repair_log(log)
    check_level(level)
    if not 2 <= len(log.groups) <= MOST_GROUPS:
        raise DataError(
            f"The log has {formatting.counted(len(log.groups), 'group')}. "
            f"Choose a group column with 2 to {MOST_GROUPS} values."
        )
    curves = {label: mean_cumulative(part, cost=cost) for label, part in log.by_group().items()}
    age = min(float(curve.log.end.max()) for curve in curves.values())
    excess, statistic, df = _score_test(log, cost)
    rows = []
    for curve, over in zip(curves.values(), excess, strict=True):
        observed = curve.log.amounts(cost).sum()
        rows.append(
            (curve.log.systems, observed, observed - over, curve.at(age), *curve.bounds(age, level))
        )
    columns = ["systems", "observed", "expected", "mean", "lower", "upper"]
    summary = pd.DataFrame(rows, pd.Index(curves, name="group"), columns)
    said = list(notes.about_ending(log))
    for label, curve in curves.items():
        said += [
            Note(note.code, f"{formatting.group_name(label)}: {note}")
            for note in curve.notes
            if note.code == "unwatched"
        ]
    if summary["systems"].min() < FEWEST_FOR_ROBUST:
        said.append(
            Note(
                "few_systems",
                f"A group has fewer than {FEWEST_FOR_ROBUST} systems. The test can hardly tell "
                "such a group from unlike systems, and its bounds assume a Poisson process.",
            )
        )
    p_value = float(chdtrc(df, statistic)) if df else None
    return RepairComparison(curves, age, level, summary, statistic, df, p_value, tuple(said))


def groups_p_value(log: RepairLog) -> float:
    """Of the numbers of repairs; 1 if there is nothing to compare."""
    if not 2 <= len(log.groups) <= MOST_GROUPS:
        return 1.0
    _, statistic, df = _score_test(log, cost=False)
    return float(chdtrc(df, statistic)) if df else 1.0


def _score_test(log: RepairLog, cost: bool) -> tuple[Floats, float, int]:
    """Each group's total above its share, and a chi-square with its df.

    Each group has two scores: its excess, and its excess weighted by how late it came. The first
    alone would miss a group whose repairs come early and then stop.
    """
    steps = RepairSteps(log, cost)
    totals = steps.by_age(steps.amounts)
    lateness = (np.cumsum(totals) - totals / 2) / (totals.sum() or 1) - 0.5

    def residuals(weights: Floats) -> Floats:
        own = log.by_system(steps.amounts * weights[steps.place])
        return own - steps.while_watched(steps.mean * weights)

    members = [np.asarray(log.group == label) for label in log.groups]
    columns = []
    for weights in (np.ones(len(totals)), lateness):
        whole = residuals(weights)
        columns += [
            some * whole - residuals(weights * steps.watching(some) / steps.watched)
            for some in members
        ]
    scores = np.column_stack(columns)
    excess = scores.sum(axis=0)
    variances, axes = np.linalg.eigh(scores.T @ scores)
    informative = variances > 1e-10 * max(variances.max(), steps.amounts @ steps.amounts * 1e-6)
    statistic = ((excess @ axes)[informative] ** 2 / variances[informative]).sum()
    return excess[: len(members)], float(statistic), int(informative.sum())
