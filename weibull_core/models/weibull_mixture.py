"""Two Weibull populations mixed: each unit belongs to the weak one or the strong one."""

from collections.abc import Collection
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from scipy.special import expit, log_expit

from weibull_core.arrays import Floats, Mask
from weibull_core.models import limited_weibull, numerics, weibull
from weibull_core.models.axes import Point
from weibull_core.models.component import Component, Composed, swapped
from weibull_core.models.family import Failures, Guess, Order, Spike, SubModel
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter
from weibull_core.models.special import log1mexp, log_mixed_sf, log_sum

_WEAK = Component(Model.whole(weibull.FAMILY), "weak units", "1", 1)
_STRONG = Component(Model.whole(weibull.FAMILY), "strong units", "2", 2)
_SCALE1, _SHAPE1 = _WEAK.parameters
_SCALE2, _SHAPE2 = _STRONG.parameters
_PARAMETERS = (
    replace(_SCALE1, slider=(0.02, 0.2, 10.0)),
    replace(_SHAPE1, slider=(0.2, 2.0, 10.0)),
    replace(
        _SCALE2, slider=(0.1, 1.5, 30.0), domain=Domain.POSITIVE_OR_INFINITE, governs=("shape2",)
    ),
    replace(_SHAPE2, slider=(0.2, 4.0, 10.0)),
    Parameter(
        "fraction",
        "p",
        "share of units that are weak",
        (0.001, 0.2, 1.0),
        Domain.PROBABILITY,
        governs=("scale2", "shape2"),
    ),
)
# A component can pile on any one failure, so a maximum counts only within these limits.
_FEWEST_FAILURES = 3.0
_STEEPEST, _TIMES_THE_SINGLE_SHAPE = 20.0, 5.0
_SCANNED_SHARES = np.array([0.01, 0.05, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.88, 0.95, 0.99])


def _log_pdf(log_t: Floats, *c: Floats) -> Floats:
    weak, strong = weibull.log_pdf(log_t, *c[:2]), weibull.log_pdf(log_t, *c[2:4])
    return log_sum(log_expit(c[4]) + weak, log_expit(-c[4]) + strong)


def _log_sf(log_t: Floats, *c: Floats) -> Floats:
    return log_mixed_sf(c[4], weibull.log_sf(log_t, *c[:2]), weibull.log_sf(log_t, *c[2:4]))


def _log_quantile(log_h: Floats, *c: Floats) -> Floats:
    parts = (c[:2], c[4]), (c[2:4], -c[4])
    own = [weibull.log_quantile(log_h, *part) for part, _ in parts]
    # Nor can it come after the age at which one component alone has supplied all the failures.
    alone = [limited_weibull.log_quantile(log_h, part[0], part[1], odds) for part, odds in parts]
    latest = np.minimum(np.maximum(*own), np.minimum(*alone))
    curves = SimpleNamespace(log_pdf=_log_pdf, log_sf=_log_sf)
    found = numerics.log_quantile_between(curves, log_h, c, np.minimum(*own), latest)
    return np.where(c[2] == np.inf, alone[0], found)


def _log_mean(*c: Floats) -> Floats:
    strong = np.where(c[4] == np.inf, -np.inf, log_expit(-c[4]) + weibull.log_mean(*c[2:4]))
    return np.logaddexp(log_expit(c[4]) + weibull.log_mean(*c[:2]), strong)


def _is_mixed(point: Point) -> Mask:
    return (point["scale2"] < np.inf) & (point["fraction"] < np.inf)


def _log_steepest(weibull_shape: float) -> float:
    return float(np.log(max(_STEEPEST, _TIMES_THE_SINGLE_SHAPE * weibull_shape)))


def _spike(shape: str) -> Spike:
    return Spike(
        shape,
        lambda point, failures: (
            _is_mixed(point) & (point[shape] > _log_steepest(failures.weibull_shape))
        ),
        "a steep or small component piles density on a few failures",
        is_cutoff=True,
    )


def _is_spurious(point: Point, failures: Failures, free: Collection[str], leeway: float) -> Mask:
    """Whether a component that is free to choose its failures is too small or too steep."""
    weak = _weak_failures(point, failures)
    found = np.zeros(weak.shape, bool)
    for part, explained in ((_WEAK, weak), (_STRONG, failures.count.sum() - weak)):
        scale, shape = (parameter.name for parameter in part.parameters)
        if scale in free and shape in free:
            found |= ~(explained * leeway >= _FEWEST_FAILURES)
            found |= point[shape] > _log_steepest(failures.weibull_shape) + np.log(leeway)
    return found & _is_mixed(point)


def _weak_failures(point: Point, failures: Failures) -> Floats:
    columns = {name: column[..., None] for name, column in point.items()}
    log_since, log_time = np.log(failures.since), np.log(failures.time)

    def log_chance(part: Component) -> Floats:
        if failures.exact.all():
            return part.log_pdf(log_time, columns)
        before, after = part.log_sf(log_since, columns), part.log_sf(log_time, columns)
        within = np.fmax(before + log1mexp(before - after), -np.inf)
        return np.where(failures.exact, part.log_pdf(log_time, columns), within)

    return expit(columns["fraction"] + log_chance(_WEAK) - log_chance(_STRONG)) @ failures.count


def _exchanged(point: Point) -> Point:
    return swapped(point, _WEAK, _STRONG) | {"fraction": -point["fraction"]}


def _scan(guess: Guess) -> Point:
    """The first component probes each part of the data, at each width."""
    if "scale2" in guess.on_bound:
        return limited_weibull.FAMILY.scan(guess)
    steepest = _log_steepest(np.exp(guess.log_shape))
    ages = guess.log_failure_ages(_SCANNED_SHARES)
    return {
        "scale1": np.append(ages, ages[-1] + 0.3),
        "shape1": np.linspace(min(guess.log_shape, 0) - 0.3, steepest - 0.3, 5),
    }


def _start(guess: Guess, scanned: Point) -> Point:
    strong = _STRONG.composed(weibull.start(guess, {}))
    if "scale2" in guess.on_bound:
        return strong | _WEAK.composed(limited_weibull.FAMILY.start(guess, scanned))
    return strong | {"fraction": log1mexp(np.exp(guess.log_hazard_at_ends[1])) - 1.5}


FAMILY = Composed(
    name="weibull_mixture",
    title="Weibull mixture",
    formula="S(t) = p·exp(−(t/η₁)^β₁) + (1 − p)·exp(−(t/η₂)^β₂)",
    latex=r"S(t) = p\exp\left(-(t/\eta_1)^{\beta_1}\right)"
    r" + (1-p)\exp\left(-(t/\eta_2)^{\beta_2}\right)",
    parameters=_PARAMETERS,
    components=(_WEAK, _STRONG),
    fraction="fraction",
    log_pdf=_log_pdf,
    log_sf=_log_sf,
    log_never=lambda *c: np.where(c[2] == np.inf, log_expit(-c[4]), -np.inf),
    log_quantile=_log_quantile,
    log_mean=_log_mean,
    scan=_scan,
    start=_start,
    axes=(*_WEAK.axes, *_STRONG.axes),
    spikes=(_spike("shape1"), _spike("shape2")),
    spurious=_is_spurious,
    order=Order("scale1", "scale2", _is_mixed, _exchanged),
    sub_models=(
        SubModel(
            "limited_weibull",
            "Limited Weibull",
            {"scale2": np.inf},
            carries={"shape1": "shape", "fraction": "fraction"},
        ),
    ),
)
