"""Signed likelihood-ratio roots for a batch of Weibull samples, where each fit is one equation."""

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.tally import Tally
from weibull_core.estimation.result import Fit
from weibull_core.inference.targets import (
    BLife,
    CumulativeHazard,
    ParameterValue,
    Reliability,
    Target,
)


class _Samples:
    """Times as ln of the true cumulative hazard, so that the truth has scale 1 and shape 1."""

    def __init__(self, fit: Fit, tally: Tally) -> None:
        blocks = [block for block in (tally.exact, tally.running) if block.rows]
        log_scale, log_shape = fit.coordinates
        # Samples run along the last axis, so that sums over a sample's few rows are fast.
        time = np.vstack([block.time.T for block in blocks])
        self.count = np.vstack([block.count.T for block in blocks])
        self.log_h = np.exp(log_shape) * (np.log(time) - log_scale)
        self.failures = tally.failures
        rows = tally.exact.rows
        self.mean_log = (self.log_h[:rows] * self.count[:rows]).sum(axis=0) / self.failures
        self.top = np.where(self.count > 0, self.log_h, -np.inf).max(axis=0)
        self._below = np.minimum(self.log_h - self.top, 0)

    def moments(self, shape: Floats) -> tuple[Floats, Floats, Floats]:
        """ln of the sum of t**shape, and the mean and variance of ln t with those weights."""
        weights = np.exp(shape * self._below)
        weights *= self.count
        total = weights.sum(axis=0)
        weights *= self._below
        mean = weights.sum(axis=0) / total
        square = np.einsum("ij,ij->j", weights, self._below) / total
        return np.log(total) + shape * self.top, mean + self.top, square - mean**2

    def loglik(self, shape: Floats, level: Floats, log_sum: Floats) -> Floats:
        """For ln H = level + shape·ln t, up to a constant."""
        return self.failures * (np.log(shape) + level + shape * self.mean_log) - np.exp(
            level + log_sum
        )

    def best(self, shape: Floats) -> tuple[Floats, Floats]:
        """The best level for each shape, and its log-likelihood."""
        log_sum = self.moments(shape)[0]
        level = np.log(self.failures) - log_sum
        return level, self.loglik(shape, level, log_sum)

    def free_shape(self) -> Floats:
        shape = np.ones(len(self.top))
        for _ in range(60):
            _, mean, variance = self.moments(shape)
            step = (1 + shape * (self.mean_log - mean)) / (1 + shape**2 * variance)
            shape = shape / (1 - np.clip(step, -1, 0.7))
            if not (np.abs(step) > 1e-3).any():
                break
        return shape

    def through(self, log_h: float) -> Floats:
        """The highest log-likelihood of a line that meets the true one at this height."""
        shape = np.ones(len(self.top))
        for _ in range(60):
            log_sum, mean, variance = self.moments(shape)
            expected = np.exp(log_sum + log_h * (1 - shape))
            slope = self.failures * (1 / shape + self.mean_log - log_h) - expected * (mean - log_h)
            curve = self.failures / shape**2 + expected * (variance + (mean - log_h) ** 2)
            # A step that multiplies the expected failures by more than e overshoots.
            longest = np.minimum(2 * shape, 1 / np.abs(mean - log_h))
            step = np.clip(slope / curve, -np.minimum(longest, 0.6 * shape), longest)
            if not (slope**2 / curve > 1e-3).any():
                break
            shape = shape + step
        return self.loglik(shape, log_h * (1 - shape), log_sum) + slope**2 / curve / 2


def signed_roots(fit: Fit, tally: Tally, target: Target, nodes: Floats) -> Floats | None:
    """The root at the truth for each node and sample, or None if this shortcut does not apply."""
    if fit.model.name != "weibull" or fit.fixed:
        return None
    if isinstance(target, BLife):
        heights, sign = np.log(-np.log1p(-nodes / 100)), 1
    elif isinstance(target, Reliability | CumulativeHazard):
        heights = np.exp(fit.coordinates[1]) * (np.log(nodes) - fit.coordinates[0])
        sign = 1 if isinstance(target, Reliability) else -1
    elif isinstance(target, ParameterValue):
        heights, sign = np.zeros(len(nodes)), 1
    else:
        return None
    samples = _Samples(fit, tally)
    shape = samples.free_shape()
    level, highest = samples.best(shape)
    if target == ParameterValue("shape"):
        tied, side = samples.best(np.ones(len(shape)))[1], 1 - shape
    else:
        tied = np.array([samples.through(height) for height in heights])
        side = sign * (level + (shape - 1) * heights[:, None])
    roots = np.sign(side) * np.sqrt(np.maximum(2 * (highest - tied), 0))
    return np.broadcast_to(roots, (len(nodes), len(shape)))
