"""Where each failure goes on probability paper."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from weibull_core import formatting
from weibull_core.arrays import Floats, read_only
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.estimation.nonparametric import Nonparametric, at_risk, nonparametric

POSITIONS = {
    "median": "exact median ranks",
    "benard": "Benard's median ranks",
    "mean": "mean ranks",
}
_MOST_SINGLE_RANKS = 8000
# From this rank on, (i - 1/3)/(n + 1/3) is the beta median to eight digits.
_LARGE_RANK = 2000


@dataclass(frozen=True, eq=False, repr=False)
class Positions(Displayed):
    """Points in order of time. Each stands for `weight` failures, and `method` names the rule."""

    time: Floats
    probability: Floats
    weight: Floats
    method: str

    def __post_init__(self) -> None:
        for column in (self.time, self.probability, self.weight):
            read_only(column)

    def _headline(self) -> str:
        return f"{formatting.counted(len(self.time), 'point')}: {self.method}"

    def _tables(self) -> list[Table]:
        columns = {"time": self.time, "probability": self.probability, "weight": self.weight}
        return [pd.DataFrame(columns)]


def check_positions(positions: str) -> None:
    if positions not in POSITIONS:
        raise DataError(
            f"There are no positions named {positions!r}. Choose from: {', '.join(POSITIONS)}."
        )


def has_ranks(data: LifeData) -> bool:
    """Whether the order of the failures among all the units is known."""
    return not (data.has_intervals or data.is_truncated)


def plotting_positions(data: LifeData, positions: str = "median") -> Positions:
    """Where each failure goes on probability paper, by Johnson's adjusted ranks.

    Parameters
    ----------
    data
        The life data. With intervals or late entries they have no ranks, and get the points of
        `nonparametric`.
    positions
        "median" (exact), "benard" or "mean".

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.plotting_positions(wc.LifeData([10, 20, 30]), "mean").probability.round(2).tolist()
    [0.25, 0.5, 0.75]
    """
    check_life_data(data)
    check_positions(positions)
    if not has_ranks(data):
        return step_positions(nonparametric(data))
    time, rank, weight = _adjusted_ranks(data)
    n = float(data.units)
    if positions == "mean":
        probability = rank / (n + 1)
    elif positions == "benard":
        probability = (rank - 0.3) / (n + 0.4)
    else:
        probability = (rank - 1 / 3) / (n + 1 / 3)
        near_end = np.minimum(rank, n + 1 - rank) < _LARGE_RANK
        probability[near_end] = betaincinv(rank[near_end], n + 1 - rank[near_end], 0.5)
    return Positions(time, probability, weight, POSITIONS[positions])


def step_positions(curve: Nonparametric) -> Positions:
    """The middle of each exact step, and the top of each step that lies in an interval."""
    before = np.append(np.exp(-curve.hazard_before), curve.survival)[:-1]
    probability = 1 - np.where(
        curve.lower == curve.upper, (before + curve.survival) / 2, curve.survival
    )
    drop = before - curve.survival
    weight = curve.failures * drop / max(drop.sum(), 1e-300)
    shown = (probability > 0) & (probability < 1)
    method = f"{curve.method} estimate"
    return Positions(curve.upper[shown], probability[shown], weight[shown], method)


def _adjusted_ranks(data: LifeData) -> tuple[Floats, Floats, Floats]:
    """Time, rank and weight. A failure ranks before a suspension at the same time.

    Tied failures take successive ranks, at equal steps. Where there are very many, a run of
    neighbouring ranks within one tie becomes one weighted point, so work never grows with a count.
    """
    time, failed = data.tally.exact.time[0], data.tally.exact.count[0]
    if not len(time):
        return time, time, time
    places = at_risk(data.tally, time) + 1
    room = (data.units + 1) * np.append(1, (1 - failed / places).cumprod()[:-1])
    step = room / places
    rank_before = (step * failed).cumsum() - step * failed
    failed_by = failed.cumsum()
    cuts = np.union1d(_cuts(failed_by[-1]), failed_by)
    middle = (cuts[:-1] + 1 + cuts[1:]) / 2
    tie = np.searchsorted(failed_by, cuts[1:])
    within = middle - (failed_by - failed)[tie]
    return time[tie], rank_before[tie] + step[tie] * within, np.diff(cuts)


def _cuts(failures: float) -> Floats:
    if failures <= _MOST_SINGLE_RANKS:
        return np.arange(failures + 1)
    from_end = np.append(0, np.geomspace(1, failures / 2, _MOST_SINGLE_RANKS // 2).round())
    return np.append(from_end, failures - from_end)
