"""The three-parameter Weibull in a form that stress can stretch, failure-free time and all.

The engine takes a `location` off every time alike. A threshold is an ordinary time instead.
"""

from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models import weibull, weibull_3p
from weibull_core.models.axes import Point
from weibull_core.models.family import Guess, Spike, SubModel
from weibull_core.models.parameter import Domain

_THRESHOLD = replace(weibull_3p.LOCATION, name="threshold", domain=Domain.NON_NEGATIVE)
_SHARES_OF_FIRST = np.array([0.02, 0.3, 0.6, 0.85])


def _log_age(log_t: Floats, log_threshold: Floats) -> Floats:
    return log_t + np.log1p(-np.exp(np.minimum(log_threshold - log_t, 0)))


def _log_pdf(log_t: Floats, log_scale: Floats, log_shape: Floats, log_threshold: Floats) -> Floats:
    density = weibull.log_pdf(_log_age(log_t, log_threshold), log_scale, log_shape)
    return np.where(log_t > log_threshold, density, -np.inf)


def _start(guess: Guess, scanned: Point) -> Point:
    return weibull_3p.FAMILY.start(guess, {"location": np.exp(scanned["threshold"])})


FAMILY = replace(
    weibull_3p.FAMILY,
    parameters=(weibull.SCALE, weibull.SHAPE, _THRESHOLD),
    log_pdf=_log_pdf,
    log_sf=lambda log_t, *rest: weibull.log_sf(_log_age(log_t, rest[2]), *rest[:2]),
    log_quantile=lambda log_h, *rest: np.logaddexp(weibull.log_quantile(log_h, *rest[:2]), rest[2]),
    log_mean=lambda *rest: np.logaddexp(weibull.log_mean(*rest[:2]), rest[2]),
    scan=lambda guess: {"threshold": np.log(guess.span.latest_location * _SHARES_OF_FIRST)},
    start=_start,
    axes=weibull.FAMILY.axes,
    sub_models=(SubModel("weibull", "Weibull", {"threshold": 0}, carries={"shape": "shape"}),),
    spikes=(
        Spike(
            "threshold",
            lambda point, failures: (
                (point["shape"] < 0) & (point["threshold"] > -np.inf) & failures.exact.any()
            ),
            "as the threshold nears the first failure with a shape below 1, density piles on it",
        ),
    ),
)
