"""The model and the kind of bounds that the user chose, which every page shares."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from weibull_core.data.checks import check_level
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.failure_modes import System, fit_modes, held_by_mode
from weibull_core.estimation.fitting import GRAPHICAL_METHODS, METHODS, fit, methods_for
from weibull_core.estimation.ranks import POSITIONS
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import METHOD_NAMES, Bounds, Side, bounds
from weibull_core.inference.targets import Target
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model
from weibull_core.models.regression import scaling_of
from weibull_core.models.system import objection_to, system_family
from weibull_core.workspace.allowed import Level, ModelName, PositionsName, Seed, one_of, within
from weibull_core.workspace.stress import StressSettings, regression_model, regression_of
from weibull_core.workspace.workspace import Origin, Settings, Workspace

Structure = Literal["single", "modes", "stress"]
"""Whether the current fit is one curve through all the rows, or uses their other columns."""


@dataclass(frozen=True)
class FitSettings(Settings):
    """`maximum` is 0 for the best one, or counts into its `other_maxima` from 1.

    With the `structure` "modes", each failure mode has `model`, or its own in `mode_models`, and
    `fixed` uses the system's names for the parameters. For "stress", see `StressSettings`.
    """

    key = "fit"
    model: ModelName = "weibull"
    fixed: tuple[tuple[str, float], ...] = ()
    negative_location: bool = False
    maximum: Annotated[int, within(0, 100)] = 0
    method: Annotated[str, one_of(METHODS)] = "mle"
    positions: PositionsName = "median"
    structure: Structure = "single"
    mode_models: tuple[tuple[str, ModelName], ...] = ()

    def check(self) -> None:
        for name, _ in self.fixed if self.structure == "single" else ():
            get_model(self.model).index(name)

    def at_best_maximum(self) -> FitSettings:
        return replace(self, maximum=0)

    def after_new_data(self) -> FitSettings:
        return FitSettings(self.model, positions=self.positions)

    def after_new_model(self, old: str, new: str) -> FitSettings:
        method = self.method if self.method in methods_for(new) else "mle"
        return FitSettings(new, method=method, positions=self.positions, structure=self.structure)


@dataclass(frozen=True)
class BoundSettings(Settings):
    key = "bounds"
    level: Level = 0.95
    method: Annotated[str, one_of(["auto", *METHOD_NAMES])] = "auto"
    side: Side = "both"
    seed: Seed = 0

    def after_new_data(self) -> BoundSettings:
        return replace(self, method="auto")


def current_model(workspace: Workspace) -> Model:
    settings = workspace.get(FitSettings)
    if _structure(workspace.data, settings) == "modes":
        return workspace.cached(_system, workspace.data, settings)
    model = get_model(settings.model)
    if _structure(workspace.data, settings) == "stress":
        with suppress(DataError):
            return workspace.cached(
                regression_model, workspace.data, workspace.get(StressSettings), model
            )
    return model


def current_structure(workspace: Workspace) -> Structure:
    return _structure(workspace.data, workspace.get(FitSettings))


def with_structure(workspace: Workspace, structure: Structure) -> Workspace:
    """The parameters change their names, so what was chosen for them goes, as for a new model."""
    before = workspace.get(FitSettings)
    model = get_model(before.model)
    # A flexible model was chosen to follow all the modes at once, and one mode needs no such thing.
    is_for_whole = before.structure != "modes" and (len(model.names) > 2 or objection_to(model))
    changed = with_model(
        workspace, "weibull" if structure == "modes" and is_for_whole else model.name
    )
    settings = replace(changed.get(FitSettings), structure=structure, method="mle")
    return changed.put(replace(settings, mode_models=before.mode_models))


def current_methods(workspace: Workspace) -> list[str]:
    """The methods of estimation that the current model allows."""
    if current_structure(workspace) != "single":
        return ["mle"]
    return methods_for(workspace.get(FitSettings).model)


def with_model(workspace: Workspace, model: str) -> Workspace:
    before = workspace.get(FitSettings)
    return workspace.put(before).map_settings(
        lambda each: each.after_new_model(before.model, model)
    )


def with_level(workspace: Workspace, level: float | None) -> Workspace:
    """With another confidence level for the bounds, if one is given."""
    if level is None:
        return workspace
    check_level(level)
    return workspace.put(replace(workspace.get(BoundSettings), level=level))


def fit_with(workspace: Workspace, settings: FitSettings) -> Fit:
    """The fit that some settings ask for. Raises `FitError` or `DataError` if there is none."""
    if not workspace.has_lifetimes:
        raise FitError("The data are a log of repairs, which the Repairs page analyses.")
    if settings.method not in GRAPHICAL_METHODS:
        # The same fit, and so the same cached bounds, wherever the points are drawn.
        settings = replace(settings, positions="median")
    best: Fit
    if _structure(workspace.data, settings) != "stress":
        best = workspace.cached(_fit, workspace.data, settings.at_best_maximum())
    elif settings.method == "mle":
        asked = workspace.get(StressSettings), settings.model, settings.fixed
        best = workspace.cached(regression_of, workspace.data, *asked)
    else:
        raise DataError("Life against stress is fitted by maximum likelihood. Choose that method.")
    maxima = (best, *best.other_maxima)
    return maxima[settings.maximum] if 0 <= settings.maximum < len(maxima) else best


def current_fit(workspace: Workspace, method: str | None = None) -> Fit:
    """The fit that every page and report works from.

    `method` replaces the user's: bounds, regions and criteria belong to "mle".
    """
    settings = workspace.get(FitSettings)
    return fit_with(workspace, replace(settings, method=method or settings.method))


def mle_or_none(workspace: Workspace) -> Fit | None:
    """The fit that bounds belong to. Another method can have an estimate where this has none."""
    try:
        return current_fit(workspace, "mle")
    except FitError:
        return None


def at_use_condition(workspace: Workspace) -> Workspace:
    """For what works on one sample and a plain model: a regression's rows, carried to use.

    The plain fit to those has the regression's own curve, though not its uncertainty.
    """
    if current_structure(workspace) != "stress":
        return workspace
    settings, carried = (
        workspace.get(FitSettings),
        workspace.cached(_carried, current_fit(workspace)),
    )
    fixed = tuple(pair for pair in settings.fixed if pair[0] in get_model(settings.model).names)
    carried = replace(carried, origin=workspace.origin, settings=workspace.settings)
    return carried.put(FitSettings(settings.model, fixed, positions=settings.positions))


def _carried(fitted: Fit) -> Workspace:
    return Workspace(fitted.sample, Origin(""))


def current_bounds(
    workspace: Workspace, fitted: Fit, target: str | Target, along: tuple[float, ...] | None = None
) -> Bounds:
    """Bounds at the chosen level and side. `Bounds.method` says how they were found."""
    return workspace.cached(_bounds, fitted, target, along, workspace.get(BoundSettings))


def has_bounds(
    workspace: Workspace, fitted: Fit, target: str | Target, along: tuple[float, ...] | None = None
) -> bool:
    """Whether `current_bounds` would answer at once."""
    return workspace.is_cached(_bounds, fitted, target, along, workspace.get(BoundSettings))


def _structure(data: LifeData, settings: FitSettings) -> Structure:
    """A correction of the data can take away the columns that a structure needs."""
    has_columns = data.modes if settings.structure == "modes" else data.covariates is not None
    return settings.structure if has_columns else "single"


def _mode_models(data: LifeData, settings: FitSettings) -> dict[str, Model]:
    own = dict(settings.mode_models)
    return {mode: get_model(own.get(mode, settings.model)) for mode in data.modes}


def _system(data: LifeData, settings: FitSettings) -> Model:
    return Model.whole(system_family(_mode_models(data, settings), data.modes))


def _fit(data: LifeData, settings: FitSettings) -> Fit:
    if _structure(data, settings) == "modes":
        if settings.method != "mle":
            raise DataError("Failure modes are fitted by maximum likelihood. Choose that method.")
        held = held_by_mode(data, dict(settings.fixed))
        known = {mode: values for mode, values in held.items() if mode in data.modes}
        return fit_modes(data, _mode_models(data, settings), known)
    return fit(
        data,
        settings.model,
        dict(settings.fixed),
        method=settings.method,
        positions=settings.positions,
        negative_location=settings.negative_location,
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


def workspace_of(fit: Fit) -> Workspace:
    """A workspace whose settings give this very fit as the current one."""
    workspace = Workspace(fit.data, Origin("The data set"))
    # A held value has been through a logarithm, which may have changed its last digit.
    fixed = tuple((name, float(f"{value:.15g}")) for name, value in fit.fixed.items())
    asked = FitSettings(fit.model.name, fixed, fit.negative_location, method=fit.method)
    if isinstance(fit, System):
        own = tuple((mode.label, mode.model.name) for mode in fit.family.modes)
        asked = replace(asked, model=own[0][1], structure="modes", mode_models=own)
    if (scaling := scaling_of(fit.model)) is not None:
        workspace = workspace.put(StressSettings.of(scaling))
        asked = replace(asked, model=scaling.base.name, structure="stress")
    for positions in POSITIONS:
        best = fit_with(workspace, replace(asked, positions=positions))
        for maximum, found in enumerate((best, *best.other_maxima)):
            is_same = np.allclose(found.coordinates, fit.coordinates, rtol=1e-7, atol=1e-7)
            if is_same and found.model.formula == fit.model.formula:
                return workspace.put(replace(asked, positions=positions, maximum=maximum))
    raise DataError(
        "This fit cannot be made again from its data, so nothing could vouch for it. "
        "Pass a result of fit(...), or one of its other_maxima."
    )
