"""Many groups, each with the same number of replicates, fitted apart or with parameters shared."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.tally import Rows, Tally
from weibull_core.estimation.likelihood import Likelihood, likelihood_of
from weibull_core.estimation.maximise import maximise
from weibull_core.estimation.regression_groups import common_shape
from weibull_core.models.model import Model


def can_compare_groups(model: Model) -> bool:
    """Whether the model is one scale and at most one shape, which is what groups can share."""
    scales = sum(bool(parameter.time_power) for parameter in model.parameters)
    return scales == 1 and len(model.parameters) <= 2


class GroupBatch:
    """Results have an axis for the groups, then one for the replicates.

    Groups of like size share a batch, so that one large group does not pad all the others.
    """

    def __init__(self, model: Model, tallies: Sequence[Tally]) -> None:
        self.model, self._tallies = model, tallies
        self.groups, self.replicates = len(tallies), tallies[0].size
        self._failed = np.array([np.broadcast_to(t.failures > 0, self.replicates) for t in tallies])
        sizes = np.array([t.rows for t in tallies]).clip(8)
        classes = np.ceil(np.log2(sizes) / 1.5)
        self._batches: list[tuple[Indices, Likelihood]] = []
        for size in np.unique(classes):
            members = np.flatnonzero(classes == size)
            kinds = zip(*(tallies[group].kinds for group in members.tolist()), strict=True)
            stacked = Tally(*(_stacked(blocks, self.replicates) for blocks in kinds))
            self._batches.append((members, likelihood_of(model, stacked)))

    def separate(self, starts: Floats) -> tuple[Floats, Mask]:
        """Each group's own highest log-likelihood, and whether it has a peak."""
        loglik, settled = np.zeros(self._failed.shape), np.zeros(self._failed.shape, bool)
        for members, likelihood in self._batches:
            place, replicate = np.nonzero(self._failed[members])
            if len(place):
                found = maximise(
                    likelihood,
                    starts[members[place]],
                    self.model.names,
                    datasets=place * self.replicates + replicate,
                    iterations=30,
                    tolerance=1e-7,
                )
                at = members[place], replicate
                loglik[at], settled[at] = found.loglik, found.settled
        return np.where(settled, loglik, 0), settled

    def pooled(self, starts: Floats, included: Mask) -> Floats:
        """The highest log-likelihood of one distribution for the included groups."""
        joined = Tally.side_by_side(self._tallies, included)
        start = np.tile(np.median(starts, axis=0), (self.replicates, 1))
        rough = self.replicates == 1
        found = maximise(
            likelihood_of(self.model, joined), start, self.model.names, rough_starts=rough
        )
        return np.where(found.settled, found.loglik, np.nan)

    def common_shape(self, starts: Floats, included: Mask) -> tuple[Floats, Floats]:
        """The highest log-likelihood with one shape and a scale for each group, and the point."""
        return common_shape(self.model, self._tallies, included, np.median(starts, axis=0))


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
