"""Lindley's approximation to a posterior mean and variance.

The expansion gives the same value in any parametrisation. In one where the covariance is the
identity it reads E u = u + ½∇²u + ∇u·(∇ρ + ½∇∇²l), with l the log-likelihood and ρ the log prior.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.errors import FitError
from weibull_core.estimation.curvature import curvature
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.inference.bayes.prior_kinds import Frozen
from weibull_core.inference.bayes.priors import Prior, resolve
from weibull_core.inference.targets import Target, as_target
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model

# In standard errors.
_STEP = 0.01


class Moments(NamedTuple):
    """Arrays of shape (data sets, targets)."""

    mean: Floats
    variance: Floats


@np.errstate(all="ignore")
def lindley_moments(
    likelihood: Likelihood,
    estimates: Floats,
    free: Sequence[str],
    targets: Sequence[str | Target],
    priors: Mapping[str, Prior] | None = None,
) -> Moments:
    """Lindley's formula for each data set, at its row of maximum likelihood coordinates.

    Priors are vague unless given. A row that is no interior peak gives NaN. Nothing is clipped:
    with few failures a variance can be negative, and a reliability outside (0, 1).
    """
    model = likelihood.model
    wanted = [as_target(target, model) for target in targets]
    covariance, peaked = curvature(likelihood, estimates, free, negative_location=True)
    covariance = np.where(peaked[:, None, None], covariance, np.eye(len(free)))
    priors = resolve(model, tuple(free), None, likelihood.tally) if priors is None else priors
    sides = np.stack([np.eye(len(free)), -np.eye(len(free))])
    star = np.vstack([np.zeros(len(free)), *sides])

    def terms(step: float) -> Floats:
        near = _displaced(model, estimates, free, covariance, step * sides)
        around = _displaced(model, estimates, free, covariance, step * (sides[:, :, None] + star))
        heights = likelihood(around)
        drift = (heights[..., 1:] - heights[..., :1]).sum(axis=-1) / (2 * step**2)
        for name, prior in priors.items():
            drift += prior.log_density(near[..., model.index(name)])
        drift = (drift[:, 0] - drift[:, 1]) / (2 * step)
        nearby = Distribution(model, near)
        rises = np.stack([target.value(nearby) for target in wanted]) - centre.T[..., None, None]
        slope = (rises[:, :, 0] - rises[:, :, 1]) / (2 * step)
        shift = rises.sum(axis=(2, 3)) / (2 * step**2) + (slope * drift).sum(axis=-1)
        return np.stack([shift.T, (slope**2).sum(axis=-1).T])

    centre = np.stack([target.value(Distribution(model, estimates)) for target in wanted], axis=-1)
    shift, spread = np.where(peaked[:, None], (4 * terms(_STEP) - terms(2 * _STEP)) / 3, np.nan)
    # The same expansion of u², less the square of the mean.
    return Moments(centre + shift, spread - shift**2)


def _displaced(
    model: Model, estimates: Floats, free: Sequence[str], covariance: Floats, offsets: Floats
) -> Floats:
    """Coordinates at `offsets`, in standard errors along uncorrelated axes, from each estimate."""
    errors = np.sqrt(np.einsum("bii->bi", covariance))
    variances, axes = np.linalg.eigh(covariance / (errors[:, :, None] * errors[:, None]))
    root = errors[:, :, None] * axes * np.sqrt(variances)[:, None]
    moves = offsets.reshape(-1, len(free)) @ root.transpose(0, 2, 1)
    for i, name in enumerate(free):
        if (exponent := model.parameter(name).time_power) in free:
            # ln of a coefficient follows its exponent, not the exponent's logarithm. Bending the
            # path to match keeps it on the ridge in any time unit, and changes no volume.
            j = free.index(str(exponent))
            follows = covariance[:, i, j, None] / covariance[:, j, j, None]
            moves[..., i] += follows * (np.expm1(moves[..., j]) - moves[..., j])
    points = np.repeat(estimates[:, None], moves.shape[1], axis=1)
    points[..., [model.index(name) for name in free]] += moves
    return points.reshape(len(estimates), *offsets.shape[:-1], -1)


def lindley_of_fit(
    fit: Fit, targets: Sequence[str | Target], priors: Mapping[str, Frozen] | None = None
) -> Moments:
    """As `lindley_moments`, with arrays over the targets alone. Says why if there are none."""
    check_fit(fit)
    if fit.method != "mle" or not fit.free:
        raise FitError(
            "Lindley's approximation expands around a maximum likelihood estimate. "
            "Fit with that method, and with at least one parameter free."
        )
    if fit.status != "converged":
        raise FitError(
            "Lindley's approximation needs a peak of the likelihood inside the parameters' range, "
            f"and this fit's status is “{fit.status}”. Fix a parameter, or use the exact posterior."
        )
    resolved = resolve(fit.model, fit.free, priors, fit.data.tally)
    for name, prior in resolved.items():
        value = fit.params[name]
        if not prior.low <= value <= prior.high:
            raise FitError(
                f"Lindley's approximation expands around the estimate {name} = {value:.4g}, which "
                "its prior rules out. Widen the prior, or use the exact posterior."
            )
    found = lindley_moments(fit.likelihood, fit.coordinates[None], fit.free, targets, resolved)
    return Moments(found.mean[0], found.variance[0])


@np.errstate(all="ignore")
def has_broken_down(target: Target, fit: Fit, mean: float, variance: float) -> bool:
    """Whether the approximation gave values that no distribution of this target can have."""
    linked = as_target(target, fit.model, fit.negative_location).link(fit.model)
    low, high = linked.to_value(np.array([-np.inf, np.inf]))
    return not (low <= mean <= high and variance >= 0)


def lindley(
    fit: Fit, target: str | Target, priors: Mapping[str, Frozen] | None = None
) -> tuple[float, float]:
    """Lindley's approximate posterior mean and variance of a target.

    The formula sees only the likelihood's peak, so it gives a number even where `posterior` finds
    that none exists. Where it breaks down it warns, and a variance that came out negative is
    returned as NaN.

    Parameters
    ----------
    fit
        A converged maximum likelihood fit. The parameters that it holds fixed are known.
    target
        A parameter's name, or a target such as `Reliability(t)`.
    priors
        Frozen `scipy.stats` distributions, by name, in place of the vague prior 1/x.

    Examples
    --------
    >>> import weibull_core as wc
    >>> mean, variance = wc.lindley(wc.fit(wc.example("ball_bearings")), "shape")
    >>> round(mean, 2), round(variance, 2)
    (2.03, 0.1)
    """
    found = lindley_of_fit(fit, [target], priors)
    mean, variance = float(found.mean[0]), float(found.variance[0])
    wanted = as_target(target, fit.model)
    if not math.isfinite(mean):
        raise FitError(
            f"{wanted.label()} or the posterior is not smooth and finite around the estimate, so "
            "Lindley's approximation does not apply. Use the exact posterior."
        )
    if has_broken_down(wanted, fit, mean, variance):
        warnings.warn(
            f"Lindley's approximation breaks down for {wanted.label()}: its correction is larger "
            "than the standard error, or leaves the range. Use the exact posterior.",
            stacklevel=2,
        )
    return mean, variance if variance >= 0 else math.nan
