"""Many groups, each with the same number of replicates, fitted apart or with parameters shared."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.tally import Rows, Tally
from weibull_core.estimation.likelihood import Likelihood, likelihood_of
from weibull_core.estimation.maximise import maximise
from weibull_core.models.model import Model

_NUDGE, _LONGEST_STEP, _MOST_STEPS = 0.02, 0.7, 25
_LEFT_TO_GAIN = 1e-4


def can_compare_groups(model: Model) -> bool:
    """Whether the model is one scale and at most one shape, which is what groups can share."""
    scales = sum(bool(parameter.time_power) for parameter in model.parameters)
    return scales == 1 and len(model.parameters) <= 2


class Stack:
    """Results have an axis for the groups, then one for the replicates.

    Groups of like size share a batch, so that one large group does not pad all the others.
    """

    def __init__(self, model: Model, tallies: Sequence[Tally]) -> None:
        self.model, self._tallies = model, tallies
        self.groups, self.replicates = len(tallies), tallies[0].size
        self._scale = next(p.name for p in model.parameters if p.time_power)
        self._failed = np.array([np.broadcast_to(t.failures > 0, self.replicates) for t in tallies])
        sizes = np.array([t.rows for t in tallies]).clip(8)
        classes = np.ceil(np.log2(sizes) / 1.5)
        self._batches: list[tuple[Indices, Likelihood]] = []
        for size in np.unique(classes):
            members = np.flatnonzero(classes == size)
            kinds = zip(*(tallies[group].kinds for group in members.tolist()), strict=True)
            stacked = Tally(*(_stacked(blocks, self.replicates) for blocks in kinds))
            self._batches.append((members, likelihood_of(model, stacked)))

    def _climb(
        self, starts: Floats, free: Sequence[str], wanted: Mask, rough: bool = False
    ) -> tuple[Floats, Floats, Mask]:
        """A group with no failure keeps the log-likelihood 0, which an endless life approaches."""
        ends, loglik, settled = starts.copy(), np.zeros(wanted.shape), np.zeros(wanted.shape, bool)
        for members, likelihood in self._batches:
            place, replicate = np.nonzero((wanted & self._failed)[members])
            if len(place):
                at = members[place], replicate
                found = maximise(
                    likelihood,
                    starts[at],
                    free,
                    datasets=place * self.replicates + replicate,
                    rough_starts=rough,
                    iterations=30,
                    tolerance=1e-7,
                )
                ends[at], loglik[at], settled[at] = found.coordinates, found.loglik, found.settled
        return ends, loglik, settled

    def _each(self, starts: Floats) -> Floats:
        return np.repeat(starts[:, None], self.replicates, axis=1)

    def separate(self, starts: Floats) -> tuple[Floats, Mask]:
        """Each group's own highest log-likelihood, and whether it has a peak."""
        _, loglik, settled = self._climb(self._each(starts), self.model.names, self._failed)
        return np.where(settled, loglik, 0), settled

    def pooled(self, starts: Floats, included: Mask) -> Floats:
        """The highest log-likelihood of one distribution for the included groups."""
        kinds = zip(*(tally.kinds for tally in self._tallies), strict=True)
        joined = Tally(*(_side_by_side(blocks, included) for blocks in kinds))
        start = np.tile(np.median(starts, axis=0), (self.replicates, 1))
        rough = self.replicates == 1
        found = maximise(
            likelihood_of(self.model, joined), start, self.model.names, rough_starts=rough
        )
        return np.where(found.settled, found.loglik, np.nan)

    def common_shape(self, starts: Floats, included: Mask) -> tuple[Floats, Floats]:
        """The highest log-likelihood with one shape and a scale for each group, and the point.

        Newton's method runs on the shape's profile. It gives NaN where that has no peak.
        """
        points = self._each(starts)
        if len(self.model.names) == 1:
            points, loglik, _ = self._climb(points, [self._scale], included, rough=True)
            return loglik.sum(axis=0), points
        column = 1 - self.model.index(self._scale)
        shape = np.full(self.replicates, np.median(starts[:, column]))
        highest = np.full(self.replicates, np.nan)
        for _ in range(_MOST_STEPS):
            heights, wanted = [], included & np.isnan(highest)
            for nudge in (-_NUDGE, _NUDGE, 0):
                moved = self._with_shape(points, column, shape + nudge)
                moved, loglik, _ = self._climb(moved, [self._scale], wanted, self.replicates == 1)
                points[wanted] = moved[wanted]
                heights.append(loglik.sum(axis=0))
            below, above, here = heights
            slope, bend = (above - below) / (2 * _NUDGE), (2 * here - above - below) / _NUDGE**2
            gain = slope**2 / (2 * bend)
            done = (
                np.isnan(highest)
                & (bend > 1e-3)
                & (gain < _LEFT_TO_GAIN * np.maximum(bend / 100, 1))
            )
            highest[done] = (here + gain)[done]
            if not (np.isnan(highest) & (included & self._failed).any(axis=0)).any():
                break
            step = np.nan_to_num(slope / np.maximum(bend, 1e-9))
            shape += step.clip(-_LONGEST_STEP, _LONGEST_STEP)
        return highest, points

    def _with_shape(self, points: Floats, column: int, shape: Floats) -> Floats:
        moved = points.copy()
        moved[..., column] = shape
        if isinstance(self.model.parameter(self._scale).time_power, str):
            # A coefficient of t**shape keeps its characteristic time only if it moves as well.
            moved[..., 1 - column] *= np.exp(shape - points[..., column])
        return moved


def _stacked(blocks: Sequence[Rows], replicates: int) -> Rows:
    """One after another, padded to the same number of rows."""
    widest = max(blocks, key=lambda block: block.rows)
    if not widest.rows:
        return widest
    shape = (len(blocks), replicates, widest.rows)
    time, count = np.full(shape, widest.time[0, 0]), np.zeros(shape)
    upper = None if widest.upper is None else np.full(shape, widest.upper[0, 0])
    for place, block in enumerate(blocks):
        time[place, :, : block.rows], count[place, :, : block.rows] = block.time, block.count
        if upper is not None and block.upper is not None:
            upper[place, :, : block.rows] = block.upper
    flat = (-1, widest.rows)
    return Rows(
        time.reshape(flat), count.reshape(flat), None if upper is None else upper.reshape(flat)
    )


def _side_by_side(blocks: Sequence[Rows], included: Mask) -> Rows:
    """Each replicate's groups as one data set, in which those left out count for nothing."""
    some = [(block, kept) for block, kept in zip(blocks, included, strict=True) if block.rows]
    if not some:
        return Rows.empty()
    uppers = [block.upper for block, _ in some if block.upper is not None]
    return Rows(
        np.hstack([block.time for block, _ in some]),
        np.hstack([block.count * kept[:, None] for block, kept in some]),
        np.hstack(uppers) if uppers else None,
    )
