"""Standard errors of any target, by the delta method."""

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.estimation.result import Fit
from weibull_core.inference.targets import Target
from weibull_core.models.distribution import Distribution

_STEP = 1e-5


@np.errstate(all="ignore")
def linked_errors(fit: Fit, target: Target, arguments: Floats) -> Floats:
    """The standard error on the target's linked scale at each argument, or NaN."""
    covariance = fit.coordinate_covariance
    if covariance is None:
        return np.full(len(arguments), np.nan)
    # Differences along the covariance's own axes need no cancellation between parameters.
    errors = np.sqrt(np.diag(covariance))
    variances, directions = np.linalg.eigh(covariance / np.outer(errors, errors))
    nudges = np.zeros((len(errors), len(fit.coordinates)))
    nudges[:, [fit.model.index(name) for name in fit.varied]] = (
        _STEP * (directions * np.sqrt(np.abs(variances))).T * errors
    )
    ahead, behind = (
        target.linked(Distribution(fit.model, fit.coordinates + sign * nudges), arguments[:, None])
        for sign in (1, -1)
    )
    spread = np.linalg.norm(np.atleast_2d(ahead - behind), axis=-1) / (2 * _STEP)
    return np.broadcast_to(spread, arguments.shape)


@np.errstate(all="ignore")
def wald_limits(fit: Fit, target: Target, arguments: Floats, roots: Floats) -> Floats:
    """The linked value that many standard errors from the estimate, or NaN for no bound.

    A life's upper bound is "never" where the lower bound on the fraction that can fail makes it
    so. An infinite life has no standard error, and so no lower bound.
    """
    estimate = target.linked(fit.distribution, arguments)
    errors = linked_errors(fit, target, arguments)
    limits = estimate + roots * np.where(np.isfinite(estimate), errors, 0)
    if not target.is_life or fit.coordinate_covariance is None:
        return limits
    limits = np.where((estimate == np.inf) & (roots < 0), np.nan, limits)
    for name, variance in zip(fit.varied, np.diag(fit.coordinate_covariance), strict=True):
        if fit.model.parameter(name).is_probability and fit.distribution.sf(np.inf) > 0:
            moved = np.tile(fit.coordinates, (*roots.shape, 1))
            moved[..., fit.model.index(name)] -= roots * np.sqrt(variance)
            is_never = target.linked(Distribution(fit.model, moved), arguments) == np.inf
            limits = np.where(is_never & (roots > 0), np.inf, limits)
    return limits
