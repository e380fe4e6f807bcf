"""What the user asked on the Compare page, and the answers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from weibull_core.workspace.allowed import ModelName
from weibull_core.workspace.workspace import Settings


@dataclass(frozen=True)
class CompareSettings(Settings):
    """No `models` means all, and none `drawn` means the leading ones.

    `bootstrapped` models get goodness-of-fit p-values, and the `simulated` pairs of a simpler and
    a fuller model get a simulated likelihood-ratio test.
    """

    key = "compare"
    models: tuple[ModelName, ...] = ()
    drawn: tuple[ModelName, ...] = ()
    curve: Literal["sf", "hazard", "pdf", "cumulative_hazard"] = "sf"
    all_pairs: bool = False
    bootstrapped: tuple[ModelName, ...] = ()
    simulated: tuple[tuple[ModelName, ModelName], ...] = ()

    def after_new_data(self) -> CompareSettings:
        return CompareSettings(self.models, curve=self.curve)


@dataclass(frozen=True)
class GroupSettings(Settings):
    """None `drawn` means all groups or, if they are many, those with the most failures."""

    key = "groups"
    drawn: tuple[str, ...] = ()
