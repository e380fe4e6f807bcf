"""Bayes estimates for a whole batch of data sets at once, as a simulation study needs them.

`posterior_moments` takes the arguments of `lindley_moments`: a batched `Likelihood`, each data
set's maximum likelihood coordinates, the names of the free parameters, and the targets.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask, chunks
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.curvature import curvature
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.inference.bayes.lindley import Moments
from weibull_core.inference.bayes.priors import resolve
from weibull_core.inference.bayes.propriety import ImproperPosterior, check_proper
from weibull_core.inference.targets import FAILURE, SURVIVAL, Target, as_target
from weibull_core.models import numerics
from weibull_core.models.distribution import Distribution

_AT_ONCE = 2048
_MOST_SLICES = 150
_NEGLIGIBLE = 1e-6
# The trapezoid rule across the ridge, in conditional standard errors, widening toward the tails.
_RUNGS = 0.18 * np.arange(-9, 10)
_ACROSS, _WIDTHS = 4.5 * np.sinh(_RUNGS), np.cosh(_RUNGS)


@np.errstate(all="ignore")
def posterior_moments(
    likelihood: Likelihood, estimates: Floats, free: Sequence[str], targets: Sequence[str | Target]
) -> Moments:
    """Posterior means and variances by quadrature, for one or two parameters with vague priors.

    The targets must be probabilities, such as `Reliability(t)`: other moments need not exist. A
    data set gives NaN if its row is no interior peak, or if its own posterior is improper. Raises
    `FitError` if the model's is improper for every data set. Means are good to about 0.0001.
    """
    model = likelihood.model
    wanted = [as_target(target, model) for target in targets]
    if not 1 <= len(free) <= 2:
        raise FitError("Batched posteriors need one or two free parameters. Fix the others.")
    if any(target.link(model) not in (SURVIVAL, FAILURE) for target in wanted):
        raise DataError("Batched posteriors are for probabilities. Ask for Reliability(t).")
    # The parameter that carries the time unit is integrated first.
    free = sorted(free, key=lambda name: bool(model.parameter(name).time_power))
    covariance, peaked = curvature(likelihood, estimates, free)
    usable = np.flatnonzero(peaked & _proper(likelihood, estimates, free))
    sums = np.full((len(estimates), 1 + 2 * len(wanted)), np.nan)
    for part in chunks(len(usable), _AT_ONCE):
        rows = usable[part]
        ridge = _Ridge(likelihood, free, wanted, rows, estimates[rows], covariance[rows])
        sums[rows] = ridge.integrate()
    mean, square = np.split(sums[:, 1:] / sums[:, :1], 2, axis=1)
    return Moments(mean, square - mean**2)


def _proper(likelihood: Likelihood, estimates: Floats, free: Sequence[str]) -> Mask:
    model, tally = likelihood.model, likelihood.tally

    def check(row: int) -> None:
        one = tally.take(slice(row, row + 1))
        held = {n: c for n, c in zip(model.names, estimates[row], strict=True) if n not in free}
        check_proper(model, held, resolve(model, tuple(free), None, one), one)

    # Three distinct exact failures, or three filled intervals after the first, settle the matter.
    timed = (tally.exact.count > 0).sum(axis=1)
    timed = timed + ((tally.interval.count > 0) & (tally.interval.time > 0)).sum(axis=1)
    proper = np.ones(len(estimates), bool)
    if timed.max() >= 3:
        check(int(timed.argmax()))
    for row in np.flatnonzero(timed < 3).tolist():
        try:
            check(row)
        except ImproperPosterior:
            proper[row] = False
    return proper


class _Ridge:
    """Walks out from each estimate in even steps of one parameter, integrating over the other."""

    def __init__(
        self,
        likelihood: Likelihood,
        free: Sequence[str],
        targets: Sequence[Target],
        datasets: Indices,
        estimates: Floats,
        covariance: Floats,
    ) -> None:
        self.likelihood, self.model = likelihood, likelihood.model
        self.targets, self.datasets, self.estimates = targets, datasets, estimates
        self.along, self.across = self.model.index(free[0]), self.model.index(free[-1])
        self.is_flat = len(free) == 1
        self.top = likelihood(estimates[:, None], datasets)[:, 0]
        self.step = np.minimum(0.8 * np.sqrt(covariance[:, 0, 0]), 0.3) / (1 + self.is_flat)
        self.follows = covariance[:, 0, -1] / covariance[:, 0, 0]
        self.width = np.sqrt(covariance[:, -1, -1] - self.follows * covariance[:, 0, -1])

    def integrate(self) -> Floats:
        """The total, then the integrals of the targets, then of their squares."""
        everyone = np.arange(len(self.estimates))
        sums = self._slice(self.estimates, self.width, everyone)
        for side in (1, -1):
            rows, centres, widths = everyone, self.estimates, self.width
            for _ in range(_MOST_SLICES):
                centres, widths = self._advance(centres, widths, side * self.step[rows], rows)
                added = self._slice(centres, widths, rows)
                sums[rows] += added
                going = added[:, 0] > _NEGLIGIBLE * sums[rows, 0]
                rows, centres, widths = rows[going], centres[going], widths[going]
                if not len(rows):
                    break
            sums[rows] = np.nan
        return sums

    def _advance(
        self, centres: Floats, widths: Floats, steps: Floats, rows: Indices
    ) -> tuple[Floats, Floats]:
        moved = centres.copy()
        moved[:, self.along] += steps
        if self.is_flat:
            return moved, widths
        moved[:, self.across] = self._predicted(centres, moved, steps, rows)
        for _ in range(2):
            heights = self._heights(self._line(moved, widths, np.array([-0.5, 0, 0.5])), rows)
            slope = heights[:, 2] - heights[:, 0]
            bend = np.clip(4 * (2 * heights[:, 1] - heights[:, 0] - heights[:, 2]), 0.25, 16)
            moved[:, self.across] += widths * np.nan_to_num(np.clip(slope / bend, -3, 3))
            widths = widths / np.sqrt(np.nan_to_num(bend, nan=1))
        return moved, widths

    def _predicted(self, centres: Floats, moved: Floats, steps: Floats, rows: Indices) -> Floats:
        """Keep the curve through one point among the failures, or else follow the covariance."""
        model, family = self.model, self.model.family
        carriers = [i for i, parameter in enumerate(model.parameters) if parameter.time_power]
        pinned = np.isneginf(centres[0])
        if [i for i in carriers if not pinned[i]] != [self.across]:
            return centres[:, self.across] + self.follows[rows] * steps
        tally = self.likelihood.tally.take(self.datasets[rows] * self.likelihood.is_batch)
        ends = tally.interval.time if tally.interval.upper is None else tally.interval.upper
        total = (np.log(tally.exact.time) * tally.exact.count).sum(axis=1)
        pivot = (total + (np.log(ends) * tally.interval.count).sum(axis=1)) / tally.failures
        log_h = np.log(-family.log_sf(pivot, *model.to_point(centres).values()))
        point = model.to_point(moved)
        reached = numerics.log_quantile(family, log_h, list(point.values()))
        return model.from_point(family.stretch(point, pivot - reached))[:, self.across]

    def _line(self, centres: Floats, widths: Floats, offsets: Floats) -> Floats:
        points = np.repeat(centres[:, None], len(offsets), axis=1)
        points[..., self.across] += widths[:, None] * offsets
        return points

    def _heights(self, points: Floats, rows: Indices) -> Floats:
        return self.likelihood(points, self.datasets[rows]) - self.top[rows, None]

    def _slice(self, centres: Floats, widths: Floats, rows: Indices) -> Floats:
        points = centres[:, None] if self.is_flat else self._line(centres, widths, _ACROSS)
        weights = np.exp(self._heights(points, rows))
        if not self.is_flat:
            weights *= widths[:, None] * _WIDTHS
        matters = weights > 1e-3 * _NEGLIGIBLE * (1 if self.is_flat else self.width[rows, None])
        nodes = Distribution(self.model, points[matters])
        values = np.zeros((*weights.shape, len(self.targets)))
        values[matters] = np.stack([target.value(nodes) for target in self.targets], axis=-1)
        powers = np.concatenate([np.ones((*weights.shape, 1)), values, values**2], axis=-1)
        return (weights[:, None] @ powers)[:, 0]
