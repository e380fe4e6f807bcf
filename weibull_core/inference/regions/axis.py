"""One parameter as an axis of a region: where it is ordinary, and where it ends."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.estimation.space import Space
from weibull_core.inference.profiler import Profiler
from weibull_core.models.axes import Point
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain

# How far a coordinate may go before it counts as unbounded: for a shape, as a share of the range
# that a fit searches. A coefficient of t**exponent needs far more room than a scale.
_SHAPE_REACH, _SCALE_REACH, _COEFFICIENT_REACH = 2 / 3, 600.0, 1e6
_WIDEST_LOG_ODDS = 25.0
# A real number has no size of its own, so its positions count this many standard errors as one.
_ERRORS_IN_A_STEP = 3.0
# By this logarithm of a beta weight, the family is its gamma limit to three digits.
_GREATEST_WEIGHT = 7.0
_CLOSEST_GAP, _WIDEST_GAP = 1e-7, 1e3


class Edge(Enum):
    """Why a region ends where it does."""

    THRESHOLD = "threshold"
    BOUND = "bound"
    """The parameter is at its end: zero, 1 for a probability, the first failure for a location."""
    OPEN = "open"
    """The region goes on without end, and is cut here only to be shown."""
    UNKNOWN = "unknown"
    """Beyond here the other parameters have no proper maximum, only a spike."""


class Side(NamedTuple):
    """An end of a parameter's range that the region reaches: a bound, or no end at all."""

    name: str
    is_upper: bool
    edge: Edge


class Axis:
    """A position is the parameter's coordinate, or -ln of a location's gap to the first failure.

    Where the bound is at the top, as for a probability, the axis `is_mirrored`. So a bound is
    always at minus infinity, and "zero" in this package means any bound.
    """

    def __init__(self, profiler: Profiler, name: str) -> None:
        likelihood = profiler.likelihood
        self.name, self.column = name, profiler.model.index(name)
        self.parameter = parameter = profiler.model.parameter(name)
        self.may_vanish = parameter.bound is not None
        self.is_mirrored = parameter.bound == np.inf
        self.is_location = parameter.domain is Domain.LOCATION
        self.is_coefficient = parameter.time_power in profiler.free
        self._profiler = profiler
        self._first = likelihood.first_failure
        self.edges = [Edge.OPEN, Edge.OPEN]
        self._unit = -1.0 if self.is_mirrored else 1.0
        if parameter.domain is Domain.REAL:
            self._unit = _ERRORS_IN_A_STEP * profiler.fit.standard_errors.get(name, 0) or 1.0

        estimate = float(self.position(profiler.coordinates))
        is_peak = profiler.fit.status != "limit" and np.isfinite(estimate)
        if is_peak:
            self.centre = estimate
        elif self.is_coefficient:
            self.centre = -likelihood.log_time_scale
        else:
            self.centre = float(self.natural(profiler.coordinates[None])[0])

        if self.is_location:
            widest = -np.log(_WIDEST_GAP / likelihood.span.latest_location)
            self.search_range = [
                widest if profiler.fit.negative_location else 0,
                -np.log(_CLOSEST_GAP),
            ]
            self.edges = [Edge.OPEN if profiler.fit.negative_location else Edge.BOUND, Edge.BOUND]
        elif parameter.is_probability:
            reach = max(_WIDEST_LOG_ODDS, abs(self.centre) + 3)
            self.search_range = [-reach, reach]
        elif parameter.time_power or parameter.domain is Domain.REAL:
            reach = _COEFFICIENT_REACH if self.is_coefficient else _SCALE_REACH
            self.search_range = [self.centre - reach, self.centre + reach]
        else:
            low, high = _SHAPE_REACH * self._searched()
            is_weight = ridge_order(profiler.model) and name in profiler.model.family.scanned
            if is_weight and high == -low:
                high = _GREATEST_WEIGHT
            self.search_range = [min(low, self.centre - 3), max(high, self.centre + 3)]

    def _searched(self) -> Floats:
        """The range of the coordinate that the optimiser would search."""
        row = np.zeros(1, np.intp)
        space = Space(self._profiler.likelihood, [self.name], self._profiler.coordinates[None])
        ends = space.decode(np.array(space.limits)[None], row)
        return space.coordinates(ends, row)[0, :, self.column]

    def position(self, points: Floats) -> Floats:
        coordinate = points[..., self.column]
        if self.is_location:
            return -np.log1p(-np.minimum(coordinate / self._first, 1 - _CLOSEST_GAP))
        return coordinate / self._unit

    def coordinate(self, position: Floats) -> Floats:
        return (
            0.0 - self._first * np.expm1(-position) if self.is_location else position * self._unit
        )

    def natural(self, points: Floats) -> Floats:
        """The position that the time unit alone would give the parameter, at each point."""
        model, zero = self._profiler.model, np.zeros(len(points))
        name = model.family_names[self.name]
        point = model.to_point(points) | {name: zero}
        return (
            model.family.stretch(point, self._profiler.likelihood.log_time_scale)[name] / self._unit
        )

    def to_asinh(self, position: Floats | float) -> Floats:
        """A scale on which a few even steps lead from the centre to the search range."""
        return np.arcsinh(np.subtract(position, self.centre))

    def from_asinh(self, scaled: Floats) -> Floats:
        return self.centre + np.sinh(scaled)

    def first_step(self) -> float:
        """About a standard error, as a step in `to_asinh`."""
        fit = self._profiler.fit
        if fit.coordinate_covariance is None or self.name not in fit.varied:
            return 0.4
        at = fit.varied.index(self.name)
        error = np.sqrt(fit.coordinate_covariance[at, at])
        if self.is_location:
            error /= self._first - fit.coordinates[self.column]
        return float(min(error / abs(self._unit), 0.7))

    def side(self, end: int, edge: Edge) -> Side:
        """The low (0) or high (1) end of the positions, as an end of the parameter's values."""
        is_endless = edge is Edge.BOUND and self.parameter.may_be_never
        return Side(self.name, bool(end) != self.is_mirrored, Edge.OPEN if is_endless else edge)


def ridge_order(model: Model) -> Callable[[Point], Floats] | None:
    """The family's `log_order`, if it has shapes to spare that can make up for a great one."""
    return (
        model.family.log_order if len(model.family.scanned) > 1 and len(model.names) > 3 else None
    )


def slicing_order(profiler: Profiler, names: tuple[str, ...]) -> list[str]:
    """The most awkward parameter first: with it held, the others tend to have a single peak."""
    model = profiler.model
    exponents = {parameter.time_power for parameter in model.parameters}

    def ease(name: str) -> tuple[bool, ...]:
        parameter = model.parameter(name)
        return (
            not model.family.spikes_in([name]),
            name not in exponents,
            parameter.time_power not in profiler.free,
            bool(parameter.time_power),
            # A family lists the parameters that extend the Weibull last.
            name != model.names[-1],
        )

    return sorted(names, key=ease)
