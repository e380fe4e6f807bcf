"""The exponentiated Weibull: a Weibull CDF raised to a power."""

from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models import weibull
from weibull_core.models.axes import Axes, Point, standardised, tail_weight, through_ends
from weibull_core.models.family import Family, Guess, Roles, SubModel
from weibull_core.models.parameter import Parameter
from weibull_core.models.special import log_cdf_of, swap_tails

SCALE = replace(weibull.SCALE, meaning="scale of the Weibull")
SHAPE = replace(weibull.SHAPE, meaning="shape of the Weibull")
POWER = Parameter("power", "θ", "power of the CDF", (0.05, 0.5, 20.0))


def powered_log_pdf(log_t: Floats, log_z: Floats, log_slope: Floats, log_power: Floats) -> Floats:
    """ln f for F = (1 - exp(-z))**power, where z has the given slope on log-log paper."""
    log_g = log_cdf_of(log_z)
    # The bracket cancels exactly where ln z is hugely negative.
    shaped = (log_z - log_g) - np.exp(log_z) + np.exp(log_power) * log_g
    return log_power + log_slope - log_t + shaped


def powered_log_sf(log_z: Floats, log_power: Floats) -> Floats:
    return log_cdf_of(log_power + swap_tails(log_z))


def powered_log_z(log_h: Floats, log_power: Floats) -> Floats:
    """ln z at which the powered distribution has the cumulative hazard exp(log_h)."""
    return swap_tails(swap_tails(log_h) - log_power)


def powered_axes(level: Parameter, exponent: str, power: str) -> Axes:
    return through_ends(
        level,
        exponent,
        lambda log_z, point: -swap_tails(log_z) - point[power],
        lambda height, point: swap_tails(-height - point[power]),
    )


def _log_pdf(log_t: Floats, log_scale: Floats, log_shape: Floats, log_power: Floats) -> Floats:
    return powered_log_pdf(log_t, weibull.log_z(log_t, log_scale, log_shape), log_shape, log_power)


def _log_sf(log_t: Floats, log_scale: Floats, log_shape: Floats, log_power: Floats) -> Floats:
    return powered_log_sf(weibull.log_z(log_t, log_scale, log_shape), log_power)


def _log_quantile(log_h: Floats, log_scale: Floats, log_shape: Floats, log_power: Floats) -> Floats:
    return weibull.log_quantile(powered_log_z(log_h, log_power), log_scale, log_shape)


def _start(guess: Guess, scanned: Point) -> Point:
    first, last = (powered_log_z(np.array(h), scanned["power"]) for h in guess.log_hazard_at_ends)
    shape = (first - last) / guess.span.log_first
    return {"scale": -last / shape, "shape": np.log(shape)}


FAMILY = Family(
    name="exponentiated_weibull",
    title="Exponentiated Weibull",
    formula="F(t) = (1 − exp(−(t/η)^β))^θ",
    latex=r"F(t) = \left(1 - \exp\left(-(t/\eta)^{\beta}\right)\right)^{\theta}",
    parameters=(SCALE, SHAPE, POWER),
    roles=Roles("scale", "shape", "power"),
    log_pdf=_log_pdf,
    log_sf=_log_sf,
    log_quantile=_log_quantile,
    scan=lambda guess: {"power": np.log([1e-4, 3e-3, 0.03, 0.15, 0.45, 1, 4, 50, 1e5, 1e30])},
    start=_start,
    axes=(
        powered_axes(SCALE, "shape", "power"),
        standardised(SCALE, "shape"),
        tail_weight("power"),
    ),
    sub_models=(
        SubModel("weibull", "Weibull", {"power": 1}, carries={"shape": "shape"}),
        SubModel(
            "generalized_exponential",
            "Generalized exponential",
            {"shape": 1},
            "F(t) = (1 − exp(−t/η))^θ",
            r"F(t) = \left(1 - \exp(-t/\eta)\right)^{\theta}",
        ),
        SubModel(
            "generalized_rayleigh",
            "Generalized Rayleigh (Burr X)",
            {"shape": 2},
            "F(t) = (1 − exp(−(t/η)²))^θ",
            r"F(t) = \left(1 - \exp\left(-(t/\eta)^2\right)\right)^{\theta}",
        ),
    ),
)
