"""Words for answers that rest on the model's form more than on the data."""

from __future__ import annotations

from typing import Literal

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.advice import rivals
from weibull_core.analysis.advice.cautions import about_model
from weibull_core.analysis.predicting.at_risk import AtRisk
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.analysis.warranty.history import warranty_of
from weibull_core.data.life_data import LifeData
from weibull_core.data.plans import ProgressiveTypeII
from weibull_core.errors import DataError
from weibull_core.estimation.notes import about_curve
from weibull_core.estimation.result import Fit
from weibull_core.inference import targets
from weibull_core.inference.intervals import calibration_notes
from weibull_core.models.batches import hazard_between
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_share
from weibull_core.models.regression import scaling_of
from weibull_core.models.terms import condition_text
from weibull_core.notes import Note

# An age is far beyond the data at this multiple of the greatest age seen.
_FAR = 1.5
# An answer is far below the data when a sample of their size would hold this few such failures.
_FEWEST_FAILURES = 0.1
_LARGE_SHARE = 0.25


def about_fit(fit: Fit) -> tuple[Note, ...]:
    """What the kind of fit means for every prediction made from it."""
    said = [*about_model(fit), *about_curve(fit)]
    said += (note for note in fit.notes if note.code == "independent_modes")
    if isinstance(fit, RegressionFit):
        text = f"These answers are for units that run at {condition_text(fit.use)}."
        said += [Note("at_use_condition", text), *fit.doubts]
    if fit.status == "limit":
        text = (
            f"The {fit.model.title} model has no peak in its likelihood for these data. Curves "
            "that fit equally well can part widely beyond the data, and the bounds may miss some "
            "of them. Do not plan on these numbers: choose a simpler model."
        )
        said.append(Note("predicts_from_limit", text))
    if fit.status == "unbounded":
        text = (
            f"The {fit.model.title} model has no usable maximum for these data. These answers "
            f"hold {formatting.listed(fit.pinned)} at the value of its best sub-model, and their "
            "bounds leave out that uncertainty."
        )
        said.append(Note("predicts_from_sub_model", text))
    if fit.fixed:
        text = f"The bounds take the fixed {formatting.listed(list(fit.fixed))} as exactly known."
        said.append(Note("fixed_as_known", text))
    if fit.population is not None:
        text = (
            "These answers are for units sampled as the data were, in proportion to their lives. "
            "Units of the population itself fail sooner."
        )
        said.append(Note("predicts_length_biased", text))
    return (*said, *calibration_notes(fit))


@np.errstate(all="ignore")
def about_target(fit: Fit, target: targets.Target) -> Note | Literal[""]:
    """A few words on how an answer leaves the data behind, or none if it does not."""
    data, fitted = fit.sample, fit.distribution
    if target.is_life and failing_share(fitted) < 1 and target.value(fitted) == np.inf:
        return Note("extrapolated", "Assumes no later wear-out")
    if isinstance(target, targets.MeanLife | targets.MeanResidualLife):
        last = max(data.last_time, target.argument)
        reaching = np.exp(-hazard_between(fitted, np.array(target.argument), np.array(last)))
        share = reaching * fitted.mean_residual_life(last) / target.value(fitted)
        if np.isnan(share) or share > _LARGE_SHARE:
            part = f"{share:.0%}" if share < 0.995 else "Nearly all"
            return Note("extrapolated", f"{part} of it lies past the data")
        return _before_entry(data, target.argument)
    age = float(target.value(fitted)) if isinstance(target, targets.BLife) else target.argument
    start = target.age if isinstance(target, targets.ConditionalReliability) else 0.0
    if start + age > _FAR * data.last_time:
        multiple = formatting.number((start + age) / data.last_time, 2)
        return Note("extrapolated", f"{multiple} times the greatest age seen")
    if unseen := _before_entry(data, age if isinstance(target, targets.Hazard) else start):
        return unseen
    if fitted.cdf(start + age) * data.units < _FEWEST_FAILURES:
        return Note("too_rare", "Too rare a failure for so few units to show")
    return ""


def _earliest_watched(data: LifeData) -> float:
    return float(data.entry[data.count > 0].min())


def _before_entry(data: LifeData, start: float) -> Note | Literal[""]:
    earliest = _earliest_watched(data)
    if earliest - start > 0.1 * data.last_time:
        age = formatting.with_unit(earliest, data.unit)
        return Note("unwatched", f"No unit was watched before {age}")
    return ""


@np.errstate(all="ignore")
def about_fleet(fit: Fit, at_risk: AtRisk, horizon: float) -> tuple[Note, ...]:
    """A warning if many of the forecast failures come at ages that no unit has reached."""
    ages, last = at_risk.ages, fit.sample.last_time
    seen, total = (
        -np.expm1(-hazard_between(fit.distribution, ages, end)) @ at_risk.counts
        for end in (np.clip(last, ages, ages + horizon), ages + horizon)
    )
    return about_reach(fit, ages[-1] + horizon, float(seen), float(total))


def about_reach(fit: Fit, reach: float, seen: float, total: float) -> tuple[Note, ...]:
    """Of `total` failures up to the age `reach`, `seen` come at ages that the data have reached."""
    last = fit.sample.last_time
    if reach <= _FAR * last or seen > (1 - _LARGE_SHARE) * total:
        return ()
    return (
        Note(
            "extrapolated",
            f"This extrapolates far beyond the data: units reach an age of "
            f"{formatting.with_unit(reach, fit.data.unit)}, and none has been seen past "
            f"{formatting.number(last)}. The answer assumes that the model still holds there, and "
            "that no new way of failing sets in.",
        ),
    )


@np.errstate(all="ignore")
def about_other_forecast(fit: Fit, at_risk: AtRisk, horizon: float) -> tuple[Note, ...]:
    """Both numbers, where a model that fits better expects quite another number of failures."""

    def expected(curve: Distribution) -> float:
        hazards = hazard_between(curve, at_risk.ages, at_risk.ages + horizon)
        return float(-np.expm1(-hazards) @ at_risk.counts)

    # Two forecasts of less than one failure lead to the same decision.
    rival = rivals.other_answer(fit, lambda curve: max(expected(curve), 0.5))
    if rival is None:
        return ()
    curves = fit.distribution, rival.distribution
    ours, theirs = (formatting.number(expected(curve), 3) for curve in curves)
    return (rivals.about_other_answer(rival, "the failures of these units", ours, theirs),)


def check_own_fleet(fit: Fit, is_own: bool) -> None:
    if is_own and scaling_of(fit.model):
        raise DataError(
            "This fit is for the use condition, and the running units of the data are at other "
            "stresses. Give the number and age of the units in use."
        )


def about_withdrawn(fit: Fit) -> tuple[Note, ...]:
    """For a forecast about the data's own running units."""
    if (warranty := warranty_of(fit.data)) < np.inf:
        text = (
            f"Returns stop at {formatting.with_unit(warranty, fit.data.unit)}. This takes older "
            "units as being of that age, and counts failures after the warranty too. "
            "For claims, forecast the returns under a warranty."
        )
        return (Note("warranty_ended", text),)
    if not isinstance(fit.data.plan, ProgressiveTypeII):
        return ()
    return (
        Note(
            "withdrawn_as_running",
            "The running units of these data were withdrawn from the test, and this takes them as "
            "still in use. For units in service, give their number and age.",
        ),
    )


def about_replacements(fit: Fit) -> tuple[Note, ...]:
    unseen = _before_entry(fit.sample, 0.0)
    if not unseen:
        return ()
    return (
        Note("unwatched", f"{unseen}, so the early failures of replacements are extrapolated."),
    )
