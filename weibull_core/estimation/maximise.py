"""Maximise the likelihood locally from a batch of starts, on one data set or one for each start.

Searches, profiles, contours, bootstraps and studies are all calls to `maximise`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask, chunks
from weibull_core.estimation import newton
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.space import Space

Penalty = Callable[[Floats, Indices], Floats]
"""Takes coordinates (starts, points, parameters) and the starts' numbers; is subtracted."""

Screen = Callable[[Floats, Indices], Mask]
"""Takes the coordinates of some climbs and their starts' numbers, and picks some of them."""

_STARTS_AT_ONCE = 4096
# ln of the cumulative hazard that a term adds by the last time, when it is tried off its bound.
_RUNGS = np.array([-200.0, -100, -60, -40, -30, -24, -19, -15, -12, -10, -8, -6, -4.5, -3, -1.5, 0])
_SWEEP = np.array([-20, -12, -7, -4, -2, -1, -0.4, 0, 0.4, 1, 2, 4, 7, 12])


@dataclass(frozen=True, eq=False)
class Maxima:
    """Where each climb ended.

    `settled` marks a proper peak, which may have a parameter on its bound. The other climbs ran out
    along a ridge, reached a limit of the search, or could not start (`loglik` is then -inf).
    """

    coordinates: Floats
    loglik: Floats
    settled: Mask


@dataclass(frozen=True)
class _Task:
    likelihood: Likelihood
    free: tuple[str, ...]
    datasets: Indices
    penalty: Penalty | None
    give_up: Screen | None
    rivals: Screen | None
    try_bounds: bool
    negative_location: bool
    iterations: int
    tolerance: float

    def value(self, coordinates: Floats, starts: Indices) -> Floats:
        values = self.likelihood(coordinates, self.datasets[starts])
        return values if self.penalty is None else _less(values, self.penalty(coordinates, starts))


def maximise(
    likelihood: Likelihood,
    starts: Floats,
    free: Sequence[str],
    *,
    datasets: Indices | None = None,
    penalty: Penalty | None = None,
    give_up: Screen | None = None,
    rivals: Screen | None = None,
    try_bounds: bool = True,
    negative_location: bool = False,
    rough_starts: bool = False,
    iterations: int = 80,
    tolerance: float = 1e-9,
) -> Maxima:
    """Climb from each row of `starts`, moving the `free` parameters and holding the others.

    With a batch of data sets, start i goes with data set `datasets[i]`, by default i. A parameter
    with a bound can start at, leave or (with `try_bounds`) end on it. `rough_starts` first
    sweeps each axis, for starts that may be far off or impossible. With `rivals`, only the highest
    of the ends that it accepts is wanted, so hopeless climbs stop early. The log-likelihoods
    returned exclude any `penalty`.
    """
    coordinates = np.array(starts, float, ndmin=2)
    everyone = np.arange(len(coordinates))
    datasets = everyone if datasets is None else datasets
    task = _Task(
        likelihood,
        tuple(free),
        datasets,
        penalty,
        give_up,
        rivals,
        try_bounds,
        negative_location,
        iterations,
        tolerance,
    )
    settled = np.ones(len(coordinates), bool)
    loglik = np.empty(len(coordinates))
    with np.errstate(all="ignore"):
        for part in chunks(len(coordinates) if free else 0, _STARTS_AT_ONCE):
            loglik[part], settled[part] = _maximise(task, coordinates, everyone[part], rough_starts)
    if penalty is not None or not free:
        loglik = likelihood(coordinates, datasets)
    return Maxima(coordinates, loglik, settled & (loglik > -np.inf))


def _maximise(task: _Task, coordinates: Floats, rows: Indices, rough: bool) -> tuple[Floats, Mask]:
    model = task.likelihood.model
    bounds = {name: at for name in task.free if (at := model.parameter(name).bound) is not None}
    for name, bound in bounds.items():
        _lift(task, coordinates, rows[coordinates[rows, model.index(name)] == bound], name)
    value, settled = _climb_by_face(task, coordinates, rows, rough)
    for name, bound in bounds.items() if task.try_bounds else ():
        # A climb in the logarithm only ever approaches the bound, and can overshoot into the flat
        # region near it. So try the bound itself, then check that nothing near it does better.
        moved = coordinates[rows]
        was_there = moved[:, model.index(name)] == bound
        moved[:, model.index(name)] = bound
        slack = 100 * task.tolerance + 10 * newton.rounding_noise(value)
        there = task.value(moved[:, None], rows)[:, 0]
        drop = np.flatnonzero((there > -np.inf) & (there >= value - slack))
        coordinates[rows[drop]] = moved[drop]
        lifted = _lift(task, coordinates, rows[drop], name)
        again = drop[lifted | ~was_there[drop]]
        if len(again):
            value[again], settled[again] = _climb_by_face(task, coordinates, rows[again], False)
    return value, settled


