"""The regions that the settings ask for, cached."""

from __future__ import annotations

import math

from weibull_core.analysis.characteristic_life import by_life, restatable
from weibull_core.estimation.result import Fit
from weibull_core.features.regions.settings import RegionSettings, among, estimated
from weibull_core.inference.regions import Region
from weibull_core.inference.regions.pairs import holding, region_around
from weibull_core.inference.regions.solid import Solid, solid
from weibull_core.models.life_form import LIFE
from weibull_core.workspace.current_fit import current_fit
from weibull_core.workspace.workspace import Workspace


def region_fit(workspace: Workspace, field: str = "pair") -> Fit:
    """The current fit, by its characteristic life if the user put that among these axes."""
    fitted = current_fit(workspace, "mle")
    is_by_life = LIFE in getattr(workspace.get(RegionSettings), field) and restatable(fitted)
    return workspace.cached(by_life, fitted) if is_by_life else fitted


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


def current_region(
    workspace: Workspace, pair: tuple[str, ...], level: float, inner: Region | None = None
) -> Region:
    df = workspace.get(RegionSettings).df
    return workspace.cached(
        region_around, inner, _basis(workspace, region_fit(workspace), pair), pair, level, df
    )


def current_solid(workspace: Workspace) -> Solid:
    fitted, settings = region_fit(workspace, "triple"), workspace.get(RegionSettings)
    names, level = among(fitted, settings.triple, 3), settings.levels_for(fitted)[0]
    return workspace.cached(solid, _basis(workspace, fitted, names), names, level)


def _basis(workspace: Workspace, fitted: Fit, shown: tuple[str, ...]) -> Fit:
    held = held_values(fitted, workspace.get(RegionSettings), shown)
    return workspace.cached(_holding, fitted, tuple(held.items())) if held else fitted


def _holding(fitted: Fit, held: tuple[tuple[str, float], ...]) -> Fit:
    return holding(fitted, dict(held))
