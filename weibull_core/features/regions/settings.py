"""The regions that the user chose to see."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from weibull_core.estimation.result import Fit
from weibull_core.workspace.allowed import Level
from weibull_core.workspace.workspace import Settings

Axis = Literal["auto", "linear", "log"]
View = Literal["pair", "all", "solid"]
LEVELS = (0.5, 0.68, 0.8, 0.9, 0.95, 0.99, 0.999)


@dataclass(frozen=True)
class RegionSettings(Settings):
    """`held` has the values for `hold_others` that differ from the estimates.

    Only a file of format 1 sets `seen`: the views that its report holds.
    """

    key = "regions"
    pair: tuple[str, ...] = ()
    triple: tuple[str, ...] = ()
    levels: tuple[Level, ...] = ()
    df: Literal[1, 2] = 2
    hold_others: bool = False
    held: tuple[tuple[str, float], ...] = ()
    wald: bool = False
    x_axis: Axis = "auto"
    y_axis: Axis = "auto"
    view: View = "pair"
    seen: tuple[View, ...] = ()

    def after_new_data(self) -> RegionSettings:
        return replace(self, held=(), seen=())

    def after_new_model(self, old: str, new: str) -> RegionSettings:
        return replace(self.after_new_data(), pair=(), triple=(), x_axis="auto", y_axis="auto")

    def levels_for(self, fitted: Fit) -> list[float]:
        """Highest first. By default only one where profiling two parameters makes each slow."""
        default = (0.95,) if len(estimated(fitted)) > 3 else (0.5, 0.8, 0.95)
        return sorted(set(self.levels or default), reverse=True)


def estimated(fitted: Fit) -> tuple[str, ...]:
    """The parameters that a region can span."""
    return tuple(name for name in fitted.free if name not in fitted.pinned)


def among(fitted: Fit, wanted: tuple[str, ...], count: int) -> tuple[str, ...]:
    """The wanted parameters that this fit estimates, made up to `count` with its first ones."""
    names = estimated(fitted)
    return tuple(dict.fromkeys([*(name for name in wanted if name in names), *names]))[:count]
