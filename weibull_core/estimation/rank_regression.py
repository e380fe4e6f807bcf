"""A straight line through the points on probability paper, by least squares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError
from weibull_core.estimation.estimable import check_has_failures
from weibull_core.estimation.other_methods import estimated
from weibull_core.estimation.probability_paper import PAPERS, paper_for
from weibull_core.estimation.ranks import Positions, has_ranks, plotting_positions
from weibull_core.estimation.result import Fit, Status
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model

STRAIGHT_MODELS = ("weibull", "weibull_3p", "lognormal", "loglogistic", "exponential", "rayleigh")
# The gap from the location to the first failure is sought between these shares of the data's range.
_NEAREST, _FARTHEST = 1e-9, 1e4
_REMARKS = {
    "boundary": "The plot is straightest with location 0, the least that is allowed, which makes "
    "this the two-parameter Weibull. A negative location would straighten it further.",
    "limit": "The plot keeps getting straighter as the location runs to the end of its range, so "
    "the parameter values mean little. Fix the location, or use the two-parameter Weibull.",
}


class Line(NamedTuple):
    """x = intercept + spread·y, where x is the time axis and y the height on the paper."""

    intercept: float
    spread: float
    residual: float
    """The sum of squares in y."""


def ranked_points(data: LifeData, positions: str, method: str) -> Positions:
    """The points that a graphical method fits. Raises `FitError` if the data have none."""
    check_has_failures(data)
    if not has_ranks(data):
        cause = (
            "failures known only to lie in an interval have no order"
            if data.has_intervals
            else "units that entered late leave an unknown number of earlier failures unseen"
        )
        raise FitError(
            f"{method} needs each failure's rank, and {cause}. Use maximum likelihood, "
            "which allows for that."
        )
    return plotting_positions(data, positions)


def fit_line(
    x: Floats,
    y: Floats,
    weight: Floats,
    on_x: bool = False,
    intercept: float | None = None,
    spread: float | None = None,
) -> Line:
    """Least squares in x or in y, with `intercept` or `spread` held if given."""
    total = weight.sum()
    centre = (weight @ x / total, weight @ y / total) if intercept is None else (intercept, 0.0)
    dx, dy = x - centre[0], y - centre[1]
    with np.errstate(all="ignore"):
        if spread is None:
            cross = weight @ (dx * dy)
            spread = float(cross / (weight @ dy**2) if on_x else weight @ dx**2 / cross)
        residual = weight @ (dy - dx / spread) ** 2
        return Line(float(centre[0] - spread * centre[1]), spread, float(residual))


def location_residuals(
    points: Positions,
    locations: Floats,
    intercept: float | None = None,
    spread: float | None = None,
) -> Floats:
    """The residual sum of squares of ln(-ln(1 - F)) on ln(t - location), at each location."""
    y = PAPERS["weibull"].height(points.probability)
    lines = (
        fit_line(np.log(points.time - location), y, points.weight, False, intercept, spread)
        for location in locations
    )
    return np.array([line.residual if line.spread > 0 else np.inf for line in lines])


def straightest_location(
    points: Positions,
    negative: bool = False,
    intercept: float | None = None,
    spread: float | None = None,
) -> tuple[float, Status]:
    """The location with the least residual sum of squares, and whether that is a true minimum."""
    first = float(points.time[0])
    width = float(points.time[-1]) - first or first
    widest = max(_FARTHEST * width, first) if negative else first
    nearest = max(_NEAREST * min(width, first), 1e-13 * first)
    grid = np.linspace(np.log(nearest), np.log(widest), 70)

    def residuals(log_gaps: Floats) -> Floats:
        return location_residuals(points, first - np.exp(log_gaps), intercept, spread)

    heights = residuals(grid)
    best = int(heights.argmin())
    with np.errstate(invalid="ignore"):
        found = minimize_scalar(
            lambda log_gap: residuals(np.array([log_gap]))[0],
            bounds=(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]),
            method="bounded",
            options={"xatol": 1e-9},
        )
    if best == len(grid) - 1 and heights[best] <= found.fun + 1e-9 * heights[best]:
        return (first - widest, "limit") if negative else (0.0, "boundary")
    return first - float(np.exp(found.x)), "limit" if best == 0 else "converged"


def rank_regression(
    data: LifeData,
    model: Model,
    fixed: Mapping[str, float],
    method: str,
    positions: str,
    negative_location: bool = False,
) -> Fit:
    """`method` is "rrx" or "rry". Both take a free location where the plot is straightest."""
    if model.name not in STRAIGHT_MODELS:
        raise FitError(
            f"The {model.title} model is not a straight line on any probability paper, so rank "
            "regression cannot fit it. Use maximum likelihood or maximum product of spacings."
        )
    held = model.to_coordinates(fixed)
    points = ranked_points(data, positions, "Rank regression")
    free = tuple(name for name in model.names if name not in fixed)
    if (distinct := data.tally.exact.rows) < len(free):
        raise FitError(
            f"Rank regression needs {len(free)} different failure times to estimate "
            f"{len(free)} parameters, and the data have {distinct}. Fix a parameter such as the "
            "shape, or use maximum likelihood."
        )
    intercept, spread = _held_line(model, held)
    location = held.get("location", 0.0)
    status: Status = "converged"
    if "location" in free:
        location, status = straightest_location(points, negative_location, intercept, spread)
    if location >= points.time[0]:
        raise FitError(
            f"The location is fixed at {location:g}, but a unit had failed by "
            f"{points.time[0]:g}. Fix it below that, or let it be estimated."
        )
    paper = PAPERS[paper_for(model.name)]
    x = np.log(points.time - location) if paper.log_time else points.time / points.time[-1]
    y = paper.height(points.probability)
    line = fit_line(x, y, points.weight, method == "rrx", intercept, spread)
    if not 0 < line.spread < np.inf:
        raise FitError(
            "No rising line passes through the fixed value and these points. Change or free it."
        )
    found = dict(zip(model.names, _coordinates(model, line, location, points), strict=False))
    estimate = Distribution(model, np.array(list((found | held).values())), dict(fixed))
    fit = estimated(data, estimate, free, method, negative_location, status, _REMARKS.get(status))
    return replace(fit, prefers_negative_location=status == "boundary")


def _held_line(model: Model, held: Mapping[str, float]) -> tuple[float | None, float | None]:
    if model.name == "exponential":
        return 0.0, None
    if model.name == "rayleigh":
        return None, 0.5
    if model.name == "lognormal":
        return held.get("mu"), float(np.exp(held["sigma"])) if "sigma" in held else None
    return held.get("scale"), float(np.exp(-held["shape"])) if "shape" in held else None


def _coordinates(model: Model, line: Line, location: float, points: Positions) -> list[float]:
    if model.name == "exponential":
        return [-np.log(line.spread * points.time[-1])]
    if model.name == "rayleigh":
        return [-2 * line.intercept]
    if model.name == "lognormal":
        return [line.intercept, np.log(line.spread)]
    return [line.intercept, -np.log(line.spread), location]
