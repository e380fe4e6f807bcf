"""Adaptive quasi-Monte Carlo importance sampling.

A mixture is refitted to everything drawn so far until it follows the posterior. The result comes
from fresh, independently scrambled Sobol samples, whose disagreement is the numerical error.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.errors import FitError
from weibull_core.inference.bayes.density import Parametrisations, PosteriorDensity
from weibull_core.inference.bayes.mixture import StudentMixture, fitted_mixture
from weibull_core.inference.bayes.modes import mixture_on_modes

REPLICATES = 8
_ROUND, _REPLICATE = 4096, 8192
_MOST_ROUNDS, _MOST_ATTEMPTS = 14, 3
_FITTED_POINTS, _LEAST_FITTED = 2500, 400
# Effective draws, as a fraction of those made, at which adapting and sampling may stop.
_WELL_ADAPTED, _WELL_SAMPLED = 0.55, 0.2
_NEGLIGIBLE, _FEWEST_USABLE = 50.0, 30


@dataclass(frozen=True, eq=False)
class WeightedSample:
    """Weighted points. `binning_error` is what binning large data leaves in ln of a weight."""

    u: Floats
    coordinates: Floats
    log_density: Floats
    weights: Floats
    replicate: Indices
    binning_error: float = 0.0

    @property
    def effective_size(self) -> float:
        return float(1 / (self.weights**2).sum()) if len(self.weights) else 0.0

    def thinned(self, size: int, life: Floats) -> WeightedSample:
        """At most `size` points, spread over some typical `life` within each replicate.

        Long lives and unlikely points get more than their share, since moments rest on them.
        """
        long = _normalised(np.log(self.weights) + 2 * np.nan_to_num(np.log(life)).clip(-700, 700))
        chances = 0.6 * self.weights + 0.2 * long + 0.2 / len(life)
        order = np.lexsort((life, self.replicate))
        kept, shares = resampled(chances[order], size)
        kept = order[kept]
        weights = _normalised(np.log(shares * self.weights[kept] / chances[kept]))
        points = self.u[kept], self.coordinates[kept], self.log_density[kept]
        return WeightedSample(*points, weights, self.replicate[kept], self.binning_error)


def resampled(weights: Floats, size: int) -> tuple[Indices, Floats]:
    """Systematic resampling: the points picked, and the share of the picks that each one got."""
    counts = np.diff(np.floor(weights.cumsum() * size + 0.5), prepend=0)
    kept = np.flatnonzero(counts)
    return kept, counts[kept] / counts.sum()


def _normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def _log_ratio(heights: Floats, cover: Floats) -> Floats:
    """A point that no mixture could have given is an accident of rounding, and has no weight."""
    return np.where(np.isfinite(cover), heights - cover, -np.inf)


def _effective(log_weights: Floats) -> float:
    return float(1 / (_normalised(log_weights) ** 2).sum()) if len(log_weights) else 0.0


class _AdaptiveDraws:
    """Every point drawn while adapting, weighted against all the mixtures together."""

    def __init__(self, density: PosteriorDensity) -> None:
        self.density, parametrisations, axes = (
            density,
            density.parametrisation_count,
            len(density.priors),
        )
        self.seen = Parametrisations(
            np.empty((parametrisations, 0, axes)), np.empty((parametrisations, 0))
        )
        self.heights, self.cover = np.empty(0), np.empty(0)
        self.mixtures: list[tuple[StudentMixture, float]] = []
        self.rng = np.random.default_rng(0)

    def draw(self, mixture: StudentMixture, size: int, seeds: range) -> WeightedSample:
        """WeightedSample from a mixture, and remember the points."""
        u = np.vstack([mixture.draw(self.density, size, seed) for seed in seeds])
        heights = self.density(u)
        possible = heights > -np.inf
        replicate = np.repeat(np.arange(len(seeds)), size)[possible]
        drawn, u, heights = len(u), u[possible], heights[possible]
        seen = self.density.parametrisations(u)
        log_weights = _log_ratio(heights, mixture.log_density(seen))
        self._waiting = mixture, float(np.log(drawn)), seen, heights
        kept = log_weights > log_weights.max(initial=-np.inf) - _NEGLIGIBLE
        weights = _normalised(log_weights[kept]) if kept.any() else np.empty(0)
        u = u[kept]
        return WeightedSample(
            u, self.density.coordinates(u), heights[kept], weights, replicate[kept]
        )

    def refit(self) -> StudentMixture:
        """Take in the latest draws, and fit a mixture to the whole pool."""
        mixture, log_size, seen, heights = self._waiting
        self.mixtures.append((mixture, log_size))
        old = np.logaddexp(self.cover, mixture.log_density(self.seen) + log_size)
        new = np.logaddexp.reduce([m.log_density(seen) + size for m, size in self.mixtures])
        self.cover, self.heights = np.append(old, new), np.append(self.heights, heights)
        self.seen = Parametrisations(
            *(np.concatenate(pair, 1) for pair in zip(self.seen, seen, strict=True))
        )
        log_weights = _log_ratio(self.heights, self.cover)
        points, weights = self._picked(0.9 * log_weights, _LEAST_FITTED, _FITTED_POINTS)
        close = fitted_mixture(points, weights, 1 + 3 * points.x.shape[2], self.rng)
        broad = fitted_mixture(points, weights, 1, self.rng)
        parts = [(0.84, close), (0.06, close.widened(3))]
        parts += [(0.04, broad.widened(3)), (0.03, broad.widened(15))]
        # The mean of a parameter that spans decades rests on a sliver of the posterior.
        for axis, prior in enumerate(self.density.priors.values()):
            low, high = np.quantile(prior.coordinate(points.x[0, :, axis]), [0.25, 0.75])
            if prior.parameter.is_logged and high - low > 2:
                by_size = log_weights + prior.coordinate(self.seen.x[0, :, axis])
                sliver = self._picked(by_size, _LEAST_FITTED // 10, _FITTED_POINTS // 5)
                parts.append((0.06, fitted_mixture(*sliver, 1, self.rng)))
        return StudentMixture.joined(*parts)

    def _picked(
        self, log_weights: Floats, least: int, most: int
    ) -> tuple[Parametrisations, Floats]:
        # Flattened weights lead part of the way to their target while few points carry it.
        power = 1.0
        while _effective(power * log_weights) < least and power > 1e-12:
            power *= 0.75 if power > 0.01 else 0.4
        kept, weights = resampled(_normalised(power * log_weights), most)
        return Parametrisations(self.seen.x[:, kept], self.seen.log_jacobian[:, kept]), weights


def _adapt(pool: _AdaptiveDraws, mixture: StudentMixture) -> tuple[StudentMixture, WeightedSample]:
    efficiencies = [0.0, 0.0]
    for number in range(_MOST_ROUNDS):
        drawn = pool.draw(mixture.rounded(_ROUND), _ROUND, range(100 + number, 101 + number))
        mixture = pool.refit()
        efficiencies.append(drawn.effective_size / _ROUND)
        worse = min(efficiencies[-2:])
        enough = _WELL_ADAPTED if number < 6 else 1.5 * _WELL_SAMPLED
        if number >= mixture.centre.shape[1] and worse > enough:
            break
    return mixture, drawn


def sample_posterior(density: PosteriorDensity) -> WeightedSample:
    """Always the same sample for the same density. Callers silence NumPy's warnings."""
    modes = mixture_on_modes(density)
    mixture, drawn = _adapt(pool := _AdaptiveDraws(density), modes)
    binning_error = 0.0
    if density.is_binned:
        picks = resampled(drawn.weights, 16 + 8 * drawn.u.shape[1])[0]
        if len(picks) > 16:
            binning_error = density.correct_binning(drawn.u[picks])
            mixture, _ = _adapt(pool := _AdaptiveDraws(density), mixture)
        else:
            binning_error = 1.0
    for attempt in range(_MOST_ATTEMPTS):
        mixture = StudentMixture.joined((0.96, mixture), (0.04, modes)).rounded(_REPLICATE)
        size = _REPLICATE * (1 if attempt < _MOST_ATTEMPTS - 1 else 2)
        seeds = range(attempt * REPLICATES, (attempt + 1) * REPLICATES)
        sample = pool.draw(mixture, size, seeds)
        if sample.effective_size > _WELL_SAMPLED * _REPLICATE * REPLICATES:
            break
        if attempt < _MOST_ATTEMPTS - 1:
            mixture = pool.refit()
    if not sample.effective_size > _FEWEST_USABLE:
        raise FitError(
            "The posterior cannot be integrated: the priors lie far from the data, or leave it too "
            "irregular. Check their time unit, narrow them, or choose a simpler model."
        )
    return replace(sample, binning_error=binning_error)
