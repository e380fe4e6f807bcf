"""Confidence bounds on any target, one at a time or along a curve."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.data.checks import check_level
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.failure_modes import System
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.inference import calibration
from weibull_core.inference.profile_bounds import profile_limits
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.targets import LOG, ParameterValue, Target, as_target
from weibull_core.inference.wald import wald_limits
from weibull_core.models.regression import scaling_of
from weibull_core.notes import Note

Side = Literal["both", "lower", "upper"]
METHOD_NAMES = {
    "calibrated": "calibrated likelihood ratio",
    "profile": "profile likelihood",
    "wald": "Wald",
    "symmetric": "symmetric Wald",
}
CALIBRATE_BELOW = 30
_WALD_ABOVE = 1000
_LOG_UNDERFLOW = -700.0


@dataclass(frozen=True, eq=False)
class Bounds:
    """Pointwise bounds, one pair for each argument.

    `linked` holds the lower and upper bounds on the target's linked scale (the logarithm, for a
    positive quantity). It is infinite where the data set no bound or none was asked for; `lower`
    or `upper` is then the end of the quantity's range.
    """

    estimate: Floats
    lower: Floats
    upper: Floats
    linked: Floats
    method: str
    level: float
    notes: tuple[Note, ...] = ()


def interval(
    fit: Fit,
    target: str | Target,
    level: float = 0.95,
    method: str = "profile",
    *,
    side: Side = "both",
    seed: int = 0,
) -> tuple[float, float]:
    """A confidence interval, as (lower, upper).

    Where the data set no bound, or `side` asks for none, that end is the end of the quantity's
    range: 0, 1 or infinity.

    Parameters
    ----------
    fit
        A result of `fit`.
    target
        A parameter's name, or a target such as `BLife(10)`.
    level
        The confidence level.
    method
        "profile", "calibrated", "wald", "symmetric" (estimate ± z·se), or "auto" for the one that
        the dashboard uses.
    side
        "both", "lower" or "upper".
    seed
        Fixes the simulation behind calibrated bounds.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("generator_fans"))
    >>> [round(end, -1) for end in wc.interval(fit, wc.BLife(10))]
    [1420.0, 5660.0]
    """
    found = bounds(fit, target, level=level, method=method, side=side, seed=seed)
    return float(found.lower[0]), float(found.upper[0])


def default_method(fit: Fit) -> str:
    """Calibrated bounds for few failures where they apply, and profile bounds otherwise."""
    if scaling_of(fit.model) and fit.status == "converged" and _has_many_failures(fit):
        return "wald"
    return (
        "calibrated" if _has_few_failures(fit) and calibration.obstacle(fit) is None else "profile"
    )


def _has_few_failures(fit: Fit) -> bool:
    """Each coefficient of a regression needs as many more as a scale or a shape does."""
    scaling = scaling_of(fit.model)
    coefficients = sum(name in fit.free for name in scaling.names) if scaling else 0
    return fit.data.failures < CALIBRATE_BELOW * (1 + coefficients / 2)


def _has_many_failures(fit: Fit) -> bool:
    """Rows at many stresses cannot be binned to speed a profile, which by then equals Wald's."""
    return fit.data.failures > _WALD_ABOVE * len(fit.free) and len(fit.data) > _WALD_ABOVE


def calibration_notes(fit: Fit) -> tuple[Note, ...]:
    """A warning if the default bounds need calibrating, and cannot be calibrated."""
    if fit.method != "mle" or not fit.free or not _has_few_failures(fit):
        return ()
    if (reason := calibration.obstacle(fit)) is None:
        return ()
    text = (
        f"With {formatting.counted(fit.data.failures, 'failure')}, the bounds can miss the "
        f"truth more often than their level says. They could not be calibrated, since {reason}."
    )
    return (Note("uncalibrated", text),)


