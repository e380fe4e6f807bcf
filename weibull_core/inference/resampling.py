"""Data sets that might have been seen instead: the fitted model under the same censoring.

The work grows with the failures, not with the units, so a fleet of millions costs no more than
a bench test.
"""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.data import plans
from weibull_core.data.levels import Levels
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Rows, Tally
from weibull_core.errors import FitError
from weibull_core.inference.cohorts import Cohorts, cohorts_of
from weibull_core.inference.inspections import OwnSchedules, SharedSchedule, is_seen_once
from weibull_core.models.batches import hazard_between
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_share
from weibull_core.models.model import Model
from weibull_core.models.regression import Scaling, scaling_of

MOST_SIMULATED_LEVELS = 200


@np.errstate(all="ignore")
def resample(
    data: LifeData,
    truth: Distribution,
    replicates: int,
    rng: np.random.Generator,
    pooled: bool = True,
) -> Tally:
    """A batch of data sets like `data`, with its entries, inspections and stops.

    `pooled` merges many different entries, or single looks, into a few dozen. That keeps the
    likelihood's behaviour, but not that of a curve drawn without a model.
    """
    if (scaling := scaling_of(truth.model)) is not None:
        return _level_by_level(data, truth, scaling, replicates, rng)
    if is_seen_once(data.tally):
        return _look_once(data.tally, truth, replicates, rng, pooled)
    if (visits := _visits_to_count_at(data)) is not None:
        return _count_at_visits(data.tally, visits, truth, replicates, rng)
    if data.failures and not (data.has_intervals or data.is_truncated):
        if isinstance(data.plan, plans.Renewal):
            return data.plan.run(lambda shape: truth.rvs(shape, rng), replicates, rng)
        # A wait for failures may never end where some units cannot fail, so the ages stand in.
        if (removals := _removals(data)) is not None and (failing_share(truth) == 1).all():
            return _stop_at_failures(removals, truth, replicates, rng)
    cohorts = cohorts_of(data, rng)
    if pooled and data.is_truncated:
        cohorts = cohorts.pooled()
    return _watch(data, cohorts, truth, replicates, rng)


def _level_by_level(
    data: LifeData, truth: Distribution, scaling: Scaling, replicates: int, rng: np.random.Generator
) -> Tally:
    """Each level of a regression is a test of its own, and its rows keep its design."""
    levels = Levels(data, scaling.relationship.columns)
    if len(levels) > MOST_SIMULATED_LEVELS:
        raise FitError(
            f"The rows have {len(levels):,} different conditions, and a test with at most "
            f"{MOST_SIMULATED_LEVELS} can be simulated. Round the stresses to fewer levels."
        )
    own = Model.whole(scaling.own)
    designs = scaling.row_design({"covariates": levels.table})
    factors = scaling.log_factor(designs, truth.coordinates)
    points = own.stretched(truth.coordinates[: len(own.names)], factors)
    rows = {level: levels.rows(level) for level in np.flatnonzero(levels.units).tolist()}
    watched = [level for level in rows if rows[level].tally.rows]
    parts = [resample(rows[k], Distribution(own, points[k]), replicates, rng) for k in watched]
    return Tally.side_by_side(parts, designs=np.repeat(designs[watched, None], replicates, axis=1))


def sample_rows(data: LifeData) -> int:
    """About how many rows each simulated data set needs for its failures and entries."""
    if is_seen_once(data.tally) or _visits_to_count_at(data) is not None:
        return data.tally.rows
    return data.failures + data.tally.entered.rows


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
    return Tally(
        exact=Rows(times, np.ones(times.shape)), running=running if some.any() else Rows.empty()
    )


