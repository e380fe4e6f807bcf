"""The failures at positions where each failed unit is replaced at once by a new one.

Time is cut into equal steps. A replacement's life is shared between the two nearest steps in the
way that keeps its mean, so sums of lives are convolutions and the long-run rate has no bias.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models.batches import hazard_between, with_axes
from weibull_core.models.distribution import Distribution

_PAIR = (np.polynomial.legendre.leggauss(2)[0] + 1) / 2
# The first step has its own rule, crowded toward zero, where a falling hazard is infinite.
_ROOTS, _ROOT_WEIGHTS = np.polynomial.legendre.leggauss(12)
_FIRST = ((_ROOTS + 1) / 2) ** 4
_FIRST_WEIGHTS = 2 * _ROOT_WEIGHTS * ((_ROOTS + 1) / 2) ** 3
# Keeps a hazard of zero just positive, so that some factor can raise it to any level.
_LEAST_HAZARD = 1e-200


@dataclass(frozen=True, eq=False)
class Renewals:
    """Cumulative hazards over a horizon. Leading axes make a batch.

    `current[..., age, j]` is that of a unit now in place, up to j steps before the horizon.
    `fresh` is a replacement's, at the quadrature points of each step.
    """

    current: Floats
    fresh: Floats

    @classmethod
    def of(cls, distribution: Distribution, ages: Floats, horizon: float, steps: int) -> Renewals:
        left = 1 - np.arange(steps) / steps
        points = np.append(_FIRST, np.arange(1, steps)[:, None] + _PAIR) / steps
        start = ages[:, None]
        current = hazard_between(with_axes(distribution, 2), start, start + horizon * left)
        fresh = hazard_between(with_axes(distribution, 1), np.zeros(1), horizon * points)
        return cls(current + _LEAST_HAZARD * left, fresh + _LEAST_HAZARD * points)

    def tilted(self, log_factors: Floats) -> Renewals:
        """A batch with the hazard multiplied by each factor."""
        factors = np.exp(log_factors)[:, None]
        return Renewals(self.current * factors[..., None], self.fresh * factors)

    def _life(self) -> Floats:
        """The chance that a replacement lasts 0, 1, 2... steps."""
        failed = -np.expm1(-self.fresh)
        first, rest = failed[..., : len(_FIRST)], failed[..., len(_FIRST) :]
        averages = [(first @ _FIRST_WEIGHTS)[..., None], (rest[..., ::2] + rest[..., 1::2]) / 2]
        return np.diff(np.concatenate(averages, axis=-1), prepend=0)

    def expected(self, counts: Floats) -> Floats:
        """The mean number of failures, with `counts` positions at each age."""
        life = self._life()
        steps = life.shape[-1]
        # The renewal series 1/(1 - life), damped so that its tail cannot wrap around.
        damping = 1e-3 ** (np.arange(steps) / steps)
        series = np.fft.irfft(1 / (1 - np.fft.rfft(life * damping, 4 * steps)))
        return (series[..., :steps] / damping * (counts @ -np.expm1(-self.current))).sum(axis=-1)

    def chances(self, negligible: float) -> Floats:
        """The chance of 0, 1, 2... failures (last axis) at one position of each age."""
        life, first = self._life(), -np.expm1(-self.current)
        steps = life.shape[-1]
        transform = np.fft.rfft(life, 2 * steps)
        at_least = [np.ones(first.shape[:-1]), first[..., 0]]
        lives = life
        while at_least[-1].max() > negligible:
            at_least.append((first @ lives[..., None])[..., 0])
            lives = np.fft.irfft(np.fft.rfft(lives, 2 * steps) * transform)[..., :steps]
        return -np.diff(np.stack(at_least, axis=-1), append=0)
