"""Likelihood-ratio tests of a model against a fuller one that contains it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from weibull_core import formatting
from weibull_core.analysis.comparing.bootstrap_tests import check_likelihood_fit, refit, simulate
from weibull_core.analysis.progress import Progress
from weibull_core.arrays import Floats
from weibull_core.data.tally import Tally
from weibull_core.errors import DataError
from weibull_core.estimation.result import Fit
from weibull_core.models.nesting import Restriction, restriction

# The search tells heights apart no more finely than this.
_NO_GAIN = 1e-4


@dataclass(frozen=True)
class LikelihoodRatioTest:
    """`statistic` is twice the gain in log-likelihood from `df` more parameters.

    `method` says where `p_value` comes from or, if that is None, why there is none.
    """

    statistic: float
    df: int
    p_value: float | None
    method: str


def nesting(simple: Fit, full: Fit) -> Restriction | None:
    return restriction(simple.model, full.model, simple.fixed, full.fixed)


def likelihood_ratio_test(
    simple: Fit,
    full: Fit,
    replicates: int | None = None,
    *,
    seed: int = 0,
    progress: Progress | None = None,
) -> LikelihoodRatioTest:
    """Test a fit against a fuller one of the same data. A small p-value favours the fuller.

    The p-value is from chi-square, or from its mixture for a parameter on its bound, and is None
    where neither holds. With `replicates` it is simulated under the simpler fit instead.
    """
    check_likelihood_fit(simple)
    check_likelihood_fit(full)
    if simple.data is not full.data and simple.data.digest != full.data.digest:
        raise DataError("The two fits are of different data. Fit both models to the same data.")
    cut = nesting(simple, full)
    if cut is None:
        raise DataError(
            f"The first fit ({simple.model.title}) is not a special case of the second "
            f"({full.model.title}). Give the simpler one first, or compare the two by AICc."
        )
    statistic = float(_statistic(simple.loglik, full.loglik))
    df = len(full.free) - len(simple.free)
    if "unbounded" in (simple.status, full.status):
        return LikelihoodRatioTest(statistic, df, None, "No test: a likelihood is unbounded")
    if full.loglik < simple.loglik - 100 * _NO_GAIN:
        return LikelihoodRatioTest(0.0, df, None, "No test: the fuller fit is a lower maximum")
    if not statistic:
        return LikelihoodRatioTest(0.0, df, 1.0, "The fuller model gains nothing")
    if replicates is not None:

        def measure(samples: Tally, pulse: Callable[[], None]) -> Floats:
            return _statistic(*(refit(one, samples, pulse).loglik for one in (simple, full)))[
                :, None
            ]

        (p_value,), used = simulate(simple, measure, [statistic], replicates, seed, progress)
        return LikelihoodRatioTest(statistic, df, p_value, f"{used:,} simulated data sets")
    if reason := _why_not_chi_square(simple, full, cut):
        return LikelihoodRatioTest(statistic, df, None, f"Chi-square does not hold: {reason}")
    p_value = float(chdtrc(df, statistic))
    if not cut.on_bound:
        return LikelihoodRatioTest(statistic, df, p_value, "Chi-square")
    # Half of all samples would put the parameter beyond its bound, and gain nothing from it.
    p_value = (p_value + (float(chdtrc(df - 1, statistic)) if df > 1 else 0)) / 2
    method = f"Chi-square mixture: {cut.on_bound[0]} is on its bound"
    return LikelihoodRatioTest(statistic, df, p_value, method)


def _statistic(simple: Floats | float, full: Floats | float) -> Floats:
    gain = np.subtract(full, simple)
    return np.where(gain < _NO_GAIN, 0.0, 2 * gain)


def _why_not_chi_square(simple: Fit, full: Fit, cut: Restriction) -> str | None:
    if cut.moves_start:
        return "the location moves the earliest possible failure"
    if cut.unidentified:
        return f"{formatting.listed(cut.unidentified)} has no effect in the simpler model"
    if simple.status != "converged":
        return "the simpler fit is not an interior maximum"
    if full.status == "limit":
        return "the fuller model has no peak"
    return None
