"""The highest value of a function over the points whose log-likelihood is above a floor.

This is sequential quadratic programming on a feasible path, for a batch. Each step is Newton's on
the Lagrangian, and is then brought back to the floor, so a climb never leaves the set. A row that
has finished costs nothing more, and waits for no other.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.estimation import newton
from weibull_core.estimation.space import Space
from weibull_core.inference.edge_steps import Quadratic, Steps
from weibull_core.inference.profiler import Profiler

Height = Callable[[Floats, Indices], Floats]
"""Takes coordinates (rows, points, parameters) and the rows' numbers; gives (rows, points)."""

_MOST_STEPS = 80
# A climb ends once a step gains less than this share of the way from the estimate.
_TOLERANCE = 2e-4
# It goes on for this many such steps if the trust radius is what kept them small.
_MOST_IDLE_STEPS = 3
# How far below the floor a step may land, and how near it needs no correction, in log-likelihood.
_OVERSHOOT, _ON_FLOOR = 0.02, 1e-5
_CORRECTIONS = 2
# A climb must be able to catch its best rival in this many times its recent gain.
_PATIENCE = 8
# A climb that meets a spike within this step takes the spike's parameter no further.
_AT_SPIKE = 0.03
_TINY = 1e-8
# ln of the cumulative hazard that a term adds, and a change that is as good as none.
_EFFECTS, _LEVEL = np.array([-20.0, -15, -12, -10, -8.5, -7, -5.5, -4]), 0.01


@dataclass(frozen=True)
class Goals:
    """What each row climbs. `unit` is a large change in its height, and `end` an endless one."""

    height: Height
    floor: Floats
    estimate: Floats
    unit: Floats
    end: Floats
    race: Indices
    """Rows with the same number are rivals, of which only the highest is wanted."""

    def of(self, rows: Indices) -> Goals:
        return Goals(
            lambda coordinates, some: self.height(coordinates, rows[some]),
            *(each[rows] for each in (self.floor, self.estimate, self.unit, self.end)),
            self.race[rows],
        )

    @classmethod
    def joined(cls, parts: Sequence[Goals]) -> Goals:
        sizes = [len(part.floor) for part in parts]
        owners, own = np.repeat(range(len(parts)), sizes), np.concatenate([*map(np.arange, sizes)])

        def height(coordinates: Floats, rows: Indices) -> Floats:
            found = np.empty((len(rows), coordinates.shape[1]))
            for number in np.unique(owners[rows]):
                some = owners[rows] == number
                shared = coordinates if len(coordinates) == 1 else coordinates[some]
                found[some] = parts[number].height(shared, own[rows[some]])
            return found

        fields = ((part.floor, part.estimate, part.unit, part.end) for part in parts)
        floor, estimate, unit, end = map(np.concatenate, zip(*fields, strict=True))
        return cls(height, floor, estimate, unit, end, np.arange(len(floor)))

    def way_to(self, height: Floats, rows: Indices) -> Floats:
        """How far some heights are from their estimates, as a measure for their accuracy."""
        unit = self.unit[rows]
        distance = np.abs(height - self.estimate[rows]) / unit
        distance = np.where(np.isfinite(distance), distance, 1)
        # Far out, a bound is wanted to a few digits of its logarithm.
        return unit * np.minimum(distance, np.maximum(distance / 20, 1))


class Extremes(NamedTuple):
    coordinates: Floats
    height: Floats
    met_spike: Mask


@np.errstate(all="ignore")
def climb_within(
    profiler: Profiler, goals: Goals, starts: Floats, tolerance: float = _TOLERANCE
) -> Extremes:
    """From starts in the set. A parameter stays on its bound only if the height needs it there."""
    heights = goals.height(starts[:, None], np.arange(len(starts)))[:, 0]
    found = Extremes(starts.copy(), heights, np.zeros(len(starts), bool))
    lifted = _off_plateaus(profiler, goals, starts, heights)
    faces = np.isinf(lifted) @ 2.0 ** np.arange(starts.shape[1])
    for face in np.unique(faces):
        rows = np.flatnonzero(faces == face)
        if free := [n for n in profiler.free if n not in profiler.model.at_bounds(lifted[rows[0]])]:
            ends = _Climb(profiler, goals.of(rows), lifted[rows], free).run(tolerance)
            # A start just below the floor may have to come down, but not by much.
            kept = ends.height > heights[rows] - _LEVEL * goals.way_to(heights[rows], rows)
            for whole, part in zip(found, ends, strict=True):
                whole[rows[kept]] = part[kept]
    return found


