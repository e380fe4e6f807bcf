"""When the units were inspected, as far as the intervals of their failures show it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data import plans
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Rows, Tally


def is_seen_once(tally: Tally) -> bool:
    """Whether each unit was only found failed or working, at one of several ages."""
    failed = tally.interval
    if tally.exact.rows or failed.upper is None or failed.time.any():
        return False
    return len(np.unique(failed.upper)) > 1


@dataclass(frozen=True, eq=False)
class SharedSchedule:
    """Inspections of all units at once. Number `visits[i]` is at `ages[i]`, and both start at 0.

    Those between two known ages are evenly spaced, and the last spacing goes on for ever.
    """

    ages: Floats
    visits: Floats

    @classmethod
    def of(cls, data: LifeData) -> SharedSchedule | None:
        """None if some failures are exact, or if the intervals overlap."""
        if data.tally.exact.rows:
            return None
        rows = data.is_interval
        cells = Rows.merged(data.lower[rows], data.count[rows].astype(float), data.upper[rows])
        assert cells.upper is not None
        lower, upper = cells.time[0], cells.upper[0]
        if (lower[1:] < upper[:-1]).any():
            return None
        known = [[0.0], lower, upper]
        if isinstance(data.plan, plans.Grouped):
            ages = np.unique(np.concatenate([*known, data.plan.inspections]))
            return cls(ages, np.arange(float(len(ages))))
        # A visit that found nothing leaves no row. So gaps are inspected as their neighbours were.
        ages = np.unique(np.concatenate([*known, [data.last_time]]))
        before, after = np.clip(upper.searchsorted(ages[1:]) - [[1], [0]], 0, len(upper) - 1)
        width = upper - lower
        spacing = np.sqrt(width[before]) * np.sqrt(width[after])
        parts = np.where(np.isin(ages[1:], upper), 1, np.round(np.diff(ages) / spacing).clip(1))
        return cls(ages, np.append(0, parts.cumsum()))

    def age_of(self, visit: Floats) -> Floats:
        onward = (visit - self.visits[-1]).clip(0) * self._last_spacing
        return np.interp(visit, self.visits, self.ages) + onward

    @property
    def _last_spacing(self) -> float:
        return float(np.diff(self.ages)[-1] / np.diff(self.visits)[-1])

    def around(self, times: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The inspections before and after each time."""
        onward = (times - self.ages[-1]).clip(0) / self._last_spacing
        visit = np.ceil(np.interp(times, self.ages, self.visits) + onward).clip(1)
        return self.age_of(visit - 1), self.age_of(visit)


@dataclass(frozen=True, eq=False)
class OwnSchedules:
    """Each unit is inspected as one of the real failed units was: at the spacing of its interval.

    The draw ignores the unit's life, as the likelihood assumes. A width of 0 is a constant watch.
    """

    lower: Floats
    width: Floats
    share: Floats

    @classmethod
    def of(cls, data: LifeData) -> OwnSchedules:
        failed = ~data.is_running
        lower, count = data.lower[failed], data.count[failed]
        return cls(lower, data.upper[failed] - lower, count / count.sum())

    def around(self, times: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The inspections before and after each time, or twice the time itself."""
        like = rng.choice(len(self.share), times.shape, p=self.share)
        width = self.width[like]
        since = np.mod(times - self.lower[like], np.where(width > 0, width, 1))
        lower = np.where(width > 0, times - since, times)
        return lower.clip(0), lower + width
