"""Follow the profile likelihood of any target outward, until it has dropped by a given amount.

No target is held exactly. The likelihood is maximised less a quadratic penalty on the target's
distance from an anchor. Wherever that maximum lands, it lies exactly on the profile, so the anchor
is moved until the drop is right. One method thus serves every model and target.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.estimation.maximise import Penalty
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import ParameterValue, Signed, Target
from weibull_core.inference.wald import linked_errors
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain

_STIFFNESS = 40.0
_CLOSE_ENOUGH = 2e-3
_MOST_ROUNDS = 45
_JUST_INSIDE = 2e-4
_NUDGE, _LEVEL, _RUN_OFF = 2e-3, 0.02, 12.0
# The logarithm of a parameter that is on its way out of the family, and of a shape that has left.
_ORDINARY, _EXTREME = 5.0, 15.0


def target_penalty(
    profiler: Profiler, target: Target, arguments: Floats, anchors: Floats, stiffness: Floats
) -> Penalty:
    def penalty(coordinates: Floats, rows: Indices) -> Floats:
        linked = target.linked(Distribution(profiler.model, coordinates), arguments[rows, None])
        return stiffness[rows, None] / 2 * (linked - anchors[rows, None]) ** 2

    return penalty


@dataclass
class _Walk:
    """One outward walk per row. Positions are linked values times the walk's direction."""

    profiler: Profiler
    target: Target
    arguments: Floats
    direction: Floats
    goal: Floats
    """The root of the deviance at which to stop."""
    stride: Floats
    end: Floats
    """The position past which the target is as good as unbounded."""

    @property
    def is_exponent(self) -> bool:
        model = self.profiler.model
        spikes = model.family.spikes_in(self.profiler.free)
        shapes = (s.parameter for s in spikes if not model.parameter(s.parameter).time_power)
        return any(self.target == ParameterValue(name) for name in shapes)

    def position(self, coordinates: Floats, rows: Indices) -> Floats:
        distribution = Distribution(self.profiler.model, coordinates)
        return self.direction[rows] * self.target.linked(distribution, self.arguments[rows])

    def root(self, loglik: Floats) -> Floats:
        return np.sqrt(np.maximum(self.profiler.deviance(loglik), 0))

    def pull(
        self, starts: Floats, rows: Indices, anchors: Floats, stride: Floats, iterations: int = 40
    ) -> tuple[Floats, Floats, Floats]:
        """The coordinates, position and root of the deviance at each penalised maximum."""
        linked, stiffness = self.direction[rows] * anchors, _STIFFNESS / stride**2
        penalty = target_penalty(
            self.profiler, self.target, self.arguments[rows], linked, stiffness
        )
        ends = self.profiler.climb(
            starts, self.profiler.free, penalty=penalty, iterations=iterations
        )
        return ends.coordinates, self.position(ends.coordinates, rows), self.root(ends.loglik)


