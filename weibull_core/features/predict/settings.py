"""What the user asked on the Predict page, and the answers."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Annotated

from weibull_core.data.checks import MOST_PERIODS
from weibull_core.data.life_data import LifeData
from weibull_core.workspace.allowed import Level, within
from weibull_core.workspace.current_fit import current_structure
from weibull_core.workspace.workspace import Settings, Workspace

MOST_UNITS = 10**12
USUAL_PERCENTS = (1.0, 5.0, 10.0, 50.0)


@dataclass(frozen=True)
class LifeSettings(Settings):
    """`further` is the time that a unit of `age` must still work. None follows the data."""

    key = "life"
    percent: float = 10.0
    time: float | None = None
    age: float | None = None
    further: float | None = None

    def after_new_data(self) -> LifeSettings:
        return LifeSettings(self.percent)

    def times(self, data: LifeData) -> tuple[float, float, float]:
        """The time, the age and the further time, with defaults filled in."""
        middle = _round_below(data.last_time / 2)
        return (
            middle if self.time is None else self.time,
            middle if self.age is None else self.age,
            _round_below(data.last_time / 10) if self.further is None else self.further,
        )


@dataclass(frozen=True)
class ForecastSettings(Settings):
    """With `other_fleet`, or with no running units, it is about `units` units of one `age`."""

    key = "forecast"
    horizon: float | None = None
    periods: Annotated[int, within(1, MOST_PERIODS)] = 5
    level: Level = 0.95
    other_fleet: bool = False
    units: Annotated[int, within(1, MOST_UNITS)] = 100
    age: float = 0.0

    def after_new_data(self) -> ForecastSettings:
        return ForecastSettings(periods=self.periods, level=self.level, units=self.units)

    def is_other_fleet(self, data: LifeData) -> bool:
        return self.other_fleet or not data.running

    def time_ahead(self, data: LifeData) -> float:
        if self.horizon is not None:
            return self.horizon
        return _round_below(data.last_time / (10 if data.running else 4))

    def fleet(self, data: LifeData) -> tuple[float | None, int | None]:
        """The age and number of the units, or None twice for the data's running ones."""
        return (self.age, self.units) if self.is_other_fleet(data) else (None, None)


@dataclass(frozen=True)
class SparesSettings(Settings):
    """The fleet and the time ahead are those of `ForecastSettings`."""

    key = "spares"
    service_level: Level = 0.95

    def after_new_data(self) -> SparesSettings:
        return self


def fleet_asked(workspace: Workspace) -> ForecastSettings:
    """A regression's own running units are not at the use condition, so the fleet is another."""
    asked = workspace.get(ForecastSettings)
    return replace(asked, other_fleet=True) if current_structure(workspace) == "stress" else asked


def _round_below(value: float) -> float:
    """The largest of 1, 2, 5, 10, 20... that is not above a value."""
    digits, power = f"{value or 1:e}".split("e")
    return float(f"{max(step for step in (1, 2, 5) if step <= math.floor(float(digits)))}e{power}")
