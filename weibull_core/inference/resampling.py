"""Data sets that might have been seen instead: the fitted model under the same censoring.

The work grows with the failures, not with the units, so a fleet of millions costs no more than
a bench test.
"""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data import plans
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Rows, Tally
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
    running = Rows(times[:, some], np.tile(removals[some], (replicates, 1)))
    return Tally(exact=Rows(times, np.ones(times.shape)), running=running)


def _censoring_ages(data: LifeData) -> tuple[Floats, Floats]:
    """The ages at which units stop being watched, and how many stop at each.

    A failed unit's own is unknown. It is shared out over the later ones, as the Kaplan-Meier
    estimate of the censoring does. Past the last running unit, it is the last age seen.
    """
    if isinstance(data.plan, plans.TypeI):
        ends = np.atleast_1d(np.asarray(data.plan.end, float))
        stops = Rows.merged(ends, np.full(len(ends), data.plan.n / len(ends)))
    else:
        exact, running = data.tally.exact, data.tally.running
        ages, stopped = running.time[0], running.count[0]
        failed_later = np.append(exact.count[0, ::-1].cumsum()[::-1], 0)
        at_risk = stopped[::-1].cumsum()[::-1]
        at_risk = at_risk + failed_later[np.searchsorted(exact.time[0], ages, side="right")]
        watched = (exact.count.sum() + stopped.sum()) * np.append(
            1, (1 - stopped / at_risk).cumprod()
        )
        stops = Rows.merged(np.append(ages, data.last_time), -np.diff(watched, append=0))
        stops = Rows(stops.time[:, stops.count[0] > 0], stops.count[:, stops.count[0] > 0])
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
    running = Rows(np.tile(ages, (replicates, 1)), units - failed)
    return Tally(exact=Rows(times, seen.astype(float)), running=running)


def why_not_repeatable(data: LifeData) -> str | None:
    """Why `repeat` cannot be used on these data, if it cannot."""
    if data.is_truncated:
        return "some units entered late, and those that failed before entering are unknown"
    if data.has_intervals and not (_share_inspections(data.tally) or is_seen_once(data.tally)):
        return "the units share no schedule of inspections, so a unit's other visits are unknown"
    return None


def repeat(data: LifeData, truth: Distribution, replicates: int, rng: np.random.Generator) -> Tally:
    """As `resample`, and for data with no failure, shared inspections or one look at each unit."""
    if reason := why_not_repeatable(data):
        raise FitError(f"The censoring of these data cannot be simulated: {reason}.")
    if not data.failures:
        running = pool(data.tally.running, _CENSORING_AGES)
        return _stop_at_ages(running.time[0], running.count[0], truth, replicates, rng)
    if not data.has_intervals:
        return resample(data, truth, replicates, rng)
    if is_seen_once(data.tally):
        return _look_once(data.tally, truth, replicates, rng)
    return _inspect(data, truth, replicates, rng)


def is_seen_once(tally: Tally) -> bool:
    """Whether each unit was only found failed or working, at one of several ages."""
    failed = tally.interval
    if tally.exact.rows or failed.upper is None or failed.time.any():
        return False
    return len(np.unique(failed.upper)) > 1


def _inspections(tally: Tally) -> Floats:
    """Zero, and every age at which something was seen."""
    assert tally.interval.upper is not None
    ages = (tally.interval.time[0], tally.interval.upper[0], tally.running.time[0], [0.0])
    return np.unique(np.concatenate(ages))


def _share_inspections(tally: Tally) -> bool:
    """Whether every failure lies between two neighbouring inspections."""
    if tally.exact.rows or tally.interval.upper is None:
        return False
    opens, closes = np.searchsorted(
        _inspections(tally), [tally.interval.time[0], tally.interval.upper[0]]
    )
    return bool((closes - opens == 1).all())


def _counts_at(ages: Floats, times: Floats | None, counts: Floats) -> Floats:
    assert times is not None
    return np.bincount(np.searchsorted(ages, times[0]), counts[0], len(ages)).astype(float)


def _look_once(
    tally: Tally, truth: Distribution, replicates: int, rng: np.random.Generator
) -> Tally:
    ages = _inspections(tally)[1:]
    units = _counts_at(ages, tally.interval.upper, tally.interval.count)
    units += _counts_at(ages, tally.running.time, tally.running.count)
    failed = rng.binomial(units.astype(np.int64), truth.cdf(ages), (replicates, len(ages)))
    at = np.tile(ages, (replicates, 1))
    return Tally(running=Rows(at, units - failed), interval=Rows(0 * at, failed.astype(float), at))


def _inspect(
    data: LifeData, truth: Distribution, replicates: int, rng: np.random.Generator
) -> Tally:
    """At each inspection, the same share of the survivors leaves the test as in the data."""
    tally = data.tally
    edges = _inspections(tally)
    if isinstance(data.plan, plans.Grouped):
        edges = np.union1d(edges, data.plan.inspections)
    found = _counts_at(edges[1:], tally.interval.upper, tally.interval.count)
    left = _counts_at(edges[1:], tally.running.time, tally.running.count)
    entering = (found + left)[::-1].cumsum()[::-1]
    leaving = np.append((left / np.maximum(entering - found, 1))[:-1], 1)
    with np.errstate(invalid="ignore"):
        chances = np.nan_to_num(-np.expm1(np.diff(truth.logsf(edges))), nan=1).clip(0, 1)
    on_test = np.full(replicates, int(entering[0]))
    failed, running = np.zeros((2, replicates, len(chances)))
    for visit, (chance, share) in enumerate(zip(chances, leaving, strict=True)):
        failed[:, visit] = lost = rng.binomial(on_test, chance)
        running[:, visit] = gone = rng.binomial(on_test - lost, share)
        on_test = on_test - lost - gone
    at = np.tile(edges, (replicates, 1))
    return Tally(running=Rows(at[:, 1:], running), interval=Rows(at[:, :-1], failed, at[:, 1:]))