@np.errstate(all="ignore")
def profile_limits(profiler: Profiler, target: Target, arguments: Floats, roots: Floats) -> Floats:
    """The linked value at which the signed root of the deviance reaches each of `roots`.

    A positive root asks for a bound above the estimate. The answer is infinite where the data set
    no bound.
    """
    rows = np.arange(len(roots))
    direction = np.where(roots < 0, -1.0, 1.0)
    starts = np.tile(profiler.coordinates, (len(rows), 1))
    estimate = target.linked(Distribution(profiler.model, starts), arguments)
    errors = linked_errors(profiler.fit, target, arguments)
    is_time = isinstance(target, Signed) or target == ParameterValue("location")
    unit = profiler.likelihood.time_scale if is_time else 1.0
    stride = np.where(errors > 0, np.minimum(errors, unit), 0.2 * unit)
    origin = np.where(np.isfinite(estimate), direction * estimate, 0)
    end = origin + unit * _reach(profiler, target, is_time)
    walk = _Walk(profiler, target, arguments, direction, np.abs(roots), stride, end)

    limits = direction * estimate
    extremes = _fraction_limits(profiler, target, roots)
    _leave_zero(walk, starts, np.flatnonzero(limits == -np.inf), extremes)
    if extremes is not None:
        limits[walk.position(extremes, rows) == np.inf] = np.inf
    limits[_may_be_idle(profiler, target, roots)] = np.inf
    inside = np.flatnonzero(limits < np.inf)
    limits[inside], starts[inside], stride[inside] = _walk_out(walk, starts[inside], inside)
    for _ in range(2):
        inside = np.flatnonzero(limits < np.inf)
        if not len(inside) or not len(profiler.alternatives):
            break
        beyond, found = _other_branches(walk, inside, limits[inside], starts[inside])
        if not len(beyond):
            break
        farther, starts[beyond], stride[beyond] = _walk_out(walk, found, beyond)
        if profiler.model.family.order is not None:
            # A spare component can stand as a wall just past the data, where no pull moves it.
            is_short = walk.position(starts[beyond], beyond) < limits[beyond]
            farther[is_short & (farther == np.inf)] = -np.inf
        limits[beyond] = np.maximum(limits[beyond], farther)
    return direction * limits


def _fractions(model: Model) -> list[str]:
    return [parameter.name for parameter in model.parameters if parameter.is_probability]


def _fraction_limits(profiler: Profiler, target: Target, roots: Floats) -> Floats | None:
    """For a life in a limited population, each root's point with the most extreme fraction.

    A B-life is finite only while the fraction is above its percentage, so that point decides
    whether a bound is "never".
    """
    model = profiler.model
    names = [name for name in _fractions(model) if name in profiler.free]
    if not target.is_life or len(names) != 1 or model.family.order is not None:
        return None
    distinct, which = np.unique(-roots, return_inverse=True)
    limits = profile_limits(profiler, ParameterValue(names[0]), np.zeros(len(distinct)), distinct)
    points, column = np.tile(profiler.coordinates, (len(limits), 1)), model.index(names[0])
    has_limit = np.isfinite(limits)
    points[has_limit, column] = (limits - _JUST_INSIDE * np.sign(distinct))[has_limit]
    others = [name for name in profiler.free if name not in names]
    return profiler.climb(points, others, rough_starts=True).coordinates[which]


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
            if model.parameter(target.name).time_power and not _fractions(model):
                inward = roots < 0
            found |= (deviance < roots**2) & ~np.asarray(inward)
    return found


def _reach(profiler: Profiler, target: Target, is_time: bool) -> float:
    """How far from the estimate a target may go before it counts as unbounded."""
    if is_time:
        return 1e3
    if isinstance(target, ParameterValue):
        power = profiler.model.parameter(target.name).time_power
        if isinstance(power, str) and power in profiler.free:
            return 1e6
    return 600.0


def _leave_zero(walk: _Walk, starts: Floats, rows: Indices, extremes: Floats | None) -> None:
    """Move starts whose target is exactly zero or infinite to where it is finite, in place."""
    profiler, model = walk.profiler, walk.profiler.model
    if not len(rows):
        return
    scale = profiler.likelihood.log_time_scale
    trials = [np.tile(profiler.coordinates, (1, 1)), profiler.alternatives]
    trials += [] if extremes is None else [extremes]
    for name in profiler.free:
        column, parameter = model.index(name), model.parameter(name)
        ladder = np.tile(profiler.coordinates, (40, 1))
        if parameter.domain is Domain.LOCATION:
            ladder[:, column] -= np.geomspace(1e-4, 1, 40) * abs(ladder[:, column])
        elif ladder[0, column] == parameter.bound:
            ladder = model.off_bound(ladder, name, np.linspace(-40, 0, 40), scale)
        elif parameter.is_probability:
            # A late life is infinite until the share that can fail reaches it, however far off.
            ladder[:, column] += np.sinh(np.linspace(-3.3, 3.3, 40))
        else:
            ladder[:, column] += np.linspace(-1, 1, 40)
        others = [other for other in profiler.free if other != name]
        trials.append(profiler.climb(ladder, others, iterations=15, tolerance=1e-4).coordinates)
    points = np.vstack(trials)
    allowed = walk.root(profiler.likelihood(points)) < walk.goal[rows, None]
    positions = np.broadcast_to(walk.position(points, rows[:, None]), allowed.shape)
    positions = np.where(allowed & ~np.isnan(positions), positions, -np.inf)
    starts[rows] = points[positions.argmax(axis=1)]
    walk.end[rows] += np.nan_to_num(positions.max(axis=1), posinf=0, neginf=0)


