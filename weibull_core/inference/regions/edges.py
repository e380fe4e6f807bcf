"""From points inside a region, find its edge along one axis, for many points at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.inference.regions.axis import Axis, Edge
from weibull_core.inference.regions.deviance import DevianceSurface, WarmStart

_CLOSE_ENOUGH = 2e-3
ON_THRESHOLD = 0.02
"""No point further than this from the threshold is reported as lying on it."""
_FIRST_STEP = 0.3
_MOST_TRIALS = 20


class End(NamedTuple):
    point: Floats
    position: float
    deviance: float
    edge: Edge


class EdgeGuess(NamedTuple):
    """Where each edge is expected (NaN if nowhere), and edge points nearby to start from."""

    position: Floats
    known: WarmStart


def find_edges(
    surface: DevianceSurface,
    axis: Axis,
    limits: Sequence[float],
    held: Mapping[Axis, Floats],
    points: Floats,
    sides: Indices,
    guess: EdgeGuess | None = None,
) -> list[End]:
    """Walk down (side 0) or up (side 1) from each point, to the threshold or to `limits`."""
    points, direction = points.copy(), 2.0 * sides - 1
    edges = np.full(len(points), Edge.UNKNOWN)
    if axis.may_vanish:
        down = np.flatnonzero(sides == 0)
        there = {a: p[down] for a, p in held.items()} | {axis: np.full(len(down), -np.inf)}
        zero = surface.climb(WarmStart.at(points[down]), there)
        allowed = zero.deviance < surface.threshold
        up = (sides == 1) & (axis.position(points) == -np.inf)
        points[up] = surface.moved_off_zero(points[up], axis)
        points[down[allowed]], edges[down[allowed]] = zero.points[allowed], Edge.BOUND
    brackets = _Brackets(surface, axis, points, direction)
    farthest = np.maximum(direction * np.take(limits, sides), brackets.inner)

    trial, known = brackets.inner + _FIRST_STEP, WarmStart.at(points)
    if guess is not None:
        useful = direction * guess.position > brackets.inner
        trial = np.where(useful, direction * guess.position, trial)
        first, second = (np.where(useful[:, None], near, points) for near in guess.known[:2])
        known = WarmStart(first, second, guess.known.share)
    rows = np.flatnonzero((edges == Edge.UNKNOWN) & np.isfinite(brackets.inner))
    trial, known = trial[rows], WarmStart(*(part[rows] for part in known))
    for _ in range(_MOST_TRIALS):
        if not len(rows):
            break
        trial = np.minimum(trial, farthest[rows])
        there = {a: p[rows] for a, p in held.items()} | {axis: direction[rows] * trial}
        reached, deviance, spiked = surface.climb(known, there)
        hit = np.abs(deviance - surface.threshold) < _CLOSE_ENOUGH * min(surface.threshold, 1)
        brackets.record(rows, trial, reached, deviance, (deviance < surface.threshold) | hit)
        ran_off = (brackets.inner[rows] >= farthest[rows]) & ~hit
        edges[rows[hit]], edges[rows[ran_off]] = Edge.THRESHOLD, Edge.OPEN
        # A spike's border is no root, so nothing is gained by placing it finely.
        narrow = np.where(spiked, 5e-3, 1e-6) * (trial - brackets.origin[rows]) + 1e-12
        going = ~(hit | ran_off | (brackets.outer[rows] - brackets.inner[rows] < narrow))
        rows = rows[going]
        trial, known = brackets.next_trial(rows, trial[going], reached[going], deviance[going])

    if axis.may_vanish:
        rows = np.flatnonzero((edges == Edge.OPEN) & (sides == 0))
        zeroed = points[rows]
        zeroed[:, axis.column] = axis.parameter.bound
        allowed = surface.deviance(zeroed) < surface.threshold
        points[rows[allowed]], edges[rows[allowed]] = zeroed[allowed], Edge.BOUND
    near = np.abs(brackets.inner_deviance - surface.threshold) < ON_THRESHOLD
    edges[near & (edges == Edge.UNKNOWN)] = Edge.THRESHOLD
    edges[surface.at_search_limit(points, [*held, axis]) & (edges != Edge.BOUND)] = Edge.OPEN
    columns = points, axis.position(points).tolist(), brackets.inner_deviance.tolist(), edges
    return [End(*row) for row in zip(*columns, strict=True)]


class _Brackets:
    """The farthest point known inside, and the nearest outside. Positions grow along the walk."""

    def __init__(
        self, surface: DevianceSurface, axis: Axis, points: Floats, direction: Floats
    ) -> None:
        self.surface, self.axis, self.direction = surface, axis, direction
        self.inner_points, self.outer_points = points, points.copy()
        self.origin = direction * axis.position(points)
        self.inner, self.outer = self.origin.copy(), np.full(len(points), np.inf)
        self.inner_deviance = surface.deviance(points)
        self.outer_deviance = np.full(len(points), np.inf)
        self.base = self.inner_deviance.copy()
        self.streak = np.zeros(len(points), int)
        self.behind, self.behind_points = self.origin.copy(), points.copy()

    def record(
        self, rows: Indices, trial: Floats, points: Floats, deviance: Floats, inside: Mask
    ) -> None:
        here, beyond = rows[inside], rows[~inside]
        self.behind[here], self.behind_points[here] = self.inner[here], self.inner_points[here]
        self.inner[here], self.inner_points[here] = trial[inside], points[inside]
        self.outer[beyond], self.outer_points[beyond] = trial[~inside], points[~inside]
        self.inner_deviance[here], self.outer_deviance[beyond] = deviance[inside], deviance[~inside]
        self.outer[self.outer <= self.inner] = np.inf
        self.base[rows] = np.minimum(self.base[rows], deviance)
        self.streak[rows] = (self.streak[rows] + 1) * inside

    def next_trial(
        self, rows: Indices, last: Floats, points: Floats, deviance: Floats
    ) -> tuple[Floats, WarmStart]:
        inner, outer, base = self.inner[rows], self.outer[rows], self.base[rows]
        travelled, goal = last - self.origin[rows], self.surface.threshold - base
        # At a maximum over the others, the profile's slope is the plain partial derivative.
        nudge, nudged = 1e-6 * travelled, points.copy()
        nudged[:, self.axis.column] = self.axis.coordinate(self.direction[rows] * (last + nudge))
        slope, rise = (self.surface.deviance(nudged) - deviance) / nudge, deviance - base
        # Newton's step: for a parabola near the threshold, and for an exponential wall far above.
        ratio = goal / rise
        step = np.where(ratio < 0.2, np.log(ratio), 2 * (np.sqrt(ratio) - 1)) * rise / slope
        newton = np.where((slope > 0) & (rise > 0), last + step, np.inf)

        low, high = (
            np.sqrt(self.inner_deviance[rows] - base),
            np.sqrt(self.outer_deviance[rows] - base),
        )
        share = np.where(
            high < np.inf, np.clip((np.sqrt(goal) - low) / (high - low), 0.1, 0.9), 0.4
        )
        share = np.where(self.streak[rows] > 1, np.maximum(share, 0.5), share)
        width = outer - inner
        bracketed = np.where((newton > inner) & (newton < outer), newton, inner + share * width)
        onward = np.fmin(newton, last + 4 * travelled)
        trial = np.where(outer < np.inf, bracketed, onward)
        # An outside point may only have had a poor start, so try it again from nearer by.
        doubted = (outer < np.inf) & (self.streak[rows] % 3 == 2) & ~(newton < outer)
        trial = np.where(doubted, outer, trial)

        first = self.inner_points[rows]
        usable = (outer < np.inf) & (high < np.inf) & ~doubted
        # With no outside point to aim at, the way that led here is carried on.
        second = np.where(usable[:, None], self.outer_points[rows], self.behind_points[rows])
        share = (trial - inner) / np.where(usable, width, self.behind[rows] - inner)
        return trial, WarmStart(first, second, np.where(np.isfinite(share), share, 0))
