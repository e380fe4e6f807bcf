"""What the Explorer says about some values: shape, lives, sub-model and log-likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.hazard_shape import HazardShape, hazard_shapes
from weibull_core.arrays import Floats
from weibull_core.estimation.likelihood import Likelihood
from weibull_core.estimation.result import Fit
from weibull_core.features.explorer.results.values import Values, can_be_drawn
from weibull_core.models import numerics
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_share
from weibull_core.models.model import Model
from weibull_core.models.nesting import simplest_equivalent
from weibull_core.models.registry import MODELS

_LOG_H = np.array([-20.0, -8, -2, 0, 2, 5])
_BINS = 400


@dataclass(frozen=True)
class Facts:
    """`failed_by_turns` is the share of units that have failed by each turn of the hazard."""

    shape: HazardShape
    failed_by_turns: tuple[float, ...]
    mean: float
    median: float
    b10: float
    amounts_to: Model
    all_fail: bool


def batch_of(several: Sequence[Values]) -> Distribution:
    """One row for each, so that a curve's ages run along the last axis."""
    return Distribution(several[0].model, np.stack([v.coordinates for v in several])[:, None])


def facts_of(several: Sequence[Values]) -> list[Facts | None]:
    """For values of one model. None where they give no lifetimes that can be drawn."""
    batch = batch_of(several)
    shapes = hazard_shapes(batch)
    most = max(len(shape.turns) for shape in shapes)
    ages = [[turn.age for turn in s.turns] + [0.0] * (most - len(s.turns)) for s in shapes]
    failed = batch.cdf(np.array(ages)).tolist() if most else ages
    lives = np.hstack([batch.mean(), batch.ppf([0.5, 0.1])]).tolist()
    slopes, drawable = _weibull_slopes(batch).tolist(), can_be_drawn(batch)[:, 0]
    all_fail = (failing_share(batch)[:, 0] == 1).tolist()

    def one(at: int) -> Facts:
        mean, median, b10 = lives[at]
        by_turns = tuple(failed[at][: len(shapes[at].turns)])
        simplest = _amounts_to(several[at], slopes[at])
        return Facts(shapes[at], by_turns, mean, median, b10, simplest, all_fail[at])

    return [one(at) if drawable[at] else None for at in range(len(several))]


@np.errstate(all="ignore")
def _weibull_slopes(batch: Distribution) -> Floats:
    """The slope of each curve that is straight on Weibull paper, and NaN for the others."""
    family = batch.model.family
    columns = list(batch.model.to_point(batch.coordinates).values())[
        : -1 if family.is_shifted else None
    ]
    slopes = np.diff(_LOG_H) / np.diff(numerics.log_quantile(family, _LOG_H, columns))
    straight = (np.abs(slopes / slopes[:, :1] - 1) < 1e-9).all(axis=1)
    return np.where(straight & (batch.start == 0).ravel(), slopes[:, 0].round(8), np.nan)


def _amounts_to(values: Values, slope: float) -> Model:
    """Terms can also merge with no parameter pinned: αt + βt is an exponential's."""
    found = [simplest_equivalent(values.model, values.numbers)]
    if slope > 0:
        found.append(simplest_equivalent(MODELS["weibull"], {"shape": slope}))
    return min(found, key=lambda model: len(model.parameters))


def given_up(fitted: Fit, coordinates: Floats) -> Floats:
    """How far the log-likelihood lies below the fit's."""
    return fitted.loglik - fitted.likelihood(coordinates)


def quick_likelihood(fitted: Fit) -> Likelihood:
    """The fit's own likelihood, or for large data a close stand-in that a drag can afford."""
    return fitted.likelihood.compressed(_BINS)


def fitted_values(fitted: Fit) -> Values:
    """The estimates, with four digits or as many more as it takes to give the fit's own figures."""
    lives = _printed_lives(fitted.distribution)
    for digits in range(4, 18):
        values = Values.near(fitted.model, fitted.coordinates, digits)
        is_as_likely = abs(given_up(fitted, values.coordinates)) < 0.004
        if is_as_likely and _printed_lives(values.distribution) == lives:
            break
    return values


def _printed_lives(life: Distribution) -> list[str]:
    return [formatting.number(float(age)) for age in (life.mean(), *life.ppf([0.5, 0.1]))]
