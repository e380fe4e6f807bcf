"""What an engineer should know about a maximum likelihood fit, in plain words."""

from collections.abc import Iterator, Mapping

import numpy as np

from weibull_core.estimation.estimable import inspection_times
from weibull_core.estimation.result import Fit
from weibull_core.formatting import assigned, counted, listed, number
from weibull_core.models.model import Model
from weibull_core.models.nesting import simplest_equivalent
from weibull_core.models.parameter import Domain
from weibull_core.models.regression import scaling_of
from weibull_core.notes import Note

# 1.96 standard errors of a logarithm span this factor each way.
_BARELY_KNOWN_FACTOR = 20.0
_NEARLY_COLLINEAR = 0.995
FEW_FAILURES = 5


def _equivalent(model: Model, values: Mapping[str, float]) -> str:
    simpler = simplest_equivalent(model, values)
    return "a simpler model" if simpler is model else f"the {simpler.title} model"


def _pins(fit: Fit, names: list[str], digits: int = 4) -> str:
    """Their values, but for those that have no effect."""
    idle = fit.model.idle(fit.coordinates)
    at = dict(zip(fit.model.names, fit.coordinates, strict=True))
    texts = ((name, fit.model.parameter(name).text(at[name], digits)) for name in names)
    return listed([f"{name} = {text}" for name, text in texts if name not in idle])


def _on_bounds(fit: Fit) -> list[str]:
    pairs = zip(fit.model.parameters, fit.coordinates, strict=True)
    return [p.name for p, at in pairs if at == p.bound and p.name in fit.free]


def boundary(fit: Fit, at_bound: list[str]) -> Note:
    values = {name: fit.params[name] for name in at_bound}
    end = "the most" if any(values.values()) else "the least"
    ends = _pins(fit, at_bound) if any(values.values()) else f"{listed(at_bound)} = 0"
    return Note(
        "boundary",
        f"The best fit has {ends}, {end} that is allowed, which makes it "
        f"{_equivalent(fit.model, fit.fixed | values)}. The data give no reason for the extra "
        "term. Standard errors are for the remaining parameters.",
    )


def unbounded(fit: Fit, pinned: list[str]) -> Note:
    family = fit.model.family
    spike = next(iter(family.spikes_in(fit.free)), None)
    causes = [spike.explanation] if spike else []
    values = {name: fit.params[name] for name in pinned}
    held = assigned(values.items(), 6)
    remedy = f", fix {spike.parameter} at a value that you can justify," if spike else ""
    advice = f"Use that model{remedy} or collect more failures."
    if family.is_shifted:
        advice = (
            "That is no evidence against a failure-free period, and if there is one, this fit can "
            "show wear-out where the hazard falls. Fix the location if you know it."
        )
    elif family.order is not None:
        pinned = list(dict.fromkeys([*pinned, *_on_bounds(fit)]))
        values, held = {name: fit.params[name] for name in pinned}, _pins(fit, pinned, 6)
        advice = "Use that model: these data do not show two components."
        if fit.fixed:
            causes.append(f"{family.order.lesser} passes {family.order.greater}")
            advice = "Use that model, or change or free the fixed values."
    cause = f"{', or '.join(causes)}, and " if causes else ""
    return Note(
        "unbounded",
        f"This model has no usable maximum for these data: {cause}the likelihood rises with no "
        f"meaning for other units. Shown instead is its best sub-model, "
        f"{_equivalent(fit.model, fit.fixed | values)} ({held}). {advice}",
    )


def spacings_estimate(spaced: Fit) -> Note:
    """What maximum spacings makes of data on which the likelihood has only a spike."""
    values = assigned((name, spaced.params[name]) for name in spaced.free)
    return Note(
        "spacings_estimate",
        f"The maximum product of spacings has no such spike, and gives {values}. Use that method "
        '("mps") for the three-parameter model.',
    )


def limit(fit: Fit, drift: Mapping[str, float]) -> Note:
    """`drift` is how far each coordinate has run from ordinary values, and which way."""
    inspections = inspection_times(fit.data.tally)
    if inspections is not None and inspections < len(fit.free):
        return Note(
            "limit",
            f"The data show the curve at only {inspections} ages, too few to identify "
            f"{len(fit.free)} parameters. Many parameter values fit equally well, and their curves "
            "differ between and beyond those ages. Choose a simpler model, or fix a parameter.",
        )
    ways = []
    for name, distance in drift.items():
        if fit.model.parameter(name).domain is Domain.LOCATION:
            ways.append(f"the location {'nears the first failure' if distance > 0 else 'falls'}")
        elif fit.model.parameter(name).is_probability:
            ways.append(f"{name} {'nears 1' if distance > 0 else 'falls toward 0'}")
        else:
            ways.append(f"{name} {'grows without end' if distance > 0 else 'falls toward 0'}")
    trend = (
        f"keeps rising, ever more slowly, as {listed(ways)}" if ways else "is flat along a ridge"
    )
    return Note(
        "limit",
        f"This fit is no peak of the likelihood, which {trend}. The curve describes the data, but "
        "the parameter values are one point on that ridge and have no standard errors. Do not "
        "quote them or extrapolate; a simpler model is usually as good.",
    )


