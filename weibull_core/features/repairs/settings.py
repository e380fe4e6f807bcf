"""What the user chose on the Repairs page."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from weibull_core import formatting
from weibull_core.data.checks import MOST_PERIODS
from weibull_core.data.repair_log import RepairLog
from weibull_core.workspace.allowed import within
from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class RepairSettings(Settings):
    """`group` is the one group to analyse, or None for all. A `horizon` of None follows the log."""

    key = "repairs"
    group: str | None = None
    cost: bool = False
    horizon: float | None = None
    periods: Annotated[int, within(1, MOST_PERIODS)] = 5

    def time_ahead(self, log: RepairLog) -> float:
        if self.horizon is not None:
            return self.horizon
        return formatting.round_step(usual_age(log) / 10)


def usual_age(log: RepairLog) -> float:
    """The age that half of the systems have reached."""
    return float(np.median(log.end[log.end > 0]))
