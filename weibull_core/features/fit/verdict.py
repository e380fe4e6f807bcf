"""What a fit says of the hazard, claiming no more than the data show."""

from __future__ import annotations

from dataclasses import dataclass, replace

from scipy.special import chdtri

from weibull_core import formatting
from weibull_core.analysis.advice.rule import CLEAR_LEAD
from weibull_core.analysis.components import components, weak_share
from weibull_core.analysis.hazard_shape import HazardShape, fitted_shape
from weibull_core.errors import FitError
from weibull_core.estimation.failure_modes import System
from weibull_core.estimation.result import Fit
from weibull_core.models.regression import scaling_of
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_bounds,
    current_fit,
    current_structure,
    fit_with,
)
from weibull_core.workspace.workspace import Workspace

_NO_TREND = "No clear trend: these data cannot tell {} from random failures."
_TRENDS = {"rising": "wear-out", "falling": "early failures"}


@dataclass(frozen=True)
class Verdict:
    """`trend` is the hazard's shape if the data establish it, or "unclear" if they show none."""

    headline: str
    reason: str = ""
    trend: str = ""


def described(fitted: Fit) -> str:
    """The fitted curve in words, with no claim about the units: "The fitted hazard rises..."."""
    return f"The fitted hazard {fitted_shape(fitted).course(fitted.data.unit)}"


def verdict(workspace: Workspace, fitted: Fit) -> Verdict:
    """Names a kind of failure only if the data rule out a constant hazard, or a steady trend."""
    shape = fitted_shape(fitted)
    if isinstance(fitted, System):
        modes = formatting.counted(len(fitted.acting), "failure mode")
        return Verdict(f"{described(fitted)}.", f"It is the sum of the hazards of {modes}.")
    # One scale, and a location, only stretch and shift a shape that was given.
    model = scaling.base if (scaling := scaling_of(fitted.model)) else fitted.model
    forming = [p for p in model.parameters if p.name in fitted.free and p.name != "location"]
    if len(forming) < 2 and all(parameter.time_power for parameter in forming):
        return Verdict(f"{described(fitted)}, by assumption.", "The data did not choose its shape.")
    try:
        if model.name in ("weibull", "weibull_3p"):
            return _by_shape_bounds(workspace, fitted, shape)
        return _by_simpler_models(workspace, fitted, shape)
    except FitError:
        return Verdict(f"{described(fitted)}.", "These data cannot test that.")


def _by_shape_bounds(workspace: Workspace, fitted: Fit, shape: HazardShape) -> Verdict:
    chosen = replace(workspace.get(BoundSettings), side="both")
    found = current_bounds(workspace.put(chosen), current_fit(workspace, "mle"), "shape")
    lower, upper = float(found.lower[0]), float(found.upper[0])
    ends = f"{formatting.number(lower)} to {formatting.number(upper)}"
    said = f"The shape's {formatting.percent(chosen.level)} two-sided bounds, {ends},"
    if lower <= 1 <= upper:
        trend = _TRENDS.get(shape.kind, "wear-out")
        return Verdict(_NO_TREND.format(trend), f"{said} include 1, a constant hazard.", "unclear")
    side, kind = ("above", "rising") if lower > 1 else ("below", "falling")
    headline = shape.sentence(fitted.data.unit) if shape.kind == kind else f"{described(fitted)}."
    return Verdict(headline, f"{said} lie {side} 1.", kind if shape.kind == kind else "")


def _of_components(fitted: Fit, shape: HazardShape, is_established: bool) -> Verdict:
    """A mixed population's hazard falls as its weak units go, though each of them may wear out."""
    is_mixed = weak_share(fitted.distribution) is not None
    if not is_established:
        what = "a separate weak population" if is_mixed else "a second cause"
        return Verdict(
            f"{described(fitted)}, but the data do not establish {what}.",
            "A single Weibull is not ruled out, so the following is only one reading.",
        )
    if not is_mixed:
        return Verdict(shape.sentence(fitted.data.unit))
    headline = f"A weak population: the hazard {shape.course(fitted.data.unit)}."
    if not any(turn.is_peak for turn in shape.turns):
        return Verdict(headline)
    return Verdict(headline, "It falls as the weak units are used up.")


def _by_simpler_models(workspace: Workspace, fitted: Fit, shape: HazardShape) -> Verdict:
    best, level = current_fit(workspace, "mle"), workspace.get(BoundSettings).level
    plain = FitSettings(structure=current_structure(workspace))
    constant, steady = (
        fit_with(workspace, replace(plain, model=m)) for m in ("exponential", "weibull")
    )

    def beats(richer: Fit, simpler: Fit) -> bool:
        extra = max(len(richer.free) - len(simpler.free), 1)
        return bool(2 * (richer.loglik - simpler.loglik) > chdtri(extra, 1 - level))

    if components(fitted.distribution):
        return _of_components(fitted, shape, best.aic < steady.aic - CLEAR_LEAD)
    if not beats(best, constant) and not beats(steady, constant):
        trend = _TRENDS.get(shape.kind, "a changing hazard")
        opening = "A" if shape.kind == "constant" else f"{described(fitted)}, but a"
        return Verdict(
            _NO_TREND.format(trend), f"{opening} constant hazard fits about as well.", "unclear"
        )
    if shape.turns and not beats(best, steady):
        trend = "rises" if steady.params["shape"] > 1 else "falls"
        return Verdict(
            f"{described(fitted)}, but the data do not establish that.",
            f"A Weibull whose hazard only {trend} is not ruled out.",
        )
    if best.loglik < constant.loglik + 1e-6 or best.aic > steady.aic + CLEAR_LEAD:
        return Verdict(f"{described(fitted)}, but this model fits poorly.")
    return Verdict(shape.sentence(fitted.data.unit), trend=shape.kind)
