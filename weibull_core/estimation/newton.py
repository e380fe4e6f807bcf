"""A batched Newton climber within box limits, on derivatives from central differences."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask

Objective = Callable[[Floats, Indices], Floats]
"""Takes points of shape (climbs, points, axes) and the climbs' numbers; gives (climbs, points)."""

FIRST_STEP = 2e-4
_LARGEST_STEP = 0.01
# From this iteration on, a racing climb must be able to catch up in this many times its last gain.
_FIRST_CUT, _PATIENCE = 12, 30
_SHORTER = np.array([0.35, 0.1, 0.015])[:, None]
_LONGER_SOFTEST = np.array([2.0, 2.2, 5.0])
_LONGER_OTHERS = np.array([2.0, 1.0, 1.0])


class Climb(NamedTuple):
    x: Floats
    value: Floats
    settled: Mask
    """Whether the climb ended on a peak that Newton's method converged to, inside the limits."""
    steps: Floats
    """Difference steps that suit the curvature at `x`."""


@cache
def _stencil(axes: int) -> tuple[Floats, Floats]:
    """The offsets to evaluate, and the matrix that turns their rises into unit-step derivatives."""
    unit = np.eye(axes)
    pairs = list(combinations(range(axes), 2))
    forward = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    gradient = np.vstack([unit / 2, np.zeros((len(pairs), axes))])
    hessian = np.zeros((len(forward), axes, axes))
    hessian[range(axes), range(axes), range(axes)] = 1
    for row, (i, j) in enumerate(pairs, axes):
        hessian[[row, i, j], i, j] = hessian[[row, i, j], j, i] = 0.5, -0.5, -0.5
    flat = hessian.reshape(len(forward), -1)
    return np.vstack([forward, -forward]), np.block([[gradient, flat], [-gradient, flat]])


def derivatives(
    objective: Objective, x: Floats, value: Floats, steps: Floats, which: Indices
) -> tuple[Floats, Floats]:
    """The gradient, and the Hessian with its sign changed. Not finite next to a cliff.

    Several functions can be stacked on a leading axis of `value`, and of the objective's result.
    """
    axes = x.shape[1]
    offsets, weights = _stencil(axes)
    rises = objective(x[:, None] + offsets * steps[:, None], which) - value[..., None]
    combined = rises @ weights
    hessian = combined[..., axes:].reshape(*value.shape, axes, axes)
    return combined[..., :axes] / steps, -hessian / (steps[:, None] * steps[:, :, None])


def rounding_noise(value: Floats) -> Floats:
    return 2e-15 * (np.abs(value) + 100)


def suitable_steps(value: Floats, curvature: Floats) -> Floats:
    """The fraction of a standard error at which rounding and truncation errors balance."""
    stiffness = np.abs(np.einsum("bii->bi", curvature))
    steps = rounding_noise(value)[:, None] ** 0.25 / np.sqrt(stiffness)
    return np.minimum(np.maximum(steps, 1e-9), _LARGEST_STEP)


@np.errstate(all="ignore")
def climb(
    objective: Objective,
    start: Floats,
    limits: tuple[Floats, Floats],
    *,
    iterations: int = 80,
    tolerance: float = 1e-9,
    give_up: Callable[[Floats, Indices], Mask] | None = None,
    rivals: Callable[[Floats, Indices], Mask] | None = None,
    races: Indices | None = None,
) -> Climb:
    """Climb from each row of `start` until less than `tolerance` is left to gain.

    `give_up` sees the points and numbers of the running climbs, and may end some. With
    `rivals`, the climbs race: it says which finished ones count, and a climb that crawls too slowly
    to catch up with those is ended. `races` numbers the race that each is in, if there are several.
    """
    low, high = limits
    x = np.minimum(np.maximum(start, low), high)
    value = objective(x[:, None], np.arange(len(x)))[:, 0]
    state = Climb(x, value, np.zeros(len(x), bool), np.full(x.shape, FIRST_STEP))
    radius = np.ones(len(x))
    races = np.zeros(len(x), np.intp) if races is None else races
    idle, earlier = np.zeros(len(x), int), value.copy()
    active = np.flatnonzero(value > -np.inf) if x.shape[1] else np.empty(0, np.intp)
    for iteration in range(iterations):
        if give_up is not None and iteration % 3 == 2 and len(active):
            active = active[~give_up(x[active], active)]
        if rivals is not None and iteration % 4 == 0 and len(active):
            if iteration >= _FIRST_CUT:
                done = np.delete(np.arange(len(x)), active)
                done = done[rivals(x[done], done)]
                leaders = np.full(races.max() + 1, -np.inf)
                np.maximum.at(leaders, races[done], value[done])
                lead = leaders[races[active]] - value[active]
                active = active[lead < _PATIENCE * (value - earlier)[active] + 1e-3]
            earlier = value.copy()
        if not len(active):
            break
        before = value[active]
        finished = _advance(objective, state, radius, active, limits, tolerance)
        stalled = value[active] - before < 10 * tolerance + rounding_noise(before)
        idle[active] = (idle[active] + 1) * stalled
        active = active[~finished & (idle[active] < 4)]
    return state


