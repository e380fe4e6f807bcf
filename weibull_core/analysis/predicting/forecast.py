"""Failures to expect among running units that are not replaced, with prediction intervals."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from weibull_core import formatting
from weibull_core.analysis.modes import failures_by_mode
from weibull_core.analysis.predicting import extrapolation
from weibull_core.analysis.predicting import future_count as future
from weibull_core.analysis.predicting.at_risk import AtRisk
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.warranty import claims
from weibull_core.analysis.warranty.cohorts import Cohorts
from weibull_core.analysis.warranty.fleet import fleet_of
from weibull_core.arrays import Floats, chunks
from weibull_core.data.checks import period_count
from weibull_core.display import Displayed, Table
from weibull_core.estimation.failure_modes import System
from weibull_core.estimation.result import Fit
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import Link, Target
from weibull_core.models.batches import hazard_between, with_axes
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.special import log1mexp
from weibull_core.notes import Note

_AGES_FOR_MEAN, _AGES_FOR_SPREAD, _AGES_FOR_ROOTS = 8192, 40, 6
_PERIODS_AT_ONCE = 6
# An expected count this small is as good as none.
_NEGLIGIBLE = 1e-9

_Prediction = tuple[float, int, int]
"""The expected count, and the two ends of its interval."""


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Displayed):
    """`expected`, `lower` and `upper` are for the whole horizon.

    `summary` has a row for the end of each period: `expected`, `lower` and `upper` up to then, and
    `period_expected`, `period_lower` and `period_upper` for that period alone. For a system,
    `by_mode` splits `expected` among the failure modes.
    """

    units: int
    horizon: float
    level: float
    expected: float
    lower: int
    upper: int
    summary: pd.DataFrame
    notes: tuple[Note, ...]
    by_mode: Mapping[str, float] = field(default_factory=dict)

    def _headline(self) -> str:
        return (
            f"{formatting.number(self.expected)} of {self.units:,} units expected to fail within "
            f"{formatting.number(self.horizon)}; {formatting.percent(self.level)} interval "
            f"{self.lower:,} to {self.upper:,}"
        )

    def _tables(self) -> list[Table]:
        return [self.summary]


@dataclass(frozen=True, eq=False)
class _ShareFailing(Target):
    """The share of the units that fail in the last `window` before a time from now."""

    at_risk: AtRisk
    window: float

    def label(self, unit: str = "") -> str:
        return "Share that fails"

    def link(self, model: Model) -> Link:
        # The log odds grow as the cumulative hazard does, too fast for a profile to follow.
        return Link(lambda linked: expit(np.sinh(linked)))

    def log_chances(self, distribution: Distribution, end: Floats | float) -> tuple[Floats, Floats]:
        """Of failing in the window and of not, for a unit of each age (the last axis)."""
        batch, ages = with_axes(distribution, 1), self.at_risk.ages
        ahead = np.asarray(end)[..., None]
        if self.window == np.inf:
            hazard = hazard_between(batch, ages, ages + ahead)
            return log1mexp(hazard), -hazard
        opens = ages + np.maximum(ahead - self.window, 0)
        before, during = (
            hazard_between(batch, ages, opens),
            hazard_between(batch, opens, ages + ahead),
        )
        return log1mexp(during) - before, np.logaddexp(log1mexp(before), -before - during)

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        failing, lasting = map(self._log_total, self.log_chances(distribution, argument))
        return np.arcsinh(failing - lasting)

    def _log_total(self, log_chances: Floats) -> Floats:
        top = log_chances.max(axis=-1).clip(-1e300)
        return top + np.log(np.exp(log_chances - top[..., None]) @ self.at_risk.counts)


def forecast(
    fit: Fit,
    horizon: float,
    periods: int = 1,
    level: float = 0.95,
    *,
    ages: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    warranty: float | None = None,
    shipments: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Forecast:
    """The failures to expect among running units that are not replaced.

    The two-sided prediction intervals allow for chance and for the uncertainty of the parameters.

    Parameters
    ----------
    fit
        A maximum likelihood fit.
    horizon
        The time by which each unit ages.
    periods
        The number of equal periods to split that into.
    level
        The level of the prediction intervals.
    ages, counts
        The ages of the units, and the number at each. By default, the data's running units; with
        `counts` alone, new ones.
    warranty
        The age after which a failure no longer counts.
    shipments
        The new units that go into service as each period begins, or one number for all.
    seed
        Fixes the simulation, so that the same call gives the same answer.
    progress
        Is called now and then with the share of the work that is done.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("generator_fans"))
    >>> round(wc.forecast(fit, 1000).expected, 2)
    2.08
    """
    future.check_request(fit, horizon, level, "level")
    periods = period_count(periods)
    extrapolation.check_own_fleet(fit, ages is None and counts is None)
    if warranty is not None or shipments is not None:
        cohorts = fleet_of(fit.data, ages, counts, warranty, shipments, horizon, periods)
        return _under_warranty(fit, cohorts, horizon, periods, level, seed, progress)
    at_risk = AtRisk.of(fit.data, ages, counts).pooled(_AGES_FOR_MEAN)
    profiler = Profiler(fit)
    ends = horizon * np.arange(1, periods + 1) / periods
    so_far: list[_Prediction] = []
    within: list[_Prediction] = []
    for rows, window, times in ((so_far, np.inf, ends), (within, horizon / periods, ends[1:])):
        for part in chunks(len(times), _PERIODS_AT_ONCE):
            if progress is not None:
                progress((len(so_far) + len(within)) / (2 * periods - 1))
            if not rows:
                coarse = _ShareFailing(at_risk.pooled(_AGES_FOR_ROOTS), window)
                roots = future.signed_roots(profiler, coarse, times, seed)
            rows += _predict(
                profiler, _ShareFailing(at_risk, window), times[part], roots[part], level
            )
    columns, index = ["expected", "lower", "upper"], pd.Index(ends, name="time")
    summary = pd.DataFrame(so_far, index, columns).join(
        pd.DataFrame(so_far[:1] + within, index, columns).add_prefix("period_")
    )
    notes = (*extrapolation.about_fit(fit), *extrapolation.about_fleet(fit, at_risk, horizon))
    notes += extrapolation.about_other_forecast(fit, at_risk, horizon)
    notes += extrapolation.about_withdrawn(fit) if ages is None and counts is None else ()
    by_mode = failures_by_mode(fit, at_risk, horizon) if isinstance(fit, System) else {}
    return Forecast(at_risk.units, horizon, level, *so_far[-1], summary, notes, by_mode)


def _under_warranty(
    fit: Fit,
    cohorts: Cohorts,
    horizon: float,
    periods: int,
    level: float,
    seed: int,
    progress: Progress | None,
) -> Forecast:
    ends = horizon * np.arange(1, periods + 1) / periods
    summary = claims.by_period(fit, cohorts, ends, level, seed, progress)
    summary.index = pd.Index(ends, name="time")
    notes, by_mode = claims.notes(fit, cohorts, horizon), claims.by_mode(fit, cohorts, horizon)
    units = int(cohorts.counts.sum())
    return Forecast(units, horizon, level, *claims.total(summary), summary, notes, by_mode)


@np.errstate(all="ignore")
def _predict(
    profiler: Profiler, fine: _ShareFailing, ends: Floats, roots: Floats, level: float
) -> list[_Prediction]:
    fitted, at_risk = profiler.fit.distribution, fine.at_risk
    rough = _ShareFailing(at_risk.pooled(_AGES_FOR_SPREAD), fine.window)
    reach = np.log(at_risk.units / _NEGLIGIBLE)
    exact, pooled, profiles = (
        np.sinh(linked).clip(-reach, reach)
        for linked in (
            fine.linked(fitted, ends),
            rough.linked(fitted, ends),
            future.profile(profiler, rough, ends, roots),
        )
    )
    # Pooling the ages moves the expectation a little, and the whole profile with it.
    profiles += (exact - pooled)[:, None]
    expected = np.exp(fine.log_chances(fitted, ends)[0]) @ at_risk.counts
    log_odds = np.subtract(*rough.log_chances(fitted, ends))
    return [
        (float(mean), *future.interval(rough.at_risk.counts, odds, profile, level))
        for mean, odds, profile in zip(expected, log_odds, profiles, strict=True)
    ]
