"""What the user asked about the returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from weibull_core.data.checks import MOST_PERIODS
from weibull_core.workspace.allowed import Level, within
from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class WarrantySettings(Settings):
    """Times are in calendar periods. With no `warranty`, the table's own holds, if it has one.

    `shipments` are as typed. A `back_test` hides the last `hidden` periods.
    """

    key = "warranty"
    periods: Annotated[int, within(1, MOST_PERIODS)] = 12
    level: Level = 0.95
    warranty: float | None = None
    shipments: str = ""
    cost: float | None = None
    back_test: bool = False
    hidden: Annotated[int, within(1, MOST_PERIODS)] = 3

    def after_new_data(self) -> WarrantySettings:
        return WarrantySettings(level=self.level)
