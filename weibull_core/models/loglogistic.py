"""The loglogistic: the odds of failure are a power of age."""

from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models import weibull
from weibull_core.models.axes import standardised
from weibull_core.models.family import Family, Roles
from weibull_core.models.special import log_expm1_of, softplus

_SCALE = replace(weibull.SCALE, symbol="α", meaning="median life")
_SHAPE = replace(weibull.SHAPE, meaning="slope of the log odds", slider=(0.2, 2.5, 10.0))


def _log_pdf(log_t: Floats, log_scale: Floats, log_shape: Floats) -> Floats:
    log_odds = weibull.log_z(log_t, log_scale, log_shape)
    return log_shape - log_t + log_odds - 2 * softplus(log_odds)


def _log_mean(log_scale: Floats, log_shape: Floats) -> Floats:
    return np.where(log_shape > 0, log_scale - np.log(np.sinc(np.exp(-log_shape))), np.inf)


FAMILY = Family(
    name="loglogistic",
    title="Loglogistic",
    formula="S(t) = 1/(1 + (t/α)^β)",
    latex=r"S(t) = \frac{1}{1 + (t/\alpha)^{\beta}}",
    parameters=(_SCALE, _SHAPE),
    roles=Roles("scale", "shape", power_tail=True),
    log_pdf=_log_pdf,
    log_sf=lambda log_t, *rest: -softplus(weibull.log_z(log_t, *rest)),
    log_quantile=lambda log_h, *rest: weibull.log_quantile(log_expm1_of(log_h), *rest),
    log_mean=_log_mean,
    start=weibull.start,
    axes=(standardised(_SCALE, "shape"),),
)