def _advance(
    objective: Objective,
    state: Climb,
    radius: Floats,
    active: Indices,
    limits: tuple[Floats, Floats],
    tolerance: float,
) -> Mask:
    """Take one step on each active climb, in place. Says which have nothing left to gain."""
    low, high = limits
    x, value, steps = state.x[active], state.value[active], state.steps[active]
    gradient, curvature = derivatives(objective, x, value, steps, active)
    better_steps = suitable_steps(value, curvature)
    blind = ~np.isfinite(curvature).all(axis=(1, 2))
    if blind.any():
        gradient[blind], curvature[blind], better_steps[blind] = 0, 0, steps[blind] / 30
    state.steps[active] = better_steps
    # Differences over steps far too long for the curvature cannot certify a peak.
    measured = (steps < 25 * better_steps).all(axis=1)

    blocked = ((x <= low) & (gradient < 0)) | ((x >= high) & (gradient > 0))
    if blocked.any():
        gradient[blocked] = 0
        curvature[blocked[:, None] | blocked[:, :, None]] = 0
        np.einsum("bii->bi", curvature)[blocked] = 1

    # Each eigendirection gets its own Newton step, cut to the radius. So a step along a flat
    # ridge is cut without spoiling the step that keeps the climb on that ridge.
    stiffness, directions = np.linalg.eigh(curvature)
    slope = (gradient[:, None] @ directions)[:, 0]
    newton = slope / (np.abs(stiffness) + 1e-300)
    reach = radius[active, None]
    move = np.minimum(np.maximum(newton, -reach), reach)
    promised = (move * (slope - np.abs(stiffness) * move / 2)).sum(axis=1)
    length = np.abs(move).max(axis=1)

    def attempt(rows: Indices | slice, moves: Floats) -> tuple[Floats, Floats]:
        points = x[rows, None] + moves @ directions[rows].transpose(0, 2, 1)
        points = np.minimum(np.maximum(points, low), high)
        return points, objective(points, active[rows])

    points, values = attempt(slice(None), move[:, None])
    new_x, new_value = points[:, 0], values[:, 0]
    floor = tolerance + rounding_noise(value)
    decrement = np.abs(newton * slope).sum(axis=1)
    # Convergence is quadratic near a peak: this step leaves about the square of what it gains.
    peaked = (stiffness[:, 0] > 0) & (np.abs(newton).max(axis=1) < 0.02) & measured
    peaked &= decrement < 0.01 * np.sqrt(tolerance) + 10 * floor
    finished = peaked | ((promised < floor) & measured)

    ratio = (new_value - value) / promised
    poor = ratio < 0.2
    retry = np.flatnonzero((poor | (ratio > 1.15)) & ~finished & ~blind)
    taken = length.copy()
    if len(retry):
        cut = _SHORTER * length[retry, None, None]
        shorter = np.minimum(np.maximum(move[retry, None], -cut), cut)
        longer = move[retry, None] * _LONGER_OTHERS[:, None]
        longer[:, :, 0] = move[retry, :1] * _LONGER_SOFTEST
        moves = np.where(poor[retry, None, None], shorter, longer)
        points, values = attempt(retry, moves)
        best = np.arange(len(retry)), values.argmax(axis=1)
        wins = values[best] > new_value[retry]
        new_x[retry[wins]], new_value[retry[wins]] = points[best][wins], values[best][wins]
        taken[retry[wins]] = np.abs(moves[best][wins]).max(axis=1)

    improved = new_value >= value - np.where(peaked, rounding_noise(value), 0)
    state.x[active[improved]], state.value[active[improved]] = new_x[improved], new_value[improved]
    grown = np.where(poor, 1.5 * taken, np.maximum(reach[:, 0], 2 * taken))
    radius[active] = np.where(blind, reach[:, 0], np.where(improved, grown, 0.005 * length))
    state.settled[active] = peaked & ~blocked.any(axis=1)
    return finished
