"""The gamma: the time to the last of `shape` stages, each with a constant hazard."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaln

from weibull_core.arrays import Floats
from weibull_core.models import weibull
from weibull_core.models.axes import Axes, Point, Span
from weibull_core.models.family import Family, Guess, Roles, SubModel
from weibull_core.models.special import log_gamma_quantile, log_gamma_sf

_SCALE = replace(
    weibull.SCALE, symbol="θ", meaning="mean life over the shape", slider=(0.05, 0.5, 10.0)
)
_SHAPE = replace(weibull.SHAPE, symbol="k", meaning="number of stages", slider=(0.2, 2.5, 30.0))


def _log_pdf(log_t: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    shape, log_z = np.exp(log_shape), log_t - log_scale
    return shape * log_z - np.exp(log_z) - gammaln(shape) - log_t


def _start(guess: Guess, scanned: Point) -> Point:
    # The slope on Weibull paper is the shape in the early tail, and near its root in the middle.
    log_shape = guess.log_shape * (1.5 if guess.log_shape > 0 else 1)
    last = log_gamma_quantile(np.array(guess.log_hazard_at_ends[1]), np.exp(log_shape))
    return {"scale": -last, "shape": np.array(log_shape)}


# ln z at the last time is centred near ln(1 + shape), with a spread that follows the shape.
def _spread(point: Point) -> Floats:
    return np.sqrt(1 + np.exp(point["shape"])) * np.exp(-point["shape"])


def _encode(point: Point, span: Span) -> tuple[Floats]:
    return (-(point["scale"] + np.logaddexp(0, point["shape"])) / _spread(point),)


def _decode(point: Point, span: Span) -> tuple[Floats]:
    return (-point["scale"] * _spread(point) - np.logaddexp(0, point["shape"]),)


FAMILY = Family(
    name="gamma",
    title="Gamma",
    formula="f(t) = t^(k−1)·exp(−t/θ)/(Γ(k)·θ^k)",
    latex=r"f(t) = \frac{t^{k-1}\exp(-t/\theta)}{\Gamma(k)\,\theta^{k}}",
    parameters=(_SCALE, _SHAPE),
    roles=Roles("scale", "", early="shape", early_counts_stages=True),
    log_pdf=_log_pdf,
    log_sf=lambda log_t, log_scale, log_shape: log_gamma_sf(np.exp(log_shape), log_t - log_scale),
    log_quantile=lambda log_h, *c: c[0] + log_gamma_quantile(log_h, np.exp(c[1])),
    log_mean=lambda log_scale, log_shape: log_scale + log_shape,
    log_order=lambda point: point["shape"],
    start=_start,
    axes=(Axes(("scale",), _encode, _decode),),
    sub_models=(SubModel("exponential", "Exponential", {"shape": 1}),),
)
