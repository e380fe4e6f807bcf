"""The new generalized Weibull of Zaindin and Sarhan: a modified Weibull CDF raised to a power."""

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models import exponentiated_weibull as powered
from weibull_core.models import modified_weibull as modified
from weibull_core.models.axes import Point, tail_weight
from weibull_core.models.family import Family, Guess, Roles, SubModel
from weibull_core.models.parameter import Parameter

_LAM = Parameter("lam", "λ", "power of the CDF", (0.05, 0.6, 20.0))
_EXPONENTS = np.log([0.01, 0.15, 0.5, 1.3, 2, 3.3, 5.5, 10, 22, 60, 200, 1000])
_POWERS = np.log([0.004, 0.05, 0.3, 1, 3.5, 30, 1e5])


def _log_pdf(log_t: Floats, *coordinates: Floats) -> Floats:
    log_z, log_slope = modified.log_hazard_and_slope(log_t, *coordinates[:3])
    return powered.powered_log_pdf(log_t, log_z, log_slope, coordinates[3])


def _log_sf(log_t: Floats, *coordinates: Floats) -> Floats:
    log_z, _ = modified.log_hazard_and_slope(log_t, *coordinates[:3])
    return powered.powered_log_sf(log_z, coordinates[3])


def _log_quantile(log_h: Floats, *coordinates: Floats) -> Floats:
    return modified.log_quantile(powered.powered_log_z(log_h, coordinates[3]), *coordinates[:3])


def _start(guess: Guess, scanned: Point) -> Point:
    first, last = (
        powered.powered_log_z(np.array(h), scanned["lam"]) for h in guess.log_hazard_at_ends
    )
    rise = -np.expm1(first - last)
    return {"alpha": last + np.log(rise / 2), "beta": last + np.log1p(-rise / 2)}


FAMILY = Family(
    name="new_generalized_weibull",
    title="New generalized Weibull",
    authors="Zaindin and Sarhan",
    formula="F(t) = (1 − exp(−αt − βt^γ))^λ",
    latex=r"F(t) = \left(1 - \exp\left(-\alpha t - \beta t^{\gamma}\right)\right)^{\lambda}",
    parameters=(modified.ALPHA, modified.BETA, modified.GAMMA, _LAM),
    roles=Roles("beta", "gamma", "lam"),
    log_pdf=_log_pdf,
    log_sf=_log_sf,
    log_quantile=_log_quantile,
    scan=lambda guess: {"gamma": _EXPONENTS, "lam": _POWERS},
    start=_start,
    axes=(powered.powered_axes(modified.BETA, "gamma", "lam"), tail_weight("lam")),
    spikes=(modified.SPIKE,),
    sub_models=(
        SubModel(
            "modified_weibull",
            "Modified Weibull",
            {"lam": 1},
            carries={name: name for name in modified.FAMILY.names},
        ),
        SubModel(
            "exponentiated_weibull",
            "Exponentiated Weibull",
            {"alpha": 0},
            carries={"gamma": "shape", "lam": "power"},
        ),
        SubModel("generalized_exponential", "Generalized exponential", {"beta": 0, "gamma": 1}),
        SubModel(
            "generalized_linear_failure_rate",
            "Generalized linear failure rate",
            {"gamma": 2},
            "F(t) = (1 − exp(−αt − βt²))^λ",
            r"F(t) = \left(1 - \exp(-\alpha t - \beta t^2)\right)^{\lambda}",
            {"beta": modified.BETA_OF_SQUARE},
        ),
    ),
)
