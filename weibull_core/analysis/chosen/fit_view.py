"""What the Fit page shows beside a fit: the user's choices, the data's own curves, and bands."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from weibull_core.analysis.allowed import PositionsName, one_of
from weibull_core.analysis.bands import Band, band_through
from weibull_core.analysis.chosen.fit import BoundSettings, FitSettings, chosen_bounds
from weibull_core.analysis.three_parameter import COMPARED
from weibull_core.analysis.workspace import Settings, Workspace
from weibull_core.arrays import Floats
from weibull_core.estimation.nonparametric import Nonparametric, nonparametric
from weibull_core.estimation.papers import PAPERS, paper_for
from weibull_core.estimation.ranks import Positions, has_ranks, plotting_positions, step_positions
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import Bounds
from weibull_core.inference.targets import Target
from weibull_core.models.distribution import Distribution


@dataclass(frozen=True)
class FitView(Settings):
    """`opened` names the extras that the user looked at, which then go into the report.

    A blank `paper` or `profiled` stands for the one that suits the model.
    """

    key = "fit_view"
    paper: Annotated[str, one_of(["", *PAPERS])] = ""
    opened: tuple[str, ...] = ()
    profiled: str = ""
    known_shape: float | None = None
    held_location: float | None = None
    compared_positions: PositionsName = "mean"
    compared_method: Annotated[str, one_of(COMPARED)] = "mle"

    def after_new_model(self, old: str, new: str) -> FitView:
        return replace(self, paper="", profiled="")


def chosen_paper(workspace: Workspace) -> str:
    return workspace.get(FitView).paper or paper_for(workspace.get(FitSettings).model)


def profiled_parameter(workspace: Workspace, fitted: Fit) -> str:
    """The user's choice, or else the parameter most likely to show a second peak."""
    steep = [spike.parameter for spike in fitted.model.family.spikes]
    shapes = [name for name in fitted.free if not fitted.model.parameter(name).time_power]
    wishes = [workspace.get(FitView).profiled, *steep, *shapes]
    return next((name for name in (*wishes, *fitted.free) if name in fitted.free), "")


def observed_steps(workspace: Workspace, fitted: Distribution | None = None) -> Nonparametric:
    """If no unit was watched from new, `fitted` supplies the share that failed before entry."""
    steps = workspace.cached(nonparametric, workspace.data)
    if fitted is None or not steps.start:
        return steps
    return steps.from_new(float(fitted.cumulative_hazard(steps.start)))


def observed_points(workspace: Workspace, fitted: Distribution | None = None) -> Positions:
    if not has_ranks(workspace.data):
        return step_positions(observed_steps(workspace, fitted))
    positions = workspace.get(FitSettings).positions
    return workspace.cached(plotting_positions, workspace.data, positions)


def percent_nodes(low: float, high: float, count: int = 15) -> Floats:
    """Percentages at even heights on Weibull paper."""
    hazards = np.geomspace(-np.log1p(-low / 100), -np.log1p(-high / 100), count)
    return -100 * np.expm1(-hazards)


@np.errstate(all="ignore")
def time_nodes(fitted: Distribution, times: Floats) -> Floats:
    """Even times, and more where the failures are dense and at the start."""
    first, last = fitted.cdf(times[[0, -1]])
    by_share = fitted.ppf(first + (last - first) * np.array([0.01, 0.06, 0.2, 0.4, 0.6, 0.8, 0.95]))
    nodes = np.concatenate([np.linspace(times[0], times[-1], 11), by_share, [times[-1] / 50]])
    return np.unique(nodes[(nodes >= times[0]) & (nodes <= times[-1])])


def for_bands(workspace: Workspace) -> Workspace:
    """Symmetric bounds can leave a quantity's range, so a band takes Wald's in their place."""
    chosen = workspace.get(BoundSettings)
    if chosen.method != "symmetric":
        return workspace
    return workspace.put(replace(chosen, method="wald"))


def chosen_band(
    workspace: Workspace, fitted: Fit, target: Target, nodes: Floats, along: Floats
) -> tuple[Band, Bounds]:
    found = chosen_bounds(for_bands(workspace), fitted, target, tuple(nodes.tolist()))
    side = workspace.get(BoundSettings).side
    return band_through(fitted, target, nodes, found, along, side), found
