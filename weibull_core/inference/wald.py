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
