"""The space that the optimiser moves in: the free parameters, on their family's search axes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.models.axes import Axes, Point
from weibull_core.models.parameter import Domain

# A shape of e**18 or e**-18 is as good as infinite or zero.
_SHAPE_LIMIT = 18.0
_CLOSEST_LOCATION = float(np.log(1e-10))
_FARTHEST_LOCATION = 1e5

# ln of the gap to the first failure, as a fraction of that time: 0 where the location is 0.
_LOCATION_GAP = Axes(
    ("location",),
    lambda point, span: (np.log1p(-np.minimum(point["location"] / span.latest_location, 1)),),
    lambda point, span: (0.0 - span.latest_location * np.expm1(point["location"]),),
)


class Space:
    """Converts between a model's coordinates and points `x` with one axis per free parameter.

    The parameters that are not free keep their values in `base`, row by row.
    """

    def __init__(
        self,
        likelihood: Likelihood,
        free: Sequence[str],
        base: Floats,
        negative_location: bool = False,
    ) -> None:
        model = likelihood.model
        self.likelihood, self.family = likelihood, model.family
        self.free = [model.family_names[name] for name in free]
        self._base = model.to_point(base)
        self._rescaled = self.family.stretch(self._base, -likelihood.log_time_scale)
        self._held = [name for name in self.family.names if name not in self.free]
        # The unit of a held coefficient changes with its exponent, if that is free.
        self._coupled = {
            p.name: p.time_power
            for p in self.family.parameters
            if p.name in self._held and isinstance(p.time_power, str) and p.time_power in self.free
        }
        self._axes: list[Axes] = []
        untaken = set(self.free)
        for axes in (*self.family.axes, _LOCATION_GAP):
            if untaken.issuperset(axes.replaces):
                self._axes.append(axes)
                untaken.difference_update(axes.replaces)
        self.limits = self._limits(negative_location)

    def _limits(self, negative_location: bool) -> tuple[Floats, Floats]:
        limits: dict[str, tuple[float, float]] = {}
        for parameter in self.family.parameters:
            if parameter.domain is Domain.LOCATION:
                farthest = np.log(_FARTHEST_LOCATION / self.likelihood.span.latest_location)
                limits[parameter.name] = _CLOSEST_LOCATION, farthest if negative_location else 0.0
            else:
                is_shape = parameter.is_logged and not parameter.time_power
                limit = _SHAPE_LIMIT if is_shape else np.inf
                limits[parameter.name] = -limit, limit
        for axes in self._axes:
            limits.update(axes.limits)
        low, high = np.array([limits[name] for name in self.free], float).reshape(-1, 2).T
        return low, high

    def encode(self) -> Floats:
        """The rows of `base`, as points of shape (rows, axes)."""
        point = dict(self._rescaled)
        for axes in self._axes:
            encoded = axes.encode(self._rescaled, self.likelihood.span)
            point.update(zip(axes.replaces, encoded, strict=True))
        rows = len(self._base[next(iter(self.likelihood.model.family_names.values()))])
        return np.array([point[name] for name in self.free]).reshape(-1, rows).T

    def decode(self, x: Floats, rows: Indices) -> Point:
        """The family's coordinates in the working unit, for `x` of shape (rows, points, axes)."""
        point = {name: _pick(self._rescaled[name], rows) for name in self._held}
        for axis, name in enumerate(self.free):
            point[name] = x[..., axis]
        for axes in reversed(self._axes):
            point.update(zip(axes.replaces, axes.decode(point, self.likelihood.span), strict=True))
        for name, exponent in self._coupled.items():
            shift = np.exp(point[exponent]) * self.likelihood.log_time_scale
            point[name] = _pick(self._base[name], rows) + shift
        return point

    def coordinates(self, point: Point, rows: Indices) -> Floats:
        """The model's coordinates in the user's unit, for a result of `decode`."""
        restored = self.family.stretch(point, self.likelihood.log_time_scale)
        restored.update({name: _pick(self._base[name], rows) for name in self._held})
        return self.likelihood.model.from_point(restored)


def _pick(column: Floats, rows: Indices) -> Floats:
    return column[rows, None] if column.ndim else column
