"""Life against stress: a base model whose times are stretched by exp(b·x) in each row.

x is measured from the use condition, so the family's own curves are those in use.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats, Mask
from weibull_core.errors import DataError
from weibull_core.models import threshold_weibull
from weibull_core.models.axes import Axes, Point, Span, unchanged
from weibull_core.models.component import Component
from weibull_core.models.family import Curve, Failures, Family, Guess, RowCurves
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter
from weibull_core.models.terms import THERMAL, Columns, Condition, Relationship, as_columns


@dataclass(frozen=True, eq=False)
class Anchor:
    """Where the data lie, which steers the search and changes no answer.

    The search sees the base model at the x of `centre`, with ln life raised by `lift` so that the
    rows, carried there by the `rough` coefficients, end at the working unit of time. `guess`
    describes those rows. `spread` is a triangular root of the covariance of x.
    """

    centre: Floats
    spread: Floats
    rough: Floats
    lift: float
    guess: Guess


@dataclass(frozen=True, eq=False)
class Scaling:
    """The parts of a regression. Its parameters are the base's in use, then the coefficients."""

    base: Model
    relationship: Relationship
    use: Condition
    anchor: Anchor

    @cached_property
    def own(self) -> Family:
        return scalable(self.base)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return coefficient_names(self.base, self.relationship)

    @cached_property
    def _at_use(self) -> Floats:
        return self._with_offset(as_columns(self.use))[:, 0]

    def _with_offset(self, columns: Columns) -> Floats:
        x = self.relationship.matrix(columns)
        return np.vstack([x, self.relationship.offset(columns) + np.zeros(x.shape[1])])

    def design(self, columns: Columns) -> Floats:
        """For each row, x and then the offset, measured from the use condition."""
        return self._with_offset(columns).T - self._at_use

    def row_design(self, extra_columns: Mapping[str, Any]) -> Floats:
        return self.design(self.relationship.read(extra_columns.get("covariates")))

    def log_factor(self, design: Floats, coordinates: Floats) -> Floats:
        """ln of life at a design over life in use. The leading axes of the two broadcast."""
        return _log_factor(design, np.moveaxis(coordinates[..., len(self.own.names) :], -1, 0))

    def log_factors(self, extra_columns: Mapping[str, Any], coordinates: Floats) -> Floats:
        """The same for each row of some data."""
        return self.log_factor(self.row_design(extra_columns), coordinates)

    def row_curve(self, curve: Curve, log_t: Floats, design: Floats, *columns: Floats) -> Floats:
        size = len(self.own.names)
        shift = _log_factor(design, columns[size:])
        values = curve(log_t - shift, *columns[:size])
        return values - shift if curve is self.own.log_pdf else values

    @cached_property
    def _anchor_design(self) -> Floats:
        return np.append(self.anchor.centre, self.anchor.lift) - self._at_use

    def _to_anchor(self, point: Point) -> Floats:
        return _log_factor(self._anchor_design, [point[name] for name in self.names])

    @cached_property
    def _rough(self) -> Point:
        return dict(zip(self.names, self.anchor.rough, strict=True))

    def scan(self, guess: Guess) -> Point:
        return self.own.stretch(self.own.scan(self.anchor.guess), -self._to_anchor(self._rough))

    def start(self, guess: Guess, scanned: Point) -> Point:
        shift = self._to_anchor(self._rough)
        there = self.own.stretch(scanned, shift)
        return (
            self.own.stretch(self.own.start(self.anchor.guess, there) | there, -shift) | self._rough
        )

    def axes(self) -> tuple[Axes, ...]:
        """The base's own at the anchor, and coefficients of uncorrelated x of spread 1."""
        own, spread = self.own, self.anchor.spread
        times = (unchanged(p.name) for p in own.parameters if p.time_power)
        singles = (
            _mixed((name,), np.linalg.norm(spread[[row]], axis=1, keepdims=True))
            for row, name in enumerate(self.names if len(self.names) > 1 else ())
        )
        return (*map(self._anchored, (*own.axes, *times)), _mixed(self.names, spread), *singles)

    def _anchored(self, axes: Axes) -> Axes:
        stretch, span = self.own.stretch, self.anchor.guess.span

        def encode(point: Point, _: Span) -> tuple[Floats, ...]:
            return axes.encode(stretch(point, self._to_anchor(point)), span)

        def decode(point: Point, _: Span) -> tuple[Floats, ...]:
            shift = self._to_anchor(point)
            there = stretch(point, shift) | {name: point[name] for name in axes.replaces}
            there.update(zip(axes.replaces, axes.decode(there, span), strict=True))
            in_use = stretch(there, -shift)
            return tuple(in_use[name] for name in axes.replaces)

        return Axes(axes.replaces, encode, decode, axes.limits)

    def screened(
        self, screen: Callable[..., Mask], spare: int, point: Point, seen: Failures, *terms: Any
    ) -> Mask:
        """A base's test of some points, each against the failures as it carries them to use.

        A coefficient can line one more failure up with the last, so `spare` of those do not count.
        """
        assert seen.design is not None
        columns = dict(zip(point, np.broadcast_arrays(*point.values()), strict=True))
        found = np.zeros(len(columns[self.names[0]]), bool)
        for row in range(len(found)):
            one = {name: column[row : row + 1] for name, column in columns.items()}
            factor = np.exp(-_log_factor(seen.design, [one[name] for name in self.names]))
            order = np.argsort(seen.time * factor)
            order = np.append(order[: max(len(order) - 1 - spare, 0)], order[-1])
            carried = Failures(
                (seen.time * factor)[order],
                (seen.since * factor)[order],
                seen.count[order],
                float(np.exp(self.anchor.guess.log_shape)),
            )
            found[row] = np.all(screen(one, carried, *terms))
        return found


