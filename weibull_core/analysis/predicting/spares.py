"""The stock that covers every failure when failed units are replaced, and replacements fail too."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.analysis.predicting import extrapolation
from weibull_core.analysis.predicting import future_count as future
from weibull_core.analysis.predicting.at_risk import AtRisk
from weibull_core.analysis.predicting.renewal import Renewals
from weibull_core.arrays import Floats
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.result import Fit
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import LOG, Link, Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf
from weibull_core.models.model import Model
from weibull_core.notes import Note

_AGES_FOR_MEAN, _AGES_FOR_SPREAD, _AGES_FOR_PROFILE, _AGES_FOR_ROOTS = 1024, 32, 8, 4
_MOST_PER_POSITION = 100
# A scenario with more replacements than this at each position counts as unbounded.
_MOST_IN_A_SCENARIO = 500
_NEGLIGIBLE = 1e-9
# Below this, an expectation is only the floor that `Renewals` puts under the hazard.
_NONE = 1e-180


@dataclass(frozen=True, eq=False, repr=False)
class Spares(Displayed):
    """`needed` spares suffice with at least the chance `service_level`."""

    units: int
    horizon: float
    service_level: float
    expected: float
    needed: int
    notes: tuple[Note, ...]
    _demand: future.FutureCount = field(repr=False)

    def chance(self, stock: ArrayLike) -> Floats:
        """The chance that a stock covers every failure."""
        return self._demand.cdf(stock)

    def stock(self, service_level: float) -> int | None:
        """The spares for another service level, or None if the data set no bound."""
        future.check_level(service_level, "service level")
        return self._demand.quantile(service_level)

    def _headline(self) -> str:
        return (
            f"stock {self.needed:,} to keep {formatting.counted(self.units, 'unit')} running for "
            f"{formatting.number(self.horizon)}, with {formatting.percent(self.service_level)} "
            "confidence"
        )

    def _tables(self) -> list[Table]:
        enough = formatting.percent(float(self.chance(self.needed)))
        return [{"expected": self.expected, "needed": self.needed, "chance of enough": enough}]


@dataclass(frozen=True, eq=False)
class _Replacements(Target):
    at_risk: AtRisk
    horizon: float
    steps: int

    def label(self, unit: str = "") -> str:
        return "Expected replacements"

    def link(self, model: Model) -> Link:
        return LOG

    def renewals(self, distribution: Distribution) -> Renewals:
        return Renewals.of(distribution, self.at_risk.ages, self.horizon, self.steps)

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        expected = self.renewals(distribution).expected(self.at_risk.counts)
        return np.log(np.where(expected < _NONE, 0, expected)) + np.zeros(np.shape(argument))


@np.errstate(all="ignore")
def spares(
    fit: Fit,
    horizon: float,
    service_level: float = 0.95,
    *,
    ages: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    seed: int = 0,
) -> Spares:
    """The spares to keep every position running, with no resupply or repair.

    The answer allows for chance and for the uncertainty of the parameters.

    Parameters
    ----------
    fit
        A maximum likelihood fit.
    horizon
        The time that the stock must last.
    service_level
        The least chance that it does.
    ages, counts
        The ages of the units, and the number at each. By default, the data's running units; with
        `counts` alone, new ones.
    seed
        Fixes the simulation, so that the same call gives the same answer.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("generator_fans"))
    >>> wc.spares(fit, 1000).needed
    5
    """
    future.check_request(fit, horizon, service_level, "service level")
    extrapolation.check_own_fleet(fit, ages is None and counts is None)
    at_risk, fitted = AtRisk.of(fit.data, ages, counts).pooled(_AGES_FOR_MEAN), fit.distribution
    spreads = np.nan_to_num(horizon / (failing_ppf(fitted, 0.75) - failing_ppf(fitted, 0.25)))
    steps, rough_steps = int(np.clip(16 * spreads, 128, 2048)), int(np.clip(3 * spreads, 8, 256))
    expected = float(np.exp(_Replacements(at_risk, horizon, steps).linked(fitted, 0.0)))
    if not expected <= _MOST_PER_POSITION * at_risk.units:
        raise DataError(
            f"In {formatting.with_unit(horizon, fit.data.unit)}, each unit would be replaced more "
            f"than {_MOST_PER_POSITION} times. Look ahead only as far as the next delivery."
        )
    rough = _Replacements(at_risk.pooled(_AGES_FOR_PROFILE), horizon, rough_steps)
    coarse = _Replacements(at_risk.pooled(_AGES_FOR_ROOTS), horizon, min(rough_steps, 16))
    profiler, ahead = Profiler(fit), np.array([float(horizon)])
    roots = future.signed_roots(profiler, coarse, ahead, seed)
    (profile,) = future.profile(profiler, rough, ahead, roots)
    least = np.log(_NEGLIGIBLE)
    # The rough grid moves the expectation a little, and the whole profile with it.
    moved = np.maximum(np.log(expected), least) - np.maximum(rough.linked(fitted, 0.0), least)
    profile = np.maximum(profile + moved, least)
    bounded = profile[profile <= np.log(_MOST_IN_A_SCENARIO * at_risk.units)]
    demand = _demand(
        _Replacements(at_risk.pooled(_AGES_FOR_SPREAD), horizon, steps), fitted, bounded
    )
    needed = demand.quantile(service_level)
    if needed is None:
        raise FitError(
            "These data set no upper bound on the spares at this service level, since new units "
            "could fail at almost any rate. Choose a simpler model or a lower level."
        )
    notes = (*extrapolation.about_fit(fit), *extrapolation.about_fleet(fit, at_risk, horizon))
    notes += extrapolation.about_other_forecast(fit, at_risk, horizon)
    notes += extrapolation.about_withdrawn(fit) if ages is None and counts is None else ()
    notes += extrapolation.about_replacements(fit)
    return Spares(at_risk.units, horizon, service_level, expected, needed, notes, demand)


def _demand(target: _Replacements, fitted: Distribution, profile: Floats) -> future.FutureCount:
    """Each scenario multiplies the fitted hazard by the factor that gives its mean."""
    renewals, counts = target.renewals(fitted), target.at_risk.counts
    tilts = future.solve_tilts(lambda tilt: np.log(renewals.tilted(tilt).expected(counts)), profile)
    scenarios = renewals.tilted(future.between_nodes(tilts))
    chances = scenarios.chances(max(1e-7 / counts.sum(), 1e-14))
    return future.FutureCount(chances, counts, future.WEIGHTS[: len(chances)])
