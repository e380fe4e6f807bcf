"""Every model fitted to the same data, ranked, with a recommendation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.advice.pooling import about_pooling
from weibull_core.analysis.advice.rule import CLEAR_LEAD, NOTABLE_LEAD, Standing, advised, standings
from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.analysis.comparing.distances import DISTANCES, Steps, distances
from weibull_core.analysis.comparing.nested_tests import (
    LikelihoodRatioTest,
    likelihood_ratio_test,
    nesting,
)
from weibull_core.analysis.progress import Progress
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.estimable import check_has_failures
from weibull_core.estimation.result import Fit
from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS, get_model
from weibull_core.notes import Note

_USE_FIRST = {
    "stress": "Fit life against the stresses. ",
    "modes": "Fit each failure mode on its own. ",
    "groups": "Fit each group on its own. ",
}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Displayed):
    """`fits` by model name: the sound ones by rising AICc, then the others.

    `errors` has the reason for each model that gave no fit.
    """

    fits: Mapping[str, Fit]
    errors: Mapping[str, str]

    @cached_property
    def _sound(self) -> list[Fit]:
        return [fit for fit in self.fits.values() if fit.is_sound]

    @cached_property
    def _standings(self) -> dict[str, Standing]:
        return dict(zip(self.fits, standings(self.fits.values()), strict=True))

    @property
    def objections(self) -> dict[str, Note]:
        """Why each of some models is ranked, but never recommended."""
        return {name: s.objection for name, s in self._standings.items() if s.objection is not None}

    @cached_property
    def recommended(self) -> Fit | None:
        """The Weibull, unless another beats it, and each simpler model that does, by 6 in AIC.

        If every model has an objection, it is the best sound one, and `reason` says so.
        """
        best = advised(self._standings.values())
        return next(iter(self._sound), None) if best is None else self.fits[best.model.name]

    @cached_property
    def contenders(self) -> tuple[Fit, ...]:
        """The recommended fit, then the others that could be advised and fit about as well."""
        if (best := self.recommended) is None:
            return ()
        # A fit on a bound only repeats its sub-model.
        others = (
            fit
            for name, fit in self.fits.items()
            if fit is not best and name not in self.objections and fit.status == "converged"
        )
        near = sorted((f for f in others if f.aic < best.aic + NOTABLE_LEAD), key=lambda f: f.aic)
        return best, *near

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """The columns of the data that matter more than the choice of a single curve."""
        return tuple(about_pooling(next(iter(self.fits.values())).data))

    @property
    def recommendation(self) -> str:
        """What to use, in a sentence."""
        offers = [note.offer for note in self.notes if note.code == "pooled"]
        first = next((_USE_FIRST[offer] for offer in _USE_FIRST if offer in offers), "")
        if self.recommended is None:
            return f"{first}None of these models can be recommended for these data."
        single = f"the {self.recommended.model.title} model is recommended."
        return f"{first}For a single curve, {single}" if first else formatting.capitalised(single)

    @property
    def reason(self) -> str:
        """Why the recommended model is, or why none is."""
        best = self.recommended
        if best is None:
            return "None has a true maximum. Include the Weibull, or another simple model."
        if objection := self.objections.get(best.model.name):
            return (
                f"That is for want of a better choice: it {formatting.uncapitalised(objection)}. "
                "Use it only if you know it to be right."
            )
        base = self.fits.get("weibull")
        ahead = [fit for fit in self.contenders if fit.aic < best.aic]
        said = []
        if base is not None and base is not best and "weibull" not in self.objections:
            said.append(f"It beats the Weibull by {_lead(best, base)} in AIC, too much for luck.")
        if ahead:
            said.append(
                f"The {ahead[0].model.title} fits better by {_lead(ahead[0], best)} in AIC, which "
                f"could be luck: a change takes a lead of {CLEAR_LEAD:g} over each simpler choice."
            )
        return " ".join(said) or "No other model that can be trusted fits better."

    @cached_property
    def tests(self) -> Mapping[tuple[str, str], LikelihoodRatioTest]:
        """A likelihood-ratio test for each nested pair, by the simpler and the fuller model."""
        return {
            (simple.model.name, full.model.name): likelihood_ratio_test(simple, full)
            for simple in self.fits.values()
            for full in self.fits.values()
            if nesting(simple, full) is not None
        }

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each fit. What is not defined, as `delta_aicc` for an unsound fit, is NaN."""
        steps = Steps.of_data(next(iter(self.fits.values())).data)
        rows = {
            name: {
                "status": fit.status,
                "parameters": len(fit.free),
                "loglik": fit.loglik,
                "aicc": fit.aicc,
                "delta_aicc": fit.aicc - self._sound[0].aicc if fit.is_sound else math.nan,
                "bic": fit.bic,
                **dict.fromkeys(DISTANCES, math.nan),
                **{key: value[0] for key, value in distances(steps, fit.distribution).items()},
            }
            for name, fit in self.fits.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")

    def _headline(self) -> str:
        return self.recommendation

    def _tables(self) -> list[Table]:
        return [self.summary]

    def _shown_notes(self) -> list[str]:
        return [self.reason, *self.notes, *(f"{name}: {why}" for name, why in self.errors.items())]


def _lead(ahead: Fit, behind: Fit) -> str:
    return formatting.fixed(behind.aic - ahead.aic, 1)


def compare_models(
    data: LifeData,
    models: Iterable[str | Model] | None = None,
    *,
    progress: Progress | None = None,
) -> Comparison:
    """Fit and rank some models, or all. One that fails never stops the rest.

    Parameters
    ----------
    data
        The life data.
    models
        Names from `MODELS`, or models. By default, every one.
    progress
        Is called now and then with the share of the work that is done.

    Examples
    --------
    >>> import weibull_core as wc
    >>> list(wc.compare_models(wc.example("ball_bearings"), ["exponential", "weibull"]).fits)
    ['weibull', 'exponential']
    """
    check_life_data(data)
    asked = MODELS if models is None else [models] if isinstance(models, str) else models
    chosen = list(dict.fromkeys(map(get_model, asked)))
    if not chosen:
        raise DataError("There are no models to compare. Choose at least one.")
    check_has_failures(data)
    found: dict[str, Fit | str] = {}
    for model in chosen:
        if progress is not None:
            progress(len(found) / len(chosen))
        found[model.name] = fit_or_reason(data, model)
    return ranked(found)


def ranked(found: Mapping[str, Fit | str]) -> Comparison:
    """The comparison of each model's fit, or its reason for having none."""
    fits = [result for result in found.values() if isinstance(result, Fit)]
    errors = {name: result for name, result in found.items() if isinstance(result, str)}
    if not fits:
        raise FitError(next(iter(errors.values())))
    fits.sort(key=lambda fit: (not fit.is_sound, fit.aicc, len(fit.free), fit.aic))
    return Comparison({fit.model.name: fit for fit in fits}, errors)
