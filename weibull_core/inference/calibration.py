"""Critical values for the signed root of the likelihood ratio, simulated under the fit."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from weibull_core.arrays import Floats
from weibull_core.data.levels import Levels
from weibull_core.data.tally import Tally
from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit
from weibull_core.inference import weibull_roots
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.regression_roots import RegressionSamples, has_fast_path
from weibull_core.inference.resampling import MOST_SIMULATED_LEVELS, resample
from weibull_core.inference.simulated_roots import SimulatedRoots
from weibull_core.inference.targets import Target
from weibull_core.models.regression import scaling_of

_REPLICATES = 2000
# Enough replicates that this many lie beyond each critical value.
_IN_EACH_TAIL = 25
_MOST_REPLICATES = 50_000
_MOST_FAILURES, _MOST_FAILURES_KEPT = 2000, 300
_NODES = 5
_NOTICEABLY_FEWER = 0.01


def obstacle(fit: Fit) -> str | None:
    """Why calibrated bounds cannot be had for this fit, if they cannot."""
    family = fit.model.family
    if fit.method != "mle":
        return "they belong to a maximum likelihood fit"
    if (scaling := scaling_of(fit.model)) is not None:
        if len(Levels(fit.data, scaling.relationship.columns)) > MOST_SIMULATED_LEVELS:
            return "the rows have too many different conditions to be simulated"
    elif family.row_curves is not None:
        return "the failure modes of the rows cannot be simulated"
    coefficients = scaling.names if scaling else ()
    if sum(name not in coefficients for name in fit.free) > 2 or family.spikes_in(fit.free):
        return "the likelihood of a simulated sample could have several maxima, or none"
    if fit.status != "converged" or not fit.free:
        return "the estimate is not an interior maximum"
    if fit.params.get("location", 0) < 0:
        return "the model can give negative lives"
    if fit.data.failures > _MOST_FAILURES:
        return f"with over {_MOST_FAILURES:,} failures they equal the profile bounds"
    return None


def critical_roots(
    profiler: Profiler, target: Target, arguments: Floats, tail: float, seed: int
) -> Floats:
    """The signed roots that end the interval below (row 0) and above (row 1), at each argument.

    Along a curve they change slowly, so they are simulated at a few nodes and interpolated.
    """
    fit = profiler.fit
    replicates = max(_REPLICATES, round(_IN_EACH_TAIL / min(tail, 1 - tail)))
    if replicates > _MOST_REPLICATES:
        raise FitError(
            "This level is too extreme to calibrate by simulation. "
            "Choose one up to 99.9%, or use profile bounds."
        )
    is_small = replicates == _REPLICATES and fit.data.failures < _MOST_FAILURES_KEPT
    samples, fast = (_last_samples if is_small else _samples)(fit, replicates, seed)
    nodes = np.unique(arguments)
    if len(nodes) > _NODES:
        nodes = nodes[np.linspace(0, len(nodes) - 1, _NODES).round().astype(int)]
    if fast is None:
        roots = weibull_roots.signed_roots(fit, samples, target, nodes)
    else:
        roots = fast.signed_roots(target, nodes)
    if roots is None:
        roots = SimulatedRoots(fit, samples, target, nodes, (replicates, seed)).in_tails(tail)
    if fast is not None:
        roots = roots[:, fast.has_estimate]
    critical = np.array([_quantiles(row, tail) for row in roots]).T
    if roots.shape[1] < (1 - _NOTICEABLY_FEWER) * replicates:
        # Leaving out the tests with too few failures cuts off one tail of the root, which would
        # pull that bound in. So neither bound may be tighter than the profile's.
        plain = ndtri(tail)
        critical = np.array([np.minimum(critical[0], plain), np.maximum(critical[1], -plain)])
    if len(nodes) == 1:
        return np.repeat(critical, len(arguments), axis=1)
    scale = np.log if nodes[0] > 0 else np.asarray
    return np.array([np.interp(scale(arguments), scale(nodes), row) for row in critical])


def _samples(fit: Fit, replicates: int, seed: int) -> tuple[Tally, RegressionSamples | None]:
    rng = np.random.default_rng(seed)
    samples = _estimable(resample(fit.data, fit.distribution, replicates, rng), fit)
    return samples, RegressionSamples(fit, samples) if has_fast_path(fit) else None


# A page asks for one fit's bounds one after another, and they all use the same samples.
_last_samples = lru_cache(maxsize=1)(_samples)


def _quantiles(roots: Floats, tail: float) -> Floats:
    known = roots[np.isfinite(roots)]
    if len(known) <= len(roots) / 2:
        # The target is zero or infinite at the fit, so nothing can be simulated around it.
        return ndtri(np.array([tail, 1 - tail]))
    return np.quantile(known, [tail, 1 - tail], method="weibull")


def _estimable(samples: Tally, fit: Fit) -> Tally:
    """The samples that have an estimate, as the real one had."""
    usable = samples.failures >= min(len(fit.free), fit.data.failures)
    exact, running, interval, _ = samples.kinds
    if interval.upper is not None:
        # A spread of lives shows only if some unit outlived another's failure.
        reached, failed_by = np.zeros(samples.size), np.full(samples.size, np.inf)
        for rows in (exact, running, interval):
            reached = np.maximum(reached, rows.time.max(axis=1, where=rows.count > 0, initial=0))
        for time, count in ((exact.time, exact.count), (interval.upper, interval.count)):
            failed_by = np.minimum(failed_by, time.min(axis=1, where=count > 0, initial=np.inf))
        usable &= reached > (failed_by if len(fit.free) > 1 else 0)
    return samples.take(np.flatnonzero(usable))