def _watch(
    data: LifeData, cohorts: Cohorts, truth: Distribution, replicates: int, rng: np.random.Generator
) -> Tally:
    """A row for each failure, which is then seen as finely as the real ones were."""
    entry, stop, units = cohorts
    chance = -np.expm1(-hazard_between(truth, entry, stop))
    failed = rng.binomial(units.astype(np.int64), chance, (replicates, len(units)))
    cohort = np.repeat(np.tile(np.arange(len(units)), replicates), failed.ravel())
    further = -np.log1p(-chance[cohort] * (1 - rng.random(len(cohort))))
    lower = upper = truth.age_at(truth.cumulative_hazard(entry)[cohort] + further)
    if data.has_intervals:
        lower, upper = (SharedSchedule.of(data) or OwnSchedules.of(data)).around(lower, rng)
        lower, upper = np.maximum(lower, entry[cohort]), np.minimum(upper, stop[cohort])
    owner = np.repeat(np.arange(replicates), failed.sum(axis=1))

    def packed(rows: Mask, is_interval: bool) -> Rows:
        totals = np.bincount(owner[rows], minlength=replicates)
        if data.has_intervals and not totals.any():
            return Rows.empty()
        seen = np.arange(max(totals.max(), 1)) < totals[:, None]
        starts, ends = np.zeros(seen.shape), np.full(seen.shape, data.last_time)
        starts[seen], ends[seen] = lower[rows], upper[rows]
        count = seen.astype(float)
        return Rows(starts, count, ends) if is_interval else Rows(ends, count)

    def each(values: Floats) -> Floats:
        return np.tile(values, (replicates, 1))

    late, wide = entry > 0, lower < upper
    return Tally(
        exact=packed(~wide, False),
        running=Rows(each(stop), units - failed) if stop[0] < np.inf else Rows.empty(),
        interval=packed(wide, True) if data.has_intervals else Rows.empty(),
        entered=Rows(each(entry[late]), each(units[late])) if late.any() else Rows.empty(),
    )


def _counts_at(ages: Floats, times: Floats | None, counts: Floats) -> Floats:
    assert times is not None
    return np.bincount(np.searchsorted(ages, times[0]), counts[0], len(ages)).astype(float)


def _look_once(
    tally: Tally, truth: Distribution, replicates: int, rng: np.random.Generator, pooled: bool
) -> Tally:
    assert tally.interval.upper is not None
    looks = Rows.merged(
        np.append(tally.interval.upper, tally.running.time),
        np.append(tally.interval.count, tally.running.count),
    )
    ages, units = Cohorts.from_new(looks)[1:] if pooled else (looks.time[0], looks.count[0])
    failed = rng.binomial(units.astype(np.int64), truth.cdf(ages), (replicates, len(ages)))
    at = np.tile(ages, (replicates, 1))
    return Tally(running=Rows(at, units - failed), interval=Rows(0 * at, failed.astype(float), at))


def _visits_to_count_at(data: LifeData) -> Floats | None:
    """Zero and the shared inspections, if a count at each takes fewer rows than the failures."""
    if not data.has_intervals or data.is_truncated:
        return None
    schedule = SharedSchedule.of(data)
    if schedule is None or schedule.visits[-1] > data.failures:
        return None
    return schedule.age_of(np.arange(schedule.visits[-1] + 1))


def _count_at_visits(
    tally: Tally, edges: Floats, truth: Distribution, replicates: int, rng: np.random.Generator
) -> Tally:
    """At each inspection, the same share of the survivors leaves the test as in the data."""
    found = _counts_at(edges[1:], tally.interval.upper, tally.interval.count)
    # A unit that left between two inspections is taken to have stayed for the second.
    left = _counts_at(edges[1:], tally.running.time, tally.running.count)
    entering = (found + left)[::-1].cumsum()[::-1]
    leaving = np.append((left / np.maximum(entering - found, 1))[:-1], 1)
    chances = np.nan_to_num(-np.expm1(np.diff(truth.logsf(edges))), nan=1).clip(0, 1)
    on_test = np.full(replicates, int(entering[0]))
    failed, running = np.zeros((2, replicates, len(chances)))
    for visit, (chance, share) in enumerate(zip(chances, leaving, strict=True)):
        failed[:, visit] = lost = rng.binomial(on_test, chance)
        running[:, visit] = gone = rng.binomial(on_test - lost, share)
        on_test = on_test - lost - gone
    at = np.tile(edges, (replicates, 1))
    return Tally(running=Rows(at[:, 1:], running), interval=Rows(at[:, :-1], failed, at[:, 1:]))
