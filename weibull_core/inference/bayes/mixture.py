"""A mixture of Student distributions, each in one parametrisation, to draw samples from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import gammaincinv, ndtri, stdtrit

from weibull_core.arrays import Floats, Indices, chunks, read_only
from weibull_core.inference.bayes.density import Parametrisations, PosteriorDensity

# Tails this heavy outlast the exponential ones that posteriors have in logarithms.
_FREEDOM = 4
_BLOCK = 8
_FITTING_STEPS = 14


def sobol(size: int, axes: int, seed: int) -> Floats:
    from scipy.stats import qmc  # Slow to import, and only posteriors need it.

    return qmc.Sobol(axes, seed=seed).random(size) + 2.0**-31


@lru_cache(maxsize=64)
def _standard_points(size: int, axes: int, seed: int) -> Floats:
    if axes == 1:
        return read_only(stdtrit(_FREEDOM, sobol(size, 1, seed)))
    cube = sobol(size, axes + 1, seed)
    chi_square = 2 * gammaincinv(_FREEDOM / 2, cube[:, :1])
    return read_only(ndtri(cube[:, 1:]) * np.sqrt(_FREEDOM / chi_square))


@dataclass(frozen=True, eq=False)
class StudentMixture:
    """Each array has one item per component. `root` is a square root of its scale matrix."""

    parametrisation: Indices
    centre: Floats
    root: Floats
    share: Floats

    @classmethod
    def joined(cls, *parts: tuple[float, StudentMixture]) -> StudentMixture:
        """Several mixtures, each with its share of the whole."""
        total = sum(share for share, _ in parts)
        return cls(
            np.concatenate([part.parametrisation for _, part in parts]),
            np.concatenate([part.centre for _, part in parts]),
            np.concatenate([part.root for _, part in parts]),
            np.concatenate(
                [share / total * part.share / part.share.sum() for share, part in parts]
            ),
        )

    def widened(self, factor: float) -> StudentMixture:
        return StudentMixture(self.parametrisation, self.centre, factor * self.root, self.share)

    def rounded(self, size: int) -> StudentMixture:
        """With shares that divide `size` points into whole blocks."""
        ends = np.round(self.share.cumsum() / self.share.sum() * (size // _BLOCK))
        share = np.diff(ends, prepend=0) * _BLOCK / size
        kept = share > 0
        return StudentMixture(
            self.parametrisation[kept], self.centre[kept], self.root[kept], share[kept]
        )

    def draw(self, density: PosteriorDensity, size: int, seed: int) -> Floats:
        """Quasi-random points `u`. The mixture must be `rounded` to a divisor of `size`."""
        owner = np.repeat(np.arange(len(self.share)), np.round(self.share * size).astype(int))
        standard = _standard_points(size, self.centre.shape[1], seed)
        points = self.centre[owner] + np.einsum("nij,nj->ni", self.root[owner], standard)
        straight = self.parametrisation[owner] == 1
        points[straight] = density.from_parametrisation(1, points[straight])
        return points

    def terms(self, seen: Parametrisations) -> tuple[Floats, Floats]:
        """By component and point: ln of its part of the density, and 1 + distance²/freedom."""
        offsets = seen.x.transpose(0, 2, 1)[self.parametrisation] - self.centre[..., None]
        whitened = np.linalg.inv(self.root) @ offsets
        reach = 1 + np.einsum("kin,kin->kn", whitened, whitened) / _FREEDOM
        height = np.log(self.share) - np.linalg.slogdet(self.root)[1]
        falls = (_FREEDOM + self.centre.shape[1]) / 2 * np.log(reach)
        return height[:, None] - falls + seen.log_jacobian[self.parametrisation], reach

    def log_density(self, seen: Parametrisations) -> Floats:
        """Per unit of `u`, up to a constant that depends on the number of axes alone."""
        total = np.empty(seen.x.shape[1])
        for part in chunks(len(total), 1024):
            terms = self.terms(Parametrisations(seen.x[:, part], seen.log_jacobian[:, part]))[0]
            top = terms.max(axis=0)
            total[part] = top + np.log(np.exp(terms - top).sum(axis=0))
        return total


def fitted_mixture(
    seen: Parametrisations, weights: Floats, most: int, rng: np.random.Generator
) -> StudentMixture:
    """Expectation-maximisation from up to `most` clusters in each parametrisation."""
    axes = seen.x.shape[2]
    effective = 1 / (weights**2).sum()
    clusters = int(np.clip(effective / (20 * (axes + 1)), 1, most))
    parametrisation = np.repeat(np.arange(len(seen.x)), clusters)
    belongs = np.vstack([_clusters(x, weights, clusters, rng) for x in seen.x]) / len(seen.x)
    reach = np.ones(belongs.shape)
    for _ in range(_FITTING_STEPS):
        mass = belongs * weights
        members = mass.sum(axis=1) ** 2 / (mass**2).sum(axis=1)
        kept = (members > 2 * axes + 2) | (members == np.nanmax(members))
        parametrisation, mass, pull = parametrisation[kept], mass[kept], (mass / reach)[kept]
        pull /= pull.sum(axis=1, keepdims=True)
        x = seen.x[parametrisation]
        centre = (pull[:, None] @ x)[:, 0]
        x = x - centre[:, None]
        scatter = (x * pull[..., None]).transpose(0, 2, 1) @ x
        # Few members understate a spread, and the floor keeps the matrix positive definite.
        scatter *= (1 + 2 * axes / members[kept])[:, None, None]
        diagonal = np.einsum("kii->ki", scatter)
        diagonal += 1e-10 * diagonal + 1e-24 * (1 + centre**2)
        mixture = StudentMixture(
            parametrisation, centre, np.linalg.cholesky(scatter), mass.sum(axis=1)
        )
        terms, reach = mixture.terms(seen)
        belongs = np.nan_to_num(np.exp(terms - terms.max(axis=0)))
        belongs /= belongs.sum(axis=0).clip(1)
    return mixture


def _clusters(x: Floats, weights: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Membership of clusters around seeds that lie far apart (the k-means++ start)."""
    low, high = np.quantile(x, [0.1, 0.9], axis=0)
    x = np.arcsinh((x - (low + high) / 2) / (high - low + 1e-300))
    distances, chance = np.empty((count, len(x))), weights
    for i in range(count):
        distances[i] = ((x - x[rng.choice(len(x), p=chance / chance.sum())]) ** 2).sum(axis=1)
        chance = weights * (distances[: i + 1].min(axis=0) + 1e-300)
    return (distances.argmin(axis=0) == np.arange(count)[:, None]).astype(float)