@dataclass(frozen=True, eq=False)
class Regression(Family):
    scaling: Scaling = field(kw_only=True)


def regression_family(
    base: Model, relationship: Relationship, use: Condition, anchor: Anchor
) -> Regression:
    scaling = Scaling(base, relationship, use, anchor)
    own, size = scaling.own, len(scaling.own.names)

    def in_use(curve: Any, leading: int = 1) -> Any:
        return curve and (lambda *arguments: curve(*arguments[: leading + size]))

    spare = len(scaling.names)
    return Regression(
        name=f"{base.name}_regression",
        title=f"{base.title} regression",
        formula=f"{base.formula} in use; elsewhere, lives are exp(Σ b·Δx) times as long",
        latex=rf"{base.latex}, \quad T_x = T_\mathrm{{use}} \exp\left(\sum b\,\Delta x\right)",
        parameters=(*own.parameters, *_coefficients(scaling)),
        log_pdf=in_use(own.log_pdf),
        log_sf=in_use(own.log_sf),
        log_quantile=in_use(own.log_quantile),
        log_mean=in_use(own.log_mean, 0),
        log_never=in_use(own.log_never, 0),
        draw=in_use(own.draw, 2),
        population=in_use(own.population, 0),
        log_order=own.log_order,
        start=scaling.start,
        scan=scaling.scan,
        axes=scaling.axes(),
        sub_models=own.sub_models,
        spikes=tuple(
            replace(spike, present=partial(scaling.screened, spike.present, spare))
            for spike in own.spikes
        ),
        spurious=own.spurious and partial(scaling.screened, own.spurious, 0),
        order=own.order,
        row_curves=RowCurves(
            scaling.row_design,
            partial(scaling.row_curve, own.log_pdf),
            partial(scaling.row_curve, own.log_sf),
        ),
        recipe=partial(regression_family, base, relationship, use, anchor),
        scaling=scaling,
    )


def unfitted_regression(base: Model, relationship: Relationship) -> Model:
    """For its names and formula alone: it has no use condition."""
    size = len(relationship.labels)
    anywhere = Anchor(np.zeros(size), np.eye(size), np.zeros(size), 0, Guess(0, 0, Span(-1, 0.5)))
    return Model.whole(regression_family(base, relationship, {}, anywhere))


def scaling_of(model: Model) -> Scaling | None:
    """The parts of a model that is a regression."""
    return model.family.scaling if isinstance(model.family, Regression) else None


def coefficient_names(base: Model, relationship: Relationship) -> tuple[str, ...]:
    """As parameters they keep their labels, unless a column is called `rate`, say."""
    taken = (*scalable(base).names, "location")
    return tuple(f"{name} (coefficient)" if name in taken else name for name in relationship.labels)


@lru_cache(64)
def scalable(base: Model) -> Family:
    """The base as a whole family, in which every time can be stretched."""
    family = base.family
    if family.row_curves is not None:
        raise DataError(f"The {base.title} model cannot be given terms. Choose a plain model.")
    if family.is_shifted:
        return threshold_weibull.FAMILY
    if not base.pins:
        return family
    part = Component(base, "in use")

    def on_part(curve: Callable[[Floats, Point], Floats]) -> Curve:
        return lambda first, *columns: curve(first, dict(zip(base.names, columns, strict=True)))

    def start(guess: Guess, scanned: Point) -> Point:
        given = {name: np.array(value) for name, value in base.pinned.items()}
        given |= {base.family_names[name]: values for name, values in scanned.items()}
        return part.composed(family.start(guess, given))

    return Family(
        base.name,
        base.title,
        base.formula,
        base.latex,
        part.parameters,
        on_part(part.log_pdf),
        on_part(part.log_sf),
        start,
        scan=lambda guess: part.composed(family.scan(guess)),
        axes=part.axes,
        spikes=part.spikes,
        log_quantile=on_part(part.log_quantile),
    )


def _coefficients(scaling: Scaling) -> list[Parameter]:
    terms = scaling.relationship.term_of.values()
    has_one_temperature = sum(term.kind in THERMAL for term in terms) == 1
    return [
        Parameter(
            name,
            "Eₐ" if has_one_temperature and term.kind in THERMAL else f"b{formatting.subscript(k)}",
            term.meaning,
            (-5.0, 0.0, 5.0),
            Domain.REAL,
        )
        for k, (name, term) in enumerate(zip(scaling.names, terms, strict=True), 1)
    ]


def _log_factor(design: Floats, coefficients: Any) -> Floats:
    total = design[..., -1]
    for column, coefficient in enumerate(coefficients):
        total = total + design[..., column] * coefficient
    return total


def _mixed(names: tuple[str, ...], matrix: Floats) -> Axes:
    def times(point: Point, by: Any) -> tuple[Floats, ...]:
        return tuple(np.moveaxis(np.stack([point[name] for name in names], axis=-1) @ by, -1, 0))

    return Axes(
        names,
        lambda point, _: times(point, matrix),
        lambda point, _: times(point, np.linalg.inv(matrix)),
    )
