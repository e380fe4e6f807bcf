"""A model as one part of a composed family, with its parameters under new names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats, Mask
from weibull_core.models import numerics
from weibull_core.models.axes import Axes, Point
from weibull_core.models.family import Failures, Family, Spike
from weibull_core.models.model import Model
from weibull_core.models.parameter import Parameter


@dataclass(frozen=True, eq=False)
class Component:
    """Its parameters' names end in `suffix`, and their symbols in its `number`, if it has one."""

    model: Model
    label: str
    suffix: str = ""
    number: int | None = None

    @property
    def subscript(self) -> str:
        return "" if self.number is None else formatting.subscript(self.number)

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(map(self._renamed, self.model.parameters))

    def _renamed(self, parameter: Parameter) -> Parameter:
        power = parameter.time_power
        if isinstance(power, str):
            # A pinned exponent is no parameter of the composed family.
            power = (
                power + self.suffix if power in self.model.names else -int(self.model.pins[power])
            )
        return replace(
            parameter,
            name=parameter.name + self.suffix,
            symbol=parameter.symbol + self.subscript,
            meaning=f"{parameter.meaning}, {self.label}",
            time_power=power,
            governs=tuple(name + self.suffix for name in parameter.governs),
        )

    @cached_property
    def _names(self) -> dict[str, str]:
        """The composed family's name for each of its own family's free parameters."""
        return {theirs: ours + self.suffix for ours, theirs in self.model.family_names.items()}

    def point(self, composed: Point) -> Point:
        """Its own family's coordinates, out of the composed family's."""
        pinned = self.model.pinned
        return {
            name: np.array(pinned[name]) if name in pinned else composed[self._names[name]]
            for name in self.model.family.names
        }

    def composed(self, own: Point) -> Point:
        return {self._names[name]: value for name, value in own.items() if name in self._names}

    def coordinates(self, composed: Point) -> Floats:
        return self.model.from_point(self.point(composed))

    def log_pdf(self, log_t: Floats, composed: Point) -> Floats:
        return self.model.family.log_pdf(log_t, *self.point(composed).values())

    def log_sf(self, log_t: Floats, composed: Point) -> Floats:
        return self.model.family.log_sf(log_t, *self.point(composed).values())

    def log_quantile(self, log_h: Floats, composed: Point) -> Floats:
        return numerics.log_quantile(self.model.family, log_h, list(self.point(composed).values()))

    def log_never(self, composed: Point) -> Floats:
        return self.model.family.log_never(*self.point(composed).values())

    @cached_property
    def axes(self) -> tuple[Axes, ...]:
        usable = (a for a in self.model.family.axes if self._names.keys() >= set(a.replaces))
        return tuple(map(self._renamed_axes, usable))

    def _renamed_axes(self, axes: Axes) -> Axes:
        return Axes(
            tuple(self._names[name] for name in axes.replaces),
            lambda point, span: axes.encode(self.point(point), span),
            lambda point, span: axes.decode(self.point(point), span),
            {self._names[name]: limits for name, limits in axes.limits.items()},
        )

    @cached_property
    def spikes(self) -> tuple[Spike, ...]:
        return tuple(map(self._renamed_spike, self.model.family.spikes_in(self._names)))

    def _renamed_spike(self, spike: Spike) -> Spike:
        def present(composed: Point, failures: Failures) -> Mask:
            own = self.point(composed)
            columns = dict(zip(own, np.broadcast_arrays(*own.values()), strict=True))
            return spike.present(columns, failures)

        return Spike(self._names[spike.parameter], present, spike.explanation, spike.is_early)


@dataclass(frozen=True, eq=False)
class Composed(Family):
    """A family whose curve is made of its `components`.

    With a `fraction`, that share of the units follows the first, and the rest follow the second or
    never fail. Without one, every unit is exposed to them all.
    """

    components: tuple[Component, ...] = field(default=(), kw_only=True)
    fraction: str | None = field(default=None, kw_only=True)


def by_name(parameters: Sequence[Parameter], columns: Sequence[Floats]) -> Point:
    return dict(zip((parameter.name for parameter in parameters), columns, strict=True))


def swapped(point: Point, first: Component, second: Component) -> Point:
    """With two components of one model exchanged."""
    pairs = zip(first.parameters, second.parameters, strict=True)
    twins = {a.name: b.name for one, other in pairs for a, b in ((one, other), (other, one))}
    return {name: point[twins.get(name, name)] for name in point}
