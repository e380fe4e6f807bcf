"""What an engineer should know before trusting a regression's life in use."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from weibull_core.analysis.advice.rule import CLEAR_LEAD
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.analysis.stress.checks import Checks, Departure
from weibull_core.analysis.stress.reach import Reach
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.regression import fit_regression, parts_of
from weibull_core.estimation.result import Fit
from weibull_core.formatting import listed, number, p_value, percent
from weibull_core.inference.intervals import interval
from weibull_core.models.registry import MODELS
from weibull_core.models.terms import THERMAL, Condition, condition_text, value_text
from weibull_core.notes import Note

_DIFFERENT = 1.5


def doubts_about(fit: Fit, checks: Checks, reach: Reach) -> Iterator[Note]:
    if lost := _without_estimate(fit):
        yield Note("no_estimate", f"{lost} Life in use does not depend on it.")
    for column, (low, high) in reach.ranges.items():
        if low == high and not lost:
            yield Note(
                "one_level",
                f"Every failure is at {column} = {value_text(low)}, so its coefficient rests on "
                "units that did not fail. Run the test on until another level has failures.",
            )
    if checks.departure is not None:
        yield _departing(checks.departure)
    elif _fails(checks.relationship.p_value):
        yield Note(
            "relationship",
            f"The lives do not follow the terms ({p_value(checks.relationship.p_value)}), so life "
            "in use may be far off. Try another term, a squared term or a product.",
        )
    if _fails(checks.common_shape.p_value):
        yield Note(
            "common_shape",
            f"The shape differs between levels ({p_value(checks.common_shape.p_value)}), and the "
            "model takes it to be the same. Another failure mechanism may act at some of them: "
            "look at the failed parts, and leave out a level that does not stand for use.",
        )
    if checks.overlooked:
        yield Note(
            "pooled",
            f"Life also changes with {listed(list(checks.overlooked))}, and the model has no "
            "term for that. It describes a mixture of the values tested, unless you add one.",
        )
    yield from _wrong_way(fit)
    if reach.is_far:
        yield Note(
            "far_extrapolation",
            f"{reach_text(reach, parts_of(fit).use)} The bounds take the relationship to hold all "
            "that way, which these data cannot show: only knowledge of the mechanism can.",
        )
    yield from _about_rival(fit)


def _fails(p: float | None) -> bool:
    return p is not None and p < SIGNIFICANT


def reach_text(reach: Reach, use: Condition) -> str:
    places = []
    for column in reach.outside:
        (low, high), width = reach.ranges[column], reach.widths[column]
        seen = f"{number(low)} to {number(high)}" if low < high else number(low)
        by = f", by {number(width, 2)} times that range" if low < high else ""
        places.append(f"{column} = {value_text(use[column])} lies outside {seen}{by}")
    if not places:
        return "The use condition lies within the stresses at which units failed."
    text = f"Use is beyond the stresses at which units failed: {'; '.join(places)}."
    if reach.factor == 1:
        return text
    nearest = "mildest" if reach.factor > 1 else "harshest"
    return f"{text} Life there is {number(reach.factor, 3)} times that at the {nearest} of them."


def _departing(found: Departure) -> Note:
    size = "No unit failed there, though the others predict that some would"
    if 0 < found.ratio < np.inf:
        size = f"Its life is {number(found.ratio, 2)} times what they predict"
    elif not found.ratio:
        size = "Every unit there had failed by its first inspection"
    level = condition_text(found.condition)
    lead = f"The level {level} departs from the others ({p_value(found.p_value)}). {size}."
    if not found.is_singled_out:
        lead += " With so few levels another could be to blame, but the harshest usually is."
    return Note(
        "departing_level",
        f"{lead} If another failure mechanism acts there, leave that level out; "
        "if not, the relationship is wrong.",
    )


def _wrong_way(fit: Fit) -> Iterator[Note]:
    scaling = parts_of(fit)
    entangled = {part for product in scaling.relationship.products for part in product.parts}
    for name, term in zip(scaling.names, scaling.relationship.term_of.values(), strict=True):
        if term.kind in THERMAL and term not in entangled and fit.params[name] < 0:
            yield Note(
                "negative_energy",
                f"The activation energy is negative: by this fit, life grows with {term.name}. "
                "Check that the column is the temperature at which the units ran.",
            )


def _about_rival(fit: Fit) -> Iterator[Note]:
    """The lognormal is the Weibull's rival, and the Weibull that of any other model."""
    scaling = parts_of(fit)
    base = MODELS["lognormal" if scaling.base.name == "weibull" else "weibull"]
    held = {name: value for name, value in fit.fixed.items() if name in scaling.names}
    try:
        rival = fit_regression(fit.data, base, scaling.relationship, scaling.use, held)
    except (DataError, FitError):
        return
    lead = fit.aic - rival.aic
    ours, theirs = (float(each.distribution.ppf(0.1)) for each in (fit, rival))
    answers = f"gives a B10 life in use of {number(theirs)} in place of {number(ours)}"
    if lead > CLEAR_LEAD:
        text = (
            f"The {base.title} model fits far better, by {number(lead, 3)} in AIC, and {answers}."
        )
        yield Note("misfit", text, offer=base.name)
    elif lead > -CLEAR_LEAD and not ours / _DIFFERENT < theirs < ours * _DIFFERENT:
        text = f"The {base.title} model fits about as well, and {answers}."
        yield Note("other_answer", f"{text} No bound allows for that choice.")


def one_sided_bound(fit: Fit, name: str, level: float = 0.95) -> float:
    """On a coefficient that the data drive to infinity."""
    if fit.params[name] > 0:
        return interval(fit, name, level, side="lower")[0]
    return interval(fit, name, level, side="upper")[1]


def _without_estimate(fit: Fit) -> str:
    """Which coefficients have none, why, and what is known of them all the same."""
    scaling, params = parts_of(fit), fit.params
    pairs = zip(scaling.names, scaling.relationship.labels, strict=True)
    lost = {name: label for name, label in pairs if np.isinf(params[name])}
    if not lost:
        return ""
    known = []
    for name, label in list(lost.items())[:4]:
        if np.isfinite(bound := one_sided_bound(fit, name)):
            known.append(
                f"{label} is at {'least' if params[name] > 0 else 'most'} {number(bound, 3)}"
            )
    bounds = f" With {percent(0.95)} confidence, that of {listed(known)}." if known else ""
    causes = listed(list(dict.fromkeys(_causes(fit, list(lost.values())))))
    return (
        f"The coefficient of {listed(list(lost.values()))} has no estimate, since "
        f"{causes or 'at some conditions no unit failed, or none was seen working'}.{bounds}"
    )


def _causes(fit: Fit, labels: list[str]) -> Iterator[str]:
    relationship, data = parts_of(fit).relationship, fit.data
    columns, failed = relationship.read(data.covariates), data.has_failed
    for term in relationship.terms:
        if set(term.labels).isdisjoint(labels):
            continue
        failing = set(columns[term.column][failed].tolist())
        if len(failing) == 1:
            yield f"units failed only at {term.column} = {value_text(failing.pop())}"
        elif idle := [value_text(level) for level in term.levels if level not in failing]:
            yield f"no unit failed at {term.column} = {listed(idle)}"


def no_life_in_use(elsewhere: Fit, use: Condition) -> str:
    return (
        f"{_without_estimate(elsewhere)} So life at {condition_text(use)} has no estimate either. "
        "Run the test on until more levels have failures, or fix the coefficient at a value known "
        "from similar units."
    )
