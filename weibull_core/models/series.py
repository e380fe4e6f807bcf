"""Independent causes of failure in series: a unit fails at the first of them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models import numerics
from weibull_core.models.axes import Point
from weibull_core.models.component import Component, by_name
from weibull_core.models.parameter import Parameter
from weibull_core.models.special import log_sum


class Series:
    """The curves of S = Π Sₖ. They take the coordinates of `parameters`, which may hold others."""

    def __init__(self, components: Sequence[Component], parameters: Sequence[Parameter]) -> None:
        self.components, self.parameters = tuple(components), tuple(parameters)

    def log_sf(self, log_t: Floats, *columns: Floats) -> Floats:
        point = by_name(self.parameters, columns)
        return reduce(np.add, (cause.log_sf(log_t, point) for cause in self.components))

    def log_cause_densities(self, log_t: Floats, point: Point) -> list[Floats]:
        """For each cause, ln of the density of failing from it: its own, times the others' S."""
        log_sfs = [cause.log_sf(log_t, point) for cause in self.components]
        return [
            reduce(np.add, log_sfs[:k] + log_sfs[k + 1 :], cause.log_pdf(log_t, point))
            for k, cause in enumerate(self.components)
        ]

    def log_pdf(self, log_t: Floats, *columns: Floats) -> Floats:
        return reduce(log_sum, self.log_cause_densities(log_t, by_name(self.parameters, columns)))

    def log_never(self, *columns: Floats) -> Floats:
        point = by_name(self.parameters, columns)
        return reduce(np.add, (cause.log_never(point) for cause in self.components))

    def log_quantile(self, log_h: Floats, *columns: Floats) -> Floats:
        point = by_name(self.parameters, columns)
        # By then no cause has spent more than all of the hazard, and one has spent its equal share.
        latest, earliest = (
            reduce(np.minimum, (cause.log_quantile(level, point) for cause in self.components))
            for level in (log_h, log_h - np.log(len(self.components)))
        )
        found = numerics.log_quantile_between(self, log_h, columns, earliest, latest)
        return np.where(-np.exp(log_h) <= self.log_never(*columns), np.inf, found)