@np.errstate(all="ignore")
def bounds(
    fit: Fit,
    target: str | Target,
    along: ArrayLike | None = None,
    *,
    level: float = 0.95,
    method: str = "profile",
    side: Side = "both",
    seed: int = 0,
) -> Bounds:
    """As `interval`, with the target's time or percentage replaced by each value of `along`."""
    check_fit(fit)
    target = as_target(target, fit.model, fit.negative_location)
    if isinstance(fit, System) and isinstance(target, ParameterValue):
        fit, name = fit.owner_of(target.name)
        target = ParameterValue(name)
    method = default_method(fit) if method == "auto" else method
    check_choices(level, method, side)
    _check(fit, target, method)
    arguments = np.atleast_1d(np.asarray(target.argument if along is None else along, float))
    estimate = np.broadcast_to(target.linked(fit.distribution, arguments), arguments.shape)
    tail = (1 - level) / 2 if side == "both" else 1 - level
    roots = np.outer([1, -1], np.full(len(arguments), ndtri(tail)))
    asked = np.array([side != "upper", side != "lower"])
    to_value = target.link(fit.model).to_value

    if method in ("wald", "symmetric"):
        linked = wald_limits(fit, target, arguments, roots)
    else:
        profiler = Profiler(fit)
        if method == "calibrated":
            roots = calibration.critical_roots(profiler, target, arguments, tail, seed)
        linked = np.zeros(roots.shape)
        repeated = np.tile(arguments, asked.sum())
        limits = profile_limits(profiler, target, repeated, roots[asked].ravel())
        linked[asked] = limits.reshape(-1, len(arguments))
    linked = np.where(asked[:, None] & ~np.isnan(linked), linked, [[-np.inf], [np.inf]])
    if target.is_life and target.link(fit.model) is LOG and method in ("profile", "calibrated"):
        # A profile that is followed until the life underflows has found no bound.
        linked[0, linked[0] < _LOG_UNDERFLOW] = -np.inf
    values = to_value(linked)
    if method == "symmetric":
        slope = (to_value(estimate + 1e-6) - to_value(estimate - 1e-6)) / 2e-6
        is_linear = asked[:, None] & (to_value(estimate) < np.inf)
        values = np.where(is_linear, to_value(estimate) + (linked - estimate) * slope, values)
    elif target == ParameterValue("location") and method != "wald":
        values = _within_location_range(fit, values)
    notes = calibration_notes(fit) if method == "profile" else ()
    return Bounds(to_value(estimate), values[0], values[1], linked, method, level, notes)


def _within_location_range(fit: Fit, values: Floats) -> Floats:
    """The profile ends at 0 and at the first failure, give or take the solver's tolerance."""
    first = fit.likelihood.first_failure
    near = max(first * 1e-6, (first - fit.params["location"]) * 1e-3)
    values = np.where(values > first - near, first, values)
    return values if fit.negative_location else np.where(values < first * 1e-9, 0.0, values)


def check_choices(level: float, method: str, side: str) -> None:
    check_level(level)
    if method not in ("auto", *METHOD_NAMES):
        raise DataError(
            f"There is no method {method!r}. Choose from: auto, {', '.join(METHOD_NAMES)}."
        )
    if side not in ("both", "lower", "upper"):
        raise DataError(f"There is no side {side!r}. Choose from: both, lower, upper.")


def _check(fit: Fit, target: Target, method: str) -> None:
    name = target.name if isinstance(target, ParameterValue) else None
    if not fit.free or (name is not None and (name not in fit.free or name in fit.pinned)):
        raise FitError(
            f"{name or 'Every parameter'} is held fixed, so there are no bounds. Free it first."
        )
    if method in ("wald", "symmetric"):
        if fit.coordinate_covariance is None:
            raise FitError(
                "Wald bounds need a covariance, and this fit has none. "
                "Use profile bounds on a maximum likelihood fit."
            )
        if name is not None and name not in fit.varied:
            raise FitError(
                f"{name} is on its bound, where Wald bounds do not hold. Use profile bounds."
            )
    if method == "calibrated" and (reason := calibration.obstacle(fit)):
        raise FitError(f"Calibrated bounds do not apply: {reason}. Use profile bounds.")
