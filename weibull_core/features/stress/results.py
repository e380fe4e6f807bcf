"""The regression that the Stress page is about, whether or not it is the current fit."""

from __future__ import annotations

from dataclasses import replace

from weibull_core.analysis.advice.pooling import marks_groups, stresses_of
from weibull_core.analysis.attempt import or_reason
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.result import Fit
from weibull_core.features.stress.settings import StressView
from weibull_core.inference.targets import BLife
from weibull_core.models.registry import get_model
from weibull_core.models.usual_terms import usual_terms
from weibull_core.workspace.current_fit import (
    FitSettings,
    current_fit,
    current_structure,
    fit_with,
)
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Workspace

_ALWAYS_COMPARED = ("weibull", "lognormal")


def has_covariates(workspace: Workspace) -> bool:
    return workspace.data.covariates is not None


def has_stresses(workspace: Workspace) -> bool:
    """Labels that only repeat the groups are for Compare."""
    return current_structure(workspace) == "stress" or workspace.cached(_varies, workspace.data)


def is_main_answer(workspace: Workspace) -> bool:
    """Not so for a column that merely came with the data, and shows no effect on life."""
    if current_structure(workspace) == "stress":
        return True
    return has_stresses(workspace) and bool(stresses_of(workspace.data))


def _varies(data: LifeData) -> bool:
    table = data.covariates
    return table is not None and any(
        kind != "factor" or not marks_groups(data, table[name])
        for name, kind in usual_terms(table).items()
    )


def _asked(workspace: Workspace) -> FitSettings:
    chosen = workspace.get(FitSettings)
    if current_structure(workspace) == "stress":
        return chosen
    shapes = {p.name for p in get_model(chosen.model).parameters if not p.time_power}
    held = tuple(pair for pair in chosen.fixed if pair[0] in shapes)
    return FitSettings(chosen.model, held, structure="stress")


def current_regression(workspace: Workspace) -> RegressionFit:
    fitted = current_fit(workspace.put(_asked(workspace)))
    assert isinstance(fitted, RegressionFit)
    return fitted


def side_by_side(workspace: Workspace) -> dict[str, Fit | str]:
    """The Weibull, the lognormal and the chosen model at one condition: a fit, or why not."""
    fitted, model = current_regression(workspace), workspace.get(FitSettings).model
    pinned = workspace.put(replace(workspace.get(StressSettings), use=tuple(fitted.use.items())))
    held = tuple(pair for pair in _asked(workspace).fixed if pair[0] in fitted.scaling.names)

    def other(name: str) -> Fit | str:
        return or_reason(lambda: fit_with(pinned, FitSettings(name, held, structure="stress")))

    names = dict.fromkeys([*_ALWAYS_COMPARED, model])
    return {name: fitted if name == model else other(name) for name in names}


def life_asked(workspace: Workspace) -> BLife:
    return BLife(workspace.get(StressView).percent)
