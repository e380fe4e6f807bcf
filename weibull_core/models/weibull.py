"""The two-parameter Weibull."""

import numpy as np
from scipy.special import gammaln

from weibull_core.arrays import Floats
from weibull_core.models.axes import Point, standardised
from weibull_core.models.family import Family, Guess, Roles, SubModel
from weibull_core.models.parameter import Parameter

SCALE = Parameter("scale", "η", "characteristic life", (0.1, 1.0, 10.0), time_power=1)
SHAPE = Parameter("shape", "β", "slope on Weibull paper", (0.2, 1.5, 10.0))


def log_z(log_t: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    return np.exp(log_shape) * (log_t - log_scale)


def log_pdf(log_t: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    log_h = log_z(log_t, log_scale, log_shape)
    return log_shape - log_t + log_h - np.exp(log_h)


def log_sf(log_t: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    return -np.exp(log_z(log_t, log_scale, log_shape))


def log_quantile(log_h: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    return log_scale + log_h * np.exp(-log_shape)


def log_mean(log_scale: Floats, log_shape: Floats) -> Floats:
    return log_scale + gammaln(1 + np.exp(-log_shape))


def start(guess: Guess, scanned: Point) -> Point:
    return {"scale": np.array(guess.log_scale), "shape": np.array(guess.log_shape)}


FAMILY = Family(
    name="weibull",
    title="Weibull",
    formula="S(t) = exp(−(t/η)^β)",
    latex=r"S(t) = \exp\left(-(t/\eta)^{\beta}\right)",
    parameters=(SCALE, SHAPE),
    roles=Roles("scale", "shape"),
    log_pdf=log_pdf,
    log_sf=log_sf,
    log_quantile=log_quantile,
    log_mean=log_mean,
    start=start,
    axes=(standardised(SCALE, "shape"),),
    sub_models=(
        SubModel("exponential", "Exponential", {"shape": 1}),
        SubModel("rayleigh", "Rayleigh", {"shape": 2}),
    ),
)
