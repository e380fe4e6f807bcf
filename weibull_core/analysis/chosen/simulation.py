"""The choices of the simulation page, and the sample and study that they ask for."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from weibull_core.analysis.batch.fitting import Route
from weibull_core.analysis.chosen.fit import FitSettings, chosen_fit
from weibull_core.analysis.simulating.sampling import STOPPED_BY_TIME, plan_for
from weibull_core.analysis.simulating.study_grid import GridDesign
from weibull_core.analysis.workspace import Settings, Workspace
from weibull_core.data import plans
from weibull_core.data.checks import whole_counts
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.models.distribution import Distribution, distribution
from weibull_core.models.registry import get_model

MOST_CELLS, MOST_LIFETIMES = 60, 100_000_000
MOST_FITS = {Route.CLIMB: 1_000_000, Route.SEARCH: 30_000, Route.ONE_BY_ONE: 2000}
_USUAL_SHARE = 0.8


@dataclass(frozen=True)
class SimulationSettings(Settings):
    """Lists are kept as they were typed. With no `truth`, it is the current fit.

    `fits_done` follows the runs, so that a report that was built from fewer is built again.
    """

    key = "simulate"
    view: str = "study"
    truth: tuple[tuple[str, float], ...] = ()
    scheme: str = "type_ii"
    seed: int = 0

    units: int = 50
    failures: int | None = None
    end: float | None = None
    removals: str = ""
    inspection_times: str = ""

    known: tuple[str, ...] = ()
    sizes: str = "20, 50, 100"
    observed: str = "50, 80"
    ends: str = ""
    inspections: int = 5
    replicates: int = 1000
    level: float = 0.95
    statistic: str = "relative_rmse"
    cell: int = -1

    preset: str = ""
    case: int = 0
    fits_done: int = 0

    def after_new_data(self) -> SimulationSettings:
        return self if self.truth else replace(self, end=None, inspection_times="", ends="")

    def after_new_model(self) -> SimulationSettings:
        return replace(self, truth=(), known=())


def true_values(workspace: Workspace) -> tuple[dict[str, float], str]:
    """The values to simulate from, and a sentence on where they come from."""
    model = get_model(workspace.get(FitSettings).model)
    typed = dict(workspace.get(SimulationSettings).truth)
    if tuple(typed) == model.names:
        return typed, "The true values are your own."
    try:
        fitted = chosen_fit(workspace)
        values = {name: float(f"{value:.4g}") for name, value in fitted.params.items()}
        # A value beyond the range of a float, or one that rounding ruins, gives another curve.
        gap = distribution(model, **values).median() / fitted.distribution.median() - 1
        if fitted.is_sound and abs(gap) < 0.01 and values.get("location", 0) >= 0:
            return values, "The true values are those of the current fit."
    except (DataError, FitError):
        pass
    typical = {parameter.name: parameter.slider[1] for parameter in model.parameters}
    return typical, "The current fit gives no usable values, so these are typical ones."


def chosen_truth(workspace: Workspace) -> Distribution:
    return distribution(workspace.get(FitSettings).model, **true_values(workspace)[0])


def number_list(text: str, what: str) -> list[float]:
    """The numbers in some text, with commas, semicolons or spaces between them."""
    if unclear := re.search(r"(?<![^\s;])[\d.]+,\d[\d.]*(?![\d.]|,\d)", text):
        raise DataError(
            f"In the {what}, {unclear[0]} could be one number or two. Put a space after each "
            "comma, and write numbers like 1500 or 2.5."
        )
    values = []
    for word in re.findall(r"[^\s,;%]+", text):
        try:
            values.append(float(word))
        except ValueError:
            values.append(math.nan)
        if not math.isfinite(values[-1]):
            raise DataError(f"In the {what}, {word!r} is not a number. Correct or remove it.")
    if not values:
        raise DataError(f"No {what} are given. List them with commas between.")
    return values


def sample_plan(truth: Distribution, chosen: SimulationSettings) -> plans.Plan:
    """The plan of the single sample. What is left blank is set so that about 80% fail."""
    scheme, n = chosen.scheme, chosen.units
    if scheme == "type_ii" and chosen.failures is not None:
        return plans.TypeII(n, chosen.failures)
    if scheme == "progressive" and chosen.removals.strip():
        removals = number_list(chosen.removals, "numbers withdrawn")
        return plans.ProgressiveTypeII(n, whole_counts(removals, "numbers withdrawn").tolist())
    if scheme == "grouped" and chosen.inspection_times.strip():
        return plans.Grouped(n, number_list(chosen.inspection_times, "inspection times"))
    if scheme not in STOPPED_BY_TIME:
        return plan_for(truth, scheme, n, 1.0 if scheme == "complete" else _USUAL_SHARE)
    usual_end = float(f"{truth.ppf(_USUAL_SHARE):.3g}")
    end = usual_end if chosen.end is None or scheme == "grouped" else chosen.end
    return plan_for(truth, scheme, n, end=end)


def sample_table(data: LifeData) -> pd.DataFrame:
    """A sample in columns that `read` takes back."""
    unit = f" ({data.unit})" if data.unit else ""
    status = pd.Series(data.is_running).map({True: "running", False: "failed"})
    times = {f"time{unit}": data.lower}
    if data.has_intervals:
        upper = np.where(data.is_running, np.nan, data.upper)
        times = {f"lower{unit}": data.lower, f"upper{unit}": upper}
    return pd.DataFrame({**times, "status": status, "count": data.count})


def page_design(truth: Distribution, chosen: SimulationSettings) -> GridDesign:
    """The study that the settings ask for, if it is within the page's limits."""
    sizes, observed, ends = number_list(chosen.sizes, "sample sizes"), None, None
    if chosen.scheme in STOPPED_BY_TIME and chosen.ends.strip():
        ends = number_list(chosen.ends, "end times")
    elif chosen.scheme != "complete":
        observed = [round(p / 100, 12) for p in number_list(chosen.observed, "shares observed")]
    remedy = "or run it with the `weibull-workbench study` command, which has no such limit."
    if (cells := len(set(sizes)) * len(set(ends or observed or [1]))) > MOST_CELLS:
        raise DataError(
            f"The grid has {cells:,} cells, and the page allows {MOST_CELLS}. "
            f"List fewer sizes or levels, {remedy}"
        )
    grid = GridDesign.checked(
        truth,
        chosen.scheme,
        sizes,
        observed,
        ends,
        chosen.inspections,
        chosen.known,
        chosen.replicates,
        chosen.seed,
        chosen.level,
    )
    if (load := share_of_limit(grid)) > 1:
        raise DataError(
            f"This study is too large for the page. {stated_limit(grid)} "
            f"Choose at most {int(chosen.replicates / load):,} replicates, {remedy}"
        )
    return grid


def _most_fits(grid: GridDesign) -> int:
    return min(MOST_FITS[design.route] for design in grid.designs.values())


def share_of_limit(grid: GridDesign) -> float:
    cells = grid.designs.values()
    return max(
        sum(design.replicates for design in cells) / _most_fits(grid),
        sum(design.replicates * design.lifetimes for design in cells) / MOST_LIFETIMES,
    )


def stated_limit(grid: GridDesign) -> str:
    return (
        f"With these unknowns the page runs up to {_most_fits(grid):,} fits, "
        f"on {MOST_LIFETIMES:,} lifetimes in all."
    )


def is_same_study(earlier: object, grid: GridDesign) -> bool:
    def marks(of: GridDesign) -> list[tuple[object, ...]]:
        return [
            (d.truth.model.name, d.truth.params, d.plan, d.known, d.replicates, d.seed, d.level)
            for d in of.designs.values()
        ]

    return isinstance(earlier, GridDesign) and marks(earlier) == marks(grid)
