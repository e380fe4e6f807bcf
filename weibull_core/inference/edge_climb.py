"""Sequential quadratic programming on a feasible path, for a batch.

Each step is Newton's on the Lagrangian, and is then brought back to the floor, so a climb never
leaves the set. A row that has finished costs nothing more, and waits for no other.
"""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.estimation import newton
from weibull_core.estimation.space import Space
from weibull_core.inference.edge_steps import Quadratic, Steps
from weibull_core.inference.goals import Extremes, Goals
from weibull_core.inference.profiler import Profiler

_MOST_STEPS = 80
# A climb goes on for this many steps of no real gain, if the trust radius is what kept them small.
_MOST_IDLE_STEPS = 3
# How far below the floor a step may land, and how near it needs no correction, in log-likelihood.
_OVERSHOOT, _ON_FLOOR = 0.02, 1e-5
_CORRECTIONS = 2
# A climb must be able to catch its best rival in this many times its recent gain.
_PATIENCE = 8
# A climb has met a spike when one lies within a step of this length.
_AT_SPIKE = 0.1
_TINY = 1e-8


class EdgeClimb:
    """A batch of climbs on the search's axes. `slack` is the log-likelihood above the floor."""

    def __init__(self, profiler: Profiler, goals: Goals, starts: Floats, free: list[str]) -> None:
        self.profiler, self.goals, self.free = profiler, goals, free
        self.everyone = np.arange(len(starts))
        self.space = Space(profiler.likelihood, free, starts, profiler.fit.negative_location)
        self.x = np.clip(self.space.encode(), *self.space.limits)
        self.height, self.slack = self._evaluate(self.x[:, None], self.everyone)[..., 0]
        self.differences = np.full(self.x.shape, newton.FIRST_STEP)
        self.radius, self.idle = np.ones(len(starts)), np.zeros(len(starts), int)
        self.met_spike = np.zeros(starts.shape, bool)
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
        return Extremes(ends, self.height, self.met_spike)

    def _is_in_the_race(self, rows: Indices) -> Mask:
        """Whether each climb is short of its end, and could catch the rivals that have settled."""
        leaders = np.full(self.goals.race.max() + 1, -np.inf)
        counts = ~self.met_spike.any(axis=1) & (self.idle > 0)
        np.maximum.at(leaders, self.goals.race[counts], self.height[counts])
        leader = leaders[self.goals.race[rows]]
        may_catch_up = leader - self.height[rows] <= _PATIENCE * self.gains[rows].max(axis=1)
        return may_catch_up & (self.height[rows] <= self.goals.end[rows])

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
        gains[self._spikes_among(trials, rows, gains > 0)] = -np.inf

        best = np.arange(len(rows)), gains.argmax(axis=1)
        moves = gains[best] > 0
        for state, new in ((self.x, trials), (self.height, heights), (self.slack, slacks)):
            state[rows[moves]] = new[best][moves]
        radius = steps.next_radius(best[1], moves)
        self.radius[rows] = np.where(is_blind, self.radius[rows], radius)

        least = tolerance * self.goals.way_to(self.height[rows], rows)
        gain = np.fmax(gains[best], steps.promised).clip(0)
        self.gains[rows] = np.column_stack([self.gains[rows, 1], gain])
        is_small = gain < least
        self.idle[rows] = (self.idle[rows] + 1) * (is_small | is_blind)
        has_converged = is_small & ~steps.is_cut & ~is_blind
        is_stuck = (self.idle[rows] >= _MOST_IDLE_STEPS) | (self.radius[rows] < _TINY)
        return has_converged | is_stuck | self.met_spike[rows].any(axis=1)

    def _quadratics(self, rows: Indices) -> tuple[Quadratic, Quadratic, Mask]:
        """The height's and the slack's, and the rows too near a cliff to see their slopes."""
        differences = self.differences[rows]
        here = np.stack([self.height[rows], self.slack[rows]])
        slopes, curvatures = newton.derivatives(
            self._evaluate, self.x[rows], here, differences, rows
        )
        is_blind = np.asarray(~np.isfinite(curvatures).all(axis=(0, 2, 3)))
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
            allowed = np.clip(cautious, *self.space.limits)
            if not (passes := (allowed != cautious) & ~held).any():
                break
            origin, held = np.where(passes, allowed, origin), held | passes
            shift = origin - x
            steps = Steps(
                height.holding(held, shift), slack.holding(held, shift), self.radius[rows]
            )
        return origin, steps

    def _onto_floor(self, origin: Floats, steps: Steps, rows: Indices) -> tuple[Floats, Floats]:
        """The points that the steps lead to once corrected, with their heights and slacks."""
        limits = self.space.limits
        trials = np.clip(origin[:, None] + steps.moves, *limits)
        values = self._evaluate(trials, rows)
        for _ in range(_CORRECTIONS):
            row, trial = np.nonzero(steps.correct(values[1]) & (np.abs(values[1]) > _ON_FLOOR))
            if not len(row):
                break
            trials[row, trial] = np.clip(origin[:, None] + steps.moves, *limits)[row, trial]
            values[:, row, trial] = self._evaluate(trials[row, trial, None], rows[row])[..., 0]
        return trials, values

    def _spikes_among(self, trials: Floats, rows: Indices, wanted: Mask) -> Mask:
        """Which of the wanted trials are spikes. A row that has come to one's border is marked."""
        model, is_spike = self.profiler.model, np.zeros(wanted.shape, bool)
        if not (spikes := model.family.spikes_in(self.free)) or not wanted.any():
            return is_spike
        points = self._locate(trials, rows)[wanted]
        is_near = np.abs(trials - self.x[rows, None]).max(axis=2) < _AT_SPIKE
        for spike in spikes:
            found = wanted.copy()
            found[wanted] = self.profiler.is_spike(points, [spike.parameter])
            self.met_spike[rows, model.index(spike.parameter)] = (found & is_near).any(axis=1)
            is_spike |= found
        return is_spike
