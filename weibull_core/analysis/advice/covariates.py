"""Which covariates bear on life, by a score test that needs no regression and suits any size."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.models.distribution import Distribution


@np.errstate(all="ignore")
def exposures(data: LifeData, pooled: Distribution) -> Floats:
    """The failures to expect of each row: the cumulative hazard that its units were watched for."""
    reached = pooled.cumulative_hazard(np.maximum(data.lower, data.entry))
    width = pooled.cumulative_hazard(data.upper) - reached
    # The mean of an exponential that ends within the interval.
    within = np.where(data.is_interval, np.nan_to_num(1 - width / np.expm1(width), nan=1), 0)
    return data.count * (reached + within - pooled.cumulative_hazard(data.entry))


def p_value(values: pd.Series, failures: Floats, expected: Floats) -> float:
    """Of no effect: against a trend for numbers, and against any difference for text."""
    known = values.notna().to_numpy() & (expected > 0)
    values, failures, expected = values[known], failures[known], expected[known]
    if values.nunique() < 2 or not failures.any():
        return 1.0
    expected = expected * failures.sum() / expected.sum()
    if values.dtype == object:
        levels = pd.factorize(values)[0]
        seen, due = np.bincount(levels, failures), np.bincount(levels, expected)
        return float(chdtrc(len(due) - 1, ((seen - due) ** 2 / due).sum()))
    # Ranks, so that one far value cannot make or hide a trend.
    ranks = values.rank().to_numpy()
    centred = ranks - np.average(ranks, weights=expected)
    return float(chdtrc(1, (centred @ failures) ** 2 / (centred**2 @ expected)))
