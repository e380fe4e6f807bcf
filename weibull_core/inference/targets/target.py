"""What every target has, and the simplest one: a parameter."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.checks import is_number
from weibull_core.errors import DataError
from weibull_core.inference.targets.links import IDENTITY, LOG, LOGIT, Link
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model


class Target(ABC):
    """A function of a distribution. It is computed on a linked scale, where no tail is lost.

    `argument` is the time or percentage that a curve of this target runs along.
    """

    is_life: ClassVar[bool] = False

    @property
    def argument(self) -> float:
        return 0.0

    @property
    def is_array(self) -> bool:
        return False

    def each(self) -> list[Target]:
        """One target for each time or percentage that this one holds."""
        return [self]

    @abstractmethod
    def label(self, unit: str = "") -> str:
        """The quantity's name in a sentence or table."""

    @abstractmethod
    def link(self, model: Model) -> Link: ...

    @abstractmethod
    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        """The linked value, for a batch too. Callers silence NumPy's warnings."""

    @np.errstate(all="ignore")
    def value(self, distribution: Distribution) -> Floats:
        """The quantity for one distribution or a batch."""
        return self.link(distribution.model).to_value(self.linked(distribution, self.argument))


class Along(Target):
    """A target whose field `along` is its argument: one number, or an array for `estimate`."""

    along: ClassVar[str]

    def _checked(self, what: str, zero_allowed: bool = False) -> tuple[float, ...]:
        values = given = getattr(self, self.along)
        if np.ndim(given) == 1 and len(given):
            values = tuple(np.asarray(given).tolist())
            object.__setattr__(self, self.along, values)
        for value in values if self.is_array else [given]:
            check_age(value, what, zero_allowed)
        return values if self.is_array else (given,)

    @property
    def is_array(self) -> bool:
        values = getattr(self, self.along)
        return isinstance(values, tuple) and bool(values)

    @property
    def argument(self) -> float:
        if self.is_array:
            raise DataError(
                f"This needs one {self.along}, and the target holds several. "
                "Give one, or tabulate them all with estimate(...)."
            )
        return getattr(self, self.along)

    def each(self) -> list[Target]:
        if not self.is_array:
            return [self]
        whole: Any = self
        return [replace(whole, **{self.along: value}) for value in getattr(self, self.along)]


@dataclass(frozen=True)
class ParameterValue(Target):
    name: str

    def label(self, unit: str = "") -> str:
        return self.name

    def link(self, model: Model) -> Link:
        parameter = model.parameter(self.name)
        if parameter.is_probability:
            return LOGIT
        return LOG if parameter.is_logged else IDENTITY

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        return distribution.coordinates[..., distribution.model.index(self.name)]


@dataclass(frozen=True)
class Restated(Target):
    """Another target under the same name, but measured differently."""

    target: Target

    @property
    def argument(self) -> float:
        return self.target.argument

    def label(self, unit: str = "") -> str:
        return self.target.label(unit)


def check_age(age: float, what: str, zero_allowed: bool = False) -> None:
    if not (is_number(age) and (0 < age < math.inf or (zero_allowed and age == 0))):
        least = "zero or more" if zero_allowed else "above zero"
        raise DataError(f"The {what} is {age!r}. Give a finite number, {least}.")


def exact_time(time: float, unit: str) -> str:
    """With the digits that were typed, since a label must tell one target from another."""
    return f"{time:,.10g} {unit}".strip()
