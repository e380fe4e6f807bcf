"""The lognormal: ln T is normal."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from weibull_core.arrays import Floats
from weibull_core.models.axes import Point, standardised
from weibull_core.models.family import Family, Guess, Roles
from weibull_core.models.parameter import Domain, Parameter

_MU = Parameter("mu", "μ", "mean of ln T", (-2.0, 0.0, 2.0), Domain.LOG_TIME, 1)
_SIGMA = Parameter("sigma", "σ", "standard deviation of ln T", (0.1, 0.6, 3.0))


def _log_pdf(log_t: Floats, mu: Floats, log_sigma: Floats) -> Floats:
    z = (log_t - mu) * np.exp(-log_sigma)
    return -(log_sigma + np.log(2 * np.pi) / 2) - log_t - z * z / 2


def _start(guess: Guess, scanned: Point) -> Point:
    first, last = -ndtri_exp(-np.exp(guess.log_hazard_at_ends))
    sigma = guess.span.log_first / (first - last)
    return {"mu": -sigma * last, "sigma": np.log(sigma)}


FAMILY = Family(
    name="lognormal",
    title="Lognormal",
    formula="F(t) = Φ((ln t − μ)/σ)",
    latex=r"F(t) = \Phi\left(\frac{\ln t - \mu}{\sigma}\right)",
    parameters=(_MU, _SIGMA),
    roles=Roles("mu", "sigma", shape_is_spread=True),
    log_pdf=_log_pdf,
    log_sf=lambda log_t, mu, log_sigma: log_ndtr((mu - log_t) * np.exp(-log_sigma)),
    log_quantile=lambda log_h, mu, log_sigma: mu - np.exp(log_sigma) * ndtri_exp(-np.exp(log_h)),
    log_mean=lambda mu, log_sigma: mu + np.exp(2 * log_sigma) / 2,
    start=_start,
    axes=(standardised(_MU, "sigma", sign=-1),),
)
