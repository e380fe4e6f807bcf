"""The forecast, the check of shipments and the back-test that the settings ask for, cached."""

from __future__ import annotations

from weibull_core.analysis.progress import Progress
from weibull_core.analysis.warranty.back_test import BackTest, back_test
from weibull_core.analysis.warranty.batches import BatchCheck, check_batches
from weibull_core.analysis.warranty.history import History, why_no_calendar
from weibull_core.analysis.warranty.returns import ReturnsForecast, forecast_returns
from weibull_core.errors import DataError
from weibull_core.estimation.result import Fit
from weibull_core.features.warranty.settings import WarrantySettings
from weibull_core.reading.typed import number_list
from weibull_core.workspace.current_fit import BoundSettings, current_fit
from weibull_core.workspace.workspace import Workspace


def has_calendar(workspace: Workspace) -> bool:
    return workspace.has_lifetimes and not why_no_calendar(workspace.data)


def current_history(workspace: Workspace) -> History:
    return workspace.cached(History.of, workspace.data)


def current_returns(workspace: Workspace, progress: Progress | None = None) -> ReturnsForecast:
    asked, seed = workspace.get(WarrantySettings), workspace.get(BoundSettings).seed
    key = asked.periods, asked.level, asked.warranty, _shipments(workspace), seed
    return workspace.cached(_returns, current_fit(workspace, "mle"), *key, progress=progress)


def current_cost(workspace: Workspace) -> float | None:
    cost = workspace.get(WarrantySettings).cost
    if cost is not None and not 0 <= cost < 1e100:
        raise DataError(f"The cost of a claim is {cost:g}. Give an amount of zero or more.")
    return cost or None


def current_batches(workspace: Workspace) -> BatchCheck:
    return workspace.cached(check_batches, workspace.data)


def current_back_test(workspace: Workspace, progress: Progress | None = None) -> BackTest:
    asked, seed = workspace.get(WarrantySettings), workspace.get(BoundSettings).seed
    fit = current_fit(workspace, "mle")
    return workspace.cached(_back_test, fit, asked.hidden, asked.level, seed, progress=progress)


def _shipments(workspace: Workspace) -> tuple[float, ...]:
    """One number holds for every period. They follow the last shipment that the table has."""
    asked, data = workspace.get(WarrantySettings), workspace.data
    if not asked.shipments.strip():
        return ()
    sizes = number_list(asked.shipments, "planned shipments")
    if wrong := [size for size in sizes if size < 0 or size % 1]:
        raise DataError(
            f"In the planned shipments, {wrong[0]:g} is no number of units. "
            "Give whole numbers, zero or more."
        )
    history = current_history(workspace)
    has_newest = data.batch is not None and history.start.max() >= history.now
    planned = tuple(sizes * asked.periods if len(sizes) == 1 else sizes)
    return (0.0, *planned) if has_newest else planned


def _returns(
    fit: Fit,
    periods: int,
    level: float,
    warranty: float | None,
    shipments: tuple[float, ...],
    seed: int,
    progress: Progress | None,
) -> ReturnsForecast:
    return forecast_returns(
        fit, periods, level, warranty=warranty, shipments=shipments, seed=seed, progress=progress
    )


def _back_test(
    fit: Fit, hidden: int, level: float, seed: int, progress: Progress | None
) -> BackTest:
    return back_test(fit, hidden, level, seed=seed, progress=progress)
