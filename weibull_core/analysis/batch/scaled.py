"""A batch of samples, each in the time unit that suits it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.data.tally import Rows, Tally
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.models.model import Model


class ScaledBatch:
    """The likelihood of a batch, with every sample stretched to span the same times.

    The engine takes one span for a whole batch: a location stays below the first failure of all
    its samples, and its axes hinge on the last time of all. Stretching makes each sample's own
    the batch's.
    """

    def __init__(self, model: Model, tally: Tally, free: Sequence[str]) -> None:
        self.model, self.free = model, tuple(free)
        # A coefficient of t**exponent cannot be held in another unit while the exponent moves.
        if any(p.name not in free and p.time_power in free for p in model.parameters):
            unit = np.ones(tally.size)
        elif "location" in free:
            unit = _ends(tally, (tally.exact, tally.interval), np.inf).min(axis=1)
        else:
            unit = _ends(tally, tally.kinds, 0.0).max(axis=1)
        self._log_unit = np.log(unit)
        self.likelihood = likelihood_of(model, Tally(*(_divided(b, unit) for b in tally.kinds)))
        self.offset = -tally.exact.count.sum(axis=1) * self._log_unit
        """Added to a sample's log-likelihood here, it gives that in the user's unit."""

    def inward(self, coordinates: Floats, rows: Indices) -> Floats:
        return self.model.stretched(coordinates, -self._log_unit[rows])

    def outward(self, coordinates: Floats, rows: Indices) -> Floats:
        return self.model.stretched(coordinates, self._log_unit[rows])

    def covariance_outward(
        self, covariance: Floats, coordinates: Floats, rows: Indices, names: Sequence[str]
    ) -> Floats:
        columns = [self.model.index(name) for name in names]
        nudges = 1e-5 * np.eye(coordinates.shape[1])[columns, None]
        ahead, behind = (self.outward(coordinates + s * nudges, rows) for s in (1, -1))
        jacobian = ((ahead[..., columns] - behind[..., columns]) / 2e-5).transpose(1, 2, 0)
        return jacobian @ covariance @ jacobian.transpose(0, 2, 1)


def _ends(tally: Tally, blocks: Sequence[Rows], padding: float) -> Floats:
    return np.hstack(
        [
            np.where(block.count > 0, block.time if block.upper is None else block.upper, padding)
            for block in blocks
            if block.rows
        ]
    ).reshape(tally.size, -1)


def _divided(block: Rows, unit: Floats) -> Rows:
    if not block.rows:
        return block
    upper = None if block.upper is None else block.upper / unit[:, None]
    return Rows(block.time / unit[:, None], block.count, upper, block.design)
