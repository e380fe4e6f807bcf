"""Likelihood-ratio tests of a model against a fuller one that contains it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from weibull_core import formatting
from weibull_core.analysis.comparing.bootstrap_tests import check_likelihood_fit, refit, simulate
from weibull_core.analysis.progress import Progress
from weibull_core.arrays import Floats
from weibull_core.data.tally import Tally
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.estimation.failure_modes import System
from weibull_core.estimation.result import Fit
from weibull_core.models.nesting import Restriction, restriction
from weibull_core.models.regression import scaling_of
from weibull_core.notes import Note

# The search tells heights apart no more finely than this.
_NO_GAIN = 1e-4
CHI_SQUARE = Note("chi_square", "Chi-square")


@dataclass(frozen=True, repr=False)
class LikelihoodRatioTest(Displayed):
    """`statistic` is twice the gain in log-likelihood from `df` more parameters.

    `method` is a note that says where `p_value` comes from or, if that is None, why there is none.
    """

    statistic: float
    df: int
    p_value: float | None
    method: Note

    def _headline(self) -> str:
        statistic = formatting.fixed(self.statistic)
        return f"statistic {statistic} on {self.df} df, {formatting.p_value(self.p_value)}"

    def _tables(self) -> list[Table]:
        return [asdict(self)]


def table_of_tests(tests: Mapping[Any, LikelihoodRatioTest]) -> pd.DataFrame:
    return pd.DataFrame.from_dict({key: asdict(test) for key, test in tests.items()}, "index")


def nesting(simple: Fit, full: Fit) -> Restriction | None:
    if scaling_of(simple.model) or scaling_of(full.model):
        return _nesting_of_regressions(simple, full)
    return restriction(simple.model, full.model, simple.fixed, full.fixed)


def _nesting_of_regressions(simple: Fit, full: Fit) -> Restriction | None:
    """The fuller has every term of the simpler, and the same model or one that holds its model."""
    ours, theirs = scaling_of(simple.model), scaling_of(full.model)
    if theirs is None or len(simple.free) >= len(full.free):
        return None
    added = set(theirs.relationship.all_terms)
    kept = set(ours.relationship.all_terms if ours else ())
    # Eyring's term leaves its factor of 1/T behind when its coefficient is 0.
    if not kept <= added or any(term.kind == "eyring" for term in added - kept):
        return None
    if not full.fixed.items() <= simple.fixed.items():
        return None
    base = ours.base if ours else simple.model
    if base is not theirs.base:
        return restriction(base, theirs.base)
    held = {name: value for name, value in simple.fixed.items() if name in base.names}
    shared = {name: value for name, value in full.fixed.items() if name in base.names}
    return restriction(base, base, held, shared) or Restriction({}, (), (), False)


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
    where neither holds.

    Parameters
    ----------
    simple, full
        Maximum likelihood fits, the first a special case of the second.
    replicates
        If given, the p-value is from up to this many data sets simulated under the simpler fit.
    seed
        Fixes the simulation, so that the same call gives the same answer.
    progress
        Is called now and then with the share of the work that is done.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fans = wc.example("generator_fans")
    >>> wc.likelihood_ratio_test(wc.fit(fans, "exponential"), wc.fit(fans))
    LikelihoodRatioTest(statistic 0.05 on 1 df, p = 0.82)
    """
    check_likelihood_fit(simple)
    check_likelihood_fit(full)
    if simple.data is not full.data and simple.data.digest != full.data.digest:
        raise DataError("The two fits are of different data. Fit both models to the same data.")
    cut = nesting(simple, full)
    if cut is None and isinstance(simple, System) and isinstance(full, System):
        raise DataError(
            "Systems of modes are tested one mode at a time. Give that mode's two fits, "
            "as system.modes[NAME], or compare the systems by AICc."
        )
    if cut is None:
        raise DataError(
            f"The first fit ({simple.model.title}) is not a special case of the second "
            f"({full.model.title}). Give the simpler one first, or compare the two by AICc."
        )
    statistic = float(_statistic(simple.loglik, full.loglik))
    df = len(full.free) - len(simple.free)
    if "unbounded" in (simple.status, full.status):
        method = Note("unbounded_likelihood", "No test: a likelihood is unbounded")
        return LikelihoodRatioTest(statistic, df, None, method)
    if full.loglik < simple.loglik - 100 * _NO_GAIN:
        method = Note("lower_maximum", "No test: the fuller fit is a lower maximum")
        return LikelihoodRatioTest(0.0, df, None, method)
    if not statistic:
        return LikelihoodRatioTest(0.0, df, 1.0, Note("no_gain", "The fuller model gains nothing"))
    if replicates is not None:

        def measure(samples: Tally, pulse: Callable[[], None]) -> Floats:
            logliks = (refit(one, samples, pulse).loglik for one in (simple, full))
            return _statistic(*logliks)[:, None]

        (p_value,), used = simulate(simple, measure, [statistic], replicates, seed, progress)
        method = Note("simulated", f"{used:,} simulated data sets")
        return LikelihoodRatioTest(statistic, df, p_value, method)
    if reason := _why_not_chi_square(simple, full, cut):
        method = Note("not_chi_square", f"Chi-square does not hold: {reason}")
        return LikelihoodRatioTest(statistic, df, None, method)
    p_value = float(chdtrc(df, statistic))
    if not cut.on_bound:
        return LikelihoodRatioTest(statistic, df, p_value, CHI_SQUARE)
    # Half of all samples would put the parameter beyond its bound, and gain nothing from it.
    p_value = (p_value + (float(chdtrc(df - 1, statistic)) if df > 1 else 0)) / 2
    method = Note("chi_square_mixture", f"Chi-square mixture: {cut.on_bound[0]} is on its bound")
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
