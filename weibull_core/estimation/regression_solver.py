"""Newton's method for a batch of regressions, on the rows' own derivatives.

It is the fast path that tests hold to `maximise`. A factor with hundreds of levels can be given as
groups, whose intercepts are eliminated before each step, so the work grows with the rows alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.regression_rows import LAWS, RowBlock, blocks_of
from weibull_core.models.model import Model

_MOST_STEPS = 120
# With x of spread 1, a direction that bends less than this is a ridge.
FLAT = 1e-6
_LONGEST_INTERCEPT_STEP = 4.0


class Solution(NamedTuple):
    theta: Floats
    loglik: Floats
    finished: Mask
    """Whether nothing was left to gain: on a peak, or far along a ridge that levels off."""


class _Slopes(NamedTuple):
    loglik: Floats
    gradient: Floats
    information: Floats
    by_group: Floats | None
    """For each group, its intercept's column of the information, and then its slope."""


class Solver:
    """For a tally whose design is x, best of spread 1, and then an offset.

    θ is a, then γ for each x, then the intercept or one for each group. `groups` has each kind of
    row's group numbers, in order. `unit` is the shape at a = 1 for a model that has no `Law`.
    """

    def __init__(
        self, model: Model, tally: Tally, groups: Sequence[Indices] | None = None, unit: float = 1
    ) -> None:
        self.size = tally.size
        self.shape = law.shape if (law := LAWS.get(model.name)) else None
        self._groups = groups
        self._count = 1 if groups is None else 1 + max(int(g.max(initial=0)) for g in groups)
        self._blocks = [
            block
            for kind, rows in enumerate(tally.kinds)
            for block in blocks_of(
                model,
                rows,
                kind == 0,
                -1 if kind == 3 else 1,
                groups[kind] if groups else None,
                unit,
            )
        ]
        self._shared = self._blocks[0].loadings[0].shape[1] - (groups is not None)
        exact = tally.exact
        self._exact = exact.count.sum(axis=1) + np.zeros(self.size)
        self._jacobian = -(exact.count * np.log(exact.time)).sum(axis=1) + np.zeros(self.size)

    def _slopes(self, theta: Floats, which: Indices | slice) -> _Slopes:
        shared, grouped = self._shared, self._groups is not None
        a, exact = theta[:, 0], self._exact[which]
        loglik = exact * np.log(a) + self._jacobian[which]
        gradient = np.zeros((len(theta), shared + grouped))
        information = np.zeros((*gradient.shape, shared + grouped))
        gradient[:, 0], information[:, 0, 0] = exact / a, exact / a**2
        by_group = np.zeros((len(theta), shared + 2, self._count)) if grouped else None
        for block in self._blocks:
            loadings, count = [each[which] for each in block.loadings], block.count[which]
            predictors = [(theta[:, None, :shared] @ each[:, :shared])[:, 0] for each in loadings]
            if block.group is not None:
                intercept = theta[:, shared + block.group]
                predictors = [
                    p + intercept * w[:, -1] for p, w in zip(predictors, loadings, strict=True)
                ]
            value, slopes, bends = block.curve(*predictors, *(k[which] for k in block.known))
            loglik += _weighted(block, count, value).sum(axis=1)
            for loading, slope, row in zip(loadings, slopes, bends, strict=True):
                slope = _weighted(block, count, slope)[:, None]
                bent = loadings[0] * _weighted(block, count, row[0])[:, None]
                if len(row) > 1:
                    bent += loadings[1] * _weighted(block, count, row[1])[:, None]
                gradient += (slope @ loading.mT)[:, 0]
                information -= bent @ loading.mT
                if by_group is not None and block.group is not None:
                    own = np.concatenate([-bent, slope], axis=1) * loading[:, -1:]
                    present, first = np.unique(block.group, return_index=True)
                    by_group[..., present] += np.add.reduceat(own, first, axis=2)
        return _Slopes(loglik, gradient[:, :shared], information[:, :shared, :shared], by_group)

    @np.errstate(all="ignore")
    def information(self, theta: Floats) -> Floats:
        """Minus the Hessian at each data set's θ, without groups."""
        return self._slopes(theta, slice(None)).information

    @np.errstate(all="ignore")
    def climb(
        self, start: Floats, moves: Floats | None = None, tolerance: float = 1e-11
    ) -> Solution:
        """From each data set's start. `moves` has a column for each direction that is allowed."""
        theta, step = np.array(start, float), np.zeros(start.shape)
        loglik, left = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        active = np.arange(self.size)
        for _ in range(_MOST_STEPS):
            which = slice(None) if len(active) == self.size else active
            trial = theta[which] + step[which]
            found = self._slopes(trial, which)
            onward, gain = _newton_step(found, moves)
            # So near the top, rounding can hide the gain.
            better = ((found.loglik >= loglik[which]) | (left[which] < 1e-6)) & (gain < np.inf)
            onward /= np.maximum(-onward[:, :1] / (0.8 * trial[:, :1]), 1)
            if better.all():
                theta[which], loglik[which], left[which], step[which] = (
                    trial,
                    found.loglik,
                    gain,
                    onward,
                )
            else:
                step[which] /= 3
                up = active[better]
                theta[up], loglik[up] = trial[better], found.loglik[better]
                left[up], step[up] = gain[better], onward[better]
            active = active[(left[which] > tolerance) & (loglik[which] > -np.inf)]
            if not len(active):
                break
        return Solution(theta, loglik, left <= tolerance)


def _weighted(block: RowBlock, count: Floats, values: Floats) -> Floats:
    """A padding row adds nothing, even where an interval has no chance."""
    return count * values if len(block.loadings) == 1 else np.where(count == 0, 0, count * values)


def _newton_step(found: _Slopes, moves: Floats | None) -> tuple[Floats, Floats]:
    """The step, and about twice what it gains. A direction that bends upward is climbed too."""
    _, gradient, information, by_group = found
    if by_group is not None:
        cross, own, slope = by_group[:, :-2], np.abs(by_group[:, -2:-1]) + 1e-300, by_group[:, -1:]
        gradient = gradient - (cross * slope / own).sum(axis=2)
        information = information - (cross / own) @ cross.mT
    if moves is not None:
        gradient, information = gradient @ moves, moves.T @ information @ moves
    if not np.isfinite(information).all():
        broken = ~np.isfinite(information).all(axis=(1, 2))
        information[broken], gradient[broken] = 1, np.nan
    stiffness, directions = np.linalg.eigh(information)
    along = gradient[:, None] @ directions
    lengths = along / (np.abs(stiffness[:, None]) + 1e-14)
    step, gain = (lengths @ directions.mT)[:, 0], (along * lengths).sum(axis=(1, 2))
    step = step if moves is None else step @ moves.T
    if by_group is None:
        return step, gain
    alone = (slope / own)[:, 0].clip(-_LONGEST_INTERCEPT_STEP, _LONGEST_INTERCEPT_STEP)
    following = (step[:, None] @ cross / own)[:, 0]
    return np.hstack([step, alone - following]), gain + (alone * slope[:, 0]).sum(axis=1)
