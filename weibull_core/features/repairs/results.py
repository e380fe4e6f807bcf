"""The results that the Repairs page and its report share, each worked out once."""

from contextlib import suppress

import numpy as np

from weibull_core.analysis.repairs.forecast import RepairForecast
from weibull_core.analysis.repairs.groups import MOST_GROUPS, RepairComparison, compare_repairs
from weibull_core.analysis.repairs.lifetimes import RepairLifetimes, repair_lifetimes
from weibull_core.analysis.repairs.mean_cumulative import MeanCumulative, mean_cumulative
from weibull_core.analysis.repairs.power_law import RepairFit, fit_repairs
from weibull_core.analysis.repairs.trend import Trend, repair_trend
from weibull_core.data.repair_log import RepairLog
from weibull_core.errors import DataError, FitError
from weibull_core.features.repairs.settings import RepairSettings
from weibull_core.workspace.current_fit import BoundSettings
from weibull_core.workspace.workspace import Workspace


def whole_log(workspace: Workspace) -> RepairLog:
    if workspace.log is None:
        raise DataError("These data are lifetimes, and no log of repairs. Use fit.")
    return workspace.log


def group(workspace: Workspace) -> str | None:
    chosen = workspace.get(RepairSettings).group
    return chosen if chosen in whole_log(workspace).groups else None


def log(workspace: Workspace) -> RepairLog:
    """Of the chosen group."""
    whole, label = whole_log(workspace), group(workspace)
    return whole if label is None else workspace.cached(_of_group, whole, label)


def _of_group(whole: RepairLog, label: str) -> RepairLog:
    return whole.select(np.asarray(whole.group == label))


def level(workspace: Workspace) -> float:
    return workspace.get(BoundSettings).level


def is_cost(workspace: Workspace) -> bool:
    return workspace.get(RepairSettings).cost and whole_log(workspace).cost is not None


def curve(workspace: Workspace) -> MeanCumulative:
    return workspace.cached(_curve, log(workspace), is_cost(workspace))


def _curve(of: RepairLog, cost: bool) -> MeanCumulative:
    return mean_cumulative(of, cost=cost)


def trend(workspace: Workspace) -> Trend:
    return workspace.cached(repair_trend, log(workspace))


def fit(workspace: Workspace) -> RepairFit:
    return workspace.cached(fit_repairs, log(workspace))


def fit_or_none(workspace: Workspace) -> RepairFit | None:
    with suppress(FitError):
        return fit(workspace)
    return None


def interval(workspace: Workspace, name: str, age: float | None = None) -> tuple[float, float]:
    return workspace.cached(_interval, fit(workspace), name, level(workspace), age)


def _interval(of: RepairFit, name: str, at: float, age: float | None) -> tuple[float, float]:
    return of.interval(name, at, age=age)


def forecast(workspace: Workspace) -> RepairForecast:
    chosen = workspace.get(RepairSettings)
    asked = chosen.time_ahead(log(workspace)), chosen.periods, level(workspace)
    return workspace.cached(RepairFit.forecast, fit(workspace), *asked)


def has_groups(workspace: Workspace) -> bool:
    return workspace.log is not None and 2 <= len(workspace.log.groups) <= MOST_GROUPS


def comparison(workspace: Workspace) -> RepairComparison:
    return workspace.cached(_comparison, whole_log(workspace), level(workspace), is_cost(workspace))


def _comparison(of: RepairLog, at: float, cost: bool) -> RepairComparison:
    return compare_repairs(of, at, cost=cost)


def lifetimes(workspace: Workspace) -> RepairLifetimes:
    return workspace.cached(repair_lifetimes, whole_log(workspace))


def with_lifetimes(workspace: Workspace) -> Workspace:
    """With the times between the repairs as the data of the lifetime pages."""
    return workspace.with_lifetimes(lifetimes(workspace).data)
