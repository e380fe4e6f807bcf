"""The repairs that the systems of a log will need, with prediction intervals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import nbdtrik

from weibull_core import formatting
from weibull_core.analysis.repairs.exposure import Exposure, moments
from weibull_core.arrays import Floats
from weibull_core.data.checks import check_level, period_count
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.notes import Note

_FAR = 1.5
_MOST_REPAIRS = 1e12


@dataclass(frozen=True, eq=False, repr=False)
class RepairForecast(Displayed):
    """`expected`, `lower` and `upper` are for all the systems, over the whole horizon.

    `summary` is laid out as a `Forecast`'s. `cost` is the expected number at the log's mean cost.
    """

    systems: int
    horizon: float
    unit: str
    level: float
    expected: float
    lower: int
    upper: int
    cost: float | None
    summary: pd.DataFrame
    notes: tuple[Note, ...]

    def _headline(self) -> str:
        return (
            f"{formatting.number(self.expected)} repairs expected within "
            f"{formatting.number(self.horizon)}; {formatting.percent(self.level)} interval "
            f"{self.lower:,} to {self.upper:,}"
        )

    def _tables(self) -> list[Table]:
        return [self.summary]


def forecast_repairs(
    exposure: Exposure, horizon: float, periods: int, level: float, notes: tuple[Note, ...]
) -> RepairForecast:
    check_level(level)
    if not 0 < horizon < np.inf:
        raise DataError(f"The horizon is {horizon:g}. Give a time above zero.")
    periods = period_count(periods)
    log = exposure.log
    times = horizon * np.arange(1, periods + 1) / periods
    rows = []
    now = opens = exposure.x(log.end)
    for time in times:
        with np.errstate(over="ignore"):
            closes = exposure.x(log.end + time)
        if not closes.sum() < _MOST_REPAIRS:
            raise DataError("The forecast is of too many repairs to count. Shorten the horizon.")
        so_far, within = (_predict(exposure, start, closes, level) for start in (now, opens))
        rows.append((*so_far, *within))
        opens = closes
    names = ["expected", "lower", "upper"]
    summary = pd.DataFrame(
        rows, pd.Index(times, name="time"), [*names, *(f"period_{name}" for name in names)]
    )
    if log.end.max() + horizon > _FAR * log.end.max():
        notes += (
            Note(
                "extrapolated",
                "The forecast runs far past the greatest age watched, "
                f"{formatting.with_unit(log.end.max(), log.unit)}. It holds only if the power law "
                "goes on as it began, which the log cannot show.",
            ),
        )
    expected, lower, upper = so_far
    cost = None if log.cost is None else expected * float(log.cost.sum()) / log.events
    return RepairForecast(
        log.systems, horizon, log.unit, level, expected, lower, upper, cost, summary, notes
    )


def _predict(
    exposure: Exposure, start: Floats, stop: Floats, level: float
) -> tuple[float, int, int]:
    """A negative binomial with the variance of chance, of the estimate and of unlike systems."""
    ahead = moments(start, stop)[:, 0]
    slopes = ahead.sum(axis=0)
    mean, pull = float(slopes[0]), exposure.poisson_covariance @ slopes
    if not mean > 0:
        return 0.0, 0, 0
    # A system that needs many repairs has raised the estimate too, so only the difference counts.
    unshared = ahead[:, 0] - exposure.information[:, 0] @ pull
    variance = exposure.repairs_at_once * (mean + slopes @ pull)
    variance += exposure.rate_variance * (unshared @ unshared)
    chance = min(mean / variance, 1 - 1e-9)
    tails = np.array([1 - level, 1 + level]) / 2
    lower, upper = np.ceil(nbdtrik(tails, mean * chance / (1 - chance), chance))
    return mean, int(lower), int(upper)
