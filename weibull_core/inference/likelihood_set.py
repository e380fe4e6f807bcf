"""Points spread through the set that a fit's likelihood allows, from which every bound starts.

Each bound is the extreme of its target over that one set. So the set is explored once for each
fit and level: around every branch of the likelihood, then out to its far corners.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.estimation import newton
from weibull_core.estimation.result import Fit
from weibull_core.estimation.space import Space
from weibull_core.inference.extremes import climb_within
from weibull_core.inference.goals import Goals
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import CumulativeHazard, Hazard, ParameterValue, Signed, Target
from weibull_core.models.distribution import Distribution

# A point this far below a floor still serves as a start.
_NEARLY_INSIDE = 1e-3
# ln of a term's effect on the data, at the places where it is tried off its bound.
_EFFECTS = np.array([-14.0, -8, -5, -3, -1.5])
_WIDEST_SCATTER = 3.0
_MOST_LEVELS_KEPT = 8
_DISTRICTS, _FAR = 6, 8.0
_ROUGHLY = 3e-3
# How far a target may go from its estimate before it counts as unbounded: a logarithm, that of a
# coefficient whose exponent is free, and a time in units of the data's last.
_LOG_REACH, _COEFFICIENT_REACH, _TIME_REACH = 600.0, 1e6, 1e3


class Points(NamedTuple):
    coordinates: Floats
    loglik: Floats
    districts: Indices


_explored: WeakKeyDictionary[Fit, dict[tuple[float, ...], Points]] = WeakKeyDictionary()


def explore(profiler: Profiler, roots: tuple[float, ...]) -> Points:
    """Points in the sets that reach to these roots of the deviance."""
    known = _explored.setdefault(profiler.fit, {})
    if (found := known.get(roots)) is None:
        if len(known) >= _MOST_LEVELS_KEPT:
            known.clear()
        found = known[roots] = _explore(profiler, profiler.loglik - np.square(roots) / 2)
    return found


def goals_for(profiler: Profiler, target: Target, arguments: Floats, roots: Floats) -> Goals:
    """A positive root climbs the target's linked value, and a negative one descends it."""
    model, direction = profiler.model, np.where(roots < 0, -1.0, 1.0)

    def height(coordinates: Floats, rows: Indices) -> Floats:
        linked = target.linked(Distribution(model, coordinates), arguments[rows, None])
        return direction[rows, None] * linked

    rows = np.arange(len(roots))
    estimate = height(profiler.coordinates[None, None], rows)[:, 0]
    unit, reach = _unit_and_reach(profiler, target)
    end = np.where(np.isfinite(estimate), estimate, 0) + unit * reach
    return Goals(
        height, profiler.loglik - roots**2 / 2, estimate, np.full(len(roots), unit), end, rows
    )


def best_starts(goals: Goals, points: Points) -> tuple[Indices, Floats, Floats]:
    """The highest point of each district that a row's floor allows: the row, point and height."""
    heights = goals.height(points.coordinates[None], np.arange(len(goals.floor)))
    allowed = (points.loglik > goals.floor[:, None] - _NEARLY_INSIDE) & ~np.isnan(heights)
    inside = points.districts == np.unique(points.districts)[:, None]
    heights = np.where(allowed[:, None] & inside, heights[:, None], -np.inf)
    rows, district = np.nonzero(heights.max(axis=2) > -np.inf)
    best = heights.argmax(axis=2)[rows, district]
    return rows, points.coordinates[best], heights[rows, district, best]


def _unit_and_reach(profiler: Profiler, target: Target) -> tuple[float, float]:
    if isinstance(target, Signed) or target == ParameterValue("location"):
        return profiler.likelihood.time_scale, _TIME_REACH
    if not isinstance(target, ParameterValue):
        return 1.0, _LOG_REACH
    exponent = profiler.model.parameter(target.name).time_power
    return 1.0, _COEFFICIENT_REACH if str(exponent) in profiler.free else _LOG_REACH


def _explore(profiler: Profiler, floors: Floats) -> Points:
    seeds = _inside(profiler, np.vstack([profiler.coordinates, profiler.branches]), floors.min())
    seeds = _inside(profiler, _with_points_off_bounds(profiler, seeds.coordinates), floors.min())
    scattered = [_scatter(profiler, seeds, floor) for floor in floors]
    points = _inside(profiler, np.vstack([seeds.coordinates, *scattered]), floors.min())
    goals = _probes(profiler, floors)
    rows, starts, _ = best_starts(goals, points)
    # The districts do not race here, since a branch that loses for one target can win for another.
    apart = replace(goals.of(rows), race=np.arange(len(rows)))
    ends = climb_within(profiler, apart, starts, _ROUGHLY)
    return _placed(profiler, np.vstack([points.coordinates, ends.coordinates]))


