"""The Weibull estimate for exact and right-censored data, from one equation in the shape."""

import math
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats


class WeibullSolution(NamedTuple):
    log_scale: float
    log_shape: float
    loglik: float
    covariance: Floats
    """Of ln scale and ln shape."""


def solve_weibull(
    time: Floats, count: Floats, failed: Floats, shape: float | None = None
) -> WeibullSolution | None:
    """Fit rows of `count` units at positive times, `failed` of which failed there.

    Gives None if no unit failed before the last time. A given `shape` is held.
    """
    last = float(time.max())
    log_time = np.log(time / last)
    failures = float(failed.sum())
    mean_log = float(failed @ log_time) / failures
    if shape is None and mean_log > -1e-14:
        return None

    # The score, 1/shape + mean_log - (mean of ln t weighted by t**shape), falls as the shape
    # grows, and is positive at the start below.
    k = low = shape or -1 / mean_log
    high = math.inf
    weight = np.empty(len(time))
    for _ in range(100):
        with np.errstate(under="ignore"):
            np.exp(np.multiply(log_time, k, out=weight), out=weight)
            weight *= count
            total = float(weight.sum())
            weight *= log_time
            mean = float(weight.sum()) / total
            spread = max(float(weight @ log_time) / total - mean * mean, 0.0)
        score = 1 + k * (mean_log - mean)
        step = score / (1 + k * k * spread)
        if shape is not None or abs(step) < 1e-11:
            break
        low, high = (k, high) if score > 0 else (low, k)
        # Newton's step in 1/shape, where the score is nearly straight.
        proposal = k / (1 - min(step, 0.75))
        k = proposal if low < proposal < high else math.sqrt(low * high)

    offset = math.log(total / failures) / k
    loglik = failures * (math.log(k / last) - k * offset + (k - 1) * mean_log - 1)
    shape_variance = 0.0 if shape else 1 / (failures * (1 + k * k * spread))
    lever = mean - offset
    cross = lever * shape_variance
    covariance = np.array(
        [[1 / (failures * k * k) + lever * cross, cross], [cross, shape_variance]]
    )
    return WeibullSolution(math.log(last) + offset, math.log(k), loglik, covariance)