def _walk_out(walk: _Walk, starts: Floats, rows: Indices) -> tuple[Floats, Floats, Floats]:
    """Each walk's limit, the last point inside it, and the stride that it ended with."""
    goal, stride, points = walk.goal[rows], walk.stride[rows].copy(), starts.copy()
    # The last point inside the limit, and the nearest outside: anchor, position and root.
    at = walk.position(points, rows)
    inner = np.stack([at, at, walk.root(walk.profiler.likelihood(points))])
    outer = np.full(inner.shape, np.nan)
    limits, step = at.copy(), stride * np.maximum(goal - inner[2], 0.3)
    last_side, has_met = np.zeros(len(rows)), np.zeros(len(rows), bool)
    active = np.flatnonzero(np.isfinite(at))
    for _ in range(_MOST_ROUNDS):
        if not len(active):
            break
        low, high, aim = inner[:, active], outer[:, active], goal[active]
        bracketed = ~np.isnan(high[0])
        share = np.nan_to_num((aim - low[2]) / (high[2] - low[2]))
        # Plain interpolation creeps when it keeps landing on one side.
        share = np.where(
            last_side[active] > 1, np.maximum(share, np.minimum(2 * share, 0.7)), share
        )
        share = np.where(last_side[active] < -1, share / 2, share)
        share = np.where(share > 0, np.minimum(share, 0.999), 0.3)
        anchors = low[0] + np.where(bracketed, share * (high[0] - low[0]), step[active])
        found, position, root = walk.pull(points[active], rows[active], anchors, stride[active])
        new = np.stack([anchors, position, root])
        is_inside = (root < aim) & ~np.isnan(position)
        inner[:, active[is_inside]], points[active[is_inside]] = new[:, is_inside], found[is_inside]
        outer[:, active[~is_inside]] = new[:, ~is_inside]
        side = np.where(is_inside, 1, -1)
        last_side[active] = np.where(last_side[active] * side > 0, last_side[active], 0) + side

        hit = np.abs(root - aim) < _CLOSE_ENOUGH
        has_met[active] |= hit | ~is_inside
        slope = (position - low[1]) / (root - low[2])
        polished = position + np.where(np.abs(root - low[2]) > 1e-5, slope * (aim - root), 0)
        limits[active] = np.where(hit, polished, np.maximum(limits[active], inner[1, active]))

        growing = is_inside & ~bracketed
        last_step = anchors - low[0]
        needed = 1.05 * last_step * (aim - root) / np.maximum(root - low[2], 1e-12)
        step[active] = np.where(growing, np.minimum(needed, 3 * last_step), step[active])
        # A longer stride is a weaker penalty, so it grows only as the target follows. A target
        # with a peak of its own, as a density has, must be pulled harder and harder instead.
        earned = np.fmin(step[active], 4 * (position - low[1])) / 2
        stride[active] = np.where(growing, np.maximum(stride[active], earned), stride[active])
        ran_off = growing & (anchors > walk.end[rows[active]])
        # A penalty that can no longer move its target has met the edge of the family.
        stuck = (
            growing
            & (anchors - position > 4 * stride[active])
            & (position - low[1] < 1e-6 * step[active])
        )
        followed = position > walk.end[rows[active]] - 4 * stride[active]
        limits[active[(ran_off & followed) | (is_inside & (position == np.inf))]] = np.inf
        collapsed = bracketed & (outer[0, active] - inner[0, active] < 1e-4 * stride[active])
        # An exponent that was held back from a spike, within the drop, has no bound beyond it.
        held_back = inner[0, active] - inner[1, active] > stride[active]
        limits[active[collapsed & held_back & walk.is_exponent]] = np.inf
        active = active[~(hit | ran_off | stuck | collapsed | (limits[active] == np.inf))]
    # A walk that never met the drop has a bound only if the target itself can go no further.
    unmet = np.flatnonzero(~has_met & np.isfinite(limits))
    limits[unmet[~_is_blocked(walk, points[unmet], rows[unmet])]] = np.inf
    return _open_at_edge(walk, limits, points, rows), points, stride


