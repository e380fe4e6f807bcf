"""The units that fail at all. Their lives give a span of ages even where most units never fail."""

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.arrays import Floats
from weibull_core.models.distribution import Distribution

# Past this cumulative hazard, rounding cannot tell the last of them from those that never fail.
_LAST_HAZARD = 23.0


@np.errstate(all="ignore")
def failing_share(life: Distribution) -> Floats:
    """The share of units that ever fail."""
    return life.cdf(np.inf)


@np.errstate(all="ignore")
def overall_hazard(own: ArrayLike, log_never: Floats) -> Floats:
    """The cumulative hazard of all units, where that of the units that fail is `own`."""
    own, share = np.asarray(own, float), -np.expm1(log_never)
    diluted = -np.log1p(share * np.expm1(-np.minimum(own, _LAST_HAZARD)))
    return np.where(log_never == -np.inf, own, diluted)


def failing_age_at(life: Distribution, cumulative_hazard: ArrayLike) -> Floats:
    """As `age_at`, among the units that fail."""
    return life.age_at(overall_hazard(cumulative_hazard, life.logsf(np.inf)))


@np.errstate(all="ignore")
def failing_ppf(life: Distribution, q: ArrayLike) -> Floats:
    """As `ppf`, among the units that fail."""
    return failing_age_at(life, -np.log1p(-np.asarray(q, float)))


def without_numbers(life: Distribution) -> dict[str, list[str]]:
    """The parameters that are "never", and those of no effect, for records that hold numbers."""
    idle = life.model.idle(life.coordinates)
    lacking = [name for name in life.model.names if not has_number(life, name)]
    return {
        "never": [name for name in lacking if name not in idle],
        "no_effect": [name for name in lacking if name in idle],
    }


def has_number(life: Distribution, name: str) -> bool:
    """Whether a parameter is neither "never" nor left without effect."""
    is_never = life.model.parameter(name).may_be_never and life.params[name] == np.inf
    return not is_never and name not in life.model.idle(life.coordinates)
