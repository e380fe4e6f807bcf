"""The stops of each slider, in any time unit.

A family gives its sliders' ranges for lifetimes near 1. So a thumb's place is the parameter's
coordinate once every lifetime is divided by a reference age.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.features.explorer.results.values import (
    Values,
    coordinate_of,
    text_of,
    widest_coordinate,
)
from weibull_core.models.failing import failing_age_at
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter

LAST_STOP = 128
# A parameter that can be zero has that as its first stop, and then a log scale over this ratio.
_RATIO_ABOVE_ZERO = 1000
# A probability has log odds up to this, and then 1 as its last stop.
_NEARLY_CERTAIN = 0.99


def exponent_of(model: Model, parameter: Parameter) -> int | None:
    """For the coefficient of t**exponent, the exponent's index, unless the model pins it."""
    names = list(model.family_names.values())
    return names.index(str(parameter.time_power)) if parameter.time_power in names else None


def reference_age(values: Values) -> float:
    """A round age typical of these values: 1, if that will do."""
    model, life = values.model, values.distribution
    age = float(np.clip(failing_age_at(life, 1.0) - life.start, 1e-100, 1e100))
    for parameter, coordinate in zip(model.parameters, values.coordinates, strict=True):
        index = exponent_of(model, parameter)
        if index is not None and coordinate > -np.inf and values.coordinates[index] > np.log(10):
            # A steep term is near 1 only at its own age, and astronomical a little way off.
            own = -coordinate * np.exp(-values.coordinates[index])
            if abs(own - np.log(age)) < 3:
                return float(f"{np.exp(own):.3g}")
    return 1.0 if 0.3 < age < 4 else float(f"{age:.1g}")


@dataclass(frozen=True)
class Slider:
    """`low` and `high` are coordinates for lifetimes in units of the reference age."""

    parameter: Parameter
    low: float
    high: float

    @classmethod
    def reaching(cls, parameter: Parameter, coordinate: float, widest: float) -> Slider:
        """The parameter's usual range, widened if need be to leave room around a coordinate."""
        low, _, high = parameter.slider
        if parameter.is_logged:
            low = low or high / _RATIO_ABOVE_ZERO
        elif parameter.is_probability:
            high = min(high, _NEARLY_CERTAIN)
        low, high = parameter.coordinate(low), parameter.coordinate(high)
        if math.isfinite(coordinate) and not low - 1e-9 <= coordinate <= high + 1e-9:
            room = 0.15 * (max(high, coordinate) - min(low, coordinate))
            low, high = min(low, coordinate - room), max(high, coordinate + room)
        return cls(parameter, max(low, -widest), min(high, widest))

    @property
    def bound_stop(self) -> int | None:
        """The end that stands for the parameter's bound: 0, a probability of 1 or "never"."""
        bound = self.parameter.bound
        return None if bound is None else 0 if bound < 0 else LAST_STOP

    @property
    def step(self) -> float:
        return (self.high - self.low) / LAST_STOP

    @property
    def stops(self) -> Floats:
        stops = np.linspace(self.low, self.high, LAST_STOP + 1)
        if self.bound_stop is not None:
            stops[self.bound_stop] = self.parameter.bound
        return stops

    def place(self, coordinates: Floats) -> Floats:
        """The position in stops. It lies past an end for a coordinate that is out of reach."""
        return np.nan_to_num((coordinates - self.low) / self.step, posinf=LAST_STOP, neginf=0)


@dataclass(frozen=True)
class SliderSet:
    """The sliders of one model."""

    model: Model
    age: float
    sliders: tuple[Slider, ...]

    @classmethod
    def around(cls, values: Values) -> SliderSet:
        model, age = values.model, reference_age(values)
        scaled = model.stretched(values.coordinates, -math.log(age)).tolist()
        widest = [widest_coordinate(model, parameter) for parameter in model.parameters]
        return cls(model, age, tuple(map(Slider.reaching, model.parameters, scaled, widest)))

    def scaled(self, coordinates: Floats) -> Floats:
        return self.model.stretched(coordinates, -math.log(self.age))

    def unscaled(self, coordinates: Floats) -> Floats:
        return self.model.stretched(coordinates, math.log(self.age))

    def places(self, coordinates: Floats) -> Floats:
        columns = zip(self.sliders, np.moveaxis(self.scaled(coordinates), -1, 0), strict=True)
        return np.stack([slider.place(column) for slider, column in columns], axis=-1)

    def reaches(self, values: Values) -> bool:
        return bool((np.abs(self.places(values.coordinates) / LAST_STOP - 0.5) < 0.505).all())

    def followers(self, index: int) -> list[int]:
        """The coefficients whose values change with an exponent while their thumbs stay put.

        Holding the β of βt^γ while γ moves would throw the curve off the chart at once, unless
        lifetimes are near 1. So the term keeps its size at the reference age.
        """
        exponents = [exponent_of(self.model, parameter) for parameter in self.model.parameters]
        return [at for at, its in enumerate(exponents) if its == index and self.age != 1]

    def sweep(self, values: Values, index: int) -> list[Values]:
        """The values at each stop of one slider, with the other thumbs held."""
        slider, followers = self.sliders[index], self.followers(index)
        parameter = slider.parameter
        scaled = np.tile(self.scaled(values.coordinates), (LAST_STOP + 1, 1))
        scaled[:, index] = slider.stops
        reach = slider.step / 2 * (self.age if parameter.domain is Domain.LOCATION else 1)
        texts = [_roundest(parameter, at, reach) for at in self.unscaled(scaled)[:, index].tolist()]
        if followers:
            scaled[:, index] = [coordinate_of(parameter, text) for text in texts]
        swept = []
        for text, row in zip(texts, self.unscaled(scaled).tolist(), strict=True):
            changed = {at: text_of(self.model.parameters[at], row[at]) for at in followers}
            changed[index] = text
            kept = (changed.get(at, old) for at, old in enumerate(values.texts))
            swept.append(Values(self.model, tuple(kept)))
        return swept


def _roundest(parameter: Parameter, coordinate: float, reach: float) -> str:
    """The value with the fewest digits within reach, so that the stops include 1 and 2 exactly."""
    if math.isinf(coordinate):
        return text_of(parameter, coordinate)
    unity = round(coordinate / math.log(10)) * math.log(10) if parameter.is_logged else 0.0
    for candidate, digits in ((unity, 1), *((coordinate, digits) for digits in range(1, 16))):
        text = text_of(parameter, candidate, digits)
        if abs(coordinate_of(parameter, text) - coordinate) <= reach * (1 + 1e-9):
            break
    return text
