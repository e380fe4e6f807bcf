"""The returns to expect in each calendar period, after those that have come."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.analysis.predicting import future_count as future
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.warranty import claims
from weibull_core.analysis.warranty.batches import check_batches
from weibull_core.analysis.warranty.cohorts import checked_warranty, planned
from weibull_core.analysis.warranty.history import History
from weibull_core.data.checks import period_count
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.estimation.result import Fit
from weibull_core.models.regression import scaling_of
from weibull_core.notes import Note


@dataclass(frozen=True, eq=False, repr=False)
class ReturnsForecast(Displayed):
    """`expected`, `lower` and `upper` are for all the periods ahead, each of which is a `period`.

    `summary` has a row for each by name, with the columns of a `Forecast`'s, and `shipped`, the
    planned units. `past` has the `returned` and the `fitted` numbers so far. `units` are those
    in service and under `warranty` now, and `outstanding` has the expected number of all their
    returns, and its interval. It is None without a warranty.
    """

    period: str
    level: float
    units: int
    warranty: float | None
    expected: float
    lower: int
    upper: int
    summary: pd.DataFrame
    past: pd.DataFrame
    outstanding: tuple[float, int, int] | None
    by_mode: Mapping[str, float]
    notes: tuple[Note, ...]

    def _headline(self) -> str:
        return (
            f"{formatting.number(self.expected)} returns expected in the next "
            f"{formatting.counted(len(self.summary), self.period)}; "
            f"{formatting.percent(self.level)} interval {self.lower:,} to {self.upper:,}"
        )

    def _tables(self) -> list[Table]:
        return [self.summary]


def forecast_returns(
    fit: Fit,
    periods: int = 12,
    level: float = 0.95,
    *,
    warranty: float | None = None,
    shipments: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> ReturnsForecast:
    """The returns to expect in each of the next calendar periods, with prediction intervals.

    The periods are those of a warranty table, or months for data with in-service dates.

    Parameters
    ----------
    fit
        A maximum likelihood fit to such data.
    periods
        How many to look ahead.
    level
        The level of the prediction intervals.
    warranty
        Its length in periods. By default, the age at which the table's returns stop, if they do.
        With `math.inf`, every failure counts.
    shipments
        The units that go into service in each period, or one number for all.
    seed
        Fixes the simulation, so that the same call gives the same answer.
    progress
        Is called now and then with the share of the work that is done.

    Examples
    --------
    >>> import weibull_core as wc
    >>> ahead = wc.forecast_returns(wc.fit(wc.example("simulated_warranty")), 3)
    >>> ahead.warranty, list(ahead.summary.index)
    (18.0, ['Feb 2026', 'Mar 2026', 'Apr 2026'])
    """
    history = history_of(fit, level)
    periods = period_count(periods)
    length = history.period_length
    until = history.warranty if warranty is None else checked_warranty(warranty) * length
    ahead, in_service = history.ahead(periods), history.in_service(until)
    ends = history.ends_of(ahead) - history.now
    starts, sizes = np.append(0, ends[:-1]), planned(shipments, periods)
    # A table gives each shipment whole periods. Dated units go into service all through a month.
    cohorts = in_service.with_new(sizes, (starts + ends) / 2 if history.is_dated else starts, until)
    summary = claims.by_period(fit, cohorts, ends, level, seed, progress).assign(shipped=sizes)
    summary.index = pd.Index(history.names(ahead, "Rest of {}"), name=history.noun)
    outstanding = None
    if until < math.inf:
        all_left = claims.in_spans(fit, in_service, np.zeros(1), np.array([until]), level, seed)
        outstanding = claims.total(all_left)
    notes = claims.notes(fit, cohorts, ends[-1]) + history.notes() + check_batches(fit.data).notes
    return ReturnsForecast(
        history.noun,
        level,
        int(in_service.counts.sum()),
        None if until == math.inf else round(until / length, 9),
        *claims.total(summary),
        summary,
        past_returns(history, fit),
        outstanding,
        claims.by_mode(fit, cohorts, ends[-1]),
        notes,
    )


def history_of(fit: Fit, level: float) -> History:
    """That of a fit's data, if returns can be forecast from the fit."""
    future.check_request(fit, 1, level, "level")
    if scaling_of(fit.model):
        raise DataError(
            "This fit is for the use condition, and the units in service are at other stresses. "
            "To forecast their returns, fit one curve to them all."
        )
    return History.of(fit.data)


def past_returns(history: History, fit: Fit) -> pd.DataFrame:
    """Each past period's returns, and the number that the fit expects from all that was shipped."""
    periods = history.past
    edges = np.minimum(history.ends_of([periods[0].after(-1), *periods]), history.now)
    origin = edges[0] - history.tick
    cohorts, spans = history.as_watched(origin), pairwise(edges - origin)
    columns = {
        "returned": history.returns_in(periods).astype(np.int64),
        "fitted": [cohorts.expected(fit.distribution, *span) for span in spans],
    }
    return pd.DataFrame(columns, pd.Index(history.names(periods, "{} so far"), name=history.noun))
