"""Profile bounds: the extremes of any target over the points within a drop in log-likelihood."""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.inference.extremes import climb_within
from weibull_core.inference.goals import Extremes
from weibull_core.inference.likelihood_set import Points, best_starts, explore, goals_for
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import ParameterValue, Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model

# Of more different roots than this, the set is explored at the least and the greatest.
_MOST_LEVELS = 4
# The logarithm of a parameter that is on its way out of the family, and of a shape that has left.
_ORDINARY, _EXTREME = 5.0, 15.0


@np.errstate(all="ignore")
def profile_limits(profiler: Profiler, target: Target, arguments: Floats, roots: Floats) -> Floats:
    """The linked value at which the signed root of the deviance reaches each of `roots`.

    A positive root asks for a bound above the estimate. The answer is infinite where the data set
    no bound.
    """
    goals, direction = goals_for(profiler, target, arguments, roots), np.where(roots < 0, -1, 1)
    points = Points(profiler.coordinates[None], np.array([profiler.loglik]), np.zeros(1, np.intp))
    if not (profiler.has_one_branch and np.isfinite(goals.estimate).all()):
        levels = np.unique(np.abs(roots))
        points = explore(
            profiler, tuple(levels if len(levels) <= _MOST_LEVELS else levels[[0, -1]])
        )
    rows, starts, heights = best_starts(goals, points)
    is_open = _may_be_idle(profiler, target, roots)
    is_open[rows[heights > goals.end[rows]]] = True
    rows, starts = rows[~is_open[rows]], starts[~is_open[rows]]
    found = climb_within(profiler, goals.of(rows), starts)
    is_open[rows[found.height > goals.end[rows]]] = True
    is_open[rows[_runs_off(profiler, target, found, direction[rows])]] = True
    limits = np.where(is_open, np.inf, -np.inf)
    np.maximum.at(limits, rows, found.height)
    return direction * limits


def _runs_off(profiler: Profiler, target: Target, found: Extremes, direction: Floats) -> Mask:
    """Whether a parameter was stopped only by a spike, or by the end of what can be computed."""
    model = profiler.model
    if not isinstance(target, ParameterValue) or not model.parameter(target.name).is_logged:
        return np.zeros(len(direction), bool)
    working = model.stretched(found.coordinates, -profiler.likelihood.log_time_scale)
    is_far_out = direction * working[:, model.index(target.name)] > _ORDINARY
    free = map(model.parameter, profiler.free)
    shapes = [model.index(p.name) for p in free if p.is_logged and not p.time_power]
    has_left = (np.abs(found.coordinates[:, shapes]) > _EXTREME).any(axis=1)
    return (is_far_out & has_left) | (
        found.met_spike[:, model.index(target.name)] & (direction > 0)
    )


def _component_names(model: Model) -> set[str]:
    """The parameters that change when two components trade places."""
    assert model.family.order is not None
    numbers = model.to_point(np.arange(1.0, len(model.names) + 1))
    exchanged = model.family.order.exchanged(numbers)
    return {name for name in numbers if exchanged[name] != numbers[name]}


def _may_be_idle(profiler: Profiler, target: Target, roots: Floats) -> Mask:
    """Whether each root allows a component to vanish, so that its parameter can be anything."""
    model, order = profiler.model, profiler.model.family.order
    found = np.zeros(len(roots), bool)
    if not isinstance(target, ParameterValue) or order is None:
        return found
    faces = profiler.faces
    for point, deviance in zip(faces.coordinates, profiler.deviance(faces.loglik), strict=True):
        idle = model.at_bounds(point)
        is_lone = Distribution(model, point).sf(np.inf) == 0
        if is_lone and len(profiler.free) == len(model.names):
            # The component that is left can be called either one.
            idle = set(profiler.free) & _component_names(model)
        elif point[model.index(target.name)] == np.inf:
            idle = set()
        if target.name in idle:
            # The order still keeps one component on its side of the other.
            inward = {order.lesser: roots > 0, order.greater: roots < 0}.get(target.name, False)
            # A cause in series vanishes only as its scale grows.
            is_series = not any(each.is_probability for each in model.parameters)
            if model.parameter(target.name).time_power and is_series:
                inward = roots < 0
            found |= (deviance < roots**2) & ~np.asarray(inward)
    return found