def _placed(profiler: Profiler, coordinates: Floats) -> Points:
    loglik = profiler.likelihood(coordinates) - profiler.disorder(coordinates)
    return Points(coordinates, loglik, _districts(profiler, coordinates))


def _inside(profiler: Profiler, coordinates: Floats, floor: float) -> Points:
    """The first point is the estimate, and always stays."""
    kept = (profiler.likelihood(coordinates) > floor) & ~profiler.is_spike(coordinates)
    kept[0] = True
    return _placed(profiler, coordinates[kept])


def _with_points_off_bounds(profiler: Profiler, points: Floats) -> Floats:
    """A term that has vanished at a seed is tried again at a few sizes."""
    model, log_last, found = profiler.model, profiler.likelihood.log_time_scale, [points]
    for name in profiler.free:
        if (bound := model.parameter(name).bound) is None:
            continue
        ladder, column = (
            model.off_bound(points[:, None], name, _EFFECTS, log_last),
            model.index(name),
        )
        is_larger = np.sign(bound) * (points[:, None, column] - ladder[..., column]) > 0
        found.append(ladder[is_larger])
    return np.vstack(found)


def _scatter(profiler: Profiler, seeds: Points, floor: float) -> Floats:
    """Points near the edge around each seed, with the scanned parameters held."""
    model, likelihood = profiler.model, profiler.likelihood
    free = [name for name in profiler.free if model.family_names[name] not in model.family.scanned]
    usable = np.isfinite(seeds.coordinates).all(axis=1) & (seeds.loglik > floor)
    if not free or not usable.any():
        return seeds.coordinates[:0]
    space = Space(likelihood, free, seeds.coordinates[usable], profiler.fit.negative_location)
    x, slack = space.encode(), seeds.loglik[usable] - floor
    rows = np.arange(len(x))

    def loglik(at: Floats, which: Indices) -> Floats:
        return likelihood.rescaled(space.decode(at, which), which)

    top = loglik(x[:, None], rows)[:, 0]
    _, curvature = newton.derivatives(loglik, x, top, np.full(x.shape, newton.FIRST_STEP), rows)
    stiffness, directions = np.linalg.eigh(np.nan_to_num(curvature, posinf=0, neginf=0))
    radii = np.minimum(np.sqrt(2 * slack[:, None] / np.abs(stiffness)), _WIDEST_SCATTER)
    moves = (_compass(len(free)) * radii[:, None]) @ directions.transpose(0, 2, 1)
    for aim in (1.0, 0.9):
        drop = top[:, None] - loglik(x[:, None] + moves, rows)
        moves *= np.sqrt(aim * slack[:, None] / drop.clip(1e-300)).clip(0.3, 1.5)[..., None]
    points = np.clip(x[:, None] + moves, *space.limits)
    return space.coordinates(space.decode(points, rows), rows).reshape(-1, len(model.names))


def _compass(axes: int) -> Floats:
    """Unit vectors both ways along each axis, and on a plane along its diagonals too."""
    forward = np.eye(axes)
    if axes == 2:
        forward = np.vstack([forward, np.sqrt(0.5) * np.array([[1, 1], [1, -1]])])
    return np.vstack([forward, -forward])


def _probes(profiler: Profiler, floors: Floats) -> Goals:
    """Both extremes, at each floor, of each parameter and of the curve at a few ages."""
    roots = np.sqrt(profiler.deviance(floors))
    roots = np.concatenate([-roots, roots])
    parts = [goals_for(profiler, ParameterValue(n), 0 * roots, roots) for n in profiler.free]
    first, last = profiler.likelihood.first_failure, profiler.likelihood.time_scale
    ages = np.array([first / 2, (first + last) / 4, 0.7 * last, 1.04 * last])
    for curve in (CumulativeHazard(1), Hazard(1)):
        parts.append(goals_for(profiler, curve, ages.repeat(len(roots)), np.tile(roots, len(ages))))
    return Goals.joined(parts)


def _districts(profiler: Profiler, points: Floats) -> Indices:
    """Each point's nearest among a few that are far apart, so that no branch hides another."""
    model = profiler.model
    working = model.stretched(points, -profiler.likelihood.log_time_scale)
    telling = [
        not p.time_power or model.family_names[p.name] in model.family.scanned
        for p in model.parameters
    ]
    places = np.arcsinh(working[:, telling].clip(-_FAR, _FAR))
    distances = [np.linalg.norm(places - np.median(places, axis=0), axis=1)]
    for _ in range(_DISTRICTS - 1):
        farthest = np.min(distances, axis=0).argmax()
        distances.append(np.linalg.norm(places - places[farthest], axis=1))
    return np.argmin(distances, axis=0)
