"""What the user set in the Explorer."""

from __future__ import annotations

from dataclasses import dataclass, replace

from weibull_core.workspace.workspace import Settings

MOST_PINS = 5


@dataclass(frozen=True)
class ExplorerSettings(Settings):
    """Values are written as in a link. With none, the Explorer starts afresh.

    `framed` holds the values that the sliders and axes were last laid out for, and then the pins
    of that moment. A drag leaves it alone, which keeps the axes steady.
    """

    key = "explorer"
    values: str = ""
    framed: tuple[str, ...] = ()
    pins: tuple[str, ...] = ()
    with_data: bool = True
    log_time: bool = False
    log_hazard: bool = False
    plane: tuple[str, ...] = ()

    def after_new_model(self, old: str, new: str) -> ExplorerSettings:
        return replace(self, values="", framed=(), plane=())
