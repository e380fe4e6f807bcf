"""What the Stress page shows of a regression. The regression's own choices are `StressSettings`."""

from __future__ import annotations

from dataclasses import dataclass

from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class StressView(Settings):
    """`along` is the column of the life-stress plot, and blank for the first stress."""

    key = "stress_view"
    percent: float = 10.0
    along: str = ""
