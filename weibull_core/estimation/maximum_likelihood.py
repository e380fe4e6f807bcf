"""Maximum likelihood: run the search, then say what kind of maximum each result is."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError
from weibull_core.estimation import notes
from weibull_core.estimation.curvature import curvature
from weibull_core.estimation.estimable import check_estimable
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.estimation.result import Fit, Status
from weibull_core.estimation.search import Candidate, Search
from weibull_core.estimation.weibull_solver import solve_weibull
from weibull_core.models.distribution import Distribution, distribution
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain
from weibull_core.notes import Note

_MOST_OTHER_MAXIMA = 4
# A climb that was stopped early can end this far below its peak.
_SAME_PEAK = 1e-3
# A ridge with no peak is listed only if it comes this close to the best log-likelihood.
_RIVAL_RIDGE = 2.0
# A shape further than e**5 from 1 is on its way out of the family.
_ORDINARY = 5.0


def maximum_likelihood(
    data: LifeData,
    model: Model,
    fixed: Mapping[str, float],
    negative_location: bool = False,
    starts: Floats | None = None,
) -> Fit:
    """`starts` are the whole family's coordinates, to climb from as well as the search's own."""
    coordinates = model.to_coordinates(fixed)
    fixed = {name: float(value) for name, value in fixed.items()}
    if (quick := _plain_weibull(data, model, fixed)) is not None:
        return quick
    if len(fixed) == len(model.names):
        return _as_given(data, distribution(model, **fixed))
    check_estimable(data, model, fixed)
    held = model.pinned | {model.family_names[name]: c for name, c in coordinates.items()}
    search = Search(likelihood_of(model.unpinned, data), negative_location, starts)
    candidates = search.run(held)
    if not candidates:
        raise _no_components(model) if model.family.order else _no_chance(model, bool(fixed))
    close = candidates[0].loglik - _RIVAL_RIDGE
    candidates = [found for found in candidates if found.settled or found.loglik > close]
    best, *others = (_describe(data, model, fixed, search, found) for found in candidates)
    best = replace(best, other_maxima=_worth_listing(best, others))
    extra = [notes.other_maxima(best)] if best.other_maxima else []
    if (
        "location" in best.free
        and not negative_location
        and (gain := _gain_below_zero(search, held)) > 1e-4
    ):
        extra.append(notes.negative_location(gain))
        best = replace(best, prefers_negative_location=True)
    return replace(best, notes=(*best.notes, *extra))


def _no_chance(model: Model, some_fixed: bool) -> FitError:
    return FitError(
        f"The {model.title} model gives these data no chance at all"
        + (" with the fixed values. Change or free them." if some_fixed else ". Try another model.")
    )


def _no_components(model: Model) -> FitError:
    assert model.family.order is not None
    lesser, greater, *_ = model.family.order
    return FitError(
        f"With the fixed values, the {model.title} model has no maximum at which {lesser} is below "
        f"{greater} and neither component rests on one or two failures. Change or free them."
    )


def _as_given(data: LifeData, given: Distribution) -> Fit:
    loglik = float(likelihood_of(given.model, data)(given.coordinates))
    if loglik == -np.inf:
        raise _no_chance(given.model, True)
    return Fit(data, given, loglik, "converged", ())


def _plain_weibull(data: LifeData, model: Model, fixed: Mapping[str, float]) -> Fit | None:
    """The everyday case, which needs no search."""
    if model.name != "weibull" or "scale" in fixed or not data.failures:
        return None
    if data.is_truncated or data.has_intervals:
        return None
    time, count, exact = data.lower, data.count.astype(float), data.is_exact
    if not (time.min() > 0 and count.min() > 0):
        informative = (time > 0) & (count > 0)
        time, count, exact = time[informative], count[informative], exact[informative]
    solution = solve_weibull(time, count, count * exact, fixed.get("shape"))
    if solution is None:
        return None
    free = ("scale",) if fixed else model.names
    estimate = Distribution(model, np.array([solution.log_scale, solution.log_shape]), fixed)
    covariance = solution.covariance[: len(free), : len(free)]
    fit = Fit(data, estimate, solution.loglik, "converged", free, free, covariance)
    cautions = tuple(notes.cautions(fit))
    return replace(fit, notes=cautions) if cautions else fit


def _describe(
    data: LifeData, model: Model, fixed: Mapping[str, float], search: Search, found: Candidate
) -> Fit:
    """Turn a candidate, which is in the whole family's terms, into a fit of `model`."""
    in_family = model.family_names
    free = [name for name in model.names if name not in fixed]
    point = search.model.to_point(found.coordinates)
    vanished = search.model.at_bounds(found.coordinates)
    if "location" in free and not search.negative_location and point["location"] == 0:
        vanished.add("location")
    pinned = [name for name in free if in_family[name] in found.pins]
    varied = [name for name in free if in_family[name] not in vanished and name not in pinned]
    (covariance,), (peaked,) = curvature(
        found.stand_in or search.likelihood,
        found.coordinates[None],
        [in_family[name] for name in varied],
        negative_location=search.negative_location,
    )
    at_bound = [
        name
        for name in free
        if name not in varied and (name == "location" or np.isinf(point[in_family[name]]))
    ]
    status: Status = "boundary" if at_bound else "converged"
    status = "unbounded" if pinned else status if peaked else "limit"

    exact = {
        name: round(float(np.exp(found.pins[in_family[name]])), 12)
        for name in pinned
        if model.parameter(name).is_logged
    }
    has_covariance = bool(peaked and varied)
    fit = Fit(
        data,
        Distribution(model, model.from_point(point), {**fixed, **exact}),
        found.loglik,
        status,
        tuple(free),
        tuple(varied) if has_covariance else (),
        covariance if has_covariance else None,
        pinned=tuple(pinned),
        negative_location=search.negative_location,
    )
    said: list[Note] = []
    if pinned:
        said.append(notes.unbounded(fit, pinned))
    if not peaked:
        said.append(notes.limit(fit, _drift(fit, varied)))
    if status == "boundary":
        said.append(notes.boundary(fit, at_bound))
    if fit.params.get("location", 0) < 0:
        said.append(notes.below_zero(fit))
    return replace(fit, notes=(*said, *notes.cautions(fit)))


