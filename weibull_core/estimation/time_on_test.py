"""The scaled total-time-on-test curve, whose bends show the hazard's shape with no model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import betainc

from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.errors import FitError

Shape = Literal["constant", "rising", "falling", "bathtub", "upside-down bathtub"]
_READINGS = {
    "constant": "The curve stays as near the diagonal as chance allows, so it gives no sign that "
    "the hazard changes with age.",
    "rising": "The curve arches above the diagonal, which suggests a hazard that rises with age.",
    "falling": "The curve sags below the diagonal, which suggests a hazard that falls with age.",
    "bathtub": "The curve starts below the diagonal and ends above it, which suggests a bathtub: "
    "early failures, then wear-out.",
    "upside-down bathtub": "The curve starts above the diagonal and ends below it, which suggests "
    "a hazard that rises and then falls.",
}


@dataclass(frozen=True, eq=False, repr=False)
class TimeOnTest(Displayed):
    """The share of the failures, and of all units' running time, up to each failure time.

    `shape` is what the curve suggests of the hazard, and `reading` says it in a sentence.
    """

    failed: Floats
    time_on_test: Floats
    shape: Shape

    @property
    def reading(self) -> str:
        return _READINGS[self.shape]

    def _headline(self) -> str:
        return f"hazard: {self.shape}"

    def _shown_notes(self) -> list[str]:
        return [self.reading]

    def _tables(self) -> list[Table]:
        return [pd.DataFrame({"failed": self.failed, "time_on_test": self.time_on_test})]


def total_time_on_test(data: LifeData) -> TimeOnTest:
    """The scaled total-time-on-test curve, and the shape of hazard that it suggests.

    Both shares end at the last failure. A constant hazard gives the diagonal whatever the
    censoring, and is misread about 1 time in 10.

    Parameters
    ----------
    data
        Life data with exact failure times. Running units add their time, from their entry age on.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.total_time_on_test(wc.example("aarset_devices")).shape
    'bathtub'
    """
    check_life_data(data)
    exact, running, _, entered = data.tally.kinds
    if data.has_intervals:
        raise FitError(
            "Total time on test needs exact failure times, and some of these lie in intervals. "
            "Judge the hazard from the probability plot."
        )
    if exact.rows < 3:
        raise FitError("A total-time-on-test plot needs at least 3 different failure times.")
    ages = np.concatenate([exact.time[0], running.time[0], entered.time[0]])
    leaving = np.concatenate([exact.count[0], running.count[0], -entered.count[0]])
    order = np.argsort(ages, kind="stable")
    watched = leaving[order][::-1].cumsum()[::-1]
    spent = (watched * np.diff(ages[order] / data.last_time, prepend=0)).cumsum()
    spent = spent[np.searchsorted(ages[order], exact.time[0])]
    if not spent[-1] > 0:
        raise FitError("No unit was watched for any time before a failure. Check the entry ages.")
    share, failed = spent / spent[-1], exact.count[0].cumsum()
    return TimeOnTest(np.append(0, failed / failed[-1]), np.append(0, share), _shape(share, failed))


def _shape(share: Floats, failed: Floats) -> Shape:
    """Under a constant hazard the shares are ordered uniform numbers, so each has a beta law."""
    r = failed[-1]
    some = np.unique(np.linspace(0, len(share) - 2, 400).round().astype(int))
    # A tie is judged by whichever of its ranks is nearest the diagonal.
    first, last, share = np.append(0, failed)[some] + 1, failed[some], share[some]
    below, above = betainc(first, r - first, share), betainc(r - last, last, 1 - share)
    # Many points are looked at, so each must be rarer than 1 in 20.
    rare = 0.05 / (1 + 0.8 * np.log(min(r, 1000)) ** 2)
    if min(below.min(), above.min()) >= rare:
        return "constant"
    if max(below.min(), above.min()) < rare:
        return "bathtub" if below.argmin() < above.argmin() else "upside-down bathtub"
    return "falling" if below.min() < rare else "rising"
