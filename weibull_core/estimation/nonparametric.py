"""What the data say of survival with no model: Kaplan-Meier, Nelson-Aalen and Turnbull."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.arrays import Floats, read_only
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.data.tally import Rows, Tally
from weibull_core.display import Displayed, Table
from weibull_core.estimation.turnbull import turnbull
from weibull_core.notes import Note


@dataclass(frozen=True, eq=False, repr=False)
class Nonparametric(Displayed):
    """A step curve. Step i lies somewhere from `lower[i]` to `upper[i]`, equal if it is exact.

    After it, survival is `survival[i]` and the cumulative hazard `hazard_sum[i]`: Nelson-Aalen's
    beside a Kaplan-Meier curve, and -ln S beside Turnbull's. The curve holds for units that were
    working at `start`, the earliest entry, and says nothing past `end`.
    """

    method: str
    lower: Floats
    upper: Floats
    survival: Floats
    hazard_sum: Floats
    start: float
    end: float
    failures: int
    notes: tuple[Note, ...] = ()
    hazard_before: float = 0.0

    def __post_init__(self) -> None:
        for column in (self.lower, self.upper, self.survival, self.hazard_sum):
            read_only(column)

    def _after(self, t: ArrayLike, first: float, levels: Floats) -> Floats:
        return np.append(first, levels)[np.searchsorted(self.upper, np.asarray(t), side="right")]

    def sf(self, t: ArrayLike) -> Floats:
        """Within a step of Turnbull's, where the data leave it open, the level before the step."""
        return self._after(t, np.exp(-self.hazard_before), self.survival)

    def cdf(self, t: ArrayLike) -> Floats:
        return 1 - self.sf(t)

    def cumulative_hazard(self, t: ArrayLike) -> Floats:
        return self._after(t, self.hazard_before, self.hazard_sum)

    def from_new(self, hazard_before: float) -> Nonparametric:
        """The curve for new units, given the cumulative hazard by `start`, which no data show."""
        added = hazard_before - self.hazard_before
        return replace(
            self,
            survival=self.survival * np.exp(-added),
            hazard_sum=self.hazard_sum + added,
            hazard_before=hazard_before,
        )

    def _headline(self) -> str:
        steps, end = formatting.counted(len(self.upper), "step"), formatting.number(self.end)
        left = formatting.percent(float(self.sf(self.end)))
        return f"{self.method}: {steps}, {left} surviving at {end}"

    def _tables(self) -> list[Table]:
        names = ("lower", "upper", "survival", "hazard_sum")
        return [pd.DataFrame({name: getattr(self, name) for name in names})]


def nonparametric(data: LifeData) -> Nonparametric:
    """Kaplan-Meier and Nelson-Aalen, or Turnbull's estimate if some failures lie in intervals.

    Parameters
    ----------
    data
        The life data. A unit is at risk only from its entry age.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.nonparametric(wc.LifeData([10, 20, 30, 40])).sf([15, 35]).round(2).tolist()
    [0.75, 0.25]
    """
    check_life_data(data)
    tally, notes = _watched(data), []
    if data.has_intervals:
        method = "Turnbull"
        lower, upper, rises, converged = turnbull(tally)
        hazard_sum = rises.cumsum()
        survival = np.exp(-hazard_sum)
        if not converged:
            said = "Turnbull's estimate had not quite settled, so its steps are approximate."
            notes.append(Note("unsettled", said))
    else:
        method, lower, upper = "Kaplan-Meier", tally.exact.time[0], tally.exact.time[0]
        share = tally.exact.count[0] / at_risk(tally, upper)
        survival, hazard_sum = (1 - share).cumprod(), share.cumsum()
    start = float(np.nextafter(data.entry[data.count > 0].min(), 0))
    emptied = upper[survival == 0]
    if len(emptied) and (data.entry[data.count > 0] >= emptied[0]).any():
        notes.append(
            Note(
                "emptied",
                "Every unit under watch had failed by "
                f"{formatting.with_unit(emptied[0], data.unit)}, before others entered. The "
                f"{method} curve falls to 0 there and cannot show the later units. "
                "The fit uses them all.",
            )
        )
    return Nonparametric(
        method,
        lower,
        upper,
        survival,
        hazard_sum,
        start,
        data.last_time,
        data.failures,
        tuple(notes),
    )


def _watched(data: LifeData) -> Tally:
    """The tally, with a unit that failed as it entered put at risk for that instant."""
    at_once = data.is_exact & (data.entry == data.lower)
    if not at_once.any():
        return data.tally
    return data.replace(entry=np.where(at_once, np.nextafter(data.entry, 0), data.entry)).tally


def at_risk(tally: Tally, times: Floats) -> Floats:
    """The units under watch just before each time, for exact and right-censored data."""

    def from_then_on(block: Rows) -> Floats:
        later = np.append(block.count[0, ::-1].cumsum()[::-1], 0)
        return later[np.searchsorted(block.time[0], times)]

    return from_then_on(tally.exact) + from_then_on(tally.running) - from_then_on(tally.entered)


def histogram(curve: Nonparametric) -> tuple[Floats, Floats, Floats]:
    """Bin edges, and the mean density and hazard in each bin, allowing for censoring."""
    bins = int(np.clip(np.ceil(np.sqrt(curve.failures)), 3, 30))
    first, last = curve.lower[0], curve.upper[-1]
    begin = max(curve.start, first - ((last - first) / bins or first))
    edges = np.linspace(begin, last, bins + 1)
    if curve.method == "Turnbull":
        # An edge inside a step would split failures that the data do not split.
        nearest = np.minimum(np.searchsorted(curve.upper, edges[1:]), len(curve.upper) - 1)
        edges = np.unique(np.append(begin, curve.upper[nearest]))
    widths = np.diff(edges)
    with np.errstate(invalid="ignore"):
        hazard = np.diff(curve.cumulative_hazard(edges)) / widths
    return edges, -np.diff(curve.sf(edges)) / widths, hazard
