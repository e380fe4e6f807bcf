"""What the data say with no model, as the steps and points that charts draw beside a fit."""

from __future__ import annotations

from weibull_core.data.life_data import LifeData
from weibull_core.estimation.nonparametric import Nonparametric, nonparametric
from weibull_core.estimation.ranks import Positions, has_ranks, plotting_positions, step_positions
from weibull_core.estimation.result import carried_to_use
from weibull_core.models.distribution import Distribution
from weibull_core.models.regression import scaling_of
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.stress import StressSettings, rows_used
from weibull_core.workspace.workspace import Workspace


def observed_steps(workspace: Workspace, fitted: Distribution | None = None) -> Nonparametric:
    """If no unit was watched from new, `fitted` supplies the share that failed before entry."""
    steps = workspace.cached(nonparametric, _rows_beside(workspace, fitted))
    if fitted is None or not steps.start:
        return steps
    return steps.from_new(float(fitted.cumulative_hazard(steps.start)))


def observed_points(workspace: Workspace, fitted: Distribution | None = None) -> Positions:
    rows = _rows_beside(workspace, fitted)
    if not has_ranks(rows):
        return step_positions(observed_steps(workspace, fitted))
    positions = workspace.get(FitSettings).positions
    return workspace.cached(plotting_positions, rows, positions)


def _rows_beside(workspace: Workspace, fitted: Distribution | None) -> LifeData:
    """Beside a regression's curve, each row is carried to the use condition."""
    data = workspace.data
    if fitted is None or scaling_of(fitted.model) is None or data.covariates is None:
        return data
    rows = workspace.cached(rows_used, data, workspace.get(StressSettings))
    return workspace.cached(carried_to_use, rows, fitted)
