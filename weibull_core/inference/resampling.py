"""Data sets that might have been seen instead: the fitted model under the same censoring.

The work grows with the failures, not with the units, so a fleet of millions costs no more than
a bench test.
"""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data import plans
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Block, Tally
from weibull_core.errors import FitError
from weibull_core.estimation.compress import pool
from weibull_core.models.distribution import Distribution

_CENSORING_AGES = 24


def resample(
    data: LifeData, truth: Distribution, replicates: int, rng: np.random.Generator
) -> Tally:
    """A batch of data sets like `data`, which must be exact and right-censored rows from new."""
    if data.has_intervals or data.is_truncated:
        raise FitError(
            "The censoring of these data cannot be repeated from their rows, since they have "
            "intervals or late entries."
        )
    if isinstance(data.plan, plans.Renewal):
        return data.plan.run(lambda shape: truth.rvs(shape, rng), replicates, rng)
    removals = _removals(data)
    if removals is not None:
        return _stop_at_failures(removals, truth, replicates, rng)
    return _stop_at_ages(*_censoring_ages(data), truth, replicates, rng)


def _removals(data: LifeData) -> Floats | None:
    """The units withdrawn at each failure, if it was failures that ended the test."""
    if isinstance(data.plan, plans.ProgressiveTypeII):
        return np.array(data.plan.removals, float)
    exact, running = data.tally.exact, data.tally.running
    if isinstance(data.plan, plans.TypeI) or (running.time != exact.time.max()).any():
        return None
    removals = np.zeros(data.failures)
    removals[-1] = running.count.sum()
    return removals


def _stop_at_failures(
    removals: Floats, truth: Distribution, replicates: int, rng: np.random.Generator
) -> Tally:
    # The cumulative hazard grows between failures by an exponential, shared among those at risk.
    at_risk = (removals + 1)[::-1].cumsum()[::-1]
    gaps = rng.standard_exponential((replicates, len(removals))) / at_risk
    times = truth.age_at(gaps.cumsum(axis=1))
    some = removals > 0
    running = Block(times[:, some], np.tile(removals[some], (replicates, 1)))
    return Tally(exact=Block(times, np.ones(times.shape)), running=running)


def _censoring_ages(data: LifeData) -> tuple[Floats, Floats]:
    """The ages at which units stop being watched, and how many stop at each.

    A failed unit's own is unknown. It is shared out over the later ones, as the Kaplan-Meier
    estimate of the censoring does. Past the last running unit, it is the last age seen.
    """
    if isinstance(data.plan, plans.TypeI):
        ends = np.atleast_1d(np.asarray(data.plan.end, float))
        stops = Block.merged(ends, np.full(len(ends), data.plan.n / len(ends)))
    else:
        exact, running = data.tally.exact, data.tally.running
        ages, stopped = running.time[0], running.count[0]
        failed_later = np.append(exact.count[0, ::-1].cumsum()[::-1], 0)
        at_risk = stopped[::-1].cumsum()[::-1]
        at_risk = at_risk + failed_later[np.searchsorted(exact.time[0], ages, side="right")]
        watched = (exact.count.sum() + stopped.sum()) * np.append(
            1, (1 - stopped / at_risk).cumprod()
        )
        stops = Block.merged(np.append(ages, data.last_time), -np.diff(watched, append=0))
        stops = Block(stops.time[:, stops.count[0] > 0], stops.count[:, stops.count[0] > 0])
    pooled = pool(stops, _CENSORING_AGES)
    return pooled.time[0], np.diff(np.round(pooled.count[0].cumsum()), prepend=0)


def _stop_at_ages(
    ages: Floats, units: Floats, truth: Distribution, replicates: int, rng: np.random.Generator
) -> Tally:
    chance = truth.cdf(ages)
    failed = rng.binomial(units.astype(np.int64), chance, (replicates, len(ages)))
    totals = failed.sum(axis=1)
    seen = np.arange(max(totals.max(), 1)) < totals[:, None]
    ceilings = np.repeat(np.tile(chance, replicates), failed.ravel())
    times = np.full(seen.shape, ages[-1])
    times[seen] = truth.ppf(ceilings * (1 - rng.random(len(ceilings))))
    running = Block(np.tile(ages, (replicates, 1)), units - failed)
    return Tally(exact=Block(times, seen.astype(float)), running=running)
