"""Columns that tell the units apart, and that a single curve would throw away."""

from __future__ import annotations

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.advice import covariates
from weibull_core.analysis.advice.remembered import remembered
from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.analysis.comparing.groups import compare_groups
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.result import Fit
from weibull_core.models.registry import MODELS
from weibull_core.models.usual_terms import is_stress, usual_term
from weibull_core.notes import Note

# Larger comparisons are too slow to run unasked.
_MOST_GROUPS, _MOST_ROWS = 20, 20_000


def about_modes(data: LifeData) -> list[Note]:
    if len(data.modes) < 2:
        return []
    text = (
        f"The failures have {len(data.modes)} modes, and this draws one curve through them all. "
        "Fit by mode, which extrapolates more safely and shows what removing a mode would gain."
    )
    return [Note("pooled", text, offer="modes")]


@remembered
def about_groups(data: LifeData) -> list[Note]:
    """Nothing if they were tested, and do not differ."""
    groups = 0 if data.group is None else len(pd.unique(data.group[data.count > 0]))
    if groups < 2 or data.groups_are_modes:
        return []
    p_value = _group_p_value(data) if groups <= _MOST_GROUPS and len(data) <= _MOST_ROWS else None
    if p_value is None:
        text = "The groups are pooled. If they differ, this describes only their mixture."
        return [Note("pooled", text)]
    if p_value >= SIGNIFICANT:
        return []
    text = (
        f"The groups are pooled, but they differ ({formatting.p_value(p_value)}). This describes "
        "their mixture, and may be wrong for each. Choose one group, or compare them."
    )
    return [Note("pooled", text, offer="groups")]


def _group_p_value(data: LifeData) -> float | None:
    try:
        return compare_groups(data).p_value
    except (DataError, FitError):
        return None


@remembered
def stresses_of(data: LifeData) -> list[str]:
    """The covariates that vary and are named as stresses, or that plainly bear on life."""
    table = pd.DataFrame() if data.covariates is None else data.covariates
    varied = {str(name): values for name, values in table.items() if values.nunique() > 1}
    # Labels that only repeat the groups are judged as groups.
    labels = {n for n, v in varied.items() if v.dtype == object or usual_term(n, v) == "factor"}
    varied = {n: v for n, v in varied.items() if n not in labels or not marks_groups(data, v)}
    pooled = fit_or_reason(data, MODELS["weibull"]) if varied else ""
    found = [name for name, values in varied.items() if is_stress(name, values)]
    if isinstance(pooled, Fit):
        failures = np.where(data.is_running, 0.0, data.count)
        rows = failures, covariates.exposures(data, pooled.distribution)
        p_values = {name: covariates.p_value(values, *rows) for name, values in varied.items()}
        found += [name for name, p in p_values.items() if p < SIGNIFICANT / len(varied)]
    return list(dict.fromkeys(found))


def marks_groups(data: LifeData, values: pd.Series) -> bool:
    return data.group is not None and pd.Series(data.group).groupby(values).nunique().max() == 1


def about_pooling(data: LifeData, structure: str = "single") -> list[Note]:
    """For a fit that uses the "modes", the "stress", or neither."""
    stresses = [] if structure == "stress" else stresses_of(data)
    said = _about_stresses(stresses)
    table = data.covariates
    if table is None or not any(marks_groups(data, table[name]) for name in stresses):
        said += about_groups(data)
    return said if structure == "modes" else [*said, *about_modes(data)]


def about_pooling_within_groups(data: LifeData, by_mode: bool) -> list[Note]:
    """For a fit of each group. It goes by the columns' names and fits nothing, to suit a fleet."""
    groups = np.asarray(data.group)

    def varies(values: pd.Series) -> bool:
        return bool(values.groupby(groups).nunique().max() > 1)

    table = pd.DataFrame() if data.covariates is None else data.covariates
    said = _about_stresses(
        [str(name) for name, values in table.items() if is_stress(name, values) and varies(values)]
    )
    if by_mode or len(data.modes) < 2:
        return said
    modes = pd.Series(data.mode)
    return [*said, *about_modes(data)] if varies(modes.where(modes.isin(data.modes))) else said


def _about_stresses(stresses: list[str]) -> list[Note]:
    if not stresses:
        return []
    text = (
        f"The units differ in {formatting.listed(stresses)}, and this pools them. It describes "
        "their mixture, not the life at any one condition. Fit life against stress."
    )
    return [Note("pooled", text, offer="stress")]
