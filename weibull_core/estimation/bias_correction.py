"""The Weibull shape without most of its small-sample bias, by a modified profile likelihood.

The likelihood equation for the shape has the term r/shape, for r failures. With r − 2 in its place
(r − 1 if the test ran on past its last failure), the estimate is unbiased under heavy censoring,
and nearly so for complete data.
"""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import brentq

from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError
from weibull_core.estimation.maximum_likelihood import maximum_likelihood
from weibull_core.estimation.other_methods import estimated
from weibull_core.estimation.result import Fit
from weibull_core.models.model import Model


def bias_corrected(data: LifeData, model: Model, fixed: Mapping[str, float]) -> Fit:
    if model.name != "weibull" or fixed:
        raise FitError(
            "The bias correction is for the two-parameter Weibull with nothing fixed. "
            "Choose that model, or plain maximum likelihood."
        )
    if data.has_intervals or data.is_truncated:
        raise FitError(
            "The bias correction needs exact failure times of units watched from new. "
            "Use plain maximum likelihood."
        )
    plain = maximum_likelihood(data, model, {})
    if data.failures < 3:
        raise FitError(
            "With fewer than 3 failures the shape's bias is too large to correct. "
            "Use a shape known from similar units."
        )
    exact, running = data.tally.exact, data.tally.running
    log_time = np.log(np.append(exact.time, running.time) / data.last_time)
    count = np.append(exact.count, running.count)
    mean_log = exact.count[0] @ log_time[: exact.rows] / data.failures
    kept = 1 - (2 if exact.time[0, -1] == data.last_time else 1) / data.failures

    @np.errstate(under="ignore")
    def score(shape: float) -> float:
        weight = count * np.exp(shape * log_time)
        return float(kept + shape * (mean_log - weight @ log_time / weight.sum()))

    highest = 1.001 * plain.params["shape"]
    shape = brentq(score, 0, highest, xtol=1e-13 * highest)
    refitted = maximum_likelihood(data, model, {"shape": shape})
    return estimated(data, refitted.distribution, model.names, "bias_corrected")
