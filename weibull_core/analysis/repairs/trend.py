"""Whether repairs come more or less often as the systems age."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr

from weibull_core import formatting
from weibull_core.analysis.repairs import notes
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.arrays import Floats, Mask
from weibull_core.data.repair_log import RepairLog, check_repair_log
from weibull_core.display import Displayed, Table
from weibull_core.errors import FitError
from weibull_core.notes import Note

_FEWEST_REPAIRS = 4
_FEWEST_REPAIRED_SYSTEMS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Displayed):
    """A test of a steady rate. `statistic` is above 0 if repairs come late in the time watched."""

    statistic: float
    p_value: float
    method: Literal["robust Laplace", "Lewis-Robinson"]
    notes: tuple[Note, ...]

    @property
    def direction(self) -> Literal["worse", "better", "unclear"]:
        if self.p_value >= SIGNIFICANT:
            return "unclear"
        return "worse" if self.statistic > 0 else "better"

    def _headline(self) -> str:
        found = "no clear trend" if self.direction == "unclear" else f"getting {self.direction}"
        return f"{found}, {formatting.p_value(self.p_value)}"

    def _tables(self) -> list[Table]:
        return [{"method": self.method, "statistic": self.statistic, "p_value": self.p_value}]


def repair_trend(log: RepairLog) -> Trend:
    """Test whether the systems are getting better or worse.

    Each system's repairs are set against the middle of its own time watched, so the systems may
    differ in their rates and ages. Raises `FitError` if there are too few repairs.

    Parameters
    ----------
    log
        A result of `read_repairs`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.repair_trend(wc.example("valve_seats")).direction
    'worse'
    """
    check_repair_log(log)
    span = (log.end - log.entry)[log.system]
    # A repair that ended the watching had to come last, so it is no evidence.
    free = (span > 0) & ~(log.is_last & log.ends_at_repairs)
    if free.sum() < _FEWEST_REPAIRS:
        raise FitError(
            f"There are too few repairs to show a trend: it takes {_FEWEST_REPAIRS}, at different "
            "ages or on different systems. Watch for longer, or add systems."
        )
    counts = log.count * free
    lateness = log.by_system(counts * (log.age - _middles(log)[log.system]))
    repaired = int(np.count_nonzero(log.by_system(counts)))
    # Never below the Poisson variance, or the regular lives of a renewed part would show a trend.
    poisson = ((counts * span) ** 2).sum() / 12
    is_robust = repaired >= _FEWEST_REPAIRED_SYSTEMS
    spread = lateness @ lateness if is_robust else poisson * _gap_dispersion(log, free)
    statistic = float(lateness.sum() / np.sqrt(max(spread, poisson)))
    return Trend(
        statistic,
        float(2 * ndtr(-abs(statistic))),
        "robust Laplace" if is_robust else "Lewis-Robinson",
        tuple(notes.about_ending(log)),
    )


def _middles(log: RepairLog) -> Floats:
    """Repairs in whole months, none in month 0, were each entered at their month's end."""
    rounded_up = not log.ends_at_repairs and (log.age > log.entry[log.system]).all()
    return (log.entry + log.end + (log.age_step if rounded_up else 0.0)) / 2


def _gap_dispersion(log: RepairLog, rows: Mask) -> float:
    """The squared coefficient of variation of the times between repairs: 1 for a Poisson process.

    It is measured from neighbouring gaps, so neither a trend nor unlike systems inflate it.
    """
    gaps = np.where(log.is_first, log.age - log.entry[log.system], np.diff(log.age, prepend=0))
    pairs = np.flatnonzero(rows & ~log.is_first)
    if not len(pairs):
        return 1.0
    # For gamma gaps with dispersion d, the contrast's mean square is d / (d + 2).
    contrast = np.mean(((gaps[pairs] - gaps[pairs - 1]) / (gaps[pairs] + gaps[pairs - 1])) ** 2)
    return float(2 * contrast / max(1 - contrast, 1e-3))
