"""The model and the kind of bounds that the user chose, which every page shares."""

from __future__ import annotations

from dataclasses import dataclass, replace

from weibull_core.analysis.workspace import Settings, Workspace
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import Bounds, Side, bounds
from weibull_core.inference.targets import Target


@dataclass(frozen=True)
class FitSettings(Settings):
    """`maximum` is 0 for the best one, or counts into its `other_maxima` from 1."""

    key = "fit"
    model: str = "weibull"
    fixed: tuple[tuple[str, float], ...] = ()
    negative_location: bool = False
    maximum: int = 0

    def after_new_data(self) -> FitSettings:
        return FitSettings(self.model)

    def after_new_model(self) -> FitSettings:
        return FitSettings(self.model)


@dataclass(frozen=True)
class BoundSettings(Settings):
    key = "bounds"
    level: float = 0.95
    method: str = "auto"
    side: Side = "both"
    seed: int = 0

    def after_new_data(self) -> BoundSettings:
        return replace(self, method="auto")


def with_model(workspace: Workspace, model: str) -> Workspace:
    changed = workspace.put(replace(workspace.get(FitSettings), model=model))
    return changed.keeping(lambda settings: settings.after_new_model())


def fit_with(workspace: Workspace, settings: FitSettings) -> Fit:
    """The fit that some settings ask for. Raises `FitError` or `DataError` if there is none."""
    best = workspace.cached(_fit, workspace.data, replace(settings, maximum=0))
    maxima = (best, *best.other_maxima)
    return maxima[settings.maximum] if 0 <= settings.maximum < len(maxima) else best


def chosen_fit(workspace: Workspace) -> Fit:
    return fit_with(workspace, workspace.get(FitSettings))


def chosen_bounds(
    workspace: Workspace, fitted: Fit, target: str | Target, along: tuple[float, ...] | None = None
) -> Bounds:
    """Bounds at the chosen level and side. `Bounds.method` says how they were found."""
    return workspace.cached(_bounds, fitted, target, along, workspace.get(BoundSettings))


def _fit(data: LifeData, settings: FitSettings) -> Fit:
    return fit(
        data, settings.model, dict(settings.fixed), negative_location=settings.negative_location
    )


def _bounds(
    fitted: Fit, target: str | Target, along: tuple[float, ...] | None, chosen: BoundSettings
) -> Bounds:
    return bounds(
        fitted,
        target,
        along,
        level=chosen.level,
        method=chosen.method,
        side=chosen.side,
        seed=chosen.seed,
    )
