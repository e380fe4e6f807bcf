"""The parts of a limited, mixed or competing life distribution, and what they mean in words."""

import math

import numpy as np

from weibull_core import formatting
from weibull_core.models.component import Composed
from weibull_core.models.distribution import Distribution

_SHARES = (np.arange(2000) + 0.5) / 2000


def components(life: Distribution) -> dict[str, Distribution]:
    """Each component that ever fails, by its label. There are none if one Weibull is all there is.

    A system of known failure modes has none either, since the data label its parts.
    """
    family, model = life.model.family, life.model
    if not isinstance(family, Composed) or family.row_curves is not None:
        return {}
    point, unused = model.to_point(life.coordinates), model.at_bounds(life.coordinates)
    found = {
        part.label: Distribution(part.model, part.coordinates(point))
        for part in family.components
        if unused.isdisjoint(parameter.name for parameter in part.parameters)
    }
    is_whole = life.params[family.fraction] == 1 if family.fraction else len(found) < 2
    return {} if is_whole else found


def weak_share(life: Distribution) -> float | None:
    """The share of units that follow the first component, where the others do not."""
    family = life.model.family
    if isinstance(family, Composed) and family.fraction and components(life):
        return life.params[family.fraction]
    return None


def in_words(life: Distribution, unit: str = "") -> str:
    """For example: 0.67% of units are weak, and 95% of those have failed by 260 hours."""
    parts, share = list(components(life).values()), weak_share(life)
    if not parts:
        return ""
    if share is None:
        return _causes(life, *parts, unit=unit)
    weak = (
        f"{formatting.percent(share, 2)} of units are weak, and 95% of those have failed by "
        f"{_age(float(parts[0].ppf(0.95)), unit)}."
    )
    if len(parts) == 1:
        return f"{weak} The rest never fail."
    first, half = (_age(age, unit) for age in parts[1].ppf([0.05, 0.5]).tolist())
    return f"{weak} Of the strong rest, 5% have failed by {first} and half by {half}."


@np.errstate(all="ignore")
def _causes(life: Distribution, early: Distribution, late: Distribution, *, unit: str) -> str:
    ages = life.ppf(_SHARES)
    share = float(np.nanmean(early.hazard(ages) / life.hazard(ages)))
    flat, steep = (cause.params["shape"] for cause in (early, late))
    said = (
        f"Two causes compete in every unit. The early one (shape {formatting.number(flat, 2)}) "
        f"ends {formatting.percent(share, 2)} of lives"
    )
    # Two Weibull hazards are straight lines on log scales, so they cross once.
    (first, log_flat), (second, log_steep) = early.coordinates, late.coordinates
    crossing = float(
        np.exp((log_flat - log_steep + steep * second - flat * first) / (steep - flat))
    )
    if not (steep > flat and 0 < crossing < math.inf):
        return f"{said}."
    return (
        f"{said}, and the late one (shape {formatting.number(steep, 2)}) is the greater hazard "
        f"from {_age(crossing, unit)} on."
    )


def _age(age: float, unit: str) -> str:
    return f"{formatting.number(age, 2)} {unit}" if unit else f"age {formatting.number(age, 2)}"
