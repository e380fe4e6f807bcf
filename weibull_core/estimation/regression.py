"""Fit a regression: settle the use condition, compose the model, and find its maximum."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.checks import is_number
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.estimation import notes
from weibull_core.estimation.estimable import check_has_failures
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.estimation.maximum_likelihood import maximum_likelihood
from weibull_core.estimation.regression_linear import LinearFit
from weibull_core.estimation.regression_rows import LAWS, shape_sign
from weibull_core.estimation.result import Fit
from weibull_core.estimation.starts import failures_of, rough_weibull
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS
from weibull_core.models.regression import (
    Anchor,
    Scaling,
    coefficient_names,
    regression_family,
    scalable,
    scaling_of,
)
from weibull_core.models.terms import Columns, Condition, Relationship, Value, as_columns


class NoLifeInUse(FitError):
    """Life in use has no estimate. `fit` is at a condition where it has."""

    def __init__(self, fit: Fit, use: Condition) -> None:
        super().__init__(fit, use)
        self.fit, self.use = fit, use


def fit_regression(
    data: LifeData,
    base: Model,
    relationship: Relationship,
    use: Condition,
    fixed: Mapping[str, float],
) -> Fit:
    """A coefficient that the data drive to infinity has that value in `params`, and no error.

    Its coordinate is then far enough out to make no difference.
    """
    columns, use = relationship.read(data.covariates), relationship.condition(use)
    check_has_failures(data)
    fixed, label_of = _checked(base, relationship, fixed)
    held = {label: fixed[name] for name, label in label_of.items() if name in fixed}
    is_linear = base.name in LAWS
    shape = next((value for name, value in fixed.items() if name not in label_of), None)
    model = base if is_linear else MODELS["weibull"]
    a = shape ** shape_sign(base) if shape and is_linear else None
    linear = LinearFit(data, model, relationship, columns, a, held)
    if not linear.has_shape and not data.is_truncated:
        raise FitError(
            "These data cannot show both the spread of lives and the effect of stress: the terms "
            "can pass through every failure, or too few ages were inspected. Use fewer terms, fix "
            "the shape at a value known from similar units, or choose the exponential model."
        )
    use, anchor = _completed(use, linear, columns), linear.anchor()
    has_ridges = linear.has_shape and bool(linear.ridges.size)
    if is_linear and linear.has_shape and not has_ridges:
        composed = Model.whole(regression_family(base, relationship, use, anchor))
        return _from_linear(linear, composed, use, fixed)

    def search(condition: Condition) -> Fit:
        steered = _with_failures(data, relationship.log_life(columns, anchor.rough), anchor)
        composed = Model.whole(regression_family(base, relationship, condition, steered))
        if has_ridges:
            return _along_ridges(linear, composed, list(label_of), fixed)
        return maximum_likelihood(data, composed, fixed)

    if has_ridges and not linear.is_estimable(as_columns(use))[0]:
        seen = linear.is_estimable(columns)
        if not (seen.any() and linear.ridge_coefficients.any()):
            raise FitError(
                "At each condition, either no unit failed or none was seen working, so the data "
                "cannot show the effect of stress. Inspect earlier, or test between these levels."
            )
        raise NoLifeInUse(search(_row(columns, int(seen.argmax()))), use)
    return search(use)


def _checked(
    base: Model, relationship: Relationship, fixed: Mapping[str, float]
) -> tuple[dict[str, float], dict[str, str]]:
    """The fixed values, and each coefficient's label by its name as a parameter."""
    label_of = dict(zip(coefficient_names(base, relationship), relationship.labels, strict=True))
    shapes = {p.name: p for p in scalable(base).parameters if not p.time_power}
    for name, value in fixed.items():
        if name in shapes:
            shapes[name].coordinate(value)
        elif name not in label_of:
            raise DataError(
                f"{name!r} cannot be fixed in a regression, where only what is the same at every "
                f"stress can be. Free it, or choose from: {', '.join([*shapes, *label_of])}."
            )
        elif not (is_number(value) and np.isfinite(value)):
            raise DataError(f"{name} is {value!r}. Give a finite number.")
    return {name: float(value) for name, value in fixed.items()}, label_of


