"""The truth, the sample and the study that the settings ask for."""

from __future__ import annotations

import numpy as np
import pandas as pd

from weibull_core.analysis.simulating.sampling import (
    STOPPED_BY_TIME,
    plan_for,
)
from weibull_core.data import plans
from weibull_core.data.checks import whole_counts
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.features.simulate.studies import OwnStudy
from weibull_core.formatting import titled
from weibull_core.models.distribution import Distribution, distribution
from weibull_core.models.failing import failing_ppf, failing_share
from weibull_core.reading.typed import number_list
from weibull_core.workspace.current_fit import FitSettings, current_fit, current_model
from weibull_core.workspace.workspace import Workspace

_USUAL_SHARE = 0.8


def true_values(workspace: Workspace) -> tuple[dict[str, float], str]:
    """The values to simulate from, and a sentence on where they come from."""
    model = current_model(workspace)
    typed = dict(workspace.get(SimulationSettings).truth)
    if tuple(typed) == model.names:
        return typed, "The true values are your own."
    try:
        fitted = current_fit(workspace)
        values = {name: float(f"{value:.4g}") for name, value in fitted.params.items()}
        # A value beyond the range of a float, or one that rounding ruins, gives another curve.
        rounded = distribution(model, **values)
        gap = failing_ppf(rounded, 0.5) / failing_ppf(fitted.distribution, 0.5) - 1
        if fitted.is_sound and abs(gap) < 0.01 and values.get("location", 0) >= 0:
            return values, "The true values are those of the current fit."
    except (DataError, FitError):
        pass
    typical = {parameter.name: parameter.slider[1] for parameter in model.parameters}
    return typical, "The current fit gives no usable values, so these are typical ones."


def current_truth(workspace: Workspace) -> Distribution:
    return distribution(workspace.get(FitSettings).model, **true_values(workspace)[0])


def sample_plan(truth: Distribution, chosen: SimulationSettings) -> plans.Plan:
    """The plan of the single sample. What is left blank is set so that 80% of failures are seen."""
    scheme, n = chosen.scheme, chosen.units
    if scheme == "type_ii" and chosen.failures is not None:
        return plans.TypeII(n, chosen.failures)
    if scheme == "progressive" and chosen.removals.strip():
        removals = number_list(chosen.removals, "numbers withdrawn")
        return plans.ProgressiveTypeII(n, whole_counts(removals, "numbers withdrawn").tolist())
    if scheme == "grouped" and chosen.inspection_times.strip():
        return plans.Grouped(n, number_list(chosen.inspection_times, "inspection times"))
    if scheme not in STOPPED_BY_TIME:
        usual_share = _USUAL_SHARE * float(failing_share(truth))
        return plan_for(truth, scheme, n, 1.0 if scheme == "complete" else usual_share)
    usual_end = float(f"{failing_ppf(truth, _USUAL_SHARE):.3g}")
    end = usual_end if chosen.end is None or scheme == "grouped" else chosen.end
    return plan_for(truth, scheme, n, end=end)


def sample_table(data: LifeData) -> pd.DataFrame:
    """A sample in columns that `read` takes back."""
    status = pd.Series(data.is_running).map({True: "running", False: "failed"})
    times = {titled("time", data.unit): data.lower}
    if data.has_intervals:
        upper = np.where(data.is_running, np.nan, data.upper)
        times = {titled("lower", data.unit): data.lower, titled("upper", data.unit): upper}
    return pd.DataFrame({**times, "status": status, "count": data.count})


def asked_study(workspace: Workspace) -> OwnStudy:
    chosen, observed, ends = workspace.get(SimulationSettings), None, None
    sizes = tuple(number_list(chosen.sizes, "sample sizes"))
    if chosen.scheme in STOPPED_BY_TIME and chosen.ends.strip():
        ends = tuple(number_list(chosen.ends, "end times"))
    elif chosen.scheme != "complete":
        percents = number_list(chosen.observed, "shares observed")
        observed = tuple(round(percent / 100, 12) for percent in percents)
    return OwnStudy(
        current_model(workspace).name,
        tuple(true_values(workspace)[0].items()),
        chosen.scheme,
        sizes,
        observed,
        ends,
        chosen.inspections,
        chosen.known,
        chosen.replicates,
        chosen.seed,
        chosen.level,
        workspace.data.unit,
        chosen.targets.strip(),
    )
