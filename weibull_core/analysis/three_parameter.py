"""Ramakrishnan and Viswanathan's comparison of methods for the three-parameter Weibull."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.rank_regression import (
    location_residuals,
    ranked_points,
    straightest_location,
)
from weibull_core.estimation.ranks import Positions
from weibull_core.estimation.result import Fit

COMPARED = {
    "rrx": "Model 1 (regression on X)",
    "rry": "Model 2 (regression on Y)",
    "jiang_murthy": "Jiang-Murthy",
    "mle": "Maximum likelihood",
}
_SHARES_OBSERVED = (1.0, 0.75, 0.5)
_FEWEST_TIMES = 3


@dataclass(frozen=True, eq=False, repr=False)
class Stage(Displayed):
    """The data as if the test had stopped at one failure, and each method's fit or its refusal.

    `residuals` are those of Model 2 at the comparison's `locations`, least at `straightest`.
    """

    failures: int
    points: Positions
    residuals: Floats
    straightest: float
    fits: dict[str, Fit | str]

    def _headline(self) -> str:
        return f"the first {self.failures:,} failures"


@dataclass(frozen=True, eq=False, repr=False)
class ThreeParameterComparison(Displayed):
    """`stages` has the whole test and the shorter ones. Their residuals are at `locations`."""

    locations: Floats
    stages: tuple[Stage, ...]

    @property
    def table(self) -> pd.DataFrame:
        """The estimates by number of failures and method. NaN where a method gives none."""
        rows = {
            (stage.failures, method): found.params if isinstance(found, Fit) else {}
            for stage in self.stages
            for method, found in stage.fits.items()
        }
        index = pd.MultiIndex.from_tuples(list(rows), names=["failures", "method"])
        return pd.DataFrame(list(rows.values()), index, ["location", "scale", "shape"])

    def reliability(self, times: ArrayLike, method: str = "mle") -> pd.DataFrame:
        """R(t) by one method, with a column for each number of failures that it could fit."""
        if method not in COMPARED:
            raise DataError(f"There is no method {method!r}. Choose from: {', '.join(COMPARED)}.")
        ages = np.atleast_1d(np.asarray(times, float))
        columns = {
            stage.failures: found.distribution.sf(ages)
            for stage in self.stages
            if isinstance(found := stage.fits[method], Fit)
        }
        return pd.DataFrame(columns, pd.Index(ages, name="time"))

    def _headline(self) -> str:
        counts = formatting.listed([f"{stage.failures:,}" for stage in self.stages])
        return f"{len(COMPARED)} methods on the first {counts} failures"

    def _tables(self) -> list[Table]:
        return [self.table]


def compare_three_parameter(
    data: LifeData,
    location: float | None = None,
    positions: str = "mean",
    negative_location: bool = False,
) -> ThreeParameterComparison:
    """Four methods for the three-parameter Weibull, on all the failures and on the earlier ones.

    The shorter tests stop at three quarters and at half of the failures.

    Parameters
    ----------
    data
        Life data with exact failure times.
    location
        A value for every method to hold but Jiang and Murthy's, which cannot hold one.
    positions
        "median", "benard" or "mean" ranks.
    negative_location
        Allows a location below zero.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.compare_three_parameter(wc.example("three_parameter_sample"))
    ThreeParameterComparison(4 methods on the first 20, 15 and 10 failures)
    """
    check_life_data(data)
    points = ranked_points(data, positions, "This comparison")
    if data.tally.exact.rows < _FEWEST_TIMES:
        raise FitError("Three parameters need at least 3 different failure times. Fit two.")
    first = points.time[0]
    if location is not None and not -np.inf < location < first:
        raise DataError(
            f"The location is {location:g}. Give one below the first failure, at {first:g}."
        )
    least = 0.0
    if negative_location:
        width = points.time[-1] - first
        least = float(np.clip(2 * straightest_location(points, True)[0], -10 * width, -first))
    locations = _round_steps(least, first)

    def attempt(some: LifeData, method: str) -> Fit | str:
        held = {} if location is None or method == "jiang_murthy" else {"location": location}
        try:
            return fit(
                some,
                "weibull_3p",
                held,
                method=method,
                positions=positions,
                negative_location=negative_location,
            )
        except FitError as error:
            return str(error)

    def stage(some: LifeData) -> Stage:
        its = ranked_points(some, positions, "This comparison")
        return Stage(
            some.failures,
            its,
            location_residuals(its, locations),
            straightest_location(its, negative_location)[0],
            {method: attempt(some, method) for method in COMPARED},
        )

    return ThreeParameterComparison(locations, tuple(map(stage, _shorter_tests(data))))


def _round_steps(least: float, first: float) -> Floats:
    """Some dozens of round locations short of the first failure, and one very near it."""
    step = formatting.round_step((first - least) / 80)
    steps = step * np.arange(np.ceil(least / step), first / step - 0.1)
    return np.append(steps, first - 0.05 * step)


def _shorter_tests(data: LifeData) -> list[LifeData]:
    exact = data.tally.exact
    wanted = np.ceil(np.array(_SHARES_OBSERVED) * data.failures)
    stops = np.unique(np.searchsorted(exact.count[0].cumsum(), wanted))[::-1]
    return [data] + [
        LifeData(
            np.minimum(data.lower, end),
            np.where(data.lower > end, np.inf, data.upper),
            data.count,
            unit=data.unit,
        )
        for end in exact.time[0, stops[1:][stops[1:] >= _FEWEST_TIMES - 1]]
    ]
