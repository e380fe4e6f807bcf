"""The limited failure population: a fraction of the units is weak, and the rest never fail."""

import numpy as np
from scipy.special import expit, log_expit

from weibull_core.arrays import Floats
from weibull_core.models import weibull
from weibull_core.models.axes import Axes, Point, Span
from weibull_core.models.component import Component, Composed
from weibull_core.models.family import Guess, SubModel
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter
from weibull_core.models.special import log_expm1_of, log_mixed_sf, log_softplus

_WEAK = Component(Model.whole(weibull.FAMILY), "weak units")
_FRACTION = Parameter(
    "fraction", "p", "share of units that can fail", (0.001, 0.3, 1.0), Domain.PROBABILITY
)
# Log odds of the fraction, above those of the share that has failed so far.
_ABOVE_FAILED = np.array([-0.4, 0, 0.3, 0.8, 1.6, 3, 6])


def _log_sf(log_t: Floats, log_scale: Floats, log_shape: Floats, log_odds: Floats) -> Floats:
    return log_mixed_sf(log_odds, weibull.log_sf(log_t, log_scale, log_shape), np.zeros(()))


def _log_weak_hazard(log_h: Floats, log_odds: Floats) -> Floats:
    """ln H of the units that can fail, where ln H of all is `log_h`. Infinite past their share."""
    # Their own odds of failure are (e**H - 1)(1 + r)/(1 - r(e**H - 1)), for odds r against.
    log_odds_failed = log_expm1_of(log_h)
    used = np.exp(log_odds_failed - log_odds)
    own = log_odds_failed - log_expit(log_odds) - np.log1p(-used)
    return np.where(log_odds == np.inf, log_h, np.where(used < 1, log_softplus(own), np.inf))


def log_quantile(log_h: Floats, log_scale: Floats, log_shape: Floats, log_odds: Floats) -> Floats:
    return weibull.log_quantile(_log_weak_hazard(log_h, log_odds), log_scale, log_shape)


def _scan(guess: Guess) -> Point:
    return {"fraction": log_expm1_of(np.array(guess.log_hazard_at_ends[1])) + _ABOVE_FAILED}


def _start(guess: Guess, scanned: Point) -> Point:
    """The Weibull through the failures alone, made later if many weak units are still to fail."""
    early, characteristic, late = guess.log_failure_ages(np.array([0.2, 0.632, 0.8]))
    shape = 1.976 / max(late - early, 0.02)
    failed = -np.expm1(-np.exp(guess.log_hazard_at_ends[1])) / expit(scanned["fraction"])
    by_share = np.where(failed < 0.9, -np.log(-np.log1p(-failed)) / shape, -np.inf)
    return {"scale": np.maximum(characteristic, by_share), "shape": np.log(shape)}


# While few of the weak units have failed, the data pin only their share times their hazard.
def _encode_scale(point: Point, span: Span) -> tuple[Floats]:
    return (log_expit(point["fraction"]) - point["scale"] * np.exp(point["shape"]),)


def _decode_scale(point: Point, span: Span) -> tuple[Floats]:
    return ((log_expit(point["fraction"]) - point["scale"]) * np.exp(-point["shape"]),)


FAMILY = Composed(
    name="limited_weibull",
    title="Limited Weibull",
    formula="F(t) = p·(1 − exp(−(t/η)^β))",
    latex=r"F(t) = p\left(1 - \exp\left(-(t/\eta)^{\beta}\right)\right)",
    parameters=(*_WEAK.parameters, _FRACTION),
    components=(_WEAK,),
    fraction="fraction",
    log_pdf=lambda log_t, *rest: log_expit(rest[2]) + weibull.log_pdf(log_t, *rest[:2]),
    log_sf=_log_sf,
    log_never=lambda *coordinates: log_expit(-coordinates[2]),
    log_quantile=log_quantile,
    log_mean=lambda *rest: np.where(rest[2] == np.inf, weibull.log_mean(*rest[:2]), np.inf),
    scan=_scan,
    start=_start,
    axes=(Axes(("scale",), _encode_scale, _decode_scale),),
    sub_models=(SubModel("weibull", "Weibull", {"fraction": 1}, carries={"shape": "shape"}),),
)
