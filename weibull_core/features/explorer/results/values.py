"""A model's values as the text that boxes, links and saved files hold.

Text keeps exactly what was typed, and holds values such as 1e-400 that a float cannot.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cached_property
from urllib.parse import parse_qsl, urlencode

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.errors import DataError
from weibull_core.formatting import NEVER, NO_EFFECT
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter
from weibull_core.models.registry import get_model

_LARGEST_LOG = 690.0
_LONGEST_TEXT = 40
_ENDLESS = (NEVER, "inf", "∞")


def coordinate_of(parameter: Parameter, text: str) -> float:
    """The coordinate of a value in writing, checked."""
    if parameter.may_be_never and text.lower() in _ENDLESS:
        return math.inf
    try:
        number = Decimal(text if len(text) <= _LONGEST_TEXT else "nan")
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite():
        raise DataError(
            f"{parameter.name} is {text[:_LONGEST_TEXT]!r}. Give a number such as 2.5 or 1e-6."
        )
    if parameter.is_logged and number > 0 and not 1e-300 < float(number) < 1e300:
        return float(number.ln())
    return parameter.coordinate(float(number))


def text_of(parameter: Parameter, coordinate: float, digits: int = 4) -> str:
    if parameter.may_be_never and coordinate == math.inf:
        return NEVER
    if parameter.is_logged and _LARGEST_LOG < abs(coordinate) < math.inf:
        power, fraction = divmod(coordinate / math.log(10), 1)
        mantissa, carry = f"{10**fraction:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(power) + int(carry)}"
    value = float(parameter.value(coordinate)) + 0.0
    rounded = Decimal(f"{value:.{digits - 1}e}").normalize()
    return f"{rounded:f}" if -5 < rounded.adjusted() < 7 else f"{rounded:e}".replace("e+", "e")


def widest_coordinate(model: Model, parameter: Parameter) -> float:
    """How far from zero a coordinate can lie before the curves lose their digits."""
    if parameter.time_power or parameter.domain is Domain.REAL:
        return 1e15 if parameter.is_logged else 1e100
    name = model.family_names[parameter.name]
    is_exponent = any(other.time_power == name for other in model.parameters)
    return math.log(1e12 if is_exponent else 1e299)


def can_be_drawn(batch: Distribution) -> Mask:
    """Whether the median age of failure is a number that leaves room for an axis around it."""
    with np.errstate(all="ignore"):
        median = failing_ppf(batch, 0.5)
        return (median - batch.start > 1e-100) & (median > 0) & (median < 1e100)


@dataclass(frozen=True)
class Values:
    """`texts` follows the model's parameters."""

    model: Model
    texts: tuple[str, ...]

    @classmethod
    def near(cls, model: Model, coordinates: Floats, digits: int = 4) -> Values:
        pairs = zip(model.parameters, coordinates.tolist(), strict=True)
        return cls(model, tuple(text_of(*pair, digits) for pair in pairs))

    @classmethod
    def of_fields(cls, fields: Mapping[str, str]) -> Values:
        """From a model's name under "model", and a text for each of its parameters."""
        model = get_model(fields.get("model", "")[:_LONGEST_TEXT])
        if missing := [name for name in model.names if name not in fields]:
            raise DataError(
                f"The {model.name} model also needs a value for: {', '.join(missing)}. "
                "Give every parameter, or none."
            )
        typed = (fields[name].strip().replace("−", "-") for name in model.names)
        return cls(model, tuple(typed)).checked()

    @classmethod
    def of_query(cls, query: str) -> Values:
        return cls.of_fields(dict(parse_qsl(query)))

    @property
    def fields(self) -> dict[str, str]:
        return {"model": self.model.name, **dict(zip(self.model.names, self.texts, strict=True))}

    @property
    def query(self) -> str:
        """As in a link: model=weibull&scale=1&shape=2."""
        return urlencode(self.fields)

    @cached_property
    def coordinates(self) -> Floats:
        pairs = zip(self.model.parameters, self.texts, strict=True)
        return np.array([coordinate_of(*pair) for pair in pairs])

    @cached_property
    def distribution(self) -> Distribution:
        return Distribution(self.model, self.coordinates)

    @property
    def numbers(self) -> dict[str, float]:
        """Each value as a float, which is zero only if the value is."""
        return {
            name: math.inf
            if text.lower() in _ENDLESS
            else float(text) or (math.ulp(0) if Decimal(text) else 0.0)
            for name, text in zip(self.model.names, self.texts, strict=True)
        }

    def equation(self, index: int) -> str:
        """For example: β = 1×10⁻¹⁶⁸."""
        parameter, coordinate = self.model.parameters[index], float(self.coordinates[index])
        if parameter.name in self.model.idle(self.coordinates):
            return f"{parameter.symbol} of {NO_EFFECT}"
        return f"{parameter.symbol} = {parameter.text(coordinate)}"

    @property
    def label(self) -> str:
        return f"{self.model.title}: {', '.join(map(self.equation, range(len(self.texts))))}"

    def checked(self) -> Values:
        for parameter, text, at in zip(
            self.model.parameters, self.texts, self.coordinates, strict=True
        ):
            if widest_coordinate(self.model, parameter) + 1 < abs(at) < math.inf:
                raise DataError(
                    f"{parameter.name} is {text}, too extreme to compute with. "
                    "Give a value nearer to 1."
                )
        self.model.to_coordinates({n: min(v, 1e300) for n, v in self.numbers.items()})
        if not can_be_drawn(self.distribution):
            raise DataError(
                "With these values the median life is not between 10⁻¹⁰⁰ and 10¹⁰⁰, so there is "
                "nothing to draw. Choose less extreme ones."
            )
        return self