def _drift(fit: Fit, varied: list[str]) -> dict[str, float]:
    drift: dict[str, float] = {}
    for name in varied:
        parameter, coordinate = fit.model.parameter(name), fit.coordinates[fit.model.index(name)]
        if parameter.domain is Domain.LOCATION:
            first = fit.likelihood.first_failure
            drift[name] = -np.log(max(1 - coordinate / first, 1e-300))
        elif not parameter.time_power and parameter.domain is not Domain.REAL:
            drift[name] = coordinate
    return {name: float(value) for name, value in drift.items() if abs(value) > _ORDINARY}


def _worth_listing(best: Fit, others: list[Fit]) -> tuple[Fit, ...]:
    """The other peaks, and the ridges that lead somewhere else than the best one does."""

    def heading(fit: Fit) -> frozenset[tuple[str, bool]]:
        return frozenset((n, way > 0) for n, way in _drift(fit, list(fit.free)).items())

    listed: list[Fit] = []
    headings = [heading(best)] if best.status != "converged" else []
    for other in others:
        if (listed[-1] if listed else best).loglik - other.loglik < _SAME_PEAK or _has_idle(other):
            continue
        if other.status == "limit":
            way = heading(other)
            if not way or any(way & seen for seen in headings):
                continue
            headings.append(way)
        listed.append(other)
    return tuple(listed[:_MOST_OTHER_MAXIMA])


def _has_idle(fit: Fit) -> bool:
    """Whether a free exponent has no effect, so that the likelihood is flat and has no peak."""
    idle = fit.model.at_bounds(fit.coordinates).intersection(fit.free)
    return any(fit.model.parameter(name).domain is Domain.POSITIVE for name in idle)


def _gain_below_zero(search: Search, held: Mapping[str, float]) -> float:
    (wider,) = Search(search.likelihood, negative_location=True).survey(held)
    if not wider or wider[0].coordinates[-1] >= 0:
        return 0.0
    return wider[0].loglik - search.survey(held)[0][0].loglik
