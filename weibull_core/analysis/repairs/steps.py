"""The ages at which something was repaired, and who was being watched at each."""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.data.repair_log import RepairLog


class RepairSteps:
    """`mean` is what each distinct age adds for each system then watched, in repairs or cost.

    `place` is each row's position in `ages`. A system is watched at its own entry and end ages,
    which is from position `opens` up to, but not at, position `closes`.
    """

    def __init__(self, log: RepairLog, cost: bool) -> None:
        self.amounts = log.amounts(cost)
        self.ages, self.place = np.unique(log.age, return_inverse=True)
        self.opens = np.searchsorted(self.ages, log.entry, "left")
        self.closes = np.searchsorted(self.ages, log.end, "right")
        self.watched = self.watching(np.ones(log.systems, bool))
        self.mean = self.by_age(self.amounts) / self.watched

    def watching(self, systems: Mask) -> Floats:
        """How many of these systems were watched at each age."""
        size = len(self.ages) + 1
        begun, ended = (np.bincount(at[systems], None, size) for at in (self.opens, self.closes))
        return np.cumsum(begun - ended)[:-1].astype(float)

    def by_age(self, of_rows: Floats) -> Floats:
        return np.bincount(self.place, of_rows, len(self.ages)).astype(float)

    def while_watched(self, of_ages: Floats) -> Floats:
        """For each system, the sum over the ages at which it was watched."""
        so_far = running_sum(of_ages)
        return so_far[self.closes] - so_far[self.opens]


def running_sum(values: Floats) -> Floats:
    """The sums of the first 0, 1, 2... values."""
    return np.concatenate([[0.0], np.cumsum(values)])
