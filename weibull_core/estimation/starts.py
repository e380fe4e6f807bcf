"""Starting points for the search, from a rough Weibull and each family's scan."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.weibull_solver import WeibullSolution, solve_weibull
from weibull_core.models.family import Failures, Guess


def failures_of(likelihood: Likelihood) -> Failures:
    exact, _, interval, _ = likelihood.tally.kinds
    kinds = [kind for kind in (exact, interval) if kind.rows] or [exact]
    time = np.concatenate([(kind.time if kind.upper is None else kind.upper)[0] for kind in kinds])
    order = np.argsort(time, kind="stable")
    designs = [kind.design[0] for kind in kinds if kind.design is not None]
    return Failures(
        time[order],
        np.concatenate([kind.time[0] for kind in kinds])[order],
        np.concatenate([kind.count[0] for kind in kinds])[order],
        float(np.exp(_single_weibull(likelihood).log_shape)),
        np.concatenate(designs)[order] if designs else None,
    )


def _single_weibull(likelihood: Likelihood) -> WeibullSolution:
    """The Weibull fit with each interval's failures at its middle, and truncation ignored."""
    exact, running, interval, _ = likelihood.tally.kinds
    middles = interval.time if interval.upper is None else (interval.time + interval.upper) / 2
    time = np.hstack([exact.time[0], middles[0], running.time[0]]) / likelihood.time_scale
    count = np.hstack([exact.count[0], interval.count[0], running.count[0]])
    failed = np.where(np.arange(len(time)) < exact.rows + interval.rows, count, 0)
    solution = solve_weibull(time, count, failed) or solve_weibull(time, count, failed, shape=1)
    assert solution is not None
    return solution


def rough_weibull(likelihood: Likelihood, failures: Failures) -> Guess:
    solution, unit = _single_weibull(likelihood), likelihood.time_scale
    # A steep guess could leave no chance of reaching the last time, 1.
    steepest = np.log(3 / -solution.log_scale) if solution.log_scale < 0 else np.inf
    rescaled = replace(failures, time=failures.time / unit, since=failures.since / unit)
    return Guess(solution.log_scale, min(solution.log_shape, steepest), likelihood.span, rescaled)


@np.errstate(all="ignore")
def scan_grid(
    likelihood: Likelihood, guess: Guess, held: Mapping[str, float], negative_location: bool
) -> tuple[Floats, list[str]]:
    """Starts with one axis for each free scanned parameter, and the names of those."""
    family, log_scale = likelihood.model.family, likelihood.log_time_scale
    on_bound = (p.name for p in family.parameters if p.name in held and held[p.name] == p.bound)
    guess = guess._replace(on_bound=frozenset(on_bound))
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