def _is_blocked(walk: _Walk, points: Floats, rows: Indices) -> Mask:
    """Whether each target can go no further: at a peak of its own, or against a cliff.

    A cliff is where a steep curve meets the last unit seen alive. A parameter that runs off along
    a narrow ridge has cliffs on both sides, so for a parameter they do not count.
    """
    profiler, model = walk.profiler, walk.profiler.model
    if not len(rows):
        return np.zeros(0, bool)
    log_unit = profiler.likelihood.log_time_scale
    nudges = _NUDGE * np.eye(len(model.names))[[model.index(name) for name in profiler.free]]
    working = model.stretched(points, -log_unit)[:, None]
    nudged = model.stretched(working + np.vstack([nudges, -nudges]), log_unit)
    position = walk.position(points, rows)
    blocked = walk.position(nudged, rows[:, None]) - position[:, None] < _LEVEL * _NUDGE
    if not isinstance(walk.target, ParameterValue):
        is_near = np.abs(position - walk.position(profiler.coordinates, rows)) < _RUN_OFF
        blocked |= is_near[:, None] & (
            walk.root(profiler.likelihood(nudged)) > walk.goal[rows, None]
        )
    return np.asarray(blocked.all(axis=1))


def _open_at_edge(walk: _Walk, limits: Floats, points: Floats, rows: Indices) -> Floats:
    """A parameter that ran on until the search itself ended has no bound."""
    target, model = walk.target, walk.profiler.model
    if not isinstance(target, ParameterValue) or not model.parameter(target.name).is_logged:
        return limits
    working = model.family.stretch(model.to_point(points), -walk.profiler.likelihood.log_time_scale)
    far_out = walk.direction[rows] * working[model.family_names[target.name]] > _ORDINARY
    free = map(model.parameter, walk.profiler.free)
    shapes = [model.index(p.name) for p in free if p.is_logged and not p.time_power]
    return np.where(far_out & (np.abs(points[:, shapes]) > _EXTREME).any(axis=1), np.inf, limits)


def _other_branches(
    walk: _Walk, rows: Indices, limits: Floats, current: Floats
) -> tuple[Indices, Floats]:
    """The walks for which another start gets past the limit within the allowed drop, and where."""
    others = walk.profiler.alternatives
    repeated = np.repeat(rows, len(others))
    starts = np.tile(others, (len(rows), 1))
    anchors = np.repeat(np.where(np.isfinite(limits), limits, 0), len(others))
    own = walk.position(starts, repeated)
    found, position, root = walk.pull(starts, repeated, anchors, walk.stride[repeated], 15)
    # A start that is itself allowed and past the limit must not be pulled back to it.
    past = (own > anchors) & (walk.root(walk.profiler.likelihood(starts)) < walk.goal[repeated])
    found[past], position[past], root[past] = starts[past], own[past], 0
    # Along one branch the root rises by about 1 a stride, so this says where each would stop.
    promise = position + (walk.goal[repeated] - root) * walk.stride[repeated] / 2
    promise = np.where(root < walk.goal[repeated] - 0.005, promise, -np.inf).reshape(len(rows), -1)
    promise = np.where(np.isnan(promise), -np.inf, promise)
    best = promise.argmax(axis=1)
    better = promise.max(axis=1) > limits
    return rows[better], found.reshape(len(rows), len(others), -1)[better, best[better]]
