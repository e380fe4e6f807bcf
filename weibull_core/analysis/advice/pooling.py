"""Columns that tell the units apart, and that a single curve would throw away."""

from __future__ import annotations

import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.advice.remembered import remembered
from weibull_core.analysis.comparing.groups import compare_groups
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.notes import Note

SIGNIFICANT = 0.05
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


def about_pooling(data: LifeData, structure: str = "single") -> list[Note]:
    """For a fit that uses the "modes", the "stress", or neither."""
    return [*about_groups(data), *([] if structure == "modes" else about_modes(data))]
