"""The distribution of a future count, with the uncertainty of the parameters mixed in.

The signed root of the profile likelihood ratio of the *expected* count is close to standard
normal. So each of `ROOTS` stands for one value of that expectation, with its normal weight, and
the count's distribution is the mixture over them. Units are never expanded, and every model and
censoring scheme has a profile, so this serves them all.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.special import expit, ndtr, ndtri

from weibull_core.arrays import Floats
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.inference.calibration import critical_roots
from weibull_core.inference.intervals import default_method
from weibull_core.inference.profile_bounds import profile_limits
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import Target

NODES = np.array([-4.2, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.2])
ROOTS = np.linspace(NODES[0], NODES[-1], 85)
WEIGHTS = np.diff(ndtr((ROOTS[1:] + ROOTS[:-1]) / 2), prepend=0, append=1)
HIGHEST_LEVEL = 0.9999
_CALIBRATED_TAIL = 0.05
_CERTAIN = 300.0
# Past this standard deviation, three moments give a count's distribution to about 1e-4.
_WIDEST_EXACT = 6.0


def check_request(fit: Fit, horizon: float, level: float, level_name: str) -> None:
    check_fit(fit)
    if fit.method != "mle":
        raise FitError(
            "The uncertainty of a forecast comes from the likelihood. "
            "Fit by maximum likelihood first."
        )
    if not 0 < horizon < math.inf:
        raise DataError(f"The time to look ahead is {horizon:g}. Give a finite time above zero.")
    check_level(level, level_name)


def check_level(level: float, level_name: str) -> None:
    if not 0 < level <= HIGHEST_LEVEL:
        raise DataError(
            f"The {level_name} is {level:g}. "
            f"Give a fraction above 0 and up to {HIGHEST_LEVEL}, such as 0.95."
        )


@np.errstate(all="ignore")
def signed_roots(profiler: Profiler, target: Target, arguments: Floats, seed: int) -> Floats:
    """The signed root that stands at each of `NODES`, by argument.

    With few failures it is off centre and too wide, so both are measured by simulation.
    """
    if default_method(profiler.fit) != "calibrated":
        return np.tile(NODES, (len(arguments), 1))
    some = np.unique(np.quantile(arguments, [0, 0.4, 1], method="nearest"))
    low, high = (
        np.interp(np.log(arguments), np.log(some), row)[:, None]
        for row in critical_roots(profiler, target, some, _CALIBRATED_TAIL, seed)
    )
    return (high + low) / 2 + NODES * (low - high) / (2 * ndtri(_CALIBRATED_TAIL))


@np.errstate(all="ignore")
def profile(profiler: Profiler, target: Target, arguments: Floats, roots: Floats) -> Floats:
    """The target's linked value at each argument's row of signed roots."""
    estimate = target.linked(profiler.fit.distribution, arguments)
    linked = np.repeat(estimate[:, None], len(NODES), axis=1)
    if not profiler.free:
        return linked
    away = roots != 0
    repeated = np.broadcast_to(arguments[:, None], roots.shape)
    limits = profile_limits(profiler, target, repeated[away], roots[away])
    linked[away] = np.where(np.isnan(limits), roots[away] * np.inf, limits)
    # A value that is allowed at one drop in likelihood is allowed at every greater drop.
    middle = len(NODES) // 2
    linked[:, middle:] = np.maximum.accumulate(linked[:, middle:], axis=1)
    linked[:, middle::-1] = np.minimum.accumulate(linked[:, middle::-1], axis=1)
    return linked


def between_nodes(values: Floats) -> Floats:
    """Finite values at the first of `NODES`, carried to the `ROOTS` that those span."""
    nodes = NODES[: len(values)]
    return PchipInterpolator(nodes, values)(ROOTS[nodes[-1] + 1e-9 >= ROOTS])


def solve_tilts(linked_at: Callable[[Floats], Floats], wanted: Floats) -> Floats:
    """Where a rising function of a logarithmic factor reaches each wanted value."""
    tilts = np.zeros(len(wanted))
    for half_width in 400 * 0.5 ** np.arange(42):
        tilts += np.where(linked_at(tilts) < wanted, half_width, -half_width)
    return tilts


def interval(counts: Floats, log_odds: Floats, profile: Floats, level: float) -> tuple[int, int]:
    """Each scenario multiplies every unit's fitted odds by the factor that gives its mean."""
    log_odds = log_odds.clip(-_CERTAIN, _CERTAIN)

    def overall(tilts: Floats) -> Floats:
        each = log_odds + tilts[:, None]
        return np.log(expit(each) @ counts) - np.log(expit(-each) @ counts)

    tilts = solve_tilts(overall, between_nodes(profile))
    tilted = log_odds + tilts[:, None]
    chances = np.stack([expit(-tilted), expit(tilted)], axis=-1)
    count = FutureCount(chances, counts, WEIGHTS)
    lower, upper = (count.quantile(chance) for chance in ((1 - level) / 2, (1 + level) / 2))
    assert lower is not None and upper is not None
    return lower, upper


