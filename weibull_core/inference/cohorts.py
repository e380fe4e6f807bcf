"""The ages between which the units would have been watched, had none of them failed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data import plans
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Rows
from weibull_core.estimation.compress import pool

_CENSORING_AGES = 24
_ENTRY_BINS, _STOP_BINS = 10, 3


class Cohorts(NamedTuple):
    """`units` are watched from each `entry` to its `stop`. Either all stops are finite, or none."""

    entry: Floats
    stop: Floats
    units: Floats

    @classmethod
    def from_new(cls, stops: Rows) -> Cohorts:
        pooled = pool(stops, _CENSORING_AGES)
        units = np.diff(np.round(pooled.count[0].cumsum()), prepend=0)
        return cls(np.zeros(pooled.rows), pooled.time[0], units)

    def pooled(self) -> Cohorts:
        """A few dozen cohorts at their members' mean ages, so with the same time under watch."""
        if len(self.units) <= _ENTRY_BINS * _STOP_BINS:
            return self
        by_entry = self._bins(self.entry, np.zeros(len(self.units)), _ENTRY_BINS)
        by_stop = self._bins(self.stop, by_entry, _STOP_BINS)
        cell = np.unique(by_entry * _STOP_BINS + by_stop, return_inverse=True)[1]
        units = np.bincount(cell, self.units).astype(float)
        entry, stop = (np.bincount(cell, self.units * age) / units for age in self[:2])
        return Cohorts(entry, stop, units)

    def _bins(self, ages: Floats, within: Floats, bins: int) -> Floats:
        """Bins of about as many units each, counted afresh for each value of `within`."""
        found = np.zeros(len(ages))
        for value in np.unique(within):
            members = np.flatnonzero(within == value)
            members = members[np.argsort(ages[members], kind="stable")]
            units = self.units[members]
            found[members] = np.floor(bins * (units.cumsum() - units / 2) / units.sum())
        return found


def cohorts_of(data: LifeData, rng: np.random.Generator) -> Cohorts:
    """A failed unit's own stop is unknown, and follows the Kaplan-Meier estimate of the stops."""
    tally = data.tally
    if data.is_truncated:
        return _with_late_entries(data, rng)
    if isinstance(data.plan, plans.TypeI | plans.Grouped):
        end = data.plan.end if isinstance(data.plan, plans.TypeI) else data.plan.inspections[-1]
        ends = np.atleast_1d(np.asarray(end, float))
        return Cohorts.from_new(Rows.merged(ends, np.full(len(ends), data.plan.n / len(ends))))
    if not tally.running.rows:
        return Cohorts(np.zeros(1), np.full(1, np.inf), np.full(1, float(data.failures)))
    failed = ~data.is_running & (data.count > 0)
    failures = Rows.merged(data.upper[failed], data.count[failed].astype(float))
    return Cohorts.from_new(_stops(failures, tally.running))


def _stops(failed: Rows, running: Rows) -> Rows:
    """How many units would stop at each age. Past the last running one, it is the last age seen."""
    ages, stopped = running.time[0], running.count[0]
    failed_later = np.append(failed.count[0, ::-1].cumsum()[::-1], 0)
    at_risk = stopped[::-1].cumsum()[::-1]
    at_risk = at_risk + failed_later[np.searchsorted(failed.time[0], ages, side="right")]
    watched = (failed.count.sum() + stopped.sum()) * np.append(1, (1 - stopped / at_risk).cumprod())
    last = max(ages[-1], failed.time.max(initial=0))
    stops = Rows.merged(np.append(ages, last), -np.diff(watched, append=0))
    return Rows(stops.time[:, stops.count[0] > 0], stops.count[:, stops.count[0] > 0])


def _with_late_entries(data: LifeData, rng: np.random.Generator) -> Cohorts:
    seen = np.where(data.is_running, data.lower, data.upper)
    kept = (data.count > 0) & ~(data.is_running & (seen <= data.entry))
    entry, seen, running = data.entry[kept], seen[kept], data.is_running[kept]
    units, stop = data.count[kept].astype(float), np.full(len(seen), np.inf)
    if running.any():
        # Watching ends at an age, or a set time after entry: whichever the survivors agree on more.
        by_age = seen[running].std() <= (seen - entry)[running].std()
        origin = np.zeros(len(entry)) if by_age else entry
        clock = seen - origin
        stops = _stops(*(Rows.merged(clock[rows], units[rows]) for rows in (~running, running)))
        below = np.append(0, stops.count[0].cumsum())
        first = stops.time[0].searchsorted(clock).clip(max=stops.rows - 1)
        picks = below[1:].searchsorted(rng.uniform(below[first], below[-1]))
        stop = np.where(running, seen, np.maximum(origin + stops.time[0, picks], seen))
    merged = Rows.merged(entry, units, stop)
    assert merged.upper is not None
    return Cohorts(merged.time[0], merged.upper[0], merged.count[0])