def _row(columns: Columns, row: int) -> dict[str, Value]:
    return {name: values.item(row) for name, values in columns.items()}


def _completed(use: Condition, linear: LinearFit, columns: Columns) -> dict[str, Value]:
    """What was not given is taken from the tested condition with the longest life."""
    relationship, rows = linear.relationship, len(linear.data)
    if len(use) == len(columns):
        return dict(use)
    given = {name: np.broadcast_to(value, rows) for name, value in as_columns(use).items()}
    candidates, allowed = {**columns, **given}, linear.data.count > 0
    if linear.has_shape and linear.ridges.size:
        lost = zip(relationship.term_of.values(), linear.ridge_coefficients, strict=True)
        if all(term.is_factor for term, changes in lost if changes.any()):
            allowed &= linear.is_estimable(candidates)
    lives = relationship.log_life(candidates, linear.coefficients)
    return _row(candidates, int(np.where(allowed, lives, -np.inf).argmax()))


def _from_linear(
    linear: LinearFit, model: Model, use: Condition, fixed: Mapping[str, float]
) -> Fit:
    coordinates, covariance = linear.at(as_columns(use))
    free = tuple(name for name in model.names if name not in fixed)
    if fixed:
        kept = [model.index(name) for name in free]
        covariance = covariance[np.ix_(kept, kept)]
    estimate = Distribution(model, coordinates, fixed)
    fit = Fit(linear.data, estimate, linear.loglik, "converged", free, free, covariance)
    return replace(fit, notes=tuple(notes.cautions(fit)))


def _with_failures(data: LifeData, rough: Floats, anchor: Anchor) -> Anchor:
    """With a guess that knows where the failures lie, which a scan may ask."""
    likelihood = likelihood_of(MODELS["weibull"], data.stretched(rough.mean() - rough))
    return replace(anchor, guess=rough_weibull(likelihood, failures_of(likelihood)))


def _along_ridges(
    linear: LinearFit, model: Model, names: list[str], fixed: Mapping[str, float]
) -> Fit:
    """Hold one coefficient far out for each ridge, and estimate the rest."""
    changes, far = linear.ridge_coefficients, linear.coefficients
    lost = {name: far[k] for k, name in enumerate(names) if changes[k].any()}
    held = {}
    for _ in range(changes.shape[1]):
        k = int(np.linalg.norm(changes, axis=1).argmax())
        held[names[k]] = float(far[k])
        changes = changes - np.outer(changes @ changes[k], changes[k]) / (changes[k] @ changes[k])
    fit = maximum_likelihood(linear.data, model, {**fixed, **held})
    kept = [place for place, name in enumerate(fit.varied) if name not in lost]
    covariance = fit.coordinate_covariance
    endless = {name: float(np.copysign(np.inf, value)) for name, value in lost.items()}
    return replace(
        fit,
        distribution=Distribution(model, fit.coordinates, {**fit.distribution.given, **endless}),
        status="boundary" if fit.status == "converged" else fit.status,
        free=tuple(name for name in model.names if name not in fixed),
        varied=tuple(fit.varied[place] for place in kept),
        coordinate_covariance=None if covariance is None else covariance[np.ix_(kept, kept)],
    )


def parts_of(fit: Fit) -> Scaling:
    """For a fit that is known to be a regression."""
    scaling = scaling_of(fit.model)
    assert scaling is not None
    return scaling


def log_factors(fit: Fit) -> Floats:
    """ln of life in each row of a regression's data, over life in use."""
    return parts_of(fit).log_factors(fit.data.extra_columns, fit.coordinates)
