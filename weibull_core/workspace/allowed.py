"""The values that a setting may take, written beside its type. Opening a saved file checks them.

They are what the setting's widget can give. A box that takes any number has none, since its page
explains a wrong one and a saved file must keep it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from weibull_core.estimation.ranks import POSITIONS
from weibull_core.models.registry import MODELS

HIGHEST_SEED = 10**9


@dataclass(frozen=True)
class Allowed:
    accepts: Callable[[Any], bool]
    wanted: str


def one_of(names: Iterable[str]) -> Allowed:
    listed = tuple(names)
    return Allowed(listed.__contains__, "one of " + ", ".join(f'"{name}"' for name in listed))


def within(least: int, most: int) -> Allowed:
    return Allowed(lambda value: least <= value <= most, f"from {least:,} to {most:,}")


Level = Annotated[float, Allowed(lambda value: 0 < value < 1, "above 0 and below 1")]
Seed = Annotated[int, within(0, HIGHEST_SEED)]
ModelName = Annotated[str, one_of(MODELS)]
PositionsName = Annotated[str, one_of(POSITIONS)]
