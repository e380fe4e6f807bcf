"""The regions that the user chose to see."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

from weibull_core.analysis.allowed import Level
from weibull_core.analysis.chosen.fit import likelihood_fit
from weibull_core.analysis.workspace import Settings, Workspace
from weibull_core.estimation.result import Fit
from weibull_core.inference.regions import Region
from weibull_core.inference.regions.pairs import holding, region_around
from weibull_core.inference.regions.solid import Solid, solid

Axis = Literal["auto", "linear", "log"]
View = Literal["pair", "all", "solid"]
LEVELS = (0.5, 0.68, 0.8, 0.9, 0.95, 0.99, 0.999)


@dataclass(frozen=True)
class RegionSettings(Settings):
    """`held` has the values for `hold_others` that differ from the estimates.

    `seen` lists the views that the report also shows.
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
        return replace(self, held=(), seen=(self.view,))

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


def held_values(fitted: Fit, settings: RegionSettings, shown: tuple[str, ...]) -> dict[str, float]:
    """An estimate too small or large for a float cannot be held, so it stays profiled."""
    if not settings.hold_others:
        return {}
    representable = {
        name: value
        for (name, value), coordinate in zip(fitted.params.items(), fitted.coordinates, strict=True)
        if 1e-300 < abs(value) < 1e300 or coordinate in (0, -math.inf)
    }
    values = representable | dict(settings.held)
    return {n: values[n] for n in estimated(fitted) if n not in shown and n in values}


def chosen_region(
    workspace: Workspace, pair: tuple[str, ...], level: float, inner: Region | None = None
) -> Region:
    df = workspace.get(RegionSettings).df
    return workspace.cached(region_around, inner, _basis(workspace, pair), pair, level, df)


def chosen_solid(workspace: Workspace) -> Solid:
    fitted, settings = likelihood_fit(workspace), workspace.get(RegionSettings)
    names, level = among(fitted, settings.triple, 3), settings.levels_for(fitted)[0]
    return workspace.cached(solid, _basis(workspace, names), names, level)


def _basis(workspace: Workspace, shown: tuple[str, ...]) -> Fit:
    fitted = likelihood_fit(workspace)
    held = held_values(fitted, workspace.get(RegionSettings), shown)
    return workspace.cached(_holding, fitted, tuple(held.items())) if held else fitted


def _holding(fitted: Fit, held: tuple[tuple[str, float], ...]) -> Fit:
    return holding(fitted, dict(held))
