"""The mean cumulative function: the repairs, or cost, that an average system has had by an age."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from weibull_core import formatting
from weibull_core.analysis.repairs import notes
from weibull_core.analysis.repairs.steps import RepairSteps, running_sum
from weibull_core.arrays import Floats, read_only
from weibull_core.data.checks import check_level
from weibull_core.data.repair_log import RepairLog, check_repair_log
from weibull_core.display import Displayed, Table
from weibull_core.notes import Note

FEWEST_FOR_ROBUST = 5
"""Fewer systems than this say too little about how much systems differ."""
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class MeanCumulative(Displayed):
    """A step function that rises at each of `ages`, where `watched` systems were being watched.

    Its methods take one age or many. Past the last age watched they give NaN.
    """

    log: RepairLog
    is_cost: bool
    ages: Floats
    watched: Floats
    notes: tuple[Note, ...]
    _mean: Floats = field(kw_only=True)
    _variance: Floats = field(kw_only=True)
    _poisson_variance: Floats = field(kw_only=True)
    _systems_behind: Floats = field(kw_only=True)

    def at(self, age: ArrayLike) -> Any:
        """The mean for one system, up to and including this age."""
        return self._look_up(self._mean, age)

    def standard_error(self, age: ArrayLike) -> Any:
        """Lawless and Nadeau's, which does not assume a Poisson process or like systems."""
        return np.sqrt(self._look_up(self._variance, age))

    @np.errstate(all="ignore")
    def bounds(self, age: ArrayLike, level: float = 0.95) -> tuple[Any, Any]:
        """Pointwise bounds, symmetric in the logarithm, from Student's t.

        Where the systems are too few, or too alike, to show their spread, the bounds are those of
        a Poisson process.
        """
        check_level(level)
        mean, robust, poisson, systems = (
            self._look_up(values, age)
            for values in (self._mean, self._variance, self._poisson_variance, self._systems_behind)
        )
        tail = (1 + level) / 2
        # The number is a weighted mean, which rounding can leave just short of a whole one.
        is_robust = (systems > FEWEST_FOR_ROBUST - _ROUNDING) & (robust > 0)
        # The more the systems' rates vary, the less surely a sample of them shows by how much.
        rate_variance = np.maximum(robust - poisson, 0) * systems / np.square(mean)
        df = np.maximum((systems - 1) / (1 + rate_variance), FEWEST_FOR_ROBUST - 1)
        reach = np.where(
            is_robust,
            stdtrit(df, tail) * np.sqrt(robust * systems / np.subtract(systems, 1)),
            ndtri(tail) * np.sqrt(np.maximum(poisson, robust)),
        )
        factor = np.exp(reach / mean)
        # Seeing no repair bounds their number, but says nothing of what one costs.
        watched = (self.log.entry == 0).sum() - np.searchsorted(np.sort(self._ends_from_new), age)
        unseen = np.inf if self.is_cost else -np.log1p(-tail) / watched
        lower = np.where(mean == 0, 0.0, mean / factor)
        return lower[()], np.where(mean == 0, unseen, mean * factor)[()]

    def table(self, ages: ArrayLike | None = None, level: float = 0.95) -> pd.DataFrame:
        """The mean, its standard error and its bounds; by default at each step."""
        at = self.ages if ages is None else np.atleast_1d(np.asarray(ages, float))
        lower, upper = self.bounds(at, level)
        begun = np.searchsorted(np.sort(self.log.entry), at, "right")
        columns = {
            "watched": begun - np.searchsorted(np.sort(self.log.end), at),
            "mean": self.at(at),
            "standard_error": self.standard_error(at),
            "lower": lower,
            "upper": upper,
        }
        return pd.DataFrame(columns, pd.Index(at, name="age"))

    @property
    def _ends_from_new(self) -> Floats:
        return self.log.end[self.log.entry == 0]

    def _look_up(self, values: Floats, age: ArrayLike) -> Any:
        at = np.asarray(age, float)
        found = values[np.searchsorted(self.ages, at, "right")]
        return np.where(at <= self.log.end.max(), found, np.nan)[()]

    def _headline(self) -> str:
        age = float(np.median(self.log.end))
        what = "in cost" if self.is_cost else "repairs"
        by = formatting.with_unit(age, self.log.unit)
        return f"{formatting.number(self.at(age))} {what} for each system by {by}"

    def _tables(self) -> list[Table]:
        return [self.table()]


def mean_cumulative(log: RepairLog, *, cost: bool = False) -> MeanCumulative:
    """The mean number of repairs that a system has had by each age, without a model.

    Parameters
    ----------
    log
        A result of `read_repairs`.
    cost
        Adds up the costs of the repairs instead.

    Examples
    --------
    >>> import weibull_core as wc
    >>> curve = wc.mean_cumulative(wc.example("valve_seats"))
    >>> print(f"{curve.at(608):.4f} {curve.standard_error(608):.4f}")
    1.0597 0.1851
    """
    check_repair_log(log)
    steps = RepairSteps(log, cost)
    mean = running_sum(steps.mean)
    drift = running_sum(steps.mean / steps.watched)
    poisson = running_sum(steps.by_age(steps.amounts**2) / steps.watched**2)
    variance = _robust_variance(log, steps, drift)
    variance[variance < _ROUNDING * poisson] = 0
    said = [*notes.about_watching(log)]
    if log.systems < FEWEST_FOR_ROBUST:
        said.append(notes.few_systems(log))
    return MeanCumulative(
        log,
        cost,
        read_only(steps.ages),
        read_only(steps.watched),
        tuple(said),
        _mean=mean,
        _variance=variance,
        _poisson_variance=poisson,
        # The harmonic mean of the numbers watched, weighted by what each step adds.
        _systems_behind=np.divide(mean, drift, out=np.zeros(len(mean)), where=drift > 0),
    )


def _robust_variance(log: RepairLog, steps: RepairSteps, drift: Floats) -> Floats:
    """The sum of the systems' squared residuals at every age, without a table of systems by ages.

    A residual is the system's own amounts less the mean, each over the number watched. At each age
    the sum grows by 2 × residual × change + change², over the systems watched. All residuals add
    up to 0, so those of the systems watched follow from those of the systems that have ended.
    """
    amounts, watched, mean = steps.amounts, steps.watched, steps.mean
    shares = amounts / watched[steps.place]
    final = log.by_system(shares)
    earlier = running_sum(shares)[:-1] - running_sum(final)[log.system]
    residual = earlier - (drift[steps.place] - drift[steps.opens][log.system])
    final -= drift[steps.closes] - drift[steps.opens]
    ended = np.cumsum(np.bincount(steps.closes, final, len(drift)))[:-1]
    cross = (steps.by_age(residual * amounts) + mean * ended) / watched
    squares = (steps.by_age(amounts**2) - watched * mean**2) / watched**2
    return running_sum(2 * cross + squares)
