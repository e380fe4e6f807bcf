"""The choices of the simulation page, and the sample and study that they ask for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from weibull_core.analysis.simulating.presets import PRESETS
from weibull_core.analysis.simulating.sampling import (
    MOST_INSPECTIONS,
    MOST_LIFETIMES,
    SCHEMES,
)
from weibull_core.workspace.allowed import Level, Seed, one_of, within
from weibull_core.workspace.workspace import Settings

MOST_REPLICATES = 10**7


Statistic = Literal[
    "bias",
    "relative_bias",
    "mse",
    "relative_mse",
    "relative_rmse",
    "profile_coverage",
    "wald_coverage",
]


@dataclass(frozen=True)
class SimulationSettings(Settings):
    """Lists are kept as they were typed. With no `truth`, it is the current fit."""

    key = "simulate"
    view: Literal["study", "sample", "papers"] = "study"
    truth: tuple[tuple[str, float], ...] = ()
    scheme: Annotated[str, one_of(SCHEMES)] = "type_ii"
    seed: Seed = 0

    units: Annotated[int, within(1, MOST_LIFETIMES)] = 50
    failures: Annotated[int, within(1, MOST_LIFETIMES)] | None = None
    end: float | None = None
    removals: str = ""
    inspection_times: str = ""

    known: tuple[str, ...] = ()
    sizes: str = "20, 50, 100"
    observed: str = "50, 80"
    ends: str = ""
    inspections: Annotated[int, within(1, MOST_INSPECTIONS)] = 5
    replicates: Annotated[int, within(2, MOST_REPLICATES)] = 1000
    level: Level = 0.95
    statistic: Statistic = "relative_rmse"
    cell: int = -1
    targets: str = ""

    preset: Annotated[str, one_of(["", *PRESETS])] = ""
    case: int = 0

    def after_new_data(self) -> SimulationSettings:
        return self if self.truth else replace(self, end=None, inspection_times="", ends="")

    def after_new_model(self, old: str, new: str) -> SimulationSettings:
        return replace(self, truth=(), known=())
