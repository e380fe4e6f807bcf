"""The length-biased Weibull: what is seen when a unit's chance of being sampled is its life."""

import numpy as np
from scipy.special import gammaln

from weibull_core.arrays import Floats
from weibull_core.models.axes import Axes, Point, Span
from weibull_core.models.family import Family, Guess, Roles
from weibull_core.models.parameter import Parameter
from weibull_core.models.special import log_gamma_quantile, log_gamma_sf

_THETA = Parameter("theta", "θ", "weight of t^β", (0.1, 1.0, 10.0), time_power="beta")
_BETA = Parameter("beta", "β", "shape of the sampled population", (0.2, 1.5, 10.0))


def _order(log_beta: Floats) -> Floats:
    return 1 + np.exp(-log_beta)


def _log_pdf(log_t: Floats, log_theta: Floats, log_beta: Floats) -> Floats:
    order, log_z = _order(log_beta), log_theta + np.exp(log_beta) * log_t
    return (log_beta - gammaln(order)) - log_t + order * log_z - np.exp(log_z)


def _log_sf(log_t: Floats, log_theta: Floats, log_beta: Floats) -> Floats:
    return log_gamma_sf(_order(log_beta), log_theta + np.exp(log_beta) * log_t)


def _log_quantile(log_h: Floats, log_theta: Floats, log_beta: Floats) -> Floats:
    return (log_gamma_quantile(log_h, _order(log_beta)) - log_theta) * np.exp(-log_beta)


def _log_mean(log_theta: Floats, log_beta: Floats) -> Floats:
    inverse = np.exp(-log_beta)
    return gammaln(1 + 2 * inverse) - gammaln(1 + inverse) - log_theta * inverse


# z has a gamma distribution, so ln z is centred near ln(order) with a spread of 1/sqrt(order).
def _encode(point: Point, span: Span) -> tuple[Floats]:
    order = _order(point["beta"])
    return ((point["theta"] - np.log(order)) * np.sqrt(order),)


def _decode(point: Point, span: Span) -> tuple[Floats]:
    order = _order(point["beta"])
    return (point["theta"] / np.sqrt(order) + np.log(order),)


def _start(guess: Guess, scanned: Point) -> Point:
    # The slope on Weibull paper is near sqrt(beta * (beta + 1)) in the middle of the data.
    log_beta = np.log(np.hypot(0.5, np.exp(guess.log_shape)) - 0.5)
    return {
        "theta": np.log(_order(log_beta)) - np.exp(log_beta) * guess.log_scale,
        "beta": log_beta,
    }


def population(log_theta: Floats, log_beta: Floats) -> tuple[Floats, Floats]:
    """ln scale and ln shape of the Weibull population that was sampled."""
    return -log_theta * np.exp(-log_beta), log_beta


FAMILY = Family(
    name="length_biased_weibull",
    title="Length-biased Weibull",
    formula="f(t) = t·g(t)/E[T], where g has S(t) = exp(−θt^β)",
    latex=r"f(t) = \frac{t\,g(t)}{E[T]}, \quad S_g(t) = \exp\left(-\theta t^{\beta}\right)",
    parameters=(_THETA, _BETA),
    roles=Roles("theta", "beta", shape_moves_level=True),
    log_pdf=_log_pdf,
    log_sf=_log_sf,
    log_quantile=_log_quantile,
    log_mean=_log_mean,
    log_order=lambda point: -point["beta"],
    population=population,
    start=_start,
    axes=(Axes(("theta",), _encode, _decode),),
)
