"""The long-run cost of replacing each unit at an age, or at its failure if that comes first."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from weibull_core.arrays import Floats
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_age_at

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_AGES, _LAST_HAZARD = 500, 40.0
_TAIL = np.array([0, 0.05, 0.25, 1, 3, 9, 27])
_ZOOMS, _MOST_DIPS = 7, 6
# A smaller saving is within the error of the integrals.
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Costs:
    """Of a planned replacement, and of one after a failure."""

    planned: float
    failure: float

    def of_cycle(self, life: Distribution, age: ArrayLike) -> Floats:
        return self.planned + (self.failure - self.planned) * life.cdf(age)

    @np.errstate(all="ignore")
    def run_to_failure(self, life: Distribution) -> Floats:
        """Zero where the mean life is infinite. A life below zero counts as none."""
        if (life.start < 0).any():
            return self.failure / (life.sf(0.0) * life.mean_residual_life(0.0))
        return self.failure / life.mean()


def _area(life: Distribution, low: Floats, high: Floats) -> Floats:
    """The integral of S over short panels, which run along the last axis."""
    each = Distribution(life.model, life.coordinates[..., None, None, :])
    ages = low[..., None] + (high - low)[..., None] * (_NODES + 1) / 2
    return (high - low) * (each.sf(ages) @ _WEIGHTS) / 2


@np.errstate(all="ignore")
def time_in_service(life: Distribution, age: ArrayLike, edges: Floats) -> Floats:
    """The mean of the lesser of a life and an age, for a batch too. `edges` cut the integral."""
    ages = np.asarray(age, float)
    if life.model.name == "weibull":
        return life.mean() * gammainc(
            np.exp(-life.coordinates[..., 1]), life.cumulative_hazard(ages)
        )
    cuts = np.minimum([0, *edges[edges < ages.max()], np.inf], ages[..., None])
    return _area(life, cuts[..., :-1], cuts[..., 1:]).sum(axis=-1)


@np.errstate(all="ignore")
def mean_life(life: Distribution, edges: Floats) -> Floats:
    """For a batch, at a small part of the cost of `mean`. `edges` must reach far into the tail."""
    if life.model.family.log_mean is not None and (life.start >= 0).all():
        return life.mean()
    # Past the edges, panels of ln(age) grow until only an endless mean has anything left.
    cuts = np.log(edges[-1]) + _TAIL
    ages = np.exp(cuts[:-1, None] + np.diff(cuts)[:, None] * (_NODES + 1) / 2)
    each = Distribution(life.model, life.coordinates[..., None, None, :])
    tail = (each.sf(ages) * ages) @ _WEIGHTS @ np.diff(cuts) / 2
    return time_in_service(life, edges[-1], edges) + tail


@dataclass(frozen=True, eq=False)
class CostCurve:
    life: Distribution
    costs: Costs

    @cached_property
    @np.errstate(all="ignore")
    def ages(self) -> Floats:
        """From zero, and dense both where units fail and in the gaps between such ages."""
        least = 1e-6 * min(self.costs.planned / self.costs.failure, 1)
        hazards = np.append(np.geomspace(least, _LAST_HAZARD, _AGES), np.linspace(0, 5, _AGES))
        ages = np.append(failing_age_at(self.life, hazards), self.life.start)
        ages = ages[(ages > 1e-290) & (ages < 1e290)]
        if not len(ages):
            return np.array([0.0, 1.0])
        return np.unique([0, *ages, *np.geomspace(ages.min() / 100, ages.max(), _AGES)])

    @cached_property
    def _served(self) -> Floats:
        return np.append(0, _area(self.life, self.ages[:-1], self.ages[1:]).cumsum())

    @np.errstate(all="ignore")
    def in_service(self, age: ArrayLike) -> Floats:
        ages = np.asarray(age, float)
        before = np.searchsorted(self.ages, ages, side="right") - 1
        rest = _area(self.life, self.ages[before][..., None], ages[..., None])[..., 0]
        return self._served[before] + rest

    @cached_property
    def run_to_failure(self) -> float:
        return float(self.costs.run_to_failure(self.life))

    @np.errstate(all="ignore")
    def rate(self, age: ArrayLike) -> Floats:
        ages = np.asarray(age, float)
        rates = self.costs.of_cycle(self.life, ages) / self.in_service(ages)
        return np.where(ages == np.inf, self.run_to_failure, rates)[()]

    @np.errstate(all="ignore")
    def saving(self, age: ArrayLike) -> Floats:
        """As a share of the cost of running to failure."""
        return np.where(np.asarray(age) == np.inf, 0.0, 1 - self.rate(age) / self.run_to_failure)

    @cached_property
    def dips(self) -> tuple[float, ...]:
        """The age at each local minimum, cheapest first."""
        rates = self.rate(self.ages)
        highest_after = np.maximum.accumulate(rates[::-1])[::-1]
        is_dip = (rates[1:-1] < rates[:-2]) & (rates[1:-1] <= rates[2:])
        places = 1 + np.flatnonzero(is_dip & (rates < highest_after * (1 - _ROUNDING))[1:-1])
        found: list[float] = []
        for place in places[np.argsort(rates[places])][:_MOST_DIPS]:
            # Two ages of the grid can be a rounding error apart.
            low, high = self.ages[max(place - 2, 0)], self.ages[min(place + 2, len(rates) - 1)]
            for _ in range(_ZOOMS):
                ages = np.linspace(low, high, 33)
                best = int(self.rate(ages).argmin())
                low, high = ages[max(best - 1, 0)], ages[min(best + 1, 32)]
            if not any(math.isclose(ages[best], age, rel_tol=1e-3) for age in found):
                found.append(float(ages[best]))
        return tuple(sorted(found, key=lambda age: float(self.rate(age))))

    @cached_property
    def best_age(self) -> float:
        """Infinite if no age beats running to failure."""
        pays = self.dips and self.rate(self.dips[0]) < self.run_to_failure * (1 - _ROUNDING)
        return self.dips[0] if pays else math.inf

    def around(self, age: float, excess: float) -> tuple[float, float]:
        """The ages on either side of one at which the cost has risen by a share."""
        ceiling = float(self.rate(age)) * (1 + excess)
        ends = []
        for ages in (self.ages[self.ages < age][::-1], self.ages[self.ages > age]):
            above = np.flatnonzero(self.rate(ages) > ceiling)
            if not len(above):
                ends.append(math.inf)
                continue
            fine = np.linspace(ages[above[0] - 1] if above[0] else age, ages[above[0]], 200)
            ends.append(float(fine[np.argmax(self.rate(fine) > ceiling)]))
        return ends[0], ends[1]
