"""Starting points for the search, from a rough Weibull and each family's scan."""

from collections.abc import Mapping

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.data.tally import Tally
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.weibull_solver import solve_weibull
from weibull_core.models.family import Failures, Guess


def failures_of(tally: Tally) -> Failures:
    exact, interval = tally.exact, tally.interval
    time = np.concatenate([exact.time[0], [] if interval.upper is None else interval.upper[0]])
    order = np.argsort(time, kind="stable")
    count = np.concatenate([exact.count[0], interval.count[0]])
    return Failures(time[order], count[order], order < exact.rows)


def rough_weibull(likelihood: Likelihood) -> Guess:
    """The Weibull fit with each interval's failures at its middle, and truncation ignored."""
    exact, running, interval, _ = likelihood.tally.kinds
    middles = interval.time if interval.upper is None else (interval.time + interval.upper) / 2
    time = np.hstack([exact.time, middles, running.time])[0] / likelihood.time_scale
    count = np.hstack([exact.count, interval.count, running.count])[0]
    failed = np.where(np.arange(len(time)) < exact.rows + interval.rows, count, 0)
    solution = solve_weibull(time, count, failed) or solve_weibull(time, count, failed, shape=1)
    assert solution is not None
    # A steep guess could leave no chance of reaching the last time, 1.
    steepest = np.log(3 / -solution.log_scale) if solution.log_scale < 0 else np.inf
    return Guess(solution.log_scale, min(solution.log_shape, steepest), likelihood.span)


@np.errstate(all="ignore")
def scan_grid(
    likelihood: Likelihood, guess: Guess, held: Mapping[str, float], negative_location: bool
) -> tuple[Floats, list[str]]:
    """Starts with one axis for each free scanned parameter, and the names of those."""
    family, log_scale = likelihood.model.family, likelihood.log_time_scale
    scan = dict(family.scan(guess))
    if family.is_shifted and not negative_location:
        scan["location"] = scan["location"][scan["location"] >= 0]
    names = [name for name in scan if name not in held]
    grid = dict(zip(names, np.meshgrid(*(scan[n] for n in names), indexing="ij"), strict=True))
    given = {name: np.array(value) for name, value in held.items()}
    scanned = grid | family.stretch({n: given[n] for n in scan if n in held}, -log_scale)
    shapes = {
        p.name: given[p.name] for p in family.parameters if p.name in held and not p.time_power
    }
    point = family.stretch(family.start(guess, scanned) | scanned | shapes, log_scale)
    return likelihood.model.from_point(point | given), names


def promising_nodes(heights: Floats) -> Indices:
    """The grid's peaks and its highest nodes; on a plane, also the best of each row and column.

    A narrow ridge can pass between the nodes of a plane, and leave no peak on them.
    """
    chosen = np.ones(heights.shape, bool)
    for axis in range(heights.ndim):
        along, marks = np.moveaxis(heights, axis, 0), np.moveaxis(chosen, axis, 0)
        marks[1:] &= along[1:] > along[:-1]
        marks[:-1] &= along[:-1] >= along[1:]
    for axis in range(heights.ndim if heights.ndim > 1 else 0):
        chosen |= heights == heights.max(axis=axis, keepdims=True)
    chosen.flat[np.argsort(-heights.ravel(), kind="stable")[:3]] = True
    return np.flatnonzero(chosen & (heights > -np.inf))
