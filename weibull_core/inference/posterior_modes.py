"""A first mixture that covers every mode of the posterior, and the ridges between them."""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.errors import FitError
from weibull_core.estimation import newton
from weibull_core.estimation.maximise import maximise
from weibull_core.estimation.search import Search
from weibull_core.estimation.starts import scan_grid
from weibull_core.inference.mixture import Mixture, sobol
from weibull_core.inference.posterior_density import PosteriorDensity
from weibull_core.models.family import Guess
from weibull_core.models.registry import MODELS

_MOST_STARTS, _MOST_PRIOR_STARTS, _MOST_MODES = 40, 8, 8
# A mode whose rough mass is this far below the best, in logarithms, gets no component.
_FAINT = 16.0


def mixture_on_modes(density: PosteriorDensity) -> Mixture:
    starts = _starts(density)

    def objective(u: Floats, _: Indices) -> Floats:
        return density(u.reshape(-1, u.shape[-1])).reshape(u.shape[:-1])

    unlimited = np.full(starts.shape[1], np.inf)
    ends = newton.climb(objective, starts, (-unlimited, unlimited), iterations=70, tolerance=1e-4)
    hessian = newton.derivatives(objective, ends.x, ends.value, ends.steps, np.arange(len(starts)))
    known = np.isfinite(hessian[1]).all(axis=(1, 2))
    stiffness, directions = np.linalg.eigh(
        np.where(known[:, None, None], hessian[1], 100 * np.eye(starts.shape[1]))
    )
    # Next to a prior's corner, or off the peak, differences misjudge the width either way.
    spread = np.abs(stiffness).clip(np.where(ends.settled, 1e-5, 0.1)[:, None]) ** -0.5
    roots = directions * spread[:, None]
    mass = ends.value + np.log(spread).sum(axis=1)
    kept: list[int] = []
    for i in np.argsort(-ends.value):
        apart = (np.linalg.norm(np.linalg.solve(roots[j], ends.x[i] - ends.x[j])) for j in kept)
        matters = max(mass[i] - mass.max(), ends.value[i] - ends.value.max()) > -_FAINT
        if matters and all(gap > 1 for gap in apart):
            kept.append(i)
    kept = kept[:_MOST_MODES]
    modes = _in_every_view(density, ends.x[kept], roots[kept])
    return Mixture.joined((0.5, modes), (0.3, modes.widened(3)), (0.2, modes.widened(12)))


def _in_every_view(density: PosteriorDensity, centres: Floats, roots: Floats) -> Mixture:
    count, axes = centres.shape
    seen = density.views(centres)
    nudged = density.views((centres[:, None] + 1e-5 * roots.transpose(0, 2, 1)).reshape(-1, axes))
    moves = (nudged.x.reshape(-1, count, axes, axes) - seen.x[:, :, None]) / 1e-5
    moves[0] = roots.transpose(0, 2, 1)
    usable = np.isfinite(seen.log_jacobian + np.linalg.slogdet(moves)[1])
    view = np.nonzero(usable)[0]
    return Mixture(view, seen.x[usable], moves[usable].transpose(0, 2, 1), np.ones(len(view)))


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
    whole = MODELS[model.family.name]
    held = model.pinned | {model.family_names[n]: value for n, value in density.held.items()}
    below_zero = "location" in density.priors and density.priors["location"].low < 0
    if not likelihood.tally.failures.any():
        grid = scan_grid(likelihood, Guess(0.0, 0.0, likelihood.span), held, below_zero)[0]
        return grid.reshape(-1, grid.shape[-1])
    search = Search(whole, likelihood.tally, below_zero)
    points = [search.scan(held)[0].coordinates, *(top.coordinates for top in search.survey(held))]
    return model.from_point(whole.to_point(np.vstack(points)))


def _inside(density: PosteriorDensity, coordinates: Floats) -> Floats:
    u = density.axes_of(coordinates)
    for axis, prior in enumerate(density.priors.values()):
        ends = np.array([0.0, 0.0])
        if not prior.is_vague:
            ends = np.nan_to_num(prior.axis(prior.quantile(np.array([0.02, 0.98])))).clip(-700, 700)
        is_high = coordinates[:, density.columns[axis]] > prior.coordinate(ends).mean()
        u[:, axis] = np.where(np.isfinite(u[:, axis]), u[:, axis], ends[is_high.astype(int)])
    return u
