"""How far a fitted curve lies from the data's own, for one data set or a simulated batch."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import xlogy

from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Rows, Tally
from weibull_core.estimation.nonparametric import nonparametric
from weibull_core.inference.inspections import is_seen_once
from weibull_core.models.batches import hazard_between, with_axes
from weibull_core.models.distribution import Distribution
from weibull_core.models.special import log1mexp

DISTANCES = {
    "kolmogorov_smirnov": "Kolmogorov-Smirnov",
    "anderson_darling": "Anderson-Darling",
    "msd": "MSD",
}


@dataclass(frozen=True, eq=False)
class Steps:
    """The data's CDF just after each `time`, with one row for each data set.

    `failed` counts the failures at each time, and is None if those are inspections. The curve is
    for units that were working at `start`. The last time is where the data end.
    """

    time: Floats
    cdf: Floats
    failed: Floats | None
    units: Floats
    start: float = 0.0

    @classmethod
    def of_data(cls, data: LifeData) -> Steps:
        curve, units = nonparametric(data), np.array([float(data.units)])
        if not data.has_intervals:
            time, failed = np.append(curve.upper, curve.end), np.zeros(len(curve.upper) + 1)
            exact = data.is_exact & (data.count > 0)
            np.add.at(failed, np.searchsorted(curve.upper, data.lower[exact]), data.count[exact])
            return cls(time[None], curve.cdf(time)[None], failed[None], units, curve.start)
        seen = np.unique([data.lower[data.count > 0], data.upper[data.count > 0]])
        seen = seen[(seen > curve.start) & (seen < np.inf)]
        # Turnbull's estimate is open inside its steps, so ages there are left out.
        inside = np.append(curve.lower, np.inf)[np.searchsorted(curve.upper, seen, side="right")]
        time = seen[inside >= seen]
        return cls(time[None], curve.cdf(time)[None], None, units, curve.start)

    @classmethod
    def of_batch(cls, tally: Tally) -> Steps:
        """The same for data sets from `resample`, unless they need `of_data` one by one."""
        running, interval = tally.running, tally.interval
        if interval.upper is None:
            return cls._kaplan_meier(tally)
        found, units = interval.count, (interval.count + running.count).sum(axis=1)
        if is_seen_once(tally):
            looked = (found + running.count)[0]
            cdf = np.array([isotonic_regression(row / looked, weights=looked).x for row in found])
            return cls(interval.upper, cdf, None, units)
        entering = (found + running.count)[:, ::-1].cumsum(axis=1)[:, ::-1]
        cdf = 1 - (1 - found / np.maximum(entering, 1)).cumprod(axis=1)
        return cls(interval.upper, np.where(entering > 0, cdf, np.nan), None, units)

    @classmethod
    def _kaplan_meier(cls, tally: Tally) -> Steps:
        blocks = [block for block in (tally.exact, tally.running) if block.rows]
        time, count = (np.hstack([getattr(b, part) for b in blocks]) for part in ("time", "count"))
        time = np.minimum(time, np.where(count > 0, time, 0).max(axis=1, keepdims=True))
        # A stable sort ranks a failure before a unit that was running at the same time.
        order = np.argsort(time, axis=1, kind="stable")
        time, count = np.take_along_axis(time, order, 1), np.take_along_axis(count, order, 1)
        failed = np.where(order < tally.exact.rows, count, 0)
        at_risk = count[:, ::-1].cumsum(axis=1)[:, ::-1]
        cdf = 1 - (1 - failed / np.maximum(at_risk, 1)).cumprod(axis=1)
        return cls(time, cdf, failed, at_risk[:, 0])


def batch_distances(samples: Tally, fitted: Distribution, names: Sequence[str]) -> Floats:
    """A row of the named distances for each simulated data set and its own distribution."""
    exact, running, interval, entered = samples.kinds
    is_counted = (
        not exact.rows
        and interval.upper is not None
        and np.array_equal(running.time, interval.upper)
    )
    if not entered.rows and (is_counted or not interval.rows):
        found = distances(Steps.of_batch(samples), fitted)
        return np.stack([found[name] for name in names], axis=1)
    rows = []
    for index, coordinates in enumerate(fitted.coordinates):
        steps = Steps.of_data(_as_life_data(samples, index))
        found = distances(steps, Distribution(fitted.model, coordinates))
        rows.append([found[name][0] for name in names])
    return np.array(rows)


def _as_life_data(samples: Tally, index: int) -> LifeData:
    """No estimate depends on which unit had which entry, so both are paired off in order."""
    lower, upper, count = samples.to_rows(index)
    if not samples.entered.rows:
        return LifeData(lower, upper, count)
    order = np.argsort(lower, kind="stable")
    entered = Rows.merged(samples.entered.time[index], samples.entered.count[index])
    by_row = count[order].cumsum()
    by_entry = np.append(by_row[-1] - entered.count.sum(), entered.count).cumsum()
    cuts = np.union1d(by_row, by_entry[by_entry > 0])
    row = order[by_row.searchsorted(cuts)]
    entry = np.append(0, entered.time)[by_entry.searchsorted(cuts)]
    return LifeData(lower[row], upper[row], np.diff(cuts, prepend=0), entry)


@np.errstate(all="ignore")
def distances(steps: Steps, fitted: Distribution) -> dict[str, Floats]:
    """Each of `DISTANCES` that these data define, for each data set and its distribution."""
    hazard = hazard_between(with_axes(fitted, 1), np.array(steps.start), steps.time)
    model, after = -np.expm1(-hazard), steps.cdf
    if steps.failed is None:
        return {"kolmogorov_smirnov": np.fmax.reduce(np.abs(model - after), axis=1, initial=0)}
    before = np.pad(after[:, :-1], ((0, 0), (1, 0)))
    return {
        "kolmogorov_smirnov": np.maximum(np.abs(model - after), np.abs(model - before)).max(axis=1),
        "anderson_darling": steps.units * _weighted_square(before, after, hazard),
        "msd": ((after - model) ** 2 * steps.failed).sum(axis=1) / steps.failed.sum(axis=1),
    }


def _weighted_square(before: Floats, after: Floats, hazard: Floats) -> Floats:
    """The integral of (data - model)²/(F(1 - F)) dF over the ages seen, summed by parts.

    If the data's curve reaches 1, it is known for ever after, and the integral runs to F = 1.
    """
    log_cdf = log1mexp(hazard)
    early = np.where(after > before, (before**2 - after**2) * log_cdf, 0)
    late = np.where(after > before, ((1 - before) ** 2 - (1 - after) ** 2) * hazard, 0)
    level, last = after[:, -1], hazard[:, -1]
    reached = -np.expm1(-last)
    end = np.where(level < 1, xlogy(level**2, reached) + (1 - level) ** 2 * last - reached, -1)
    return np.maximum((early + late).sum(axis=1) + end, 0)
