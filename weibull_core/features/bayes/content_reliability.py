"""R(t) under the posterior: its curve, and its table beside the other estimates."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.charts.curves import time_grid
from weibull_core.errors import FitError
from weibull_core.features.bayes.charts import reliability_chart
from weibull_core.features.bayes.results import best_fit, current_posterior, table_times
from weibull_core.features.bayes.results_reliability import (
    ThreeEstimates,
    length_bias_comparison,
    three_estimates,
)
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.inference.bayes.posterior import CredibleBand, Posterior, reliability_band
from weibull_core.reports.blocks import Block, Cell, Chart, Notice, Table, Text
from weibull_core.reports.cells import probability_cell
from weibull_core.workspace.observed import observed_steps
from weibull_core.workspace.workspace import Workspace

_COLUMNS = "MLE", "MLE variance", "Exact Bayes", "Bayes variance", "Lindley", "Lindley variance"
_SAME_FIT = 1.0


def credible_band(post: Posterior, level: float) -> CredibleBand:
    times = time_grid(post.data.last_time)
    return reliability_band(post, np.append(times[:20:2], times[20::4]), level)


def _figure(workspace: Workspace, posteriors: Mapping[str, Posterior]) -> go.Figure:
    level = workspace.get(BayesSettings).level
    bands = {
        name: workspace.cached(credible_band, post, level) for name, post in posteriors.items()
    }
    fitted = best_fit(workspace)
    steps = None
    if fitted is not None:
        steps = observed_steps(workspace, fitted.distribution)
    return reliability_chart(bands, steps, workspace.data.unit)


def _band_caption(workspace: Workspace) -> str:
    level = formatting.percent(workspace.get(BayesSettings).level)
    return f"Shaded: pointwise {level} equal-tailed credible limits."


def curve(workspace: Workspace) -> Chart:
    figure = _figure(workspace, {"Posterior mean": current_posterior(workspace)})
    return Chart("Reliability", figure, _band_caption(workspace))


def _cells(found: ThreeEstimates, row: int) -> list[Cell]:
    cells: list[Cell] = []
    for method in (found.mle, found.exact, found.lindley):
        variance = float(method.variance[row])
        cells += [
            probability_cell(float(method.value[row])),
            None if math.isnan(variance) else variance,
        ]
    return cells


def _caption(largest_error: float) -> str:
    return (
        "The MLE's variance is by the delta method. The other two are posterior variances. The "
        f"exact means have numerical errors of up to {formatting.number(largest_error, 1)}."
    )


def table(workspace: Workspace) -> list[Block]:
    found = three_estimates(workspace)
    rows = tuple((time, *_cells(found, row)) for row, time in enumerate(found.times))
    columns = formatting.titled("Time", workspace.data.unit), *_COLUMNS
    blocks: list[Block] = [
        Table("R(t) by three methods", columns, rows, _caption(found.largest_error))
    ]
    return [*blocks, Notice(found.lindley_note, "info")] if found.lindley_note else blocks


def length_bias(workspace: Workspace) -> list[Block]:
    try:
        both = length_bias_comparison(workspace)
    except FitError as error:
        raise FitError(
            "This comparison uses the vague prior 1/(θβ), which needs more failures than these. "
            "Choose each model in turn instead, with priors of your own."
        ) from error
    rows = tuple(
        (time, name, *_cells(found, row))
        for row, time in enumerate(table_times(workspace))
        for name, found in both.items()
    )
    columns = formatting.titled("Time", workspace.data.unit), "Weibull", *_COLUMNS
    caption = _caption(max(found.largest_error for found in both.values()))
    figure = _figure(workspace, {name: found.posterior for name, found in both.items()})
    notes = dict.fromkeys(found.lindley_note for found in both.values() if found.lindley_note)
    return [
        Text(
            "A sample is length-biased when a unit's chance of being in it grows in proportion to "
            "its life. Both models here build on S(t) = exp(−θt^β) with the vague prior 1/(θβ), "
            f"whatever priors are chosen above. {_which_fits(both)}"
        ),
        *(Notice(note) for found in both.values() for note in found.posterior.notes),
        Table("R(t): length-biased against ordinary Weibull", columns, rows, caption),
        *(Notice(note, "info") for note in notes),
        Chart("Posterior mean reliability of each", figure, _band_caption(workspace)),
    ]


def _which_fits(both: Mapping[str, ThreeEstimates]) -> str:
    heights = {name.lower(): f.fit.loglik for name, f in both.items() if f.fit is not None}
    if len(heights) < 2:
        return ""
    values = [f"{formatting.fixed(height)} ({name})" for name, height in heights.items()]
    verdict = f"the {max(heights, key=heights.__getitem__)} one fits better"
    if max(heights.values()) - min(heights.values()) < _SAME_FIT:
        verdict = "the data cannot tell them apart"
    return (
        f"Their log-likelihoods are {formatting.listed(values)}, so {verdict}. How the units were "
        "sampled should decide between them."
    )
