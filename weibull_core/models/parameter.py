"""A parameter, and the coordinate in which it is stored."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np
from scipy.special import expit, log_expit, logit

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.errors import DataError


class Domain(Enum):
    POSITIVE = "above zero"
    NON_NEGATIVE = "zero or more"
    POSITIVE_OR_INFINITE = "above zero, or infinite"
    PROBABILITY = "above zero and up to 1"
    REAL = "any number"
    LOG_TIME = "the logarithm of a time"
    LOCATION = "a shift in time"


_LOGGED = (Domain.POSITIVE, Domain.NON_NEGATIVE, Domain.POSITIVE_OR_INFINITE)
_BOUNDS = {
    Domain.NON_NEGATIVE: -math.inf,
    Domain.POSITIVE_OR_INFINITE: math.inf,
    Domain.PROBABILITY: math.inf,
}


@dataclass(frozen=True)
class Parameter:
    """One parameter of a family.

    Its coordinate is its logarithm, so that 1e-400 is no trouble and zero is minus infinity.
    A probability has its log odds. A real number, a log time and a location are their own.

    `time_power` is the power of time in its dimension: 1 for a scale, -1 for a rate. The
    coefficient of t**exponent gives the exponent's name instead. `slider` is (low, start, high)
    for lifetimes near 1. `governs` names the parameters that lose their effect when this one is on
    its bound; a coefficient governs its exponent unasked.
    """

    name: str
    symbol: str
    meaning: str
    slider: tuple[float, float, float]
    domain: Domain = Domain.POSITIVE
    time_power: int | str = 0
    governs: tuple[str, ...] = ()

    @property
    def is_logged(self) -> bool:
        return self.domain in _LOGGED

    @property
    def is_probability(self) -> bool:
        return self.domain is Domain.PROBABILITY

    @property
    def is_positive(self) -> bool:
        """Whether it can be drawn on a logarithmic axis."""
        return self.is_logged or self.is_probability

    @property
    def may_be_never(self) -> bool:
        return self.domain is Domain.POSITIVE_OR_INFINITE

    @property
    def bound(self) -> float | None:
        """The infinite coordinate that is a value in its own right: of 0, 1 or "never"."""
        return _BOUNDS.get(self.domain)

    @property
    def idle_at_bound(self) -> tuple[str, ...]:
        return (self.time_power,) if isinstance(self.time_power, str) else self.governs

    @property
    def label(self) -> str:
        """For example: scale (η)."""
        return self.name if self.name == self.symbol else f"{self.name} ({self.symbol})"

    def titled(self, unit: str) -> str:
        """For example: scale (η), hours. Only a time or a rate has a unit that can be written."""
        if not unit or self.domain is Domain.LOG_TIME or self.time_power not in (1, -1):
            return self.label
        return f"{self.label}, {'1/' if self.time_power == -1 else ''}{unit}"

    def text(self, coordinate: float, digits: int = 4) -> str:
        """The value as people read it, even one that is too small or large for a float."""
        if self.may_be_never and coordinate == math.inf:
            return formatting.NEVER
        if self.is_logged:
            return formatting.from_log(coordinate, digits)
        return formatting.number(float(self.value(np.float64(coordinate))), digits)

    def value(self, coordinate: Any) -> Floats:
        if self.is_probability:
            return expit(coordinate)
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(coordinate) if self.is_logged else coordinate

    def coordinates(self, values: Any) -> Floats:
        """The inverse of `value`, unchecked."""
        if self.is_probability:
            return logit(values)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(values) if self.is_logged else values

    def log_value(self, coordinate: Any) -> Floats:
        """ln of the value of a parameter that `is_positive`."""
        return log_expit(coordinate) if self.is_probability else coordinate

    def log_slope(self, coordinate: Any) -> Floats:
        """ln of the derivative of the value by the coordinate."""
        if self.is_probability:
            return log_expit(coordinate) + log_expit(-coordinate)
        return coordinate if self.is_logged else np.zeros(np.shape(coordinate))

    def coordinate(self, value: float) -> float:
        """The coordinate of a value that a user gave."""
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if self.bound is not None and number == self.value(self.bound):
            return self.bound
        if not math.isfinite(number):
            raise DataError(f"{self.name} is {value!r}. Give a finite number.")
        if (self.is_logged and number <= 0) or (self.is_probability and not 0 < number < 1):
            raise DataError(f"{self.name} is {number:g}. Give a number {self.domain.value}.")
        return math.log(number) if self.is_logged else float(self.coordinates(number))
