"""How far the use condition lies outside the conditions at which units failed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from weibull_core.estimation.regression import log_factors, parts_of
from weibull_core.estimation.result import Fit
from weibull_core.models.terms import as_columns

# An extrapolation is far beyond the width of the test itself, or this factor in life.
_FAR_FACTOR = 100.0


@dataclass(frozen=True)
class Reach:
    """`ranges` has each stress's lowest and highest value with a failure.

    `widths` says how far use lies outside that range, in widths of it on the term's own scale.
    `factor` is life in use over that at the nearest condition with a failure, or 1 among them.
    """

    ranges: Mapping[str, tuple[float, float]]
    widths: Mapping[str, float]
    factor: float

    @property
    def outside(self) -> list[str]:
        return [column for column, width in self.widths.items() if width > 0]

    @property
    def is_far(self) -> bool:
        is_wide = any(width > 1 for width in self.widths.values())
        return is_wide or not 1 / _FAR_FACTOR < self.factor < _FAR_FACTOR


@np.errstate(all="ignore")
def reach_of(fit: Fit) -> Reach:
    scaling, failed = parts_of(fit), fit.data.has_failed
    columns = scaling.relationship.read(fit.data.covariates)
    ranges, widths = {}, {}
    for term in scaling.relationship.terms:
        if not term.is_factor:
            values = columns[term.column][failed]
            ends = np.array([values.min(), values.max()])
            low, high = sorted(term.x({term.column: ends})[0])
            (use,) = term.x(as_columns(scaling.use))[0]
            beyond = max(low - use, use - high)
            ranges[term.column] = float(ends[0]), float(ends[1])
            widths[term.column] = float(beyond / (high - low)) if beyond > 0 else 0.0
    lives = log_factors(fit)[failed]
    return Reach(ranges, widths, float(np.exp(-np.clip(0, lives.min(), lives.max()))))