class FutureCount:
    """A mixture of sums of independent counts.

    `chances[scenario, age, k]` is the chance that one unit adds k, and `counts` has the units at
    each age. Weight that `weights` leave out belongs to an unbounded count.
    """

    @np.errstate(all="ignore")
    def __init__(self, chances: Floats, counts: Floats, weights: Floats) -> None:
        values = np.arange(chances.shape[-1])
        each = chances @ values
        gaps = values - each[..., None]
        mean = each @ counts
        variance, third = ((chances * gaps**power).sum(axis=-1) @ counts for power in (2, 3))
        exact = variance <= (_WIDEST_EXACT + values[-1] / 4) ** 2
        self._exact_weights, self._rough_weights = weights[exact], weights[~exact]
        self.most = int(counts.sum()) * int(values[-1])

        # A transform gives the sum modulo its length, so a window around the mean is enough.
        needed = 16 * np.sqrt(variance[exact].max(initial=0)) + 2 * len(values) + 20
        size = 2 ** math.ceil(math.log2(needed))
        log_transform = np.log(np.fft.rfft(chances[exact], size) + 1e-300)
        folded = np.fft.irfft(np.exp(np.einsum("saf,a->sf", log_transform, counts)), size)
        self._starts = np.maximum(mean[exact].round().astype(np.int64) - size // 2, 0)
        window = (self._starts[:, None] + np.arange(size)) % size
        self._table = np.take_along_axis(folded, window, axis=1).cumsum(axis=1).clip(0, 1)
        self._table[:, -1] = 1

        # In a large fleet the scenarios lie far apart, so each is spread over its own cell.
        cell = np.gradient(mean) if len(mean) > 1 else 0
        self._mean = mean[~exact]
        self._spread = np.sqrt(variance + (cell**2 - 1) / 12)[~exact]
        skew = third[~exact] / self._spread**3
        self._skew = np.where(np.abs(skew) < 1e-7, 1e-7, skew)

    def cdf(self, count: ArrayLike) -> Floats:
        """The chance of at most `count`."""
        at = np.floor(np.asarray(count, float))[..., None]
        place = (at - self._starts).clip(-1, self._table.shape[1] - 1).astype(np.intp)
        exact = np.where(place < 0, 0.0, self._table[np.arange(len(self._table)), place])
        # Wilson and Hilferty's cube root, for a gamma distribution with the same three moments.
        score = (at + 0.5 - self._mean) / self._spread
        rough = ndtr(6 / self._skew * (np.cbrt(1 + self._skew * score / 2) - 1) + self._skew / 6)
        rough = np.where(at < 0, 0.0, np.where(at >= self.most, 1.0, rough))
        return np.minimum(exact @ self._exact_weights + rough @ self._rough_weights, 1)[()]

    def quantile(self, chance: float) -> int | None:
        """The least count that is not exceeded with that chance, if there is one."""
        low, high = -1, self.most
        if self.cdf(high) < chance:
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.cdf(middle) >= chance else (middle, high)
        return high
