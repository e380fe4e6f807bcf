"""What `plot` draws of a study, and of a grid of studies."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from weibull_core.analysis.simulating.study import Study
from weibull_core.analysis.simulating.study_grid import StudyGrid
from weibull_core.charts import style
from weibull_core.errors import FitError
from weibull_core.features.feature import Kinds
from weibull_core.features.simulate import charts, content_study

_NO_ESTIMATE = "No replicate gave a usable estimate. Study more units, or a longer test."


def _of_study(study: Study) -> Kinds:
    """Each parameter's or target's estimates by its name, and the hazard."""

    def histogram(name: str) -> go.Figure:
        table = study.estimates
        usable = table.loc[table["status"].isin(["converged", "boundary"]), name].to_numpy(float)
        if not np.isfinite(usable).any():
            raise FitError(_NO_ESTIMATE)
        model = study.truth.model
        title = name if name in study.targets else style.parameter_title(model.parameter(name), "")
        return charts.estimates_histogram(
            usable[np.isfinite(usable)], study.true_values[name], title
        )

    kinds = {name: partial(histogram, name) for name in study.summary.index}
    return kinds | {"hazard": partial(content_study.hazard_figure, study)}


def _of_grid(grid: StudyGrid) -> Kinds:
    """Each parameter's or target's error against the sample size, by its name."""

    def error(name: str) -> go.Figure:
        drawn = content_study.parameter_charts(grid, "relative_rmse", "")
        if name not in drawn:
            raise FitError(_NO_ESTIMATE)
        return drawn[name].figure

    return {name: partial(error, name) for name in grid.first.summary.index}


BY_RESULT: dict[type, Callable[[Any], Kinds]] = {Study: _of_study, StudyGrid: _of_grid}
