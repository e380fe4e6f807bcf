"""The units that a forecast is about: how many are running at each age."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.arrays import Floats
from weibull_core.data import checks
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Rows
from weibull_core.errors import DataError
from weibull_core.estimation.compress import pool


@dataclass(frozen=True, eq=False)
class AtRisk:
    """Distinct ages in order, and the number of units at each."""

    ages: Floats
    counts: Floats

    @classmethod
    def of(
        cls, data: LifeData, ages: ArrayLike | None = None, counts: ArrayLike | None = None
    ) -> AtRisk:
        """The running units of the data, unless other ages or counts are given."""
        if ages is None and counts is None:
            if not data.running:
                raise DataError(
                    "No unit in these data is still running. "
                    "Give the number and age of the units to forecast for."
                )
            at, units = data.lower[data.is_running], data.count[data.is_running]
        else:
            at = checks.numbers(0.0 if ages is None else ages, "ages")
            if not (np.isfinite(at) & (at >= 0)).all():
                raise DataError("An age is negative or missing. Give 0 for a new unit.")
            given = np.ones(len(at)) if counts is None else counts
            units = checks.whole_counts(given, "numbers of units", len(at))
            if not units.any():
                raise DataError("There are no units to forecast for. Give at least one.")
        merged = Rows.merged(at[units > 0], units[units > 0].astype(float))
        return cls(merged.time[0], merged.count[0])

    @property
    def units(self) -> int:
        return int(self.counts.sum())

    def pooled(self, bins: int) -> AtRisk:
        """The same units at about `bins` ages."""
        new = int(self.ages[0] == 0)
        used = pool(Rows(self.ages[None, new:], self.counts[None, new:]), bins)
        return AtRisk(
            np.append(self.ages[:new], used.time[0]), np.append(self.counts[:new], used.count[0])
        )
