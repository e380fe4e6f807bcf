"""Which failure mode matters when, and what removing one would gain."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from weibull_core.analysis.predicting.at_risk import AtRisk
from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.failure_modes import System
from weibull_core.estimation.nonparametric import at_risk, nonparametric
from weibull_core.inference.targets import Link, Restated
from weibull_core.models.batches import hazard_between
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.series import Series
from weibull_core.models.system import log_shares

_PANELS, _POOLED_AGES, _AGES_SCANNED = 12, 64, 400


class LeadingMode(NamedTuple):
    """`mode` has the greatest hazard from the age `since` until the next one takes over."""

    mode: str
    since: float


@dataclass(frozen=True)
class GainIn(Restated):
    """The factor by which a life grows when a system becomes `reduced`, with some modes removed."""

    reduced: Model

    def link(self, model: Model) -> Link:
        # Removing a mode never shortens life.
        return Link(lambda linked: 1 + np.exp(linked))

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        better = Distribution(self.reduced, distribution.coordinates)
        gain = self.target.linked(better, argument) - self.target.linked(distribution, argument)
        return np.log(np.expm1(np.maximum(gain, 0)))


def mode_curves(system: System) -> dict[str, Distribution]:
    """Each acting mode's own distribution."""
    point = system.model.to_point(system.coordinates)
    return {m.label: Distribution(m.model, m.coordinates(point)) for m in system.family.components}


@np.errstate(all="ignore")
def chances_by_mode(system: System, since: Floats, until: Floats) -> Floats:
    """The chance that a unit of each age fails of each mode by a later age: (modes, ages).

    From age 0 it is the mode's cumulative incidence.
    """
    life, series = system.distribution, Series(system.family.components, system.model.parameters)
    # Panels of equal probability keep a steep mode from slipping between the nodes.
    failing = -np.expm1(-hazard_between(life, since, until))[:, None]
    spent = -np.log1p(-failing * np.arange(1, _PANELS) / _PANELS)
    inner = life.age_at(life.cumulative_hazard(since)[:, None] + spent)
    edges = np.log(np.column_stack([since, np.clip(inner, since[:, None], until[:, None]), until]))
    shares = np.exp(log_shares(series, edges[:, :-1], edges[:, 1:], list(system.coordinates)))
    return np.nan_to_num(shares).mean(axis=-1) * failing[:, 0]


def incidence(system: System, age: float) -> dict[str, float]:
    """The share of new units that each mode will have ended by an age."""
    chances = chances_by_mode(system, np.zeros(1), np.array([age]))[:, 0]
    return dict(zip(system.acting, chances.tolist(), strict=True))


def observed_incidence(data: LifeData) -> dict[str, float] | None:
    """Aalen and Johansen's estimate of `incidence` at the last age, with the masked as a mode.

    It needs exact failure times, and some units watched from new.
    """
    if data.mode is None or data.has_intervals or data.entry[data.count > 0].min() > 0:
        return None
    failed = data.is_exact & (data.count > 0)
    times, modes = data.lower[failed], data.mode[failed]
    surviving = nonparametric(data).sf(np.nextafter(times, 0))
    steps = surviving * data.count[failed] / np.maximum(at_risk(data.tally, times), 1)
    return {mode: float(steps[modes == mode].sum()) for mode in dict.fromkeys(modes)}


def failures_by_mode(system: System, units: AtRisk, horizon: float) -> dict[str, float]:
    """The failures to expect of each mode, while each of some units ages by `horizon`."""
    pooled = units.pooled(_POOLED_AGES)
    split = chances_by_mode(system, pooled.ages, pooled.ages + horizon) @ pooled.counts
    # The total is that of the forecast, which pools the ages far less.
    hazards = hazard_between(system.distribution, units.ages, units.ages + horizon)
    total = -np.expm1(-hazards) @ units.counts
    return dict(zip(system.acting, (split * total / (split.sum() or 1)).tolist(), strict=True))


@np.errstate(all="ignore")
def leading_modes(system: System) -> list[LeadingMode]:
    """In order of age, from the first failure to the last age seen."""
    curves, data = mode_curves(system), system.data
    ages = np.geomspace(
        min(data.tally.first_failure, data.last_time), data.last_time, _AGES_SCANNED
    )
    labels = list(curves)
    leaders = np.argmax([curve.hazard(ages) for curve in curves.values()], axis=0)
    leading = [LeadingMode(labels[leaders[0]], 0.0)]
    for step in np.flatnonzero(np.diff(leaders)):
        old, new = (curves[labels[leader]] for leader in leaders[step : step + 2])
        crossing = brentq(_hazard_gap, ages[step], ages[step + 1], (old, new), xtol=1e-300)
        leading.append(LeadingMode(labels[leaders[step + 1]], crossing))
    return leading


def _hazard_gap(age: float, first: Distribution, second: Distribution) -> float:
    return float(first.hazard(age) - second.hazard(age))
