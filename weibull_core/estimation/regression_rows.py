"""Each row's log-likelihood in a regression, with its first and second derivatives.

The unknowns are θ = (a, γ), in which a row's standardised age is z = a·y − γ·x for y = ln t. There
the Weibull, lognormal and loglogistic likelihoods are concave. A row depends on θ through one or
two linear predictors, so its derivatives cost the same however many coefficients there are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_ndtr

from weibull_core.arrays import Floats, Indices, chunks
from weibull_core.data.tally import Rows
from weibull_core.models import numerics
from weibull_core.models.model import Model
from weibull_core.models.special import log1mexp, softplus

Three = tuple[Floats, Floats, Floats]
"""A function of z, its slope and its second derivative."""
Derivatives = tuple[Floats, Sequence[Floats], Sequence[Sequence[Floats]]]
"""A function of the predictors, its gradient and its Hessian, for each row."""

_CHUNK = 16_000
_HALF_LOG_2PI = float(np.log(2 * np.pi) / 2)
_STEP = 2e-4


class Law(NamedTuple):
    """The distribution of z. `shape` is the value of a that a model fixes, if it does."""

    log_pdf: Callable[[Floats], Three]
    log_sf: Callable[[Floats], Three]
    shape: float | None = None


def _extreme_sf(z: Floats) -> Three:
    value = -np.exp(np.minimum(z, 300))
    return value, value, value


def _extreme_pdf(z: Floats) -> Three:
    value = _extreme_sf(z)[0]
    return z + value, 1 + value, value


def _normal_pdf(z: Floats) -> Three:
    return -z * z / 2 - _HALF_LOG_2PI, -z, np.full(z.shape, -1.0)


def _normal_sf(z: Floats) -> Three:
    value = log_ndtr(-z)
    hazard = np.exp(-z * z / 2 - _HALF_LOG_2PI - value)
    return value, -hazard, hazard * (z - hazard)


def _logistic_sf(z: Floats) -> Three:
    failed = expit(z)
    return -softplus(z), -failed, failed * (failed - 1)


def _logistic_pdf(z: Floats) -> Three:
    value, slope, bend = _logistic_sf(z)
    return z + 2 * value, 1 + 2 * slope, 2 * bend


LAWS = {
    "weibull": Law(_extreme_pdf, _extreme_sf),
    "exponential": Law(_extreme_pdf, _extreme_sf, 1.0),
    "rayleigh": Law(_extreme_pdf, _extreme_sf, 2.0),
    "lognormal": Law(_normal_pdf, _normal_sf),
    "loglogistic": Law(_logistic_pdf, _logistic_sf),
}


def shape_sign(model: Model) -> int:
    return -1 if model.family.roles and model.family.roles.shape_is_spread else 1


def steepness_of(model: Model, coordinates: Floats) -> float:
    """The a of one point of a model with one scale and at most one shape."""
    shapes = [c for p, c in zip(model.parameters, coordinates, strict=True) if not p.time_power]
    return float(np.exp(shape_sign(model) * shapes[0])) if shapes else LAWS[model.name].shape or 1


def coordinates_of(model: Model, location: Floats, a: Floats) -> Floats:
    """A model's coordinates where z = a·(ln t − location), for one scale and at most one shape."""
    shape = np.log(a) * shape_sign(model)
    unit = np.stack([0 * shape if p.time_power else shape for p in model.parameters], axis=-1)
    if model.name not in LAWS:
        # The location is then the age at a cumulative hazard of 1, as it is for the Weibull.
        columns = list(model.to_point(unit).values())
        location = location - numerics.log_quantile(model.family, np.zeros(()), columns)
    return model.stretched(unit, location)


@dataclass(frozen=True, eq=False)
class RowBlock:
    """Some rows of one kind, in each data set.

    Each of `loadings` is (data sets, θ, rows), and turns θ into a predictor. `curve` takes the
    predictors and then `known`. With `group`, the last of θ is each row's own group's intercept.
    """

    curve: Callable[..., Derivatives]
    loadings: tuple[Floats, ...]
    known: tuple[Floats, ...]
    count: Floats
    group: Indices | None


