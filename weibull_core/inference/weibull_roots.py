"""Signed likelihood-ratio roots for a batch of Weibull samples, from exact derivatives.

Times are kept as x, ln of the true cumulative hazard. A Weibull is then the line
ln H = level + shape·x, and the truth has level 0 and shape 1.
"""

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.data.tally import Tally
from weibull_core.estimation.result import Fit
from weibull_core.inference.targets import (
    BLife,
    CumulativeHazard,
    ParameterValue,
    Reliability,
    Target,
)

# x at age zero, and an ln H by which every unit has failed.
_AT_ZERO, _CERTAIN = -1e6, 100.0


class _ExactSamples:
    """Exact and running rows from new, for which each fit is one equation."""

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

    def at_true_shape(self) -> Floats:
        return self.best(np.ones(len(self.top)))[1]

    def free(self) -> tuple[Floats, Floats, Floats]:
        """The best level and shape, and their log-likelihood."""
        shape = np.ones(len(self.top))
        for _ in range(60):
            _, mean, variance = self.moments(shape)
            step = (1 + shape * (self.mean_log - mean)) / (1 + shape**2 * variance)
            shape = shape / (1 - np.clip(step, -1, 0.7))
            if not (np.abs(step) > 1e-3).any():
                break
        level, highest = self.best(shape)
        return level, shape, highest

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


class _AnySamples:
    """With intervals or late entries, level and shape are found together by Newton's method."""

    def __init__(self, fit: Fit, tally: Tally) -> None:
        exact, running, interval, entered = tally.kinds
        log_scale, log_shape = fit.coordinates

        def stacked(*parts: Floats | None) -> Floats:
            some = [part.T for part in parts if part is not None and part.size]
            return np.vstack([np.empty((0, tally.size)), *some])

        def x(*times: Floats | None) -> Floats:
            return np.exp(log_shape) * (np.log(stacked(*times)) - log_scale)

        self.size = tally.size
        self.exact = stacked(exact.count).sum(axis=0)
        self.exact_x = (stacked(exact.count) * x(exact.time)).sum(axis=0)
        # Each unit loses H at the last age at which it was seen working, and gains it at entry.
        self.seen_x = x(exact.time, running.time, entered.time, interval.time).clip(_AT_ZERO)
        self.seen = stacked(exact.count, running.count, -entered.count, interval.count)
        self.found_x, self.found = x(interval.upper), stacked(interval.count)

    def _derivatives(self, level: Floats, shape: Floats, which: Indices) -> Floats:
        """The log-likelihood, its two slopes, and its three second derivatives."""

        def hazards(x: Floats) -> Floats:
            """H, with its first and second derivatives by the shape."""
            hazard = np.exp(np.minimum(level + shape * x, _CERTAIN)) * (x > _AT_ZERO)
            return np.stack([hazard, hazard * x, hazard * x * x])

        seen = hazards(self.seen_x[:, which])
        gap = hazards(self.found_x[:, which]) - seen[:, len(self.seen) - len(self.found) :]
        found, exact = self.found[:, which], self.exact[which]
        lost = np.einsum("kij,ij->kj", seen, self.seen[:, which])
        width = np.maximum(gap[0], 1e-100)
        odds = 1 / np.expm1(width)
        first = np.einsum("kij,ij->kj", gap, found * odds) - lost
        bend = found * odds * (1 + odds)
        loglik = (found * np.log(-np.expm1(-width))).sum(axis=0) - lost[0]
        return np.stack(
            [
                loglik + exact * (np.log(shape) + level) + shape * self.exact_x[which],
                first[0] + exact,
                first[1] + exact / shape + self.exact_x[which],
                first[0] - (bend * gap[0] ** 2).sum(axis=0),
                first[1] - (bend * gap[0] * gap[1]).sum(axis=0),
                first[2] - (bend * gap[1] ** 2).sum(axis=0) - exact / shape**2,
            ]
        )

    def _climb(self, along: tuple[float, float] | None) -> tuple[Floats, Floats, Floats]:
        """From the truth, freely or `along` one direction of level and shape."""
        which, reach = np.arange(self.size), np.ones(self.size)
        point = np.stack([np.zeros(self.size), np.ones(self.size)])
        here = self._derivatives(point[0], point[1], which)
        for _ in range(60):
            step = _newton_step(here[1:, which], along)
            going = ((step * here[1:3, which]).sum(axis=0) > 1e-4) & (reach[which] > 1e-6)
            which, step = which[going], step[:, going]
            if not len(which):
                break
            # The shape stays above zero, and at most triples.
            change = step[1] / point[1, which]
            step *= np.minimum(reach[which], 1 / np.maximum(change / 2, -change / 0.7).clip(1))
            trial = point[:, which] + step
            there = self._derivatives(trial[0], trial[1], which)
            better = (there[0] > here[0, which]) & np.isfinite(there).all(axis=0)
            point[:, which[better]], here[:, which[better]] = trial[:, better], there[:, better]
            reach[which] = np.where(better, np.minimum(4 * reach[which], 1), reach[which] / 4)
        return point[0], point[1], here[0]

    def free(self) -> tuple[Floats, Floats, Floats]:
        return self._climb(None)

    def at_true_shape(self) -> Floats:
        return self._climb((1, 0))[2]

    def through(self, log_h: float) -> Floats:
        return self._climb((-log_h, 1))[2]


def _newton_step(derivatives: Floats, along: tuple[float, float] | None) -> Floats:
    """Uphill, also where late entries make the log-likelihood convex."""
    by_level, by_shape, levels, mixed, shapes = derivatives
    if along is not None:
        a, b = along
        bend = np.abs(a * a * levels + 2 * a * b * mixed + b * b * shapes) + 1e-12
        return np.outer(along, (a * by_level + b * by_shape) / bend)
    convex = (levels + shapes) / 2 + np.hypot((levels - shapes) / 2, mixed)
    levels, shapes = (second - 2 * convex.clip(0) - 1e-10 for second in (levels, shapes))
    step = [mixed * by_shape - shapes * by_level, mixed * by_level - levels * by_shape]
    return np.array(step) / (levels * shapes - mixed**2)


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
    is_plain = not (tally.interval.rows or tally.entered.rows)
    samples = _ExactSamples(fit, tally) if is_plain else _AnySamples(fit, tally)
    level, shape, highest = samples.free()
    if target == ParameterValue("shape"):
        tied, side = samples.at_true_shape(), 1 - shape
    else:
        tied = np.array([samples.through(height) for height in heights])
        side = sign * (level + (shape - 1) * heights[:, None])
    roots = np.sign(side) * np.sqrt(np.maximum(2 * (highest - tied), 0))
    return np.broadcast_to(roots, (len(nodes), len(shape)))
