"""A term βt^γ written as (t/η)^γ, so that a coefficient such as 1e-168 reads as an age."""

import re
from dataclasses import replace
from functools import cache

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models.axes import Axes, Point, Span, standardised
from weibull_core.models.family import Curve, Guess, Spike, SubModel
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter
from weibull_core.models.registry import MODELS

LIFE = "life"


def coefficient_of(model: Model) -> Parameter | None:
    """The parameter that weighs t**exponent, in a plain model that has that exponent too."""
    if MODELS.get(model.name) is not model:
        return None
    return next((p for p in model.parameters if p.time_power in model.names), None)


class _Change:
    """ln β = −γ ln η, for points by name."""

    def __init__(self, coefficient: Parameter) -> None:
        self.old, self.exponent = coefficient.name, str(coefficient.time_power)

    def name(self, old: str) -> str:
        return LIFE if old == self.old else old

    def back(self, point: Point) -> Point:
        weight = -point[LIFE] * np.exp(point[self.exponent])
        return {self.old if n == LIFE else n: weight if n == LIFE else c for n, c in point.items()}

    def life(self, point: Point) -> Floats:
        return -point[self.old] * np.exp(-point[self.exponent])

    def axes(self, axes: Axes) -> Axes:
        if self.old not in axes.replaces:
            return axes

        def decode(point: Point, span: Span) -> tuple[Floats, ...]:
            point = point | {self.old: point[LIFE]}
            point |= zip(axes.replaces, axes.decode(point, span), strict=True)
            return tuple(self.life(point) if n == self.old else point[n] for n in axes.replaces)

        return Axes(
            tuple(map(self.name, axes.replaces)),
            lambda point, span: axes.encode(self.back(point), span),
            decode,
            {self.name(name): limits for name, limits in axes.limits.items()},
        )

    def spike(self, spike: Spike) -> Spike:
        return replace(spike, present=lambda at, failures: spike.present(self.back(at), failures))

    def sub_model(self, sub: SubModel) -> SubModel:
        """The only value that a coefficient is ever pinned at is 0."""
        pins = {self.name(n): np.inf if n == self.old else at for n, at in sub.pins.items()}
        return SubModel(sub.name, sub.title, pins)


@cache
def life_form(model: Model) -> Model:
    """The same curves, with the characteristic life in the place of `coefficient_of(model)`."""
    coefficient, family = coefficient_of(model), model.family
    assert coefficient is not None
    change = _Change(coefficient)
    life = Parameter(LIFE, "η", "characteristic life", (0.1, 1.0, 10.0), time_power=1)
    if coefficient.bound is not None:
        life = replace(life, domain=Domain.POSITIVE_OR_INFINITE, governs=(change.exponent,))
    names = tuple(map(change.name, family.names))

    def curve(old: Curve) -> Curve:
        return lambda first, *at: old(
            first, *change.back(dict(zip(names, at, strict=True))).values()
        )

    def start(guess: Guess, scanned: Point) -> Point:
        given = {change.old if name == LIFE else name for name in guess.on_bound}
        point = family.start(guess._replace(on_bound=frozenset(given)), scanned)
        point[LIFE] = change.life({change.exponent: np.array(0.0)} | scanned | point)
        return {name: at for name, at in point.items() if name != change.old}

    written = replace(
        family,
        name=f"{family.name}_by_life",
        formula=family.formula.replace(f"{coefficient.symbol}t^", "(t/η)^"),
        latex=re.sub(r"\\\w+ t\^", r"(t/\\eta)^", family.latex),
        parameters=tuple(life if p is coefficient else p for p in family.parameters),
        log_pdf=curve(family.log_pdf),
        log_sf=curve(family.log_sf),
        log_quantile=family.log_quantile and curve(family.log_quantile),
        start=start,
        sub_models=tuple(map(change.sub_model, family.sub_models)),
        axes=(*map(change.axes, family.axes), standardised(life, change.exponent)),
        spikes=tuple(map(change.spike, family.spikes)),
        roles=None,
        population=None,
        log_mean=None,
        draw=None,
    )
    return Model.whole(written)