def blocks_of(
    model: Model, rows: Rows, is_exact: bool, sign: int, group: Indices | None, unit: float
) -> Iterator[RowBlock]:
    """`rows.design` holds x and then the offset. A `sign` of −1 is for late entries."""
    law = LAWS.get(model.name)
    for some in chunks(rows.rows, _CHUNK):
        time, count = rows.time[:, some], rows.count[:, some]
        end = time if rows.upper is None else rows.upper[:, some]
        assert rows.design is not None
        design = rows.design[:, some]
        z = np.empty((len(time), design.shape[2] + 1, time.shape[1]))
        z[:, 0], z[:, 1:-1], z[:, -1] = np.log(end) - design[..., -1], -design.mT[:, :-1], -1
        with np.errstate(divide="ignore"):
            width = None if rows.upper is None else np.log(end / time)
        block = partial(RowBlock, count=sign * count, group=None if group is None else group[some])
        if law is None:
            level, a = z * _only(z, 0, 0, 1), _only(z, 0, 1, 0)
            known = (z[:, 0],) if width is None else (z[:, 0], width)
            yield block(partial(_by_differences, model, unit, is_exact), (level, a), known)
        elif width is None:
            yield block(partial(_point, law.log_pdf if is_exact else law.log_sf), (z,), ())
        else:
            wide = _only(z, 0, np.where(time == 0, 0, width), 0)
            yield block(partial(_interval, law), (z, wide), (time == 0,))


def _only(like: Floats, row: int, there: Floats | float, elsewhere: float) -> Floats:
    filled = np.full(like.shape, float(elsewhere))
    filled[:, row] = there
    return filled


def _point(curve: Callable[[Floats], Three], z: Floats) -> Derivatives:
    value, slope, bend = curve(z)
    return value, (slope,), ((bend,),)


def _interval(law: Law, z: Floats, width: Floats, from_new: Floats) -> Derivatives:
    """By the upper end and the width, so that a narrow interval loses no digits."""
    before = np.where(from_new, 0, law.log_sf(z - width)[0])
    value = before + log1mexp(before - law.log_sf(z)[0])
    (log_low, low_slope, _), (log_high, high_slope, _) = law.log_pdf(z - width), law.log_pdf(z)
    low, high = np.where(from_new, 0, np.exp(log_low - value)), np.exp(log_high - value)
    slope = high - low
    bend, cross = high * high_slope - low * low_slope - slope**2, low * (low_slope - slope)
    return value, (slope, low), ((bend, cross), (cross, -low * (low_slope + low)))


def _by_differences(
    model: Model,
    unit: float,
    is_exact: bool,
    level: Floats,
    a: Floats,
    y: Floats,
    width: Floats | None = None,
) -> Derivatives:
    """For any other model of one scale and one shape: z = y + level, and shape = a·unit."""
    family = model.family

    def at(across: float, along: float) -> Floats:
        steepness = a[:, :1] * (1 + along * _STEP)
        columns = model.to_point(coordinates_of(model, 0 * steepness, unit * steepness)).values()
        log_t = y + level + across * _STEP
        if is_exact:
            return family.log_pdf(log_t, *columns) + log_t - np.log(steepness)
        after = family.log_sf(log_t, *columns)
        if width is None:
            return after
        before = np.where(width == np.inf, 0, family.log_sf(log_t - width, *columns))
        return before + log1mexp(before - after)

    here, right, left, up, down = at(0, 0), at(1, 0), at(-1, 0), at(0, 1), at(0, -1)
    rise = a * _STEP
    across, along = right + left - 2 * here, up + down - 2 * here
    cross = (at(1, 1) + at(-1, -1) - 2 * here - across - along) / (2 * _STEP * rise)
    slopes = (right - left) / (2 * _STEP), (up - down) / (2 * rise)
    return here, slopes, ((across / _STEP**2, cross), (cross, along / rise**2))
