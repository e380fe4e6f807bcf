"""What must be said beside a replacement age."""

from __future__ import annotations

import math

from weibull_core import formatting
from weibull_core.analysis.advice import rivals
from weibull_core.analysis.advice.rule import NOTABLE_LEAD
from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.analysis.deciding.cost_curve import CostCurve
from weibull_core.analysis.predicting import extrapolation
from weibull_core.estimation.result import Fit
from weibull_core.models.distribution import Distribution
from weibull_core.models.registry import MODELS
from weibull_core.notes import Note

# A smaller saving would not pay for keeping the schedule.
WORTHWHILE = 0.01
_PLAIN_RIVALS = ("lognormal", "weibull")
_AS_GOOD, _MUCH_LESS = 1.05, 1 / 3
_LARGE_SHARE = 0.25
_FEWEST_FAILURES = 0.5


def about_curve(curve: CostCurve, unit: str) -> tuple[Note, ...]:
    if curve.costs.failure <= curve.costs.planned:
        text = (
            "A failure costs no more than a planned replacement, so replacing early cannot pay. "
            "The cost of a failure should include its replacement, as well as downtime and damage."
        )
        return (Note("failure_is_no_dearer", text),)
    if curve.run_to_failure == 0:
        text = (
            "The mean life on this curve is infinite, so in the long run every position holds a "
            "unit that lasts, at no cost. That assumes that no wear-out sets in later."
        )
        if curve.dips:
            text += (
                f" If it does, look again at {formatting.with_unit(curve.dips[0], unit)}, "
                "where the cost has a dip."
            )
        return (Note("endless_mean", text),)
    best = curve.best_age
    others = [age for age in curve.dips[1:] if curve.rate(age) < _AS_GOOD * curve.rate(best)]
    if others and curve.saving(best) >= WORTHWHILE:
        text = (
            f"The cost has another dip, nearly as low, at {formatting.with_unit(others[0], unit)}. "
            "A small change in the data or the costs could make that the best age."
        )
        return (Note("other_dip", text),)
    return ()


def about_fit(fit: Fit, bounded: Fit | None, curve: CostCurve) -> tuple[Note, ...]:
    """`bounded` is the fit that the bounds belong to, if there are any."""
    if curve.costs.failure <= curve.costs.planned:
        return ()
    said = list(extrapolation.about_fit(fit))
    if bounded is None:
        text = "This fit gives no likelihood bounds, so the advice takes its curve as exact."
        said.append(Note("no_bounds", text))
    elif bounded is not fit:
        text = "The bounds, and how sure the advice is, are those of the maximum likelihood fit."
        said.append(Note("other_method", text))

    def worthwhile_age(life: Distribution) -> float:
        other = CostCurve(life, curve.costs)
        return other.best_age if other.saving(other.best_age) >= WORTHWHILE else math.inf

    if (rival := rivals.other_answer(fit, worthwhile_age)) is not None:
        ours, theirs = (
            formatting.life(worthwhile_age(life), fit.data.unit)
            for life in (curve.life, rival.distribution)
        )
        said.append(rivals.about_other_answer(rival, "the best age to replace", ours, theirs))
    return tuple(said)


def about_plain_rivals(fit: Fit, curve: CostCurve) -> tuple[Note, ...]:
    """Censored data seldom show whether the hazard keeps rising, and the saving depends on it."""
    if fit.model.family.row_curves is not None:
        return ()
    for name in _PLAIN_RIVALS:
        rival = None if name == fit.model.name else fit_or_reason(fit.data, MODELS[name])
        if not isinstance(rival, Fit) or not rival.is_sound or rival.aic > fit.aic + NOTABLE_LEAD:
            continue
        saving = float(CostCurve(rival.distribution, curve.costs).saving(curve.best_age))
        if saving < _MUCH_LESS * curve.saving(curve.best_age):
            outcome = "costs more than running to failure"
            if saving > 0:
                outcome = f"saves only {formatting.percent(saving, 2)}"
            text = (
                f"The saving rests on the choice of model. The {rival.model.title} model fits "
                f"about as well or better, and on its curve this age {outcome}. Count on the "
                "saving only if you know how these units wear out."
            )
            return (Note("rests_on_model", text),)
    return ()


def about_acting(
    fit: Fit, curve: CostCurve, saving_bounds: tuple[float, float] | None
) -> tuple[Note, ...]:
    """For an age that is advised."""
    said, last = list(about_plain_rivals(fit, curve)), fit.sample.last_time
    seen = formatting.with_unit(last, fit.data.unit)
    if saving_bounds is not None and saving_bounds[0] < 0:
        text = (
            "A saving is likely, but its bounds do not rule out a loss. Fit again as more units "
            "fail, and let some run on past this age."
        )
        said.append(Note("may_lose", text))
    unseen = 1 - float(curve.in_service(last)) * curve.run_to_failure / curve.costs.failure
    if curve.best_age > last:
        text = (
            f"No unit has been seen past {seen}, so this age and its saving rest on the model's "
            "form. Fit again as units come near it."
        )
        said.append(Note("extrapolated", text))
    elif curve.life.cdf(curve.best_age) * fit.data.units < _FEWEST_FAILURES:
        text = (
            "Failures this early are too rare for so few units to show, so this age rests on the "
            "model's form. Another model that fits as well may give quite another."
        )
        said.append(Note("too_rare", text))
    elif unseen > _LARGE_SHARE:
        text = (
            f"The saving is measured against the mean life, and {unseen:.0%} of that lies past the "
            f"greatest age seen, {seen}. If wear-out slows there, less is saved."
        )
        said.append(Note("extrapolated", text))
    return tuple(said)
