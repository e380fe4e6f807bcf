"""Units that are alike in age and in cover, and their chance of coming back in a span of time."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core.arrays import Counts, Floats, Mask
from weibull_core.data import checks
from weibull_core.errors import DataError
from weibull_core.models.batches import hazard_between, with_axes
from weibull_core.models.distribution import Distribution
from weibull_core.models.special import log1mexp

# Less cover than this share of an age is only rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Cohorts:
    """In order of `age`, which is that of today, and is negative until they go into service.

    They are known to have lasted to the age `seen`. A failure is a return up to the age `until`.
    """

    age: Floats
    seen: Floats
    until: Floats
    counts: Floats

    @classmethod
    def of(cls, age: Floats, seen: ArrayLike, until: ArrayLike, counts: ArrayLike) -> Cohorts:
        """Without those that have no cover left."""
        rows = pd.DataFrame({"age": age, "seen": seen, "until": until, "counts": counts})
        rows = rows[(rows["counts"] > 0) & (rows["until"] > np.maximum(rows["age"], rows["seen"]))]
        merged = rows.groupby(["age", "seen", "until"], as_index=False).sum()
        return cls(*merged.to_numpy(float).T)

    def with_new(self, sizes: Counts, starts: Floats, until: float) -> Cohorts:
        """With units that go into service at these times from now."""
        own, none = (self.age, self.seen, self.until, self.counts), np.zeros(len(sizes))
        return Cohorts.of(*np.hstack([own, (none - starts, none, none + until, sizes)]))

    def pooled(self, most: int) -> Cohorts:
        """At most so many cohorts in service, and as many to come, with all the cover of these."""
        if len(self.age) <= 2 * most:
            return self
        coming = int(np.searchsorted(self.age, 0, "right"))
        parts = (0, coming), (coming, len(self.age))
        bins = [np.linspace(low, high, min(high - low, most), False) for low, high in parts]
        first = np.concatenate(bins).astype(np.intp)
        youngest, oldest = self.age[first], np.maximum.reduceat(self.age, first)
        # Those to come begin with the earliest of their bin, and are covered as long as the latest.
        age = np.where(first < coming, oldest, youngest)
        until = np.maximum.reduceat(self.until, first) + age - youngest
        seen, counts = np.minimum.reduceat(self.seen, first), np.add.reduceat(self.counts, first)
        return Cohorts(age, seen, until, counts)

    def ages_between(self, start: Floats | float, end: Floats | float) -> tuple[Floats, Floats]:
        """The covered ages between two times from now, with the cohorts on a last axis."""
        opens, closes = (self.age + np.asarray(time)[..., None] for time in (start, end))
        opens = opens.clip(self.seen, self.until)
        closes = closes.clip(opens, self.until)
        return opens, np.where(closes > opens * (1 + _ROUNDING), closes, opens)

    def is_covered(self, start: Floats | float, end: Floats | float) -> Mask:
        return np.less(*self.ages_between(start, end))

    @np.errstate(all="ignore")
    def log_chances(
        self, distribution: Distribution, start: Floats | float, end: Floats | float
    ) -> tuple[Floats, Floats]:
        """Of a unit's return between two times from now, and of none."""
        batch, (opens, closes) = with_axes(distribution, 1), self.ages_between(start, end)
        before = np.where(opens > self.seen, hazard_between(batch, self.seen, opens), 0)
        during = np.where(closes > opens, hazard_between(batch, opens, closes), 0)
        return log1mexp(during) - before, np.logaddexp(log1mexp(before), -before - during)

    def expected(self, distribution: Distribution, start: float, end: float) -> float:
        return float(np.exp(self.log_chances(distribution, start, end)[0]) @ self.counts)


def checked_warranty(length: float | None) -> float:
    """Infinite if there is none."""
    if length is None:
        return math.inf
    if not checks.is_number(length) or not length > 0:
        raise DataError(f"The warranty is {length!r}. Give its length as a number above zero.")
    return float(length)


def planned(shipments: ArrayLike | None, periods: int) -> Counts:
    """A number for each period. One number holds for all, and a list is cut or filled with 0."""
    given = 0 if shipments is None else shipments
    sizes = checks.whole_counts(given, "planned shipments")[:periods]
    return np.pad(sizes, (0, periods - len(sizes)), "edge" if np.ndim(given) == 0 else "constant")
