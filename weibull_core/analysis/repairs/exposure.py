"""What a fitted power law expects of each system: the parts of its errors and checks.

With x = (age / scale)^shape, repairs arrive at rate 1 in x. The scores for the level and the
shape of the process are the repairs' 1 and ln x, less what was expected of them.
"""

from __future__ import annotations

import numpy as np
from scipy.special import chdtrc, xlogy

from weibull_core.arrays import Floats
from weibull_core.data.repair_log import RepairLog
from weibull_core.models.distribution import Distribution

_SPANS = 4
_FEWEST_IN_A_SPAN = 5
_NOTICEABLE = 0.1


class Exposure:
    """`scores` is (systems, 2), and `information` (systems, 2, 2)."""

    def __init__(self, log: RepairLog, curve: Distribution) -> None:
        self.log, self._curve = log, curve
        self.counts = np.where(log.age > 0, log.count, 0)
        self._x = self.x(log.age)
        self.information = moments(self.x(log.entry), self.x(log.end))
        observed = log.by_system(self.counts), log.by_system(xlogy(self.counts, self._x))
        self.scores = np.column_stack(observed) - self.information[:, 0]
        self.poisson_covariance = np.linalg.inv(self.information.sum(axis=0))

    def x(self, ages: Floats) -> Floats:
        log_scale, log_shape = self._curve.coordinates
        return np.power(ages / np.exp(log_scale), np.exp(log_shape))

    def robust_covariance(self) -> Floats:
        """From how far leaving out each system would move the estimate (Mancl and DeRouen)."""
        others = self.information.sum(axis=0) - self.information
        moves = (np.linalg.pinv(others, hermitian=True) @ self.scores[..., None])[..., 0]
        return moves.T @ moves * (1 - 1 / len(moves))

    def in_coordinates(self, covariance: Floats) -> Floats:
        """The covariance of ln scale and ln shape, from that of the level and the shape."""
        shape = np.exp(self._curve.coordinates[1])
        slopes = np.array([[-1 / shape, 1 / shape], [0, 1]])
        return slopes @ covariance @ slopes.T

    @property
    def repairs_at_once(self) -> float:
        """How many times a Poisson count's variance comes of repairs that fall together."""
        counts = self.counts.astype(float)
        return float(counts @ counts / counts.sum())

    @property
    def rate_variance(self) -> float:
        """The variance of the systems' own rates, each as a multiple of the average one."""
        expected, excess = self.information[:, 0, 0], self.scores[:, 0]
        beyond_chance = excess @ excess - self.repairs_at_once * expected.sum()
        return float(max(beyond_chance, 0) / (expected @ expected))

    def misfit(self, is_robust: bool) -> float:
        """The p-value of the repairs counted in a few spans of age, against those expected.

        It is 1 if the repairs are too few to tell, or no span is far enough out to matter.
        """
        log, ages = self.log, self.log.age[self.counts > 0]
        if len(ages) < _SPANS * _FEWEST_IN_A_SPAN:
            return 1.0
        cuts = np.unique(np.quantile(ages, np.arange(1, _SPANS) / _SPANS))
        edges = np.concatenate([[0.0], cuts[cuts < log.end.max()], [np.inf]])
        x = self.x(edges.clip(log.entry[:, None], log.end[:, None]))
        within = moments(x[:, :-1], x[:, 1:])[:, :, 0]
        span = np.searchsorted(edges[1:], log.age)
        seen = np.column_stack(
            [log.by_system(self.counts * (span == each)) for each in range(len(edges) - 1)]
        )
        expected, lever = within[..., 0].sum(axis=0), within.sum(axis=0)
        if (
            len(expected) < 2
            or (np.abs(seen.sum(axis=0) - expected) < _NOTICEABLE * expected).all()
        ):
            return 1.0
        # The fit has used up some of the residuals, and made their total 0.
        absorbed = self.poisson_covariance @ lever.T
        residuals = (seen - within[..., 0] - self.scores @ absorbed)[:, 1:]
        inverse = np.linalg.pinv((np.diag(expected) - lever @ absorbed)[1:, 1:], hermitian=True)
        total, df = residuals.sum(axis=0), residuals.shape[1]
        dispersion = self.repairs_at_once
        if is_robust:
            dispersion = max(np.trace(inverse @ np.atleast_2d(np.cov(residuals.T))), 0.0)
            dispersion = max(dispersion * log.systems / df, 1.0)
        return float(chdtrc(df, total @ inverse @ total / dispersion))


def moments(start: Floats, stop: Floats) -> Floats:
    """The integrals over x of (1, ln x) times itself: two more axes, each of length 2."""

    def from_zero(x: Floats) -> Floats:
        log_x = np.log(np.where(x > 0, x, 1.0))
        first = x * (log_x - 1)
        return np.stack([x, first, first, x * log_x**2 - 2 * first], axis=-1)

    return (from_zero(stop) - from_zero(start)).reshape(*start.shape, 2, 2)
