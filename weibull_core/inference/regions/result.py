"""The region of a pair of parameters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.estimation.result import Fit
from weibull_core.models.parameter import Parameter


@dataclass(frozen=True, eq=False)
class Region:
    fit: Fit
    pair: tuple[str, str]
    level: float
    df: int
    threshold: float
    paths: tuple[Floats, ...]
    closed: bool

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(self.fit.model.parameter(name) for name in self.pair)

    @property
    def curves(self) -> list[Floats]:
        return [
            np.column_stack([p.value(c) for p, c in zip(self.parameters, path.T, strict=True)])
            for path in self.paths
        ]
