"""The two costs behind a replacement age."""

from __future__ import annotations

from dataclasses import dataclass

from weibull_core.workspace.allowed import Level
from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class ReplacementSettings(Settings):
    key = "replacement"
    planned_cost: float = 1.0
    failure_cost: float = 5.0
    level: Level = 0.95

    def after_new_data(self) -> ReplacementSettings:
        return self
