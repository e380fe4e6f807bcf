"""Whether a posterior mean or variance exists, from points far beyond any sample.

Under vague priors the mean of a Weibull scale is infinite: as the shape nears zero the scale grows
faster than the posterior fades. That happens at probabilities such as 1e-30, so every sample gives
a plausible average. So we look there, in logarithms, for an integrand that does not fade.
"""

from __future__ import annotations

from enum import Enum, auto

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.inference.bayes.density import PosteriorDensity
from weibull_core.inference.bayes.sampler import WeightedSample, resampled
from weibull_core.inference.targets import (
    BLife,
    MeanLife,
    MeanResidualLife,
    ParameterValue,
    Signed,
    Target,
)
from weibull_core.models import numerics
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_share
from weibull_core.models.special import log1mexp

_POINTS_PER_AXIS = 300
# How far the axes reach: a time scale's, then any other's downward and upward.
_FARTHEST_LEVEL, _LOWEST, _HIGHEST = 2e4, -24.0, 18.0
_HAZARDS = np.array([1, 8, 100, 1e4, 1e8])[:, None]
_LARGEST_LOG = 709.0


class Existence(Enum):
    FINITE = auto()
    INFINITE = auto()
    RULED_BY_TAIL = auto()
    """Infinite or not, it is decided by values that have next to no probability."""


class TailPoints:
    """Far points, and for the farthest a twin on the same ray a little nearer."""

    def __init__(self, density: PosteriorDensity, sample: WeightedSample) -> None:
        rng, axes = np.random.default_rng(0), len(density.priors)
        count = _POINTS_PER_AXIS * axes
        picks = resampled(sample.weights, count)[0]
        bases = density.parametrisations(sample.u[rng.choice(picks, count)]).x
        is_level = np.array(
            [bool(p.parameter.time_power) and n != "location" for n, p in density.priors.items()]
        )
        outer, inner = [], []
        for parametrisation, base in enumerate(bases):
            sign = rng.choice([-1, 1], base.shape)
            room = np.where(sign > 0, _HIGHEST - base, base - _LOWEST).clip(4)
            room = np.where(is_level, _FARTHEST_LEVEL, room)
            kind = rng.choice(3, base.shape, p=[0.35, 0.45, 0.2])
            part_way = 0.3 * (np.minimum(room, 300) / 0.3) ** rng.random(base.shape)
            near = base + sign * np.where(kind == 1, part_way, 0)
            far = sign * np.where(kind == 2, room, 0)
            outer.append(density.from_parametrisation(parametrisation, near + far))
            inner.append(density.from_parametrisation(parametrisation, near + 0.85 * far))
        u = np.stack([np.vstack(outer), np.vstack(inner)])
        heights = density(u.reshape(-1, axes)).reshape(2, -1)
        kept = heights[0] > -1e16
        is_far = np.abs(u[0] - np.vstack([bases[0]] * len(bases))).max(axis=1) > 10
        is_far &= (np.abs(u[0] - u[1]).max(axis=1) > 1.5) & (heights[1] > -np.inf)
        self.model, self.priors, self.is_far = density.model, density.priors, is_far[kept]
        self.heights = heights[:, kept]
        self.coordinates = density.coordinates(u[:, kept].reshape(-1, axes))

    def moments_exist(
        self, target: Target, sample: WeightedSample, log_sizes: Floats
    ) -> tuple[Existence, Existence]:
        """The mean and the variance, given ln of the target's size at each point of a sample."""
        sizes = _log_size(target, Distribution(self.model, self.coordinates))
        sizes = np.nan_to_num(sizes, nan=-np.inf, posinf=np.inf).reshape(2, -1)
        unsampled = self.heights[0] < sample.log_density.min()
        # Past a prior that fades faster than any power, a rise within reach ends further out.
        prior = self.priors.get(target.name) if isinstance(target, ParameterValue) else None
        ends_somewhere = prior is not None and prior.low >= 0 and prior.tail_index(1) == np.inf
        verdicts = []
        for power in (1, 2):
            top = np.nanmax(sample.log_density + power * np.minimum(log_sizes, 1e300))
            outer, inner = self.heights + power * sizes
            endless = self.is_far & (outer > top - 40) & (outer >= inner - 1e-3)
            if (endless.any() and not ends_somewhere) or (outer == np.inf).any():
                verdicts.append(Existence.INFINITE)
            elif (outer > top + np.where(unsampled, -8, 3)).any():
                verdicts.append(Existence.RULED_BY_TAIL)
            else:
                verdicts.append(Existence.FINITE)
        mean, variance = verdicts
        return (
            mean,
            variance if mean is Existence.FINITE or variance is Existence.INFINITE else mean,
        )

    def show_infinite_mass(self, sample: WeightedSample) -> bool:
        """Whether the posterior itself is level far out: a check on the list of escape routes."""
        outer, inner = self.heights
        level = np.abs(outer - inner) < 1e-6
        return bool((self.is_far & level & (outer > sample.log_density.max() - 40)).any())


def _log_size(target: Target, batch: Distribution) -> Floats:
    """ln of the target's size, or a lower bound on it, also where the size would overflow."""
    family, model = batch.model.family, batch.model
    columns = list(model.to_point(batch.coordinates).values())[: -1 if family.is_shifted else None]
    shift = np.log(np.abs(batch.start))
    match target.target if isinstance(target, Signed) else target:
        case ParameterValue(name):
            coordinate = target.linked(batch, 0)
            parameter = model.parameter(name)
            return (
                coordinate if parameter.is_logged else np.log(np.abs(parameter.value(coordinate)))
            )
        case BLife(percent):
            log_h = np.log(-np.log1p(-np.array(percent / 100)))
            log_life = np.maximum(_finite(numerics.log_quantile(family, log_h, columns)), shift)
            return np.where(failing_share(batch) <= percent / 100, np.inf, log_life)
        case MeanLife() if family.log_mean is not None:
            return np.maximum(family.log_mean(*columns), shift)
        case MeanLife() | MeanResidualLife():
            # Markov's inequality: the mean is at least any life times the chance of reaching it.
            log_age = np.log(np.maximum(target.argument - batch.start, 0))
            spent = batch.cumulative_hazard(target.argument)
            ages = _finite(numerics.log_quantile(family, np.log(spent + _HAZARDS), columns))
            lives = ages + log1mexp((ages - log_age - 1e-9).clip(0)) - _HAZARDS
            least = np.where(spent < 1e6, np.fmax.reduce(lives), -np.inf)
            if family.log_mean is None:
                return least
            return np.where(family.log_mean(*columns) == np.inf, np.inf, least)
    return np.minimum(np.log(np.abs(target.value(batch))), _LARGEST_LOG)


def _finite(log_ages: Floats) -> Floats:
    return np.where(log_ages < np.inf, log_ages, -np.inf)
