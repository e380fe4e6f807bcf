"""Residuals of a regression that allow for censoring and late entry."""

import numpy as np
import pandas as pd

from weibull_core.estimation.regression import log_factors
from weibull_core.estimation.result import Fit


@np.errstate(all="ignore")
def residuals_of(fit: Fit) -> pd.DataFrame:
    in_use = fit.sample
    ages = np.maximum(in_use.lower, in_use.entry), in_use.upper, in_use.entry
    lower, upper, entry = map(fit.distribution.cumulative_hazard, ages)
    # Failures seen less hazard run, with the latter's mean over an interval.
    width = upper - lower
    beyond = np.where(in_use.is_exact | (width == 0), 1, np.nan_to_num(width / np.expm1(width)))
    return pd.DataFrame(
        {
            "median": fit.distribution.median() * np.exp(log_factors(fit)),
            "lower": lower,
            "upper": upper,
            "martingale": np.where(in_use.is_running, 0, beyond) - (lower - entry),
            "count": in_use.count,
        }
    )
