"""The times between repairs as lifetimes, for a part that each repair renews."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from weibull_core import formatting
from weibull_core.analysis.repairs import notes
from weibull_core.analysis.repairs.trend import repair_trend
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.arrays import Floats, Mask
from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog, check_repair_log
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.notes import Note

_FEWEST_TO_COMPARE = 5


@dataclass(frozen=True, eq=False, repr=False)
class RepairLifetimes(Displayed):
    """`data` is for `fit`. `notes` say what was left out, and what speaks against renewal."""

    data: LifeData
    notes: tuple[Note, ...]

    def _headline(self) -> str:
        return self.data.describe()

    def _tables(self) -> list[Table]:
        return [self.data.to_frame()]


def repair_lifetimes(log: RepairLog) -> RepairLifetimes:
    """Take each time between repairs as a life, and the time since the last as one still running.

    That is right only if each repair makes the system as good as new. Read the result's `notes`.

    Parameters
    ----------
    log
        A result of `read_repairs`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> lives = wc.repair_lifetimes(wc.example("valve_seats"))
    >>> lives.data, lives.notes[0].code
    (LifeData(87 units: 46 failed, 41 running), 'trend')
    """
    check_repair_log(log)
    last_repair = np.zeros(log.systems)
    last_repair[log.system[log.is_last]] = log.age[log.is_last]
    gaps = np.where(log.is_first, log.age, np.diff(log.age, prepend=0))
    lives = np.append(gaps, log.end - last_repair)
    system = np.append(log.system, np.arange(log.systems))
    failed = np.arange(len(lives)) < len(gaps)
    first = np.append(log.is_first, log.by_system(log.count) == 0)
    # Repairs before a late entry are unknown, and so is the age of the part that was then in place.
    undated = first & (log.entry[system] > 0)
    kept = (lives > 0) & ~undated
    if not kept.any():
        raise DataError("No life in the log has a known start. Use the mean cumulative function.")
    lives, failed = lives[kept], failed[kept]
    data = LifeData(
        lives,
        np.where(failed, lives, np.inf),
        group=None if log.group is None else log.group[system[kept]],
        unit=log.unit,
    )
    said = [
        *_against_renewal(log, _log_rank(lives, failed, ~first[kept])),
        *notes.about_ending(log),
    ]
    if instant := log.events - int(np.count_nonzero(gaps)):
        said.append(
            Note(
                "zero_lives",
                f"Left out: {formatting.counted(instant, 'repair')} at age 0 or at the age of "
                "another. Repairs that fall together suggest that a system has several such "
                "parts, and then these are not the lives of one part.",
            )
        )
    if undated.any():
        said.append(
            Note(
                "unknown_start",
                f"Left out: {formatting.counted(int(undated.sum()), 'life', 'lives')} that began "
                "before watching did.",
            )
        )
    return RepairLifetimes(data, tuple(said))


def _against_renewal(log: RepairLog, later_shorter: float) -> Iterator[Note]:
    p_value = float(2 * ndtr(-abs(later_shorter)))
    try:
        trend = repair_trend(log)
    except FitError:
        trend = None
    if trend and trend.direction != "unclear":
        text = (
            f"Repairs come {'more' if trend.direction == 'worse' else 'less'} often as the systems "
            f"age ({formatting.p_value(trend.p_value)}). If that is because a repair does not make "
            "them as good as new, a fit of these lifetimes will mislead."
        )
        # A renewed part's own hazard shows as a trend until it has been replaced a few times.
        if p_value >= SIGNIFICANT and log.events < 3 * log.systems:
            text += " With so few repairs to a system, the ageing of a renewed part looks the same."
        yield Note("trend", text)
    if p_value < SIGNIFICANT:
        yield Note(
            "unlike_lives",
            f"Lives after a repair are {'shorter' if later_shorter > 0 else 'longer'} than first "
            f"lives ({formatting.p_value(p_value)}). Either repairs do not renew, or the systems "
            "differ. One distribution does not describe them all.",
        )


def _log_rank(lives: Floats, failed: Mask, marked: Mask) -> float:
    """The standard normal score of the marked lives' failures, above what their share would be."""
    if min(marked.sum(), (~marked).sum()) < _FEWEST_TO_COMPARE:
        return 0.0
    ages, failures = np.unique(lives[failed], return_counts=True)
    everyone, some = (len(of) - np.searchsorted(np.sort(of), ages) for of in (lives, lives[marked]))
    share = some / everyone
    variance = (failures * share * (1 - share)) @ (
        (everyone - failures) / np.maximum(everyone - 1, 1)
    )
    excess = (failed & marked).sum() - failures @ share
    return float(excess / np.sqrt(variance)) if variance > 0 else 0.0
