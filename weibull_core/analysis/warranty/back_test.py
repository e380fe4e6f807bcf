"""Hide the last periods, forecast them from the earlier ones, and compare."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.warranty import claims
from weibull_core.analysis.warranty.history import History
from weibull_core.analysis.warranty.returns import history_of, past_returns
from weibull_core.data.checks import whole_number
from weibull_core.data.life_data import LifeData
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.failure_modes import System, fit_modes, held_by_mode
from weibull_core.estimation.fitting import maximum_likelihood
from weibull_core.estimation.result import Fit
from weibull_core.notes import Note


@dataclass(frozen=True, eq=False, repr=False)
class BackTest(Displayed):
    """`returned` came back in the hidden periods, against `expected`, `lower` and `upper`.

    `summary` has a row for each, with the columns of a `Forecast`'s and `returned`. `fit` is the
    same model fitted to the earlier periods, whose `returned` and `fitted` numbers are in `past`.
    """

    period: str
    level: float
    returned: int
    expected: float
    lower: int
    upper: int
    summary: pd.DataFrame
    past: pd.DataFrame
    fit: Fit
    notes: tuple[Note, ...]

    @property
    def holds(self) -> bool:
        return self.lower <= self.returned <= self.upper

    def _headline(self) -> str:
        return (
            f"{self.returned:,} returned in the last "
            f"{formatting.counted(len(self.summary), self.period)}, against "
            f"{formatting.number(self.expected)} forecast; {formatting.percent(self.level)} "
            f"interval {self.lower:,} to {self.upper:,}"
        )

    def _tables(self) -> list[Table]:
        return [self.summary]


def back_test(
    fit: Fit,
    periods: int = 3,
    level: float = 0.95,
    *,
    seed: int = 0,
    progress: Progress | None = None,
) -> BackTest:
    """What the same model would have forecast for the last periods, against what came back.

    The shipments made in those periods are taken as planned.

    Parameters
    ----------
    fit
        A maximum likelihood fit to a warranty table, or to data with in-service dates.
    periods
        How many to hide.
    level
        The level of the prediction intervals.
    seed
        Fixes the simulation, so that the same call gives the same answer.
    progress
        Is called now and then with the share of the work that is done.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.back_test(wc.fit(wc.example("simulated_warranty")), 3).holds
    True
    """
    history = history_of(fit, level)
    periods, past = whole_number(periods, "number of periods to hide"), history.past
    if periods >= len(past):
        raise DataError(
            f"The data span only {formatting.counted(len(past), history.noun)}. "
            "Hide fewer, so that some are left to fit."
        )
    hidden, cut = past[-periods:], history.end_of(past[-periods - 1])
    try:
        earlier = _refitted(fit, _as_of(history, cut))
    except (DataError, FitError) as error:
        raise FitError(
            f"The returns before {hidden[0].name(fit.data.unit)} are too few for this model. "
            f"Hide fewer {history.noun}s, or choose a simpler model."
        ) from error
    ends = np.minimum(history.ends_of(hidden), history.now) - cut
    summary = claims.by_period(earlier, history.as_watched(cut), ends, level, seed, progress)
    seen = past_returns(history, earlier)
    summary = summary.set_index(seen.index[-periods:])
    summary["returned"] = seen["returned"].to_numpy()[-periods:]
    returned, (expected, lower, upper) = int(summary["returned"].sum()), claims.total(summary)
    notes = () if lower <= returned <= upper else (_missed(returned > upper),)
    counts = returned, expected, lower, upper
    return BackTest(history.noun, level, *counts, summary, seen.iloc[:-periods], earlier, notes)


def _as_of(history: History, cut: float) -> LifeData:
    """The data as they stood at a past time."""
    rows = np.flatnonzero(cut - history.start > history.data.entry)
    data, is_later = history.data.select(rows), history.ends[rows] > cut + history.tick / 2
    lower = np.where(is_later, cut - history.start[rows], data.lower)
    modes = None if data.mode is None else np.where(is_later, "", data.mode)
    return data.replace(lower=lower, upper=np.where(is_later, np.inf, data.upper), mode=modes)


def _refitted(fit: Fit, data: LifeData) -> Fit:
    if not isinstance(fit, System):
        return maximum_likelihood(data, fit.model, fit.fixed, fit.negative_location)
    models = {mode.label: mode.model for mode in fit.family.modes if mode.label in data.modes}
    held = held_by_mode(fit.data, fit.fixed)
    return fit_modes(data, models, {mode: held[mode] for mode in held if mode in models})


def _missed(is_more: bool) -> Note:
    text = (
        f"{'More' if is_more else 'Fewer'} units came back than the back-test's interval allows. "
        "Unless that was chance, the model is wrong, the shipments differ, or "
        f"{'a new way of failing has set in' if is_more else 'some returns are not reported yet'}. "
        "The forecast may miss in the same way."
    )
    return Note("back_test_missed", text)
