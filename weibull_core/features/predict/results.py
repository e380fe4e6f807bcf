"""The forecast and the spares that the settings ask for, cached."""

from __future__ import annotations

from weibull_core.analysis.predicting.forecast import Forecast, forecast
from weibull_core.analysis.predicting.spares import Spares, spares
from weibull_core.analysis.progress import Progress
from weibull_core.estimation.result import Fit
from weibull_core.features.predict.settings import ForecastSettings, SparesSettings, fleet_asked
from weibull_core.workspace.current_fit import BoundSettings, at_use_condition, current_fit
from weibull_core.workspace.workspace import Workspace


def current_forecast(workspace: Workspace, progress: Progress | None = None) -> Forecast:
    asked, seed = fleet_asked(workspace), workspace.get(BoundSettings).seed
    return workspace.cached(
        _forecast, current_fit(workspace, "mle"), asked, seed, progress=progress
    )


def current_spares(workspace: Workspace) -> Spares:
    asked, data = fleet_asked(workspace), at_use_condition(workspace).data
    return workspace.cached(
        _spares,
        current_fit(workspace, "mle"),
        asked.time_ahead(data),
        workspace.get(SparesSettings).service_level,
        *asked.fleet(data),
        workspace.get(BoundSettings).seed,
    )


def _forecast(
    fit: Fit,
    asked: ForecastSettings,
    seed: int,
    progress: Progress | None,
) -> Forecast:
    (age, units), horizon = asked.fleet(fit.data), asked.time_ahead(fit.sample)
    return forecast(
        fit,
        horizon,
        asked.periods,
        asked.level,
        ages=age,
        counts=units,
        seed=seed,
        progress=progress,
    )


def _spares(
    fit: Fit, horizon: float, service_level: float, age: float | None, units: int | None, seed: int
) -> Spares:
    return spares(fit, horizon, service_level, ages=age, counts=units, seed=seed)
