"""A model that a user can choose: a family, or a family with some parameters pinned."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.errors import DataError
from weibull_core.models.axes import Point
from weibull_core.models.family import Family, SubModel
from weibull_core.models.parameter import Domain, Parameter


@dataclass(frozen=True, eq=False)
class Model:
    """Its coordinates are an array whose last axis follows `parameters`."""

    name: str
    title: str
    formula: str
    latex: str
    family: Family = field(repr=False)
    pins: Mapping[str, float] = field(default_factory=dict, repr=False)
    renamed: Mapping[str, Parameter] = field(default_factory=dict, repr=False)

    @classmethod
    def whole(cls, family: Family) -> Model:
        return cls(family.name, family.title, family.formula, family.latex, family)

    @classmethod
    def part(cls, family: Family, sub: SubModel) -> Model:
        return cls(sub.name, sub.title, sub.formula or "", sub.latex, family, sub.pins, sub.renamed)

    @cached_property
    def unpinned(self) -> Model:
        """The whole family that this model belongs to."""
        return Model.whole(self.family) if self.pins else self

    @property
    def full_title(self) -> str:
        """The title, with the authors where the name alone is ambiguous."""
        authors = "" if self.pins else self.family.authors
        return f"{self.title} ({authors})" if authors else self.title

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        kept = (p for p in self.family.parameters if p.name not in self.pins)
        return tuple(self.renamed.get(p.name, p) for p in kept)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @cached_property
    def family_names(self) -> dict[str, str]:
        """What the family calls each of this model's parameters."""
        kept = (name for name in self.family.names if name not in self.pins)
        return dict(zip(self.names, kept, strict=True))

    @cached_property
    def pinned(self) -> dict[str, float]:
        """The coordinates of the family's parameters that this model fixes."""
        pinned = (p for p in self.family.parameters if p.name in self.pins)
        return {p.name: p.coordinate(self.pins[p.name]) for p in pinned}

    def parameter(self, name: str) -> Parameter:
        return self.parameters[self.index(name)]

    def index(self, name: str) -> int:
        if name not in self.names:
            raise DataError(
                f"The {self.name} model has no parameter {name!r}. "
                f"Choose from: {', '.join(self.names)}."
            )
        return self.names.index(name)

    def to_coordinates(self, values: Mapping[str, float]) -> dict[str, float]:
        """The coordinates of some values that a user gave, checked."""
        found = {name: self.parameter(name).coordinate(value) for name, value in values.items()}
        in_family = self.pinned | {self.family_names[name]: c for name, c in found.items()}
        weights = [p.name for p in self.family.parameters if p.time_power]
        if all(in_family.get(name) == -np.inf for name in weights):
            raise DataError(
                f"With {' and '.join(weights)} both 0, nothing ever fails. Raise one above zero."
            )
        return found

    def at_bounds(self, coordinates: Floats) -> set[str]:
        """The parameters of one point that are on their bound, and those that this leaves idle."""
        names: set[str] = set()
        for parameter, coordinate in zip(self.parameters, coordinates, strict=True):
            if coordinate == parameter.bound:
                names.update((parameter.name, *parameter.idle_at_bound))
        return names

    def idle(self, coordinates: Floats) -> set[str]:
        """The parameters of one point that have no effect, because another is on its bound."""
        pairs = zip(self.parameters, coordinates, strict=True)
        idle = {name for p, at in pairs if at == p.bound for name in p.idle_at_bound}
        return idle.intersection(self.names)

    @np.errstate(invalid="ignore")
    def ordered(self, coordinates: Floats) -> Floats:
        """The same distributions, with components that could trade places in their order."""
        if self.family.order is None:
            return coordinates
        return self.from_point(self.family.order.restored(self.to_point(coordinates)))

    def is_ordered(self, coordinates: Floats) -> Mask:
        same = np.isclose(self.ordered(coordinates), coordinates, 0, 0, equal_nan=True)
        return np.asarray(same.all(axis=-1))

    def off_bound(
        self, coordinates: Floats, name: str, log_effects: Floats, log_age: float
    ) -> Floats:
        """Points with a parameter just off its bound, one for each of `log_effects`.

        An effect is the cumulative hazard that the freed term adds by the age exp(log_age), or for
        a probability the odds against it.
        """
        parameter, in_family = self.parameter(name), self.family_names[name]
        point, near = self.to_point(coordinates), log_effects
        if parameter.domain is Domain.POSITIVE_OR_INFINITE:
            near = -log_effects * np.exp(-point[parameter.governs[0]])
        elif parameter.is_probability:
            near = -log_effects
        moved = self.family.stretch(point | {in_family: near}, log_age)[in_family]
        return self.from_point(point | {in_family: moved})

    def to_point(self, coordinates: Floats) -> Point:
        """The family's coordinates by name, in the family's order."""
        given = dict(zip(self.family_names.values(), np.moveaxis(coordinates, -1, 0), strict=True))
        return {
            name: given[name] if name in given else np.array(self.pinned[name])
            for name in self.family.names
        }

    def from_point(self, point: Point) -> Floats:
        columns = (point[name] for name in self.family_names.values())
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    @np.errstate(all="ignore")
    def stretched(self, coordinates: Floats, log_factor: Floats | float) -> Floats:
        """The coordinates once every lifetime is multiplied by exp(log_factor)."""
        return self.from_point(self.family.stretch(self.to_point(coordinates), log_factor))