def _off_plateaus(profiler: Profiler, goals: Goals, starts: Floats, heights: Floats) -> Floats:
    """A term that has vanished shows no slope, so it is raised until it only just matters."""
    model, likelihood, starts = profiler.model, profiler.likelihood, starts.copy()
    rows = np.arange(len(starts))
    for name in profiler.free:
        if (bound := model.parameter(name).bound) is None or not len(rows):
            continue
        column, here = model.index(name), starts[:, None]
        ladder = model.off_bound(here, name, _EFFECTS, likelihood.log_time_scale)
        row, rung = np.nonzero(np.sign(bound) * (here - ladder)[..., column] > 0)
        points = ladder[row, rung]
        lowest = np.maximum(likelihood(starts), goals.floor) - _LEVEL
        is_level = likelihood(points) - profiler.disorder(points) > lowest[row]
        row, points = row[is_level], points[is_level]
        lowest = heights - _LEVEL * goals.unit
        is_level = goals.height(points[:, None], row)[:, 0] > lowest[row]
        # A row's rungs come in rising order, so the highest is the one that stays.
        starts[row[is_level]] = points[is_level]
    return starts


class _Climb:
    """A batch of climbs on the search's axes. `slack` is the log-likelihood above the floor."""

    def __init__(self, profiler: Profiler, goals: Goals, starts: Floats, free: list[str]) -> None:
        self.profiler, self.goals, self.free = profiler, goals, free
        self.everyone = np.arange(len(starts))
        self.space = Space(profiler.likelihood, free, starts, profiler.fit.negative_location)
        self.x = np.clip(self.space.encode(), *self.space.limits)
        self.low, self.high = (np.tile(limit, (len(starts), 1)) for limit in self.space.limits)
        self.height, self.slack = self._evaluate(self.x[:, None], self.everyone)[..., 0]
        self.differences = np.full(self.x.shape, newton.FIRST_STEP)
        self.radius, self.idle = np.ones(len(starts)), np.zeros(len(starts), int)
        self.met_spike = np.zeros(self.x.shape, bool)
        self.gains = np.full((len(starts), 2), np.inf)

    def run(self, tolerance: float) -> Extremes:
        self.height[~(self.slack > -_OVERSHOOT)] = -np.inf
        active = np.flatnonzero(np.isfinite(self.height))
        for _ in range(_MOST_STEPS):
            active = active[self._is_in_the_race(active)]
            if not len(active):
                break
            active = active[~self._advance(active, tolerance)]
        ends = self._locate(self.x[:, None], self.everyone)[:, 0]
        return Extremes(ends, self.height, self.met_spike.any(axis=1))

    def _is_in_the_race(self, rows: Indices) -> Mask:
        """Whether each climb could still catch its best rival, and that one has an end."""
        leaders = np.full(self.goals.race.max() + 1, -np.inf)
        np.maximum.at(leaders, self.goals.race, self.height)
        leader = leaders[self.goals.race[rows]]
        may_catch_up = leader - self.height[rows] <= _PATIENCE * self.gains[rows].max(axis=1)
        return may_catch_up & (leader <= self.goals.end[rows])

    def _locate(self, x: Floats, rows: Indices) -> Floats:
        return self.space.coordinates(self.space.decode(x, rows), rows)

    def _evaluate(self, x: Floats, rows: Indices) -> Floats:
        """The height and the slack at points of shape (rows, points, axes), stacked."""
        likelihood, point = self.profiler.likelihood, self.space.decode(x, rows)
        coordinates = self.space.coordinates(point, rows)
        loglik = likelihood.rescaled(point, rows) + likelihood.unit_offset(rows)
        slack = loglik - self.profiler.disorder(coordinates) - self.goals.floor[rows, None]
        return np.stack([self.goals.height(coordinates, rows), slack])

    def _advance(self, rows: Indices, tolerance: float) -> Mask:
        """Take one step on each of some climbs. Says which have finished."""
        height, slack, is_blind = self._quadratics(rows)
        origin, steps = self._steps(height, slack, rows)
        trials, (heights, slacks) = self._onto_floor(origin, steps, rows)
        # Twice the multiplier makes an exact penalty: no step gains by leaving the set.
        price = 2 * steps.multiplier[:, None]
        gains = heights - height.value[:, None]
        gains += price * (np.minimum(slacks, 0) - np.minimum(slack.value[:, None], 0))
        gains[~(slacks > -_OVERSHOOT) | np.isnan(gains)] = -np.inf
        is_spike, is_newly_held = self._mind_spikes(trials, rows, gains > 0)
        gains[is_spike] = -np.inf

        best = np.arange(len(rows)), gains.argmax(axis=1)
        moves = gains[best] > 0
        for state, new in ((self.x, trials), (self.height, heights), (self.slack, slacks)):
            state[rows[moves]] = new[best][moves]
        radius = steps.next_radius(best[1], moves)
        self.radius[rows] = np.where(
            is_newly_held, 1, np.where(is_blind, self.radius[rows], radius)
        )

        least = tolerance * self.goals.way_to(self.height[rows], rows)
        gain = np.where(is_newly_held, np.inf, np.fmax(gains[best], steps.promised).clip(0))
        self.gains[rows] = np.column_stack([self.gains[rows, 1], gain])
        is_small = gain < least
        self.idle[rows] = (self.idle[rows] + 1) * (is_small | is_blind)
        has_converged = is_small & ~steps.is_cut & ~is_blind
        return has_converged | (self.idle[rows] >= _MOST_IDLE_STEPS) | (self.radius[rows] < _TINY)

    def _quadratics(self, rows: Indices) -> tuple[Quadratic, Quadratic, Mask]:
        """The height's and the slack's, and the rows too near a cliff to see their slopes."""
        differences = self.differences[rows]
        here = np.stack([self.height[rows], self.slack[rows]])
        slopes, curvatures = newton.derivatives(
            self._evaluate, self.x[rows], here, differences, rows
        )
        is_blind = ~np.isfinite(curvatures).all(axis=(0, 2, 3))
        slopes[:, is_blind], curvatures[:, is_blind] = 0, 0
        suitable = newton.suitable_steps(self.goals.floor[rows], curvatures[1])
        self.differences[rows] = np.where(is_blind[:, None], differences / 30, suitable)
        height, slack = (Quadratic(*each) for each in zip(here, slopes, curvatures, strict=True))
        return height, slack, is_blind

    def _steps(self, height: Quadratic, slack: Quadratic, rows: Indices) -> tuple[Floats, Steps]:
        """Where the steps begin, and the steps. An axis that would pass a limit is put on it."""
        x = origin = self.x[rows]
        held = np.zeros(x.shape, bool)
        steps = Steps(height, slack, self.radius[rows])
        for _ in range(2):
            cautious = origin + steps.moves[:, 0]
            allowed = np.clip(cautious, self.low[rows], self.high[rows])
            if not (passes := (allowed != cautious) & ~held).any():
                break
            origin, held = np.where(passes, allowed, origin), held | passes
            steps = Steps(
                *(each.holding(held, origin - x) for each in (height, slack)), self.radius[rows]
            )
        return origin, steps

    def _onto_floor(self, origin: Floats, steps: Steps, rows: Indices) -> tuple[Floats, Floats]:
        """The points that the steps lead to once corrected, with their heights and slacks."""
        limits = self.low[rows, None], self.high[rows, None]
        trials = np.clip(origin[:, None] + steps.moves, *limits)
        values = self._evaluate(trials, rows)
        for _ in range(_CORRECTIONS):
            row, trial = np.nonzero(steps.correct(values[1]) & (np.abs(values[1]) > _ON_FLOOR))
            if not len(row):
                break
            trials[row, trial] = np.clip(origin[:, None] + steps.moves, *limits)[row, trial]
            values[:, row, trial] = self._evaluate(trials[row, trial, None], rows[row])[..., 0]
        return trials, values

    def _mind_spikes(self, trials: Floats, rows: Indices, wanted: Mask) -> tuple[Mask, Mask]:
        """Which of the wanted trials are spikes, and which rows get a limit at one's border."""
        is_spike, is_held = np.zeros(wanted.shape, bool), np.zeros(len(rows), bool)
        spikes = self.profiler.model.family.spikes_in(self.free)
        if not spikes or not wanted.any():
            return is_spike, is_held
        points = self._locate(trials, rows)
        is_near = np.abs(trials - self.x[rows, None]).max(axis=2) < _AT_SPIKE
        for name in (spike.parameter for spike in spikes):
            axis = self.free.index(name)
            found = wanted & ~self.met_spike[rows, axis, None]
            found[found] = self.profiler.is_spike(points[found], [name])
            meets = (found & is_near).any(axis=1)
            # A location's axis runs down toward its spike, and an exponent's up.
            limits = self.high if self.profiler.model.parameter(name).is_logged else self.low
            limits[rows[meets], axis] = self.x[rows[meets], axis]
            self.met_spike[rows[meets], axis] = True
            is_spike, is_held = is_spike | found, is_held | meets
        return is_spike, is_held
