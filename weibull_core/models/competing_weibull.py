"""Two Weibull causes of failure in series, where the data do not say which ended each life."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from weibull_core.arrays import Floats
from weibull_core.models import weibull
from weibull_core.models.axes import Point
from weibull_core.models.component import Component, Composed, swapped
from weibull_core.models.family import Guess, Order, Spike, SubModel, pile_on_last_failures
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain
from weibull_core.models.series import Series

_EARLY = Component(Model.whole(weibull.FAMILY), "early cause", "1", 1)
_LATE = Component(Model.whole(weibull.FAMILY), "late cause", "2", 2)
_SCALE1, _SHAPE1 = _EARLY.parameters
_SCALE2, _SHAPE2 = _LATE.parameters
_PARAMETERS = (
    replace(_SCALE1, slider=(0.1, 4.0, 100.0)),
    replace(_SHAPE1, slider=(0.2, 0.6, 10.0)),
    replace(_SCALE2, domain=Domain.POSITIVE_OR_INFINITE, governs=("shape2",)),
    replace(_SHAPE2, slider=(0.2, 4.0, 10.0)),
)
_SERIES = Series((_EARLY, _LATE), _PARAMETERS)
# The shapes to scan, as multiples of the single Weibull's.
_FLATTER = np.log([0.08, 0.25, 0.5, 0.75, 0.95])
_STEEPER = np.log([1.07, 1.4, 2, 3, 4.5, 7, 11, 18, 32, 60, 130, 400])


def _spike(own: str, other: str) -> Spike:
    def share(log_t: Floats, point: Point) -> Floats:
        ours, theirs = (
            point[f"shape{k}"] + weibull.log_z(log_t, point[f"scale{k}"], point[f"shape{k}"])
            for k in (own, other)
        )
        # A steep cause that is the only one is a plain Weibull.
        return expit(ours - theirs) * np.isfinite(theirs)

    return pile_on_last_failures(f"shape{own}", share)


def _scan(guess: Guess) -> Point:
    if "scale2" in guess.on_bound:
        return {"shape2": guess.log_shape + _STEEPER[2:3]}
    return {"shape1": guess.log_shape + _FLATTER, "shape2": guess.log_shape + _STEEPER}


def _start(guess: Guess, scanned: Point) -> Point:
    if "scale2" in guess.on_bound:
        return _EARLY.composed(weibull.start(guess, {}))
    log_half = guess.log_hazard_at_ends[1] - np.log(2)
    return {
        "scale1": -min(log_half, 0) * np.exp(-scanned["shape1"]),
        "scale2": -log_half * np.exp(-scanned["shape2"]),
    }


FAMILY = Composed(
    name="competing_weibull",
    title="Competing Weibull",
    formula="S(t) = exp(−(t/η₁)^β₁ − (t/η₂)^β₂)",
    latex=r"S(t) = \exp\left(-(t/\eta_1)^{\beta_1} - (t/\eta_2)^{\beta_2}\right)",
    parameters=_PARAMETERS,
    components=(_EARLY, _LATE),
    log_pdf=_SERIES.log_pdf,
    log_sf=_SERIES.log_sf,
    log_quantile=_SERIES.log_quantile,
    scan=_scan,
    start=_start,
    axes=(*_EARLY.axes, *_LATE.axes),
    # A climb can carry either cause past the other.
    spikes=(_spike("2", "1"), _spike("1", "2")),
    order=Order(
        "shape1",
        "shape2",
        lambda point: point["scale2"] < np.inf,
        lambda point: swapped(point, _EARLY, _LATE),
    ),
    sub_models=(
        SubModel("weibull", "Weibull", {"scale2": np.inf}, carries={"shape1": "shape"}),
        SubModel("modified_weibull", "Modified Weibull", {"shape1": 1}),
        SubModel("modified_weibull", "Modified Weibull", {"shape2": 1}),
    ),
)
