"""What the user asked on the Plan page. None follows the planning values."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from weibull_core.analysis.deciding.demonstration import MOST_FAILURES, MOST_UNITS
from weibull_core.workspace.allowed import Level, within
from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class DemonstrationSettings(Settings):
    """Of `test_time` and `units`, the one that is `given` decides the other."""

    key = "demonstration"
    reliability: Level = 0.9
    time: float | None = None
    level: Level = 0.95
    shape: float | None = None
    failures: Annotated[int, within(0, MOST_FAILURES)] = 0
    given: Literal["test_time", "units"] = "test_time"
    test_time: float | None = None
    units: Annotated[int, within(1, MOST_UNITS)] = 20
    true_life: float | None = None

    def after_new_data(self) -> DemonstrationSettings:
        return replace(self, time=None, shape=None, test_time=None, true_life=None)


@dataclass(frozen=True)
class PrecisionSettings(Settings):
    """`life` is the guess at the B-life for `percent`."""

    key = "precision"
    percent: float = 10.0
    factor: float = 1.5
    level: Level = 0.95
    life: float | None = None
    shape: float | None = None
    test_time: float | None = None

    def after_new_data(self) -> PrecisionSettings:
        return PrecisionSettings(self.percent, self.factor, self.level)
