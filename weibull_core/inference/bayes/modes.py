"""A first mixture that covers every mode of the posterior, and the ridges between them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.errors import FitError
from weibull_core.estimation import newton
from weibull_core.estimation.maximise import maximise
from weibull_core.estimation.search import Search
from weibull_core.estimation.starts import scan_grid
from weibull_core.inference.bayes.density import PosteriorDensity
from weibull_core.inference.bayes.mixture import StudentMixture, sobol
from weibull_core.models.family import Guess
from weibull_core.models.parameter import Domain

_MOST_STARTS, _MOST_PRIOR_STARTS, _MOST_MODES = 40, 8, 8
# A mode whose rough mass is this far below the best, in logarithms, gets no component.
_FAINT = 16.0


def mixture_on_modes(density: PosteriorDensity) -> StudentMixture:
    starts = _starts(density)
    found = [_peaks(density, starts), *_plateaus(density, starts)]
    centres, heights, roots = (np.concatenate(parts) for parts in zip(*found, strict=True))
    mass = heights + np.linalg.slogdet(roots)[1]
    matters = np.maximum(mass - mass.max(), heights - heights.max()) > -_FAINT
    kept: list[int] = []
    for i in np.argsort(-heights):
        apart = (np.linalg.norm(np.linalg.solve(roots[j], centres[i] - centres[j])) for j in kept)
        if matters[i] and all(gap > 1 for gap in apart):
            kept.append(i)
    kept = sorted(kept, key=lambda i: -mass[i])[:_MOST_MODES]
    modes = _in_every_parametrisation(density, centres[kept], roots[kept])
    return StudentMixture.joined((0.5, modes), (0.3, modes.widened(3)), (0.2, modes.widened(12)))


def _peaks(
    density: PosteriorDensity, starts: Floats, held: int | None = None, width: float = 1.0
) -> tuple[Floats, Floats, Floats]:
    """Where climbs end, their heights and their scales. A `held` axis gets the given width."""

    def objective(u: Floats, _: Indices) -> Floats:
        return density(u.reshape(-1, u.shape[-1])).reshape(u.shape[:-1])

    count, axes = starts.shape
    is_held = np.arange(axes) == held
    low, high = (np.where(is_held, starts[0], end) for end in (-np.inf, np.inf))
    ends = newton.climb(objective, starts, (low, high), iterations=70, tolerance=1e-4)
    hessian = newton.derivatives(objective, ends.x, ends.value, ends.steps, np.arange(count))[1]
    hessian[~np.isfinite(hessian).all(axis=(1, 2))] = 100 * np.eye(axes)
    stiffness, directions = np.linalg.eigh(
        np.where(is_held | is_held[:, None], np.eye(axes), hessian)
    )
    # Next to a prior's corner, or off the peak, differences misjudge the width either way.
    spread = np.abs(stiffness).clip(np.where(ends.settled, 1e-5, 0.1)[:, None]) ** -0.5
    return ends.x, ends.value, np.where(is_held, width, 1)[:, None] * directions * spread[:, None]


def _plateaus(density: PosteriorDensity, starts: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Where a term has died out, a prior that spans many decades leaves a long, low plateau."""
    for axis, prior in enumerate(density.priors.values()):
        if prior.parameter.domain is Domain.NON_NEGATIVE and not prior.is_vague:
            low, high = prior.axis(prior.quantile(np.array([0.1, 0.999]))).clip(-700, 700)
            if high - low > 15:
                on_plateau = starts.copy()
                on_plateau[:, axis] = (2 * low + high) / 3
                if len(best := _best(density, on_plateau)[:_MOST_PRIOR_STARTS]):
                    yield _peaks(density, best, axis, (high - low) / 3)


def _in_every_parametrisation(
    density: PosteriorDensity, centres: Floats, roots: Floats
) -> StudentMixture:
    count, axes = centres.shape
    seen = density.parametrisations(centres)
    nudged = density.parametrisations(
        (centres[:, None] + 1e-5 * roots.transpose(0, 2, 1)).reshape(-1, axes)
    )
    moves = (nudged.x.reshape(-1, count, axes, axes) - seen.x[:, :, None]) / 1e-5
    moves[0] = roots.transpose(0, 2, 1)
    usable = np.isfinite(seen.log_jacobian + np.linalg.slogdet(moves)[1])
    parametrisation = np.nonzero(usable)[0]
    return StudentMixture(
        parametrisation,
        seen.x[usable],
        moves[usable].transpose(0, 2, 1),
        np.ones(len(parametrisation)),
    )


def _starts(density: PosteriorDensity) -> Floats:
    """The likelihood's own good points, pulled inside the priors, and the priors' best draws."""
    model, priors = density.model, density.priors
    pulled = _inside(density, _likely_points(density))
    levels = [name for name in priors if model.parameter(name).time_power and name != "location"]
    refitted = maximise(
        density.likelihood, density.coordinates(pulled), levels, rough_starts=True, iterations=10
    )
    near_data = _best(density, np.vstack([pulled, _inside(density, refitted.coordinates)]))
    near_data = near_data if len(near_data) else pulled
    cube = sobol(512, len(priors), 0)
    drawn = near_data[np.arange(len(cube)) % len(near_data)]
    for axis, prior in enumerate(priors.values()):
        if not prior.is_vague:
            drawn[:, axis] = prior.axis(prior.quantile(cube[:, axis]))
    starts = np.vstack([near_data[:_MOST_STARTS], _best(density, drawn)[:_MOST_PRIOR_STARTS]])
    if not len(starts := _best(density, starts)):
        raise FitError(
            f"Within these priors and fixed values, the {model.title} model gives the data no "
            "chance at all. Widen the priors, and check that they are in the data's time unit."
        )
    return starts


def _best(density: PosteriorDensity, points: Floats) -> Floats:
    """The possible points, highest first, without repeats."""
    heights = density(points)
    _, first = np.unique(-heights.round(2), return_index=True)
    return points[first[heights[first] > -np.inf]]


def _likely_points(density: PosteriorDensity) -> Floats:
    model, likelihood = density.model, density.likelihood
    whole = model.unpinned
    held = model.pinned | {model.family_names[n]: value for n, value in density.held.items()}
    below_zero = "location" in density.priors and density.priors["location"].low < 0
    if not likelihood.tally.failures.any():
        grid = scan_grid(likelihood, Guess(0.0, 0.0, likelihood.span), held, below_zero)[0]
        return grid.reshape(-1, grid.shape[-1])
    search = Search(likelihood, below_zero)
    points = [
        search.scan(held)[0].coordinates,
        *(top.coordinates for top in search.survey(held)[0]),
    ]
    found = model.from_point(whole.to_point(np.vstack(points)))
    return found if density.held else model.ordered(found)


def _inside(density: PosteriorDensity, coordinates: Floats) -> Floats:
    u = density.axes_of(coordinates)
    for axis, prior in enumerate(density.priors.values()):
        ends = np.array([0.0, 0.0])
        if not prior.is_vague:
            ends = np.nan_to_num(prior.axis(prior.quantile(np.array([0.02, 0.98])))).clip(-700, 700)
        is_high = coordinates[:, density.columns[axis]] > prior.coordinate(ends).mean()
        u[:, axis] = np.where(np.isfinite(u[:, axis]), u[:, axis], ends[is_high.astype(int)])
    return u
