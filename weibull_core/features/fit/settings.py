"""What the Fit page shows beside a fit: the user's choices, the data's own curves, and bands."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated

from weibull_core.analysis.three_parameter import COMPARED
from weibull_core.estimation.probability_paper import PAPERS, paper_for
from weibull_core.estimation.result import Fit
from weibull_core.workspace.allowed import PositionsName, one_of
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.workspace import Settings, Workspace

ONE_SAMPLE_EXTRAS = ("methods", "known_shape", "three_parameters")
"""Those that would pool a regression's levels."""


@dataclass(frozen=True)
class FitView(Settings):
    """A blank `paper` or `profiled` stands for the one that suits the model.

    Only a file of format 1 sets `opened`: the tabs that its report holds.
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


def current_paper(workspace: Workspace) -> str:
    return workspace.get(FitView).paper or paper_for(workspace.get(FitSettings).model)


def profiled_parameter(workspace: Workspace, fitted: Fit) -> str:
    """The user's choice, or else the parameter most likely to show a second peak."""
    steep = [spike.parameter for spike in fitted.model.family.spikes]
    shapes = [name for name in fitted.free if not fitted.model.parameter(name).time_power]
    wishes = [workspace.get(FitView).profiled, *steep, *shapes]
    return next((name for name in (*wishes, *fitted.free) if name in fitted.free), "")
