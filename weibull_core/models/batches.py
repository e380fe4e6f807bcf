"""Tools for a batch of distributions against many ages."""

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models.distribution import Distribution


def with_axes(distribution: Distribution, axes: int) -> Distribution:
    """A batch that broadcasts against arguments with that many more trailing axes."""
    *batch, parameters = distribution.coordinates.shape
    coordinates = distribution.coordinates.reshape(*batch, *[1] * axes, parameters)
    return Distribution(distribution.model, coordinates)


@np.errstate(all="ignore")
def hazard_between(distribution: Distribution, start: Floats, end: Floats) -> Floats:
    """The cumulative hazard from one age to another; infinite if none can reach the first."""
    gained = distribution.logsf(start) - distribution.logsf(end)
    return np.where(np.isnan(gained), np.inf, np.maximum(gained, 0))
