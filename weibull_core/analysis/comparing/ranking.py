"""Every model fitted to the same data, ranked, with a recommendation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from weibull_core import formatting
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

# The data cannot separate two models whose AICc differ by less than this.
CLOSE = 2.0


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
    def contenders(self) -> tuple[Fit, ...]:
        """The sound fits that the data cannot separate from the best of them."""
        return tuple(fit for fit in self._sound if fit.aicc <= self._sound[0].aicc + CLOSE)

    @property
    def recommended(self) -> Fit | None:
        """The contender with the fewest parameters; among equals, the Weibull if it is one."""
        return min(
            self.contenders,
            key=lambda fit: (len(fit.free), fit.model.name != "weibull"),
            default=None,
        )

    @property
    def recommendation(self) -> str:
        chosen = self.recommended
        if chosen is None:
            return "None of these models has a sound fit to these data, so none is recommended."
        name, lowest = f"The {chosen.model.title} model", self._sound[0]
        if len(self._sound) == 1:
            return f"{name} is the only one with a sound fit."
        if math.isinf(self._sound[1].aicc):
            return f"{name} is the simplest, and there are too few units to rank the others."
        if len(self.contenders) == 1:
            runner_up = self._sound[1]
            lead = formatting.fixed(runner_up.aicc - chosen.aicc, 1)
            return f"{name} is recommended, {lead} ahead of the {runner_up.model.title} in AICc."
        others = formatting.counted(len(self.contenders) - 1, "other")
        if chosen is lowest:
            return f"{name} is recommended, though the data cannot separate it from {others}."
        merit = "simpler" if len(chosen.free) < len(lowest.free) else "the customary choice"
        return (
            f"{name} is recommended: the data cannot separate it from the "
            f"{lowest.model.title}, and it is {merit}."
        )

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
        return [f"{name}: {reason}" for name, reason in self.errors.items()]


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
