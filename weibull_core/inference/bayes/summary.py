"""Moments and quantiles of a weighted sample, with their numerical errors."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.display import Displayed, Table
from weibull_core.inference.bayes.sampler import REPLICATES, WeightedSample
from weibull_core.inference.bayes.tails import Existence

# Errors beyond these fractions are reported: of the spread for a mean or a limit, or of a variance.
_MEAN_TOLERANCE, _LIMIT_TOLERANCE, _VARIANCE_TOLERANCE = 0.02, 0.05, 0.05
# A moment whose error is this fraction of its size rests on one or two points of the sample.
_HOPELESS = 0.4


@dataclass(frozen=True, repr=False)
class Summary(Displayed):
    """The posterior of one target. The variance is also the risk of the mean under squared error.

    A mean or variance is infinite where it does not exist, and NaN where values with next to no
    probability decide it. Each error is a numerical standard error; `interval_error` is the larger
    of the two ends'. `imprecise` names the results whose error is too large.
    """

    mean: float
    variance: float
    median: float
    lower: float
    upper: float
    mean_error: float
    variance_error: float
    interval_error: float
    imprecise: tuple[str, ...] = ()

    def scaled(self, log_factor: float) -> Summary:
        def times(value: float, power: int = 1) -> float:
            return float(np.sign(value) * np.exp(np.log(abs(value)) + power * log_factor))

        return Summary(
            times(self.mean),
            times(self.variance, 2),
            times(self.median),
            times(self.lower),
            times(self.upper),
            times(self.mean_error),
            times(self.variance_error, 2),
            times(self.interval_error),
            self.imprecise,
        )

    def _headline(self) -> str:
        mean, median, lower, upper = map(
            formatting.number, (self.mean, self.median, self.lower, self.upper)
        )
        return f"mean {mean}, median {median}, interval {lower} to {upper}"

    def _tables(self) -> list[Table]:
        return [asdict(self) | {"imprecise": ", ".join(self.imprecise)}]


def quantiles(values: Floats, weights: Floats, chances: Floats) -> Floats:
    order = np.argsort(values)
    return _sorted_quantiles(values[order], weights[order], chances)


def _sorted_quantiles(values: Floats, weights: Floats, chances: Floats) -> Floats:
    if not len(values):
        return np.full(len(chances), np.nan)
    below = weights.cumsum()
    return values[np.searchsorted(below, chances * below[-1]).clip(max=len(values) - 1)]


def _standard_error(replicates: Floats) -> Floats:
    return replicates.std(axis=0, ddof=1) / math.sqrt(REPLICATES)


def summarise(
    sample: WeightedSample, values: Floats, level: float, verdicts: tuple[Existence, Existence]
) -> Summary:
    """Callers silence NumPy's warnings."""
    order = np.argsort(values)
    values, weights, replicate = values[order], sample.weights[order], sample.replicate[order]
    chances = np.array([(1 - level) / 2, (1 + level) / 2, 0.5, 0.16, 0.84])
    lower, upper, median, below, above = _sorted_quantiles(values, weights, chances)
    if values[0] == values[-1]:
        only = float(median)
        if only == math.inf:
            return Summary(only, only, only, only, only, math.nan, math.nan, math.nan)
        return Summary(only, 0.0, only, only, only, 0.0, 0.0, 0.0)
    members = (replicate == number for number in range(REPLICATES))
    ends = np.array([_sorted_quantiles(values[m], weights[m], chances[:2]) for m in members])
    sizes = np.abs([lower, upper]) + 1e-300
    end_errors = np.nan_to_num(sizes * _standard_error(ends / sizes), nan=0.0)

    def average(terms: Floats) -> tuple[float, float]:
        # Linearising the ratio keeps a replicate that caught a heavy point from looking harmless.
        whole = weights @ terms
        parts = REPLICATES * np.bincount(replicate, weights * (terms - whole), REPLICATES)
        binning = sample.binning_error * (weights @ np.abs(terms - whole))
        return float(whole), float(np.hypot(_standard_error(parts.astype(float)), binning))

    mean, mean_error = average(values)
    variance, variance_error = average((values - mean) ** 2)
    size = abs(mean) + (above - below) / 2
    mean, mean_error = _if_it_exists(mean, mean_error, size, verdicts[0])
    variance, variance_error = _if_it_exists(variance, variance_error, variance, verdicts[1])
    spread = max((above - below) / 2, math.sqrt(variance) if variance < math.inf else 0.0)
    end_errors = np.hypot(end_errors, sample.binning_error * (above - below) / 2)
    limits = np.array([lower, upper])
    reaches = np.maximum(np.abs(limits - median), spread)
    if lower > 0:
        # A posterior that spans decades is judged by its logarithm.
        reaches = np.maximum(reaches, limits * np.abs(np.log(limits / median)))
    too_large = {
        "mean": mean_error > _MEAN_TOLERANCE * spread + 1e-14 * abs(median),
        "variance": variance_error > _VARIANCE_TOLERANCE * variance + 1e-28 * median**2,
        "interval": (end_errors > _LIMIT_TOLERANCE * reaches + 1e-14 * abs(median)).any(),
    }
    return Summary(
        mean,
        variance,
        float(median),
        float(lower),
        float(upper),
        mean_error,
        variance_error,
        float(end_errors.max()),
        tuple(name for name, is_so in too_large.items() if is_so),
    )


def _if_it_exists(
    value: float, error: float, size: float, verdict: Existence
) -> tuple[float, float]:
    if verdict is Existence.INFINITE:
        return math.inf, math.nan
    if verdict is Existence.RULED_BY_TAIL or not error <= _HOPELESS * size < math.inf:
        return math.nan, math.nan
    return value, error
