"""A regression on one factor, for a batch: one shape, and a scale for each of many groups."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import logsumexp

from weibull_core.arrays import Floats, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.regression_rows import LAWS, coordinates_of, steepness_of
from weibull_core.estimation.regression_solver import Solver
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model


@np.errstate(all="ignore")
def common_shape(
    model: Model, groups: Sequence[Tally], included: Mask, start: Floats
) -> tuple[Floats, Floats]:
    """Each replicate's highest log-likelihood or NaN, and the coordinates by group and replicate.

    `included` is by group and replicate too, and `start` gives the shape to begin with. A group
    with no failure adds the log-likelihood 0, which an endless life approaches.
    """
    counted = included & [np.broadcast_to(group.failures > 0, groups[0].size) for group in groups]
    steepness, has_law = steepness_of(model, start), model.name in LAWS
    early, late = Distribution(model, start).age_at(np.exp([-1, 0]))
    slope = steepness if has_law else 1 / np.log(late / early)
    rough = np.where(counted, [_rough_location(group, slope) for group in groups], 0)
    joined = Tally.side_by_side(groups, counted, rough[..., None])
    sizes = np.array([[rows.rows for rows in group.kinds] for group in groups])
    numbers = [np.repeat(np.arange(len(groups)), each) for each in sizes.T]
    solver = Solver(model, joined, numbers, steepness)
    theta = np.zeros((joined.size, len(groups) + 1))
    theta[:, 0] = steepness if has_law else 1
    moves = None if len(model.names) > 1 else np.empty((1, 0))
    theta, loglik, finished = solver.climb(theta, moves, 1e-7)
    a, levels = theta[:, 0], theta[:, 1:].T
    location, shape = (rough + levels / a, a) if has_law else (rough + levels, a * steepness)
    points = coordinates_of(model, location, shape + 0 * location)
    return np.where(finished, loglik, np.nan), np.where(counted[..., None], points, start)


def _rough_location(group: Tally, slope: float) -> Floats:
    """ln of the scale of a Weibull of that slope, with each interval's failures at its end."""
    kinds = [rows for rows in group.kinds[:3] if rows.rows]
    time = np.hstack([rows.time if rows.upper is None else rows.upper for rows in kinds])
    exposure = logsumexp(slope * np.log(time), 1, np.hstack([rows.count for rows in kinds]))
    return (exposure - np.log(group.failures)) / slope