def _lift(task: _Task, coordinates: Floats, rows: Indices, name: str) -> Mask:
    """Move a parameter off its bound, in place, in the rows where a value near it does better."""
    if not len(rows):
        return np.zeros(0, bool)
    model, log_scale = task.likelihood.model, task.likelihood.log_time_scale
    ladder = np.repeat(coordinates[rows, None], len(_RUNGS) + 1, axis=1)
    ladder[:, 1:] = model.off_bound(coordinates[rows, None], name, _RUNGS, log_scale)
    values = task.value(ladder, rows)
    values[:, 0] += np.nan_to_num(10 * newton.rounding_noise(values[:, 0]), posinf=0)
    best = values.argmax(axis=1)
    coordinates[rows] = ladder[np.arange(len(rows)), best]
    return best > 0


def _climb_by_face(
    task: _Task, coordinates: Floats, rows: Indices, rough: bool
) -> tuple[Floats, Mask]:
    """Climb in place, holding whichever parameters each row has on their bounds."""
    value, settled = np.empty(len(rows)), np.empty(len(rows), bool)
    faces = np.isinf(coordinates[rows]) @ 2.0 ** np.arange(coordinates.shape[1])
    for face in set(faces.tolist()):
        members = faces == face
        held = task.likelihood.model.at_bounds(coordinates[rows[members][0]])
        free = [name for name in task.free if name not in held]
        value[members], settled[members] = _climb(task, free, coordinates, rows[members], rough)
    return value, settled


def _climb(
    task: _Task, free: list[str], coordinates: Floats, rows: Indices, rough: bool
) -> tuple[Floats, Mask]:
    if not free:
        return task.value(coordinates[rows, None], rows)[:, 0], np.ones(len(rows), bool)
    likelihood, datasets = task.likelihood, task.datasets[rows]
    space = Space(likelihood, free, coordinates[rows], task.negative_location)
    offset = np.broadcast_to(likelihood.unit_offset(datasets), rows.shape)

    def objective(x: Floats, which: Indices) -> Floats:
        point = space.decode(x, which)
        values = likelihood.rescaled(point, datasets[which])
        if task.penalty is None:
            return values
        return _less(values, task.penalty(space.coordinates(point, which), rows[which]))

    def locate(x: Floats, which: Indices) -> Floats:
        return space.coordinates(space.decode(x[:, None], which), which)[:, 0]

    def on_axes(screen: Screen | None) -> Screen | None:
        return None if screen is None else lambda x, which: screen(locate(x, which), rows[which])

    start = _sweep(objective, space.encode(), space.limits) if rough else space.encode()
    climbed = newton.climb(
        objective,
        start,
        space.limits,
        iterations=task.iterations,
        tolerance=task.tolerance,
        give_up=on_axes(task.give_up),
        rivals=on_axes(task.rivals),
        races=datasets if likelihood.is_batch else None,
    )
    started = np.flatnonzero(climbed.value > -np.inf)
    coordinates[rows[started]] = locate(climbed.x[started], started)
    return climbed.value + offset, climbed.settled


def _sweep(objective: newton.Objective, x: Floats, limits: tuple[Floats, Floats]) -> Floats:
    """Move each axis in turn to the best of a few values, near the start and near zero."""
    x, everyone = np.nan_to_num(x, nan=0, posinf=0, neginf=0), np.arange(len(x))
    for axis in range(x.shape[1]):
        trials = np.repeat(x[:, None], 2 * len(_SWEEP), axis=1)
        trials[:, : len(_SWEEP), axis] += _SWEEP
        trials[:, len(_SWEEP) :, axis] = _SWEEP
        trials = np.clip(trials, *limits)
        values = objective(trials, everyone)
        x = np.where(values.max(1)[:, None] > -np.inf, trials[everyone, values.argmax(1)], x)
    return x


def _less(values: Floats, penalty: Floats) -> Floats:
    return np.fmax(values - penalty, -np.inf)
