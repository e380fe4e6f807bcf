"""The planning values, and the plans that the settings ask for."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from weibull_core.analysis.deciding.demonstration import Demonstration, demonstration
from weibull_core.analysis.deciding.sample_size import SampleSize, sample_size
from weibull_core.data.checks import positive_number
from weibull_core.errors import DataError, FitError
from weibull_core.features.plan.settings import DemonstrationSettings, PrecisionSettings
from weibull_core.inference.targets import BLife
from weibull_core.models.distribution import Distribution, distribution
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_fit,
    current_structure,
)
from weibull_core.workspace.workspace import Workspace

_TYPICAL = distribution("weibull", scale=1000, shape=2)


def fitted_weibull(workspace: Workspace) -> Distribution | None:
    """The current fit, if it is one Weibull. A regression's is that at the condition of use."""
    if workspace.get(FitSettings).model == "weibull" and current_structure(workspace) != "modes":
        with suppress(DataError, FitError):
            if (fit := current_fit(workspace)).is_sound:
                return fit.distribution
    return None


def _or(typed: float | None, usual: float, digits: int) -> float:
    return float(f"{usual:.{digits}g}") if typed is None else typed


@dataclass(frozen=True)
class DemonstrationValues:
    time: float
    shape: float
    test_time: float
    true_life: float


def _within_reach(workspace: Workspace, guess: Distribution, age: float, spans: float) -> float:
    """Where few units fail, the fit's B10 life can be thousands of years."""
    return age if guess is _TYPICAL else min(age, spans * workspace.data.last_time)


def demonstration_values(workspace: Workspace) -> DemonstrationValues:
    """What was typed, with the blanks filled in."""
    asked, guess = workspace.get(DemonstrationSettings), fitted_weibull(workspace) or _TYPICAL
    time = _or(asked.time, _within_reach(workspace, guess, float(guess.ppf(0.1)) / 3, 1), 1)
    return DemonstrationValues(
        time,
        _or(asked.shape, guess.params["shape"], 2),
        _or(asked.test_time, 2 * time, 6),
        _or(asked.true_life, 3 * time, 6),
    )


def current_demonstration(workspace: Workspace) -> Demonstration:
    asked, values = workspace.get(DemonstrationSettings), demonstration_values(workspace)
    return demonstration(
        asked.reliability,
        values.time,
        asked.level,
        shape=values.shape,
        failures=asked.failures,
        test_time=values.test_time if asked.given == "test_time" else None,
        units=asked.units if asked.given == "units" else None,
    )


@dataclass(frozen=True)
class PrecisionValues:
    life: float
    shape: float
    test_time: float


def precision_values(workspace: Workspace) -> PrecisionValues:
    """What was typed, with the blanks filled in."""
    asked, guess = workspace.get(PrecisionSettings), fitted_weibull(workspace) or _TYPICAL
    share = asked.percent / 100 if 0 < asked.percent < 100 else 0.1
    life = _or(asked.life, _within_reach(workspace, guess, float(guess.ppf(share)), 3), 2)
    return PrecisionValues(
        life, _or(asked.shape, guess.params["shape"], 2), _or(asked.test_time, 2 * life, 6)
    )


def current_sample_size(workspace: Workspace, stretch: float = 1.0) -> SampleSize:
    """With `stretch`, for a test that many times as long."""
    asked, values = workspace.get(PrecisionSettings), precision_values(workspace)
    return workspace.cached(_sample_size, asked, values, stretch, workspace.get(BoundSettings).seed)


def _sample_size(
    asked: PrecisionSettings, values: PrecisionValues, stretch: float, seed: int
) -> SampleSize:
    target, shape = BLife(asked.percent), positive_number(values.shape, "shape")
    log_life = math.log(positive_number(values.life, "guess at the life"))
    log_scale = log_life - math.log(-math.log1p(-asked.percent / 100)) / shape
    truth = Distribution(_TYPICAL.model, np.array([log_scale, math.log(shape)]))
    end = stretch * values.test_time
    return sample_size(truth, target, asked.factor, asked.level, test_time=end, seed=seed)
