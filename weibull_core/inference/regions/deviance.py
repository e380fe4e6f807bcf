"""The deviance with some parameters held and the rest maximised, from good starts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.estimation.maximise import maximise
from weibull_core.estimation.space import Space
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.regions.axis import Axis, ridge_order

# ln of the cumulative hazard that a term adds by the last time, when it is moved off zero.
_LEVELS_OFF_ZERO = -np.geomspace(500, 0.5, 24)
_ODDS_OFF_ONE = -np.geomspace(20, 0.5, 24)
_NUDGE = 1e-5
_BATCH_EFFORT = 25
# As a gamma function's order grows, the ridge thins. Soon past this logarithm, no climb holds it.
_THINNEST_RIDGE = 11.0


class Optima(NamedTuple):
    points: Floats
    deviance: Floats
    """Infinite for a climb that led to a spike."""
    spiked: Mask


class WarmStart(NamedTuple):
    """For each row, two known points and how far a new one lies from the first to the second."""

    first: Floats
    second: Floats
    share: Floats

    @classmethod
    def at(cls, points: Floats) -> WarmStart:
        return cls(points, points, np.zeros(len(points)))


def beyond(positions: Floats, limits: Sequence[float]) -> Mask:
    """Zero is a bound and not a limit, so it is never beyond one."""
    return ((positions < limits[0]) & (positions > -np.inf)) | (positions > limits[1])


def _between(first: Floats, second: Floats, share: Floats) -> Floats:
    """A coordinate that is on its infinite bound at both ends stays there."""
    return np.where(first == second, first, first + share * (second - first))


class DevianceSurface:
    def __init__(self, profiler: Profiler, threshold: float) -> None:
        self.profiler, self.threshold = profiler, threshold
        self.model, self.likelihood = profiler.model, profiler.likelihood
        self.effort = 0
        """The climbs so far, with each batch counted as some more."""

    def deviance(self, points: Floats) -> Floats:
        return self.profiler.deviance(self.likelihood(points))

    def free_of(self, held: Sequence[Axis]) -> list[str]:
        names = {axis.name for axis in held}
        return [name for name in self.profiler.free if name not in names]

    def climb(
        self,
        known: WarmStart,
        held: Mapping[Axis, Floats],
        *,
        iterations: int = 24,
        within: tuple[Axis, Sequence[float]] | None = None,
    ) -> Optima:
        """Move the `held` axes to their positions, and maximise over the other parameters.

        A climb ends early once it has left the positions that `within` allows on a free axis.
        """
        free = self.free_of(list(held))
        starts = self._starts(known, held, free)
        self.effort += len(starts) + _BATCH_EFFORT
        calm = np.zeros(len(starts), bool)
        if not free or not len(starts):
            return Optima(starts, self.deviance(starts), calm)
        # A held coefficient keeps its exponent finite.
        tied = {axis.parameter.time_power for axis in held}
        risky = bool(self.model.family.spikes_in(set(free) - tied))

        def give_up(points: Floats, _: Indices) -> Mask:
            stop = self.profiler.is_spike(points) if risky else np.zeros(len(points), bool)
            if within is not None:
                position = within[0].position(points)
                stop = stop | beyond(position, within[1])
            return stop

        ends = maximise(
            self.likelihood,
            starts,
            free,
            give_up=give_up if risky or within else None,
            negative_location=self.profiler.fit.negative_location,
            iterations=iterations,
            tolerance=1e-4,
        )
        spiked = self.profiler.is_spike(ends.coordinates) if risky else calm
        deviance = np.where(spiked, np.inf, self.profiler.deviance(ends.loglik))
        return Optima(ends.coordinates, deviance, spiked)

    def _starts(self, known: WarmStart, held: Mapping[Axis, Floats], free: list[str]) -> Floats:
        """The likeliest of several ways to carry the known points to the new positions."""
        rows = len(known.first)
        old = np.vstack([known.first, known.second])
        placed = old.copy()
        for axis, position in held.items():
            placed[:, axis.column] = np.tile(axis.coordinate(position), 2)
        if not free or not rows:
            return placed[:rows]
        # On the optimiser's own axes, the free parameters follow the held ones along a ridge.
        everyone = np.arange(len(old))
        straight = Space(self.likelihood, free, old).encode()
        space = Space(self.likelihood, free, placed)
        carried = space.coordinates(space.decode(straight[:, None], everyone), everyone)[:, 0]
        ways = [placed, carried]
        for axis in held:
            if axis.parameter.time_power in free:
                ways.append(self._with_exponent_following(axis, old, placed))
            elif shape := self._shape_of(axis, free):
                ways.append(self._with_shape_following(axis, shape, old, placed))
        first, second = np.stack(ways, axis=1).reshape(2, rows, len(ways), -1)
        options = first
        if known.first is not known.second:
            mixed = _between(first, second, known.share[:, None, None])
            on_line = _between(straight[:rows], straight[rows:], known.share[:, None])
            point = space.decode(np.clip(on_line, *space.limits)[:, None], everyone[:rows])
            options = np.hstack([first, second, mixed, space.coordinates(point, everyone[:rows])])
        return options[np.arange(rows), self.likelihood(options).argmax(axis=1)]

    def _with_exponent_following(self, coefficient: Axis, old: Floats, placed: Floats) -> Floats:
        """Change the exponent so that the coefficient's term keeps its size at the last time."""
        at = self.model.index(str(coefficient.parameter.time_power))
        change = (old - placed)[:, coefficient.column] / self.likelihood.log_time_scale
        following = placed.copy()
        following[:, at] = np.log(np.exp(old[:, at]) + change)
        return np.where(np.isfinite(following[:, [at]]), following, placed)

    def _shape_of(self, level: Axis, free: list[str]) -> str | None:
        """The free exponent, if any, to which the age over this scale is raised."""
        names = {self.model.family_names[name]: name for name in (level.name, *free)}
        for axes in self.model.family.axes if level.parameter.time_power else ():
            if len(axes.replaces) == 2 and names.get(axes.replaces[0]) == level.name:
                return names.get(axes.replaces[1])
        return None

    def _with_shape_following(self, level: Axis, shape: str, old: Floats, placed: Floats) -> Floats:
        """Change the shape so that (t/scale)**shape keeps its size at the last time."""
        was, now = (
            self.model.stretched(each, -self.likelihood.log_time_scale)[:, level.column]
            for each in (old, placed)
        )
        following = placed.copy()
        following[:, (at := self.model.index(shape))] += np.log(was / now)
        return np.where(np.isfinite(following[:, [at]]), following, placed)

    def moved_off_zero(self, points: Floats, axis: Axis) -> Floats:
        """Points at zero on an axis, moved up it as far as they plainly stay in the region."""
        levels = _ODDS_OFF_ONE if axis.parameter.is_probability else _LEVELS_OFF_ZERO
        log_last = self.likelihood.log_time_scale
        ladder = self.model.off_bound(points[:, None], axis.name, levels, log_last)
        inside = np.logical_and.accumulate(self.deviance(ladder) < self.threshold, axis=1)
        return ladder[np.arange(len(points)), np.maximum(inside.sum(axis=1) - 1, 0)]

    def at_search_limit(self, points: Floats, held: Sequence[Axis]) -> Mask:
        """Where only a limit of the search kept a free parameter from doing much better."""
        free, found = self.free_of(held), np.zeros(len(points), bool)
        free = [name for name in free if self.model.parameter(name).is_logged]
        if not free or not len(points):
            return found
        space = Space(self.likelihood, free, points)
        x, (low, high) = space.encode(), space.limits
        outward = np.isfinite(x) * ((x > high - 1e-6) * 1.0 - (x < low + 1e-6))
        rows = np.flatnonzero(outward.any(axis=1))
        if len(rows):
            both = np.stack([x[rows], x[rows] + _NUDGE * outward[rows]], axis=1)
            here, further = self.deviance(space.coordinates(space.decode(both, rows), rows)).T
            found[rows] = here - further > 0.3 * _NUDGE
        return found | self.is_on_thin_ridge(points)

    def is_on_thin_ridge(self, points: Floats) -> Mask:
        if (log_order := ridge_order(self.model)) is None:
            return np.zeros(len(points), bool)
        return log_order(self.model.to_point(points)) > _THINNEST_RIDGE
