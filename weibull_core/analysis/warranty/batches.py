"""Each shipment's returns against those of the others at the same ages. No model comes into it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.predicting.future_count import FutureCount
from weibull_core.analysis.warranty.history import History
from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.notes import Note

FALSE_ALARMS = 0.05
"""The most that the chance of any flag may be, where all shipments are alike."""
_MOST_ROUNDS, _MOST_CELLS, _MOST_NAMED = 5, 20_000_000, 4


@dataclass(frozen=True, eq=False, repr=False)
class BatchCheck(Displayed):
    """`summary` has a row for each shipment: `units`, `returned`, `expected`, `p_value`, `flagged`.

    `expected` follows from the shipments that are not flagged. `p_value` allows for their number.
    """

    summary: pd.DataFrame
    notes: tuple[Note, ...]

    @property
    def flagged(self) -> list[str]:
        return self.summary.index[self.summary["flagged"]].tolist()

    def _headline(self) -> str:
        return f"{len(self.flagged)} of {formatting.counted(len(self.summary), 'shipment')} flagged"

    def _tables(self) -> list[Table]:
        return [self.summary]


def check_batches(data: LifeData) -> BatchCheck:
    """Flag the shipments that have had more returns than chance explains.

    If all are alike, the chance that any is flagged is at most 5%.

    Parameters
    ----------
    data
        A warranty table, whose groups are each checked alone. Or data with in-service dates,
        in which each month's units are a shipment.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.check_batches(wc.example("simulated_warranty")).flagged
    ['Aug 2024']
    """
    check_life_data(data)
    history = History.of(data)
    batch, names, stratum = _shipments(history)
    at_risk, returns = _by_age(history, batch, len(names))
    flagged, p_values = np.zeros(len(names), bool), np.ones(len(names))
    peers = [stratum == each for each in np.unique(stratum)]
    # A bad shipment can hide a lesser one, so the others are tested again without it.
    for _ in range(_MOST_ROUNDS):
        for rows in (each & ~flagged for each in peers):
            p_values[rows] = np.minimum(len(names) * _tails(at_risk[rows], returns[rows]), 1)
        if not (found := (p_values < FALSE_ALARMS) & ~flagged).any():
            break
        flagged |= found
    expected = np.zeros(len(names))
    for rows in peers:
        expected[rows] = _expected(at_risk[rows], returns[rows], ~flagged[rows])
    columns = {
        "units": np.bincount(batch, data.count).astype(np.int64),
        "returned": returns.sum(axis=1).astype(np.int64),
        "expected": expected,
        "p_value": p_values,
        "flagged": flagged,
    }
    summary = pd.DataFrame(columns, pd.Index(names, name="shipment"))
    return BatchCheck(summary, _notes(summary.index[flagged].tolist()))


def _shipments(history: History) -> tuple[Indices, list[str], Indices]:
    """Each row's shipment, in order of time; and their names and groups."""
    data = history.data
    if data.batch is None:
        periods = history.periods_of_start()
        numbers, batch = np.unique(periods, return_inverse=True)
        names = [history.last._replace(number=int(each)).name(data.unit) for each in numbers]
        return batch, names, np.zeros(len(names), np.intp)
    groups = np.zeros(len(data), np.intp) if data.group is None else pd.factorize(data.group)[0]
    keys = np.column_stack([groups, history.start, pd.factorize(data.batch)[0]])
    _, first, batch = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    names = data.batch[first].tolist()
    if data.group is not None and groups.any():
        names = [f"{data.batch[row]}, {formatting.group_name(data.group[row])}" for row in first]
    return batch.ravel(), names, groups[first]


def _by_age(history: History, batch: Indices, batches: int) -> tuple[Floats, Floats]:
    """Each shipment's units at risk, and its returns, at every age at which any came back."""
    data, failed = history.data, ~history.data.is_running
    exits = ((history.ends - history.start) / history.tick).round()
    ages = np.unique(exits[failed])
    if batches * len(ages) > _MOST_CELLS:
        raise DataError("There are too many shipments to compare. Sum them by month.")
    entries = np.where(data.entry > 0, data.entry / history.tick, -1)
    first, past = np.searchsorted(ages, [np.minimum(entries, exits - 0.5), exits], "right")
    changes, returns = np.zeros((2, batches, len(ages) + 1))
    np.add.at(changes, (batch, first), data.count)
    np.add.at(changes, (batch, past), -data.count)
    np.add.at(returns, (batch[failed], past[failed] - 1), data.count[failed])
    return changes.cumsum(axis=1)[:, :-1], returns[:, :-1]


def _tails(at_risk: Floats, returns: Floats) -> Floats:
    """The chance of so many returns, if those at each age fell at random among the units there."""
    shares, totals = at_risk / at_risk.sum(axis=0).clip(1), returns.sum(axis=0)
    tails = np.ones(len(shares))
    for row, (share, own) in enumerate(zip(shares, returns, strict=True)):
        shared = (share > 0) & (share < 1)
        if (count := own[shared].sum()) > share[shared] @ totals[shared]:
            chances = np.stack([1 - share[shared], share[shared]], axis=-1)
            tails[row] = 1 - FutureCount(chances[None], totals[shared], np.ones(1)).cdf(count - 1)
    return tails


def _expected(at_risk: Floats, returns: Floats, is_usual: Mask) -> Floats:
    """At an age that no usual shipment has reached, there is nothing to expect but what came."""
    watched = at_risk[is_usual].sum(axis=0)
    rates = returns[is_usual].sum(axis=0) / watched.clip(1)
    return np.where(watched > 0, at_risk * rates, returns).sum(axis=1)


def _notes(flagged: list[str]) -> tuple[Note, ...]:
    if not flagged:
        return ()
    more = len(flagged) - _MOST_NAMED
    names = formatting.listed([*flagged[:_MOST_NAMED], *([f"{more} more"] if more > 0 else [])])
    text = (
        f"Shipment{'s' if len(flagged) > 1 else ''} {names} had more returns than chance explains. "
        "One fit to all shipments expects too few from such units and too many from the others, "
        "and its intervals do not allow for that."
    )
    return (Note("bad_batch", text),)
