"""One parameter's prior, and the unbounded axis on which it is integrated."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_expit

from weibull_core.arrays import Floats
from weibull_core.data.tally import Tally
from weibull_core.errors import DataError, FitError
from weibull_core.inference.bayes.between import Between
from weibull_core.inference.bayes.prior_kinds import Frozen, is_signed, wide_default
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter

_TAIL_STEP = 30.0


class _Tail(NamedTuple):
    """ln of the density of ln x, as a parabola in the distance beyond `start`.

    That is exact for power and lognormal tails, and reaches values that no double can hold.
    """

    start: float
    height: float
    decay: float
    bend: float


@dataclass(frozen=True, eq=False)
class Prior:
    """`frozen` is None for the vague prior 1/x. `low` and `high` bound the parameter's value.

    The axis `u` runs over all real numbers: it is the logarithm, or the logit between two edges.
    Callers silence NumPy's warnings.
    """

    parameter: Parameter
    frozen: Frozen
    low: float
    high: float

    @property
    def is_vague(self) -> bool:
        return self.frozen is None

    def coordinate(self, u: Floats) -> Floats:
        low, high = self.low, self.high
        if self.parameter.is_logged:
            above = u if high == math.inf else math.log(high - low) + log_expit(u)
            return np.logaddexp(math.log(low), above) if low else above
        if self.parameter.is_probability:
            log_width = math.log(high - low)
            log_value = np.logaddexp(np.log(low), log_width + log_expit(u))
            return log_value - np.logaddexp(np.log1p(-high), log_width + log_expit(-u))
        if math.isinf(low):
            return u if high == math.inf else high - np.exp(-u)
        if high == math.inf:
            return low + np.exp(u)
        return np.where(u < 0, low + (high - low) * expit(u), high - (high - low) * expit(-u))

    def axis(self, coordinate: Floats) -> Floats:
        """The inverse of `coordinate`, and NaN outside the support."""
        value = self.parameter.value(coordinate)
        if self.parameter.is_probability and (self.low, self.high) == (0, 1):
            return coordinate
        if self.parameter.is_logged and not self.low:
            above = coordinate
        elif math.isinf(self.low):
            above = coordinate if self.high == math.inf else np.zeros_like(coordinate)
        else:
            above = np.log(value - self.low)
        return above if self.high == math.inf else above - np.log(self.high - value)

    def log_stretch(self, u: Floats) -> Floats:
        """ln of the coordinate's derivative by `u`."""
        if math.isinf(self.low):
            by_value = np.zeros_like(u) if self.high == math.inf else -u
        elif self.high == math.inf:
            by_value = u
        else:
            by_value = math.log(self.high - self.low) + log_expit(u) + log_expit(-u)
        return by_value - self.parameter.log_slope(self.coordinate(u))

    def log_density(self, coordinate: Floats) -> Floats:
        """ln of the density of the coordinate, up to a constant."""
        if self.is_vague:
            is_location = self.parameter.domain is Domain.LOCATION
            return -np.log(coordinate) if is_location else np.zeros_like(coordinate)
        density = self._direct(coordinate)
        for side, tail in self._tails.items():
            beyond = side * (coordinate - tail.start)
            far = tail.height - beyond * (tail.decay + tail.bend * beyond)
            density = np.where(beyond > 0, far, density)
        return np.where(density < np.inf, density, -np.inf)

    def _direct(self, coordinate: Floats) -> Floats:
        density = self.frozen.logpdf(self.parameter.value(coordinate))
        return density + self.parameter.log_slope(coordinate)

    @cached_property
    def _tails(self) -> dict[int, _Tail]:
        if not self.parameter.is_logged:
            return {}
        tails = {}
        for side, is_open in ((-1, self.low == 0), (1, self.high == math.inf)):
            if not is_open:
                continue
            other_end = side * np.log(self.frozen.ppf(0.5 - 0.499 * side))
            start = side * float(np.clip(np.nan_to_num(other_end) + 150, 300, 700))
            inner, middle, outer = self._direct(start - side * _TAIL_STEP * np.arange(2, -1, -1))
            bend = (2 * middle - inner - outer) / (2 * _TAIL_STEP**2)
            bend = bend if bend > 1e-12 else 0.0
            decay = (middle - outer) / _TAIL_STEP + bend * _TAIL_STEP
            known = np.isfinite(inner + middle + outer)
            tails[side] = _Tail(start, *((outer, decay, bend) if known else (-np.inf, np.inf, 0)))
        return tails

    @np.errstate(all="ignore")
    def tail_index(self, side: int) -> float:
        """The power at which the mass fades toward zero (-1) or infinity (1).

        It is 0 for the vague prior, and infinite for an edge or a tail lighter than any power.
        """
        if self.is_vague:
            return 0.0
        tail = self._tails.get(side)
        return math.inf if tail is None or tail.bend else max(round(tail.decay, 9), 1e-9)

    def quantile(self, chance: Floats) -> Floats:
        """Coordinates that share out a proper prior's mass within the support."""
        first, last = self.frozen.cdf([self.low, self.high])
        value = self.frozen.ppf(first + chance * (last - first))
        return self.parameter.coordinates(value)


def resolve(
    model: Model, free: tuple[str, ...], given: Mapping[str, Frozen] | None, tally: Tally
) -> dict[str, Prior]:
    """A checked prior for each free parameter; where none is given, the vague one or a default."""
    if not isinstance(given, Mapping | None):
        raise DataError("Give the priors as a dict, such as {'shape': Between(1.5, 3)}.")
    given = given or {}
    for name in given:
        model.index(name)
        if name not in free and given[name] is not None:
            raise DataError(f"{name} is fixed and also has a prior. Remove one of the two.")
    frozen = {name: given.get(name) for name in free}
    for name in free:
        if isinstance(stated := frozen[name], Between):
            frozen[name] = stated.frozen(model.parameter(name))
        elif stated is None and (default := wide_default(model, name, tally)):
            frozen[name] = default.frozen(model.parameter(name))
    return {name: _prior(model.parameter(name), frozen[name], tally) for name in free}


def _prior(parameter: Parameter, frozen: Frozen, tally: Tally) -> Prior:
    name = parameter.name
    if frozen is None:
        low, high = -math.inf if is_signed(parameter) else 0.0, math.inf
    else:
        low, high = _support(name, frozen)
    if parameter.is_probability:
        low, high = max(low, 0.0), min(high, 1.0)
        if low >= high:
            raise DataError(f"The prior of {name} has no mass between 0 and 1. Move it there.")
    if parameter.is_logged:
        if high <= 0:
            raise DataError(f"The prior of {name} has no mass above zero. Move it there.")
        low = max(low, 0.0)
    if parameter.domain is Domain.LOCATION:
        high = min(high, tally.first_failure)
        if low >= high:
            raise FitError(
                f"The prior of {name} starts at {low:g}, but a unit had failed by {high:g}. "
                "Start it below that."
            )
    return Prior(parameter, frozen, low, high)


@np.errstate(all="ignore")
def _support(name: str, frozen: Frozen) -> tuple[float, float]:
    if not (hasattr(frozen, "dist") and hasattr(frozen.dist, "logpdf")):
        raise DataError(
            f"The prior of {name} is not a frozen continuous distribution of scipy.stats. "
            "Give one such as scipy.stats.gamma(2, scale=0.5), or Between(low, high), or fix "
            "the parameter."
        )
    low, high = frozen.support()
    if np.ndim(low) or not low < high:
        raise DataError(
            f"The prior of {name} has arguments that give no single distribution. "
            "Give it one number for each, and a scale above zero."
        )
    return float(low), float(high)
