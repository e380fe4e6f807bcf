"""Search axes: changes of variable that straighten a family's likelihood ridges.

Newton's method crawls along a curved ridge and strides along a straight one. Axes change only
the speed and reach of the search, never the model. They work in the likelihood's unit of time, in
which the last age known to be reached is 1.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models.parameter import Parameter
from weibull_core.models.special import log_expm1_of, log_softplus, softplus

Point = dict[str, Floats]
"""Coordinates by parameter name. The arrays broadcast, so one `Point` can hold a batch."""

Conversion = Callable[[Floats, Point], Floats]


class Span(NamedTuple):
    """Where the data begin: ln of an early failure time, and the age before which none failed."""

    log_first: float
    latest_location: float


@dataclass(frozen=True)
class Axes:
    """Replaces some coordinates, when all of them are free and no earlier `Axes` took them."""

    replaces: tuple[str, ...]
    encode: Callable[[Point, Span], tuple[Floats, ...]]
    decode: Callable[[Point, Span], tuple[Floats, ...]]
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def _log_z_at_last(level: Parameter, coordinate: Floats, log_exponent: Floats) -> Floats:
    if isinstance(level.time_power, str):
        return coordinate
    return -level.time_power * coordinate * np.exp(log_exponent)


def _level(level: Parameter, log_z: Floats, log_exponent: Floats) -> Floats:
    if isinstance(level.time_power, str):
        return log_z
    return -level.time_power * log_z * np.exp(-log_exponent)


def unchanged(name: str) -> Axes:
    """A coordinate as it is, in the working unit of time."""
    return Axes((name,), lambda point, _: (point[name],), lambda point, _: (point[name],))


def standardised(level: Parameter, exponent: str, sign: int = 1) -> Axes:
    """A scale or rate becomes ln z at the last time, for z = (t/scale)**(exponent**sign)."""
    name = level.name
    return Axes(
        (name,),
        lambda point, _: (_log_z_at_last(level, point[name], sign * point[exponent]),),
        lambda point, _: (_level(level, point[name], sign * point[exponent]),),
    )


def tail_weight(name: str) -> Axes:
    """A power p becomes ln ln(1 + p), since its effect fades only as 1/ln p."""
    return Axes(
        (name,),
        lambda point, _: (log_softplus(point[name]),),
        lambda point, _: (log_expm1_of(point[name]),),
        # The upper limit, p = 1e278, leaves room below the largest double.
        {name: (-20.0, float(np.log(640)))},
    )


def through_ends(
    level: Parameter, exponent: str, to_height: Conversion, to_log_z: Conversion
) -> Axes:
    """A level and an exponent become the height of the CDF at the last time, and its rise to there.

    The height is -ln(-ln F), which the two functions convert to and from ln z. The data pin the
    curve at both ends, so the other parameters can then move without leaving the ridge.
    """
    name = level.name

    def encode(point: Point, span: Span) -> tuple[Floats, ...]:
        last = _log_z_at_last(level, point[name], point[exponent])
        first = last + np.exp(point[exponent]) * span.log_first
        high, low = to_height(np.stack(np.broadcast_arrays(last, first)), point)
        return high, log_expm1_of(np.log(high - low))

    def decode(point: Point, span: Span) -> tuple[Floats, ...]:
        high = point[name]
        last, first = to_log_z(np.stack([high, high - softplus(point[exponent])]), point)
        log_exponent = np.log((first - last) / span.log_first)
        return _level(level, last, log_exponent), log_exponent

    return Axes((name, exponent), encode, decode, {name: (-25, 1e4), exponent: (-16, 1e4)})
