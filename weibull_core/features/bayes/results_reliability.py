"""R(t) by maximum likelihood, exact Bayes and Lindley's approximation, side by side."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit
from weibull_core.features.bayes.results import (
    best_fit,
    current_posterior,
    frozen_priors,
    table_times,
)
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.inference.bayes.lindley import has_broken_down, lindley_of_fit
from weibull_core.inference.bayes.posterior import Posterior
from weibull_core.inference.bayes.prior_kinds import Frozen
from weibull_core.inference.targets import Reliability
from weibull_core.inference.wald import linked_errors
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Workspace

# Both are written S = exp(−θt^β) underneath, so that both get the same prior 1/(θβ).
_SAMPLINGS = {
    "Length-biased": FitSettings("length_biased_weibull"),
    "Ordinary": FitSettings("modified_weibull", (("alpha", 0.0),)),
}


class Estimates(NamedTuple):
    """One value and variance for each time. NaN where the method gives none."""

    value: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class ThreeEstimates:
    """`lindley_note` says why Lindley's column has gaps, if it has."""

    posterior: Posterior
    fit: Fit | None
    times: tuple[float, ...]
    mle: Estimates
    exact: Estimates
    lindley: Estimates
    largest_error: float
    lindley_note: str


def three_estimates(workspace: Workspace) -> ThreeEstimates:
    return workspace.cached(
        _three_estimates,
        current_posterior(workspace),
        best_fit(workspace),
        table_times(workspace),
        priors=frozen_priors(workspace),
    )


def length_bias_comparison(workspace: Workspace) -> dict[str, ThreeEstimates]:
    """Both Weibulls under the vague prior, whatever model and priors are chosen."""
    vague = workspace.put(BayesSettings(times=workspace.get(BayesSettings).times))
    return {name: three_estimates(vague.put(model)) for name, model in _SAMPLINGS.items()}


@np.errstate(all="ignore")
def _three_estimates(
    post: Posterior, fit: Fit | None, times: tuple[float, ...], *, priors: Mapping[str, Frozen]
) -> ThreeEstimates:
    summaries = [post.summary(Reliability(time)) for time in times]
    exact = Estimates(*np.transpose([(found.mean, found.variance) for found in summaries]))
    error = max(found.mean_error for found in summaries)
    mle = lindley = Estimates(*np.full((2, len(times)), np.nan))
    note = (
        "These data give no maximum likelihood estimate, which Lindley's approximation needs too."
    )
    if fit is not None:
        mle = _delta_method(fit, np.array(times))
        try:
            lindley, note = _lindley(fit, times, priors)
        except FitError as refusal:
            note = str(refusal)
    return ThreeEstimates(post, fit, times, mle, exact, lindley, error, note)


def _delta_method(fit: Fit, times: Floats) -> Estimates:
    value, hazard = fit.distribution.sf(times), fit.distribution.cumulative_hazard(times)
    error = value * hazard * linked_errors(fit, Reliability(1), times)
    return Estimates(value, error**2)


def _lindley(
    fit: Fit, times: tuple[float, ...], priors: Mapping[str, Frozen]
) -> tuple[Estimates, str]:
    wanted = [Reliability(time) for time in times]
    mean, variance = lindley_of_fit(fit, wanted, priors)
    broken = [has_broken_down(t, fit, m, v) for t, m, v in zip(wanted, mean, variance, strict=True)]
    note = (
        "Where Lindley's columns have gaps, the approximation breaks down: it gives a negative "
        "variance, or a reliability outside 0 to 1. Use the exact values."
    )
    mean = np.where((mean >= 0) & (mean <= 1), mean, np.nan)
    return Estimates(mean, np.where(broken, np.nan, variance)), note if any(broken) else ""
