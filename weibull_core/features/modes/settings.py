"""What the user asked on the Modes page. Each mode's model belongs to the current fit."""

from __future__ import annotations

from dataclasses import dataclass

from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class ModeSettings(Settings):
    """With `removed` at None, it is the mode whose removal would gain the most."""

    key = "modes"
    percent: float = 10.0
    removed: tuple[str, ...] | None = None

    def after_new_data(self) -> ModeSettings:
        return ModeSettings(self.percent)
