"""Find the region of a pair of parameters."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri

from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import check_level
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.regions.result import Region


@np.errstate(all="ignore")
def region(fit: Fit, pair: Sequence[str], level: float = 0.95, *, df: int = 2) -> Region:
    """The values of two parameters that a likelihood-ratio test at `level` does not reject."""
    check_level(level)
    profiler, threshold = Profiler(fit), float(chdtri(df, 1 - level))
    columns = [fit.model.index(name) for name in pair]
    if fit.coordinate_covariance is None or not set(pair) <= set(fit.varied):
        raise FitError("This region needs an interior maximum. Try a simpler model.")
    at = [fit.varied.index(name) for name in pair]
    factor = np.linalg.cholesky(fit.coordinate_covariance[np.ix_(at, at)])
    angles = np.linspace(0, 2 * np.pi, 81)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]) @ factor.T
    others = [name for name in profiler.free if name not in pair]
    low, high = np.zeros(len(rays)), np.full(len(rays), 40.0)
    points = np.tile(profiler.coordinates, (len(rays), 1))
    for _ in range(20):
        middle, trial = (low + high) / 2, points.copy()
        trial[:, columns] = profiler.coordinates[columns] + middle[:, None] * rays
        ends = profiler.climb(trial, others)
        inside = profiler.deviance(ends.loglik) < threshold
        points[inside] = ends.coordinates[inside]
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    paths = (points[:, columns],)
    return Region(fit, (pair[0], pair[1]), level, df, threshold, paths, bool(high.max() < 40))
