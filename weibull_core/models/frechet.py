"""The Fréchet, or inverse Weibull: 1/T is a Weibull."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaln

from weibull_core.arrays import Floats
from weibull_core.models import weibull
from weibull_core.models.axes import Point, standardised
from weibull_core.models.family import Family, Guess, Roles
from weibull_core.models.special import log_cdf_of, swap_tails

SCALE = replace(weibull.SCALE, meaning="age by which 36.8% have failed")
SHAPE = replace(weibull.SHAPE, meaning="power at which survival fades", slider=(0.2, 2.5, 10.0))


def log_z(log_t: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    """ln(-ln F)."""
    return -weibull.log_z(log_t, log_scale, log_shape)


def log_quantile(log_h: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    return weibull.log_quantile(-swap_tails(log_h), log_scale, log_shape)


def _log_pdf(log_t: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    return weibull.log_pdf(-log_t, -log_scale, log_shape) - 2 * log_t


def _log_mean(log_scale: Floats, log_shape: Floats) -> Floats:
    return np.where(log_shape > 0, log_scale + gammaln(-np.expm1(-log_shape)), np.inf)


def _start(guess: Guess, scanned: Point) -> Point:
    first, last = swap_tails(np.array(guess.log_hazard_at_ends))
    shape = (last - first) / guess.span.log_first
    return {"scale": last / shape, "shape": np.log(shape)}


FAMILY = Family(
    name="frechet",
    title="Fréchet",
    formula="F(t) = exp(−(η/t)^β)",
    latex=r"F(t) = \exp\left(-(\eta/t)^{\beta}\right)",
    parameters=(SCALE, SHAPE),
    roles=Roles("scale", "shape", power_tail=True),
    log_pdf=_log_pdf,
    log_sf=lambda log_t, *rest: log_cdf_of(log_z(log_t, *rest)),
    log_quantile=log_quantile,
    log_mean=_log_mean,
    start=_start,
    axes=(standardised(SCALE, "shape"),),
)
