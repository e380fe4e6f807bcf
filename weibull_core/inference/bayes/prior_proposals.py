"""Wide priors around the maximum likelihood estimate. They use the data twice."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.estimation.result import Fit
from weibull_core.estimation.starts import scan_grid
from weibull_core.inference.bayes.between import Between
from weibull_core.inference.bayes.prior_kinds import PriorChoice
from weibull_core.models.family import Guess
from weibull_core.models.model import Model
from weibull_core.models.parameter import Domain, Parameter

# A range reaches this many standard errors each way, but a shape's by a factor of at most 8.
_REACH, _WIDEST_SHAPE = 5.0, math.log(8)
_ORDINARY_SHAPE, _LARGEST_LOG = math.log(1000), 600.0
_BEYOND = 3.0


class Range(NamedTuple):
    """Where a parameter is likely to lie, and the kind of prior that suits it."""

    low: float
    centre: float
    high: float
    suited: str

    def as_prior(self, kind: str = "") -> PriorChoice:
        low, centre, high = self.low, self.centre, self.high
        kind = kind or self.suited
        if kind in ("gamma", "lognormal"):
            high = max(abs(high), abs(low))
            centre = centre if 0 < centre < high else high / 3
            sigma = (math.log(high) - math.log(centre)) / 2
            numbers = (centre, sigma) if kind == "lognormal" else (max(sigma**-2, 0.01), centre)
            return PriorChoice(kind, tuple(_rounded(number, sigma / 10) for number in numbers))
        if kind == "between":
            # A fraction's range is all that it can be, which leaves no probability outside.
            ends = (0.01, 0.99) if (low, high) == (0, 1) else self.as_prior("uniform").numbers
            return PriorChoice(kind, (*ends, Between.probability))
        ends = {"vague": (), "uniform": (low, high), "triangular": (low, centre, high)}[kind]
        step = (high - low) / max(abs(high), abs(low)) / 100
        return PriorChoice(kind, tuple(_rounded(number, step) for number in ends))


def _rounded(number: float, relative_step: float) -> float:
    digits = max(3, 1 - math.floor(math.log10(relative_step)))
    return float(f"{number:.{digits}g}")


@np.errstate(all="ignore")
def proposed_ranges(
    data: LifeData, model: Model, fixed: Mapping[str, float], fitted: Fit | None
) -> dict[str, Range]:
    """A range for each free parameter, also where the fit failed or ran off to a limit."""
    free = [parameter for parameter in model.parameters if parameter.name not in fixed]
    centre, errors = _anchor(data, model, fixed, fitted)
    at = dict(zip(model.names, centre.tolist(), strict=True))
    for parameter in free:
        if parameter.may_be_never and parameter.name in model.at_bounds(centre):
            # The fit has no use for this component, so it is put just beyond the data.
            at[parameter.name] = math.log(_BEYOND * data.last_time)
            at |= {name: math.log(model.parameter(name).slider[1]) for name in parameter.governs}
    reaches = {p.name: _REACH * errors.get(p.name, math.inf) for p in free}
    for parameter in free:
        if _is_shape(parameter):
            reaches[parameter.name] = min(reaches[parameter.name], _WIDEST_SHAPE)
    return {p.name: _range(p, data, model, at, reaches) for p in free}


def _is_shape(parameter: Parameter) -> bool:
    return parameter.is_logged and not parameter.time_power


def _range(
    parameter: Parameter,
    data: LifeData,
    model: Model,
    at: Mapping[str, float],
    reaches: Mapping[str, float],
) -> Range:
    centre, reach, power = at[parameter.name], reaches[parameter.name], parameter.time_power
    if parameter.is_probability:
        return Range(0.0, float(parameter.value(centre)), 1.0, "uniform")
    if parameter.domain is Domain.REAL:
        reach = reach if reach < math.inf else _REACH * max(abs(centre), 1)
        return Range(centre - reach, centre, centre + reach, "triangular")
    if parameter.domain is Domain.LOCATION:
        # Short of the first failure, where density could pile up.
        high = 0.99 * min(data.tally.first_failure, data.last_time)
        low = min(0.0, centre - min(reach, high - centre)) if centre < 0 else 0.0
        return Range(low, min(centre, high), high, "uniform")
    log_last = math.log(data.last_time)
    if isinstance(power, str):
        # A coefficient of t**exponent must be able to follow its exponent over that one's range.
        exponent = math.exp({**model.pinned, **at}[power])
        follows = exponent * abs(log_last) * min(math.expm1(reaches.get(power, 0.0)), 2)
        reach, power_of_time = min(reach, 5 + follows), -exponent
    else:
        reach, power_of_time = min(reach, 5), power
    if not parameter.is_logged:
        return Range(centre - reach, centre, centre + reach, "triangular")
    terms = [name for name in ("alpha", "beta") if name in reaches or at.get(name, 0) > -math.inf]
    if parameter.domain is Domain.NON_NEGATIVE and len(terms) == 2:
        # Either term may carry all of the hazard, or none of it.
        hazard = -math.log1p(-(data.failures + 0.5) / (data.units + 1))
        whole = math.log(hazard) + power_of_time * log_last
        if parameter.name == "alpha" or "gamma" not in reaches:
            high = min(centre + reach, math.log(4) + max(centre, whole))
            high = math.exp(high if centre > whole - 5 else math.log(4) + whole)
            return Range(0.0, math.exp(centre), high, "uniform")
        centre = centre if centre > -math.inf else whole - 2
    low, middle, high = np.exp(np.clip(centre + reach * np.array([-1, 0, 1]), -700, 700)).tolist()
    return Range(low, middle, high, "lognormal" if power else "triangular")


def _anchor(
    data: LifeData, model: Model, fixed: Mapping[str, float], fitted: Fit | None
) -> tuple[Floats, dict[str, float]]:
    """Coordinates to centre on, and their standard errors where the data give any."""
    shapes = [p.name for p in model.parameters if _is_shape(p) and p.name not in fixed]
    if fitted is not None and fitted.status != "limit" and _is_ordinary(fitted, shapes):
        return fitted.coordinates, _errors(fitted)
    tame = {
        name: 1.0 if fitted is None else float(np.clip(fitted.params[name], 0.5, 3))
        for name in shapes
    }
    with suppress(FitError):
        tamed = fit(data, model, {**fixed, **tame})
        if _is_ordinary(tamed, []):
            return tamed.coordinates, {}
    whole = model.unpinned
    given = model.to_coordinates({**fixed, **tame})
    held = model.pinned | {model.family_names[name]: value for name, value in given.items()}
    likelihood = likelihood_of(whole, data)
    grid = scan_grid(likelihood, Guess(0.0, 0.0, likelihood.span), held, False)[0]
    return model.from_point(whole.to_point(grid.reshape(-1, grid.shape[-1])[0])), {}


def _is_ordinary(fitted: Fit, shapes: list[str]) -> bool:
    return all(
        abs(coordinate) < (_ORDINARY_SHAPE if p.name in shapes else _LARGEST_LOG)
        for p, coordinate in zip(fitted.model.parameters, fitted.coordinates, strict=True)
        if p.is_logged and coordinate != p.bound and p.name in fitted.free
    )


def _errors(fitted: Fit) -> dict[str, float]:
    """Those of a boundary or sub-model's fit ignore the parameter that it holds, so none count."""
    if fitted.status != "converged" or fitted.coordinate_covariance is None:
        return {}
    errors = np.sqrt(np.diag(fitted.coordinate_covariance)).tolist()
    return dict(zip(fitted.varied, errors, strict=True))
