"""A fit with its coefficient of t**exponent restated as a characteristic life."""

from dataclasses import replace

import numpy as np

from weibull_core.estimation.result import Fit
from weibull_core.models.distribution import Distribution
from weibull_core.models.life_form import LIFE, coefficient_of, life_form


def restatable(fit: Fit) -> str | None:
    """The name of the coefficient that this fit estimates, if it has one."""
    coefficient = coefficient_of(fit.model)
    is_estimated = coefficient is not None and coefficient.name in {*fit.free} - {*fit.pinned}
    return coefficient.name if coefficient and is_estimated else None


def by_life(fit: Fit) -> Fit:
    """The same maximum of the same likelihood, so bounds and regions work on it as on any fit."""
    coefficient = coefficient_of(fit.model)
    assert coefficient is not None
    old, exponent = coefficient.name, str(coefficient.time_power)
    coordinates = fit.coordinates.copy()
    power = np.exp(coordinates[fit.model.index(exponent)])
    coordinates[fit.model.index(old)] = log_life = -coordinates[fit.model.index(old)] / power

    covariance = fit.coordinate_covariance
    if covariance is not None and old in fit.varied:
        slopes, at = np.eye(len(fit.varied)), fit.varied.index(old)
        slopes[at, at] = -1 / power
        if exponent in fit.varied:
            slopes[at, fit.varied.index(exponent)] = -log_life
        covariance = slopes @ covariance @ slopes.T

    def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(LIFE if name == old else name for name in names)

    return replace(
        fit,
        distribution=Distribution(life_form(fit.model), coordinates),
        free=renamed(fit.free),
        varied=renamed(fit.varied),
        pinned=renamed(fit.pinned),
        coordinate_covariance=covariance,
        other_maxima=tuple(map(by_life, fit.other_maxima)),
    )
