"""A parameter, and the coordinate in which it is stored."""

import math
from dataclasses import dataclass
from enum import Enum

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.errors import DataError


class Domain(Enum):
    POSITIVE = "above zero"
    NON_NEGATIVE = "zero or more"
    LOG_TIME = "the logarithm of a time"
    LOCATION = "a shift in time"


@dataclass(frozen=True)
class Parameter:
    """One parameter of a family.

    Its coordinate is its logarithm, so that 1e-400 is no trouble and zero is minus infinity.
    A log time and a location are their own coordinates.

    `time_power` is the power of time in its dimension: 1 for a scale, -1 for a rate. The
    coefficient of t**exponent gives the exponent's name instead. `slider` is (low, start, high)
    for lifetimes near 1.
    """

    name: str
    symbol: str
    meaning: str
    slider: tuple[float, float, float]
    domain: Domain = Domain.POSITIVE
    time_power: int | str = 0

    @property
    def is_logged(self) -> bool:
        return self.domain in (Domain.POSITIVE, Domain.NON_NEGATIVE)

    @property
    def label(self) -> str:
        """For example: scale (η)."""
        return self.name if self.name == self.symbol else f"{self.name} ({self.symbol})"

    def titled(self, unit: str) -> str:
        """For example: scale (η), hours. Only a time or a rate has a unit that can be written."""
        if not unit or self.domain is Domain.LOG_TIME or self.time_power not in (1, -1):
            return self.label
        return f"{self.label}, {'1/' * (self.time_power == -1)}{unit}"

    def text(self, coordinate: float, digits: int = 4) -> str:
        """The value as people read it, even one that is too small or large for a float."""
        return (formatting.from_log if self.is_logged else formatting.number)(coordinate, digits)

    def value(self, coordinate: Floats) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(coordinate) if self.is_logged else coordinate

    def coordinate(self, value: float) -> float:
        """The coordinate of a value that a user gave."""
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise DataError(f"{self.name} is {value!r}. Give a finite number.")
        if not self.is_logged:
            return number
        if number == 0 and self.domain is Domain.NON_NEGATIVE:
            return -math.inf
        if number <= 0:
            raise DataError(f"{self.name} is {number:g}. Give a number {self.domain.value}.")
        return math.log(number)
