"""The few models that every fit is held against, and what they would answer in its place."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.advice.remembered import remembered
from weibull_core.analysis.advice.rule import CLEAR_LEAD, NOTABLE_LEAD, Standing, advised, standings
from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError
from weibull_core.estimation.fitting import as_maximum_likelihood
from weibull_core.estimation.result import Fit
from weibull_core.models.distribution import Distribution
from weibull_core.models.registry import MODELS
from weibull_core.notes import Note

# Between them they bend either way on Weibull paper, at either end, and level off. Each comes
# with the fewest failures from which it could earn a lead.
_RIVALS = {
    "weibull": 1,
    "lognormal": 2,
    "loglogistic": 2,
    "limited_weibull": 3,
    "weibull_3p": 6,
    "exponentiated_weibull": 6,
    "competing_weibull": 6,
    "weibull_mixture": 8,
}
# A fit that cannot be advised must lead by this much, to show that something is missed.
_LEAD_OF_UNADVISED = 10.0
DIFFERENT_ANSWER = 1.5


@remembered
def rivals(data: LifeData) -> list[Standing]:
    names = (name for name, fewest in _RIVALS.items() if data.failures >= fewest)
    found = (fit_or_reason(data, MODELS[name]) for name in names)
    return standings(fit for fit in found if isinstance(fit, Fit))


def _aic(fit: Fit) -> float | None:
    """That of the fit's model at its maximum, if plain models can be held against it."""
    if fit.model.family.row_curves is not None:
        return None
    try:
        return as_maximum_likelihood(fit).aic
    except FitError:
        return None


def about_misfit(fit: Fit) -> list[Note]:
    """Whether the data bend or level off away from the fit, and which model follows them."""
    if (aic := _aic(fit)) is None:
        return []
    others = rivals(fit.data)
    ahead = [rival for rival in others if rival.aic < aic - CLEAR_LEAD]
    if (better := advised(ahead)) is not None:
        return [_offer(fit, better, aic - better.aic)]
    shown = [r.aic for r in ahead if r.objection is not None and r.objection.code != "unwatched"]
    if aic - min(shown, default=aic) <= _LEAD_OF_UNADVISED:
        return []
    text = (
        "The data bend away from this model, and none that follows them is fit to plan on. The "
        "bounds do not allow for a wrong model. Look at the probability plot, and compare models."
    )
    return [Note("misfit", text)]


def _offer(fit: Fit, better: Standing, lead: float) -> Note:
    name, by = better.model.name, f"by {formatting.number(lead, 3)} in AIC"
    if name == "weibull":
        text = (
            f"A plain Weibull with nothing fixed fits far better than this, {by}. Prefer it, "
            "unless you know this model to be right."
        )
        return Note("misfit", text, offer=name)
    last = fit.data.last_time
    levels_off = better.distribution.hazard(last) * 3 < fit.distribution.hazard(last)
    how = "level off while this model keeps climbing" if levels_off else "bend away from this model"
    text = (
        f"The data {how}. The {better.model.title} model follows them far better, {by}. "
        "The bounds do not allow for a wrong model."
    )
    return Note("misfit", text, offer=name)


@np.errstate(all="ignore")
def other_answer(
    fit: Fit, answer: Callable[[Distribution], float], is_probability: bool = False
) -> Standing | None:
    """The best rival that fits notably better than `fit`, and would answer quite differently.

    Its lead may be too small to advise it. Then the data leave both answers open.
    """
    if (aic := _aic(fit)) is None:
        return None
    ours = answer(fit.distribution)
    for rival in sorted(rivals(fit.data), key=lambda each: each.aic):
        if rival.objection is None and rival.aic < aic - NOTABLE_LEAD:
            pairs = np.array([[ours, answer(rival.distribution)]])
            pairs = np.vstack([pairs, 1 - pairs]) if is_probability else pairs
            if (pairs.max(axis=1) > DIFFERENT_ANSWER * pairs.min(axis=1)).any():
                return rival
    return None


def about_other_answer(rival: Standing, what: str, ours: str, theirs: str) -> Note:
    text = (
        f"The {rival.model.title} model fits better, and puts {what} at {theirs}, against {ours} "
        "here. The bounds do not allow for that, so plan for both."
    )
    return Note("other_answer", text)