def about_curve(fit: Fit) -> Iterator[Note]:
    """Warnings that hold for everything that is worked out from the fit."""
    failures = fit.data.failures
    if fit.free and failures < FEW_FAILURES:
        yield Note(
            "few_failures",
            f"With only {counted(failures, 'failure')}, the estimates are rough: "
            "decide by the bounds, not by the estimates.",
        )
    if _begins_with_a_wall(fit):
        yield Note(
            "wall",
            "This fit begins with a wall: a steep term follows a cluster of early failures, and by "
            f"it almost no unit fails before {number(float(fit.distribution.ppf(0.001)))}. That is "
            "right only if something real prevents earlier failures. If not, use a simpler model.",
        )
    if _ends_in_a_wall(fit):
        yield Note(
            "wall",
            "This fit ends in a wall: a steep term follows a cluster of late failures, and by it "
            f"almost no unit outlives {number(float(fit.distribution.isf(0.001)))}. That is right "
            "only if something real ends life there. If the cluster comes from how the test was "
            "run, use a simpler model, or another maximum if there is one.",
        )


def cautions(fit: Fit) -> Iterator[Note]:
    """Warnings that apply to any maximum."""
    yield from about_curve(fit)
    if fit.coordinate_covariance is None:
        return
    errors = np.sqrt(np.diag(fit.coordinate_covariance))
    # How well a regression knows its times depends on the use condition, which has its own note.
    is_carried = scaling_of(fit.model) is not None
    judged = [n for n in fit.varied if not (is_carried and fit.model.parameter(n).time_power)]
    vague = [
        name
        for name, error in zip(fit.varied, errors, strict=True)
        if name in judged and _is_barely_known(fit, name, float(error))
    ]
    if vague:
        yield Note(
            "barely_identified",
            f"The data barely identify {listed(vague)}: very different values fit almost as "
            "well. Trust the curve within the range of the data, not those numbers.",
        )
    # A coefficient's correlation with its exponent reflects only the choice of time unit.
    plain = [fit.varied.index(name) for name in judged if not _is_coefficient(fit, name)]
    pairs = [
        f"{fit.varied[i]} with {fit.varied[j]}"
        for i in plain
        for j in plain
        if i < j
        and abs(fit.coordinate_covariance[i, j]) > _NEARLY_COLLINEAR * errors[i] * errors[j]
    ]
    if pairs and not vague:
        yield Note(
            "collinear",
            f"The data barely tell some parameters apart ({listed(pairs)}): a change in one is "
            "made up by the other. Read them together, on their region.",
        )


def _has_steep_term(fit: Fit, is_early: bool) -> bool:
    spikes = [] if fit.model.family.is_shifted else fit.model.family.spikes_in(fit.varied)
    return any(s.is_early == is_early and fit.params[s.parameter] > 20 for s in spikes)


def _begins_with_a_wall(fit: Fit) -> bool:
    """As `_ends_in_a_wall`, in 1/t."""
    if not _has_steep_term(fit, is_early=True):
        return False
    late, early = fit.sample.tally.first_failure / fit.distribution.ppf([0.9, 0.001])
    return bool(late < 0.6 and early < 1.2)


def _ends_in_a_wall(fit: Fit) -> bool:
    """Whether an estimated steep term cuts off lives that are otherwise widely spread."""
    if not _has_steep_term(fit, is_early=False):
        return False
    early, late = fit.distribution.ppf([0.1, 0.999]) / fit.sample.last_time
    return bool(early < 0.6 and late < 1.2)


def _is_coefficient(fit: Fit, name: str) -> bool:
    return fit.model.parameter(name).time_power in fit.varied


def _is_barely_known(fit: Fit, name: str, error: float) -> bool:
    if fit.model.parameter(name).domain is Domain.LOCATION:
        return error > fit.likelihood.first_failure / 2
    if fit.model.parameter(name).domain is Domain.REAL:
        # Its error depends on the unit of what it multiplies.
        return False
    if _is_coefficient(fit, name):
        # Judge it by the term's size at the last time, which no change of unit affects.
        assert fit.coordinate_covariance is not None
        exponent = str(fit.model.parameter(name).time_power)
        weights = np.zeros(len(fit.varied))
        weights[fit.varied.index(name)] = 1
        weights[fit.varied.index(exponent)] = fit.params[exponent] * np.log(fit.data.last_time)
        error = float(np.sqrt(abs(weights @ fit.coordinate_covariance @ weights)))
    return 1.96 * error > np.log(_BARELY_KNOWN_FACTOR)


def other_maxima(fit: Fit) -> Note:
    count, gap = len(fit.other_maxima), fit.loglik - fit.other_maxima[0].loglik
    which = "another maximum," if count == 1 else f"{count} other maxima, the next"
    verdict = " The data hardly prefer one to the other: compare their curves." if gap < 2 else ""
    return Note(
        "other_maxima", f"The likelihood has {which} lower by {gap:.3g} in log-likelihood.{verdict}"
    )


def negative_location(gain: float) -> Note:
    return Note(
        "negative_location_fits_better",
        f"A negative location would fit better, by {gain:.3g} in log-likelihood. It means that "
        "ageing began before time 0, as in storage. Allow negative locations if that is plausible.",
    )


def below_zero(fit: Fit) -> Note:
    return Note(
        "negative_location",
        f"The location is negative, so the model has {100 * fit.distribution.cdf(0):.3g}% of units "
        "failing before time 0, and its early B-lives can be negative.",
    )
