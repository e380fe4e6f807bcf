"""The system that the settings ask for, and what it becomes without some modes."""

from __future__ import annotations

from weibull_core.estimation.failure_modes import System
from weibull_core.features.modes.settings import ModeSettings
from weibull_core.inference.targets import BLife
from weibull_core.workspace.current_fit import current_fit, current_structure, with_structure
from weibull_core.workspace.workspace import Workspace


def has_modes(workspace: Workspace) -> bool:
    return len(workspace.data.modes) > 1


def by_mode(workspace: Workspace) -> Workspace:
    """With the system as its current fit, whether or not the other pages use it."""
    is_current = current_structure(workspace) == "modes"
    return workspace if is_current else with_structure(workspace, "modes")


def current_system(workspace: Workspace) -> System:
    system = current_fit(by_mode(workspace), "mle")
    assert isinstance(system, System)
    return system


def asked_life(workspace: Workspace) -> BLife:
    return BLife(workspace.get(ModeSettings).percent)


def without(workspace: Workspace, *modes: str) -> System:
    return workspace.cached(System.without, current_system(workspace), *modes)


def lives_without_each(workspace: Workspace) -> dict[str, float]:
    """The longest first."""
    life, modes = asked_life(workspace), workspace.data.modes
    lives = {mode: float(life.value(without(workspace, mode).distribution)) for mode in modes}
    return dict(sorted(lives.items(), key=lambda item: -item[1]))


def removed_modes(workspace: Workspace) -> tuple[str, ...]:
    asked = workspace.get(ModeSettings).removed
    if asked is None:
        return (next(iter(lives_without_each(workspace))),)
    return tuple(mode for mode in workspace.data.modes if mode in asked)
