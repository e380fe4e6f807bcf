"""The power-law (Crow-AMSAA) process, whose mean count by an age is (age / scale)^shape.

That mean is a Weibull's cumulative hazard, and the likelihood is a Weibull's with late entry. So
the engine that fits lifetimes gives the estimate, the profiles and the region.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, chdtri, fdtri, ndtri, stdtrit

from weibull_core import formatting
from weibull_core.analysis.repairs import notes
from weibull_core.analysis.repairs.exposure import Exposure
from weibull_core.analysis.repairs.forecast import RepairForecast, forecast_repairs
from weibull_core.analysis.repairs.groups import groups_p_value
from weibull_core.analysis.repairs.mean_cumulative import FEWEST_FOR_ROBUST
from weibull_core.arrays import Floats
from weibull_core.data.checks import check_level
from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog, check_repair_log
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.result import Fit
from weibull_core.inference.profile_bounds import profile_limits
from weibull_core.inference.profiler import Profiler
from weibull_core.inference.regions import Region, region
from weibull_core.inference.targets import CumulativeHazard, Hazard, ParameterValue, Target
from weibull_core.inference.wald import linked_errors
from weibull_core.notes import Note

_CLEAR = 0.01
_NOTICEABLY_WIDER = 1.2
_OF_AN_AGE = {"mean": CumulativeHazard, "rate": Hazard}


@dataclass(frozen=True, eq=False, repr=False)
class RepairRegion(Displayed):
    """The scales and shapes that the log allows together, as `curves` of k × 2 values.

    They are those of `poisson`, the likelihood-ratio region, stretched where the systems differ.
    `is_stretched` says whether that shows.
    """

    curves: list[Floats]
    poisson: Region
    is_stretched: bool
    unit: str

    @property
    def closed(self) -> bool:
        return self.poisson.closed

    def _headline(self) -> str:
        kind = "closed" if self.closed else "open"
        return f"{formatting.percent(self.poisson.level)} region of scale and shape: {kind}"

    def _tables(self) -> list[Table]:
        points = np.vstack(self.curves)
        reach = {"from": points.min(axis=0), "to": points.max(axis=0)}
        return [pd.DataFrame({"estimate": self.poisson.fit.params}).assign(**reach)]


@dataclass(frozen=True, eq=False, repr=False)
class RepairFit(Displayed):
    """A shape above 1 means that repairs come more often with age, and below 1 less often.

    Bounds are profile-likelihood bounds, widened to the robust error where that is larger.
    """

    log: RepairLog
    notes: tuple[Note, ...]
    _weibull: Fit = field(kw_only=True)
    _exposure: Exposure = field(kw_only=True)

    @property
    def params(self) -> dict[str, float]:
        return self._weibull.params

    @property
    def loglik(self) -> float:
        return self._weibull.loglik

    @property
    def standard_errors(self) -> dict[str, float]:
        """Under a Poisson process that all the systems share."""
        return self._weibull.standard_errors

    @property
    def robust_errors(self) -> dict[str, float]:
        """From the spread between the systems. Empty if they are too few to show it."""
        return {} if self._robust is None else self._robust.standard_errors

    def mean(self, age: ArrayLike) -> Any:
        """The repairs that a system is expected to have had by an age."""
        return self._exposure.x(np.asarray(age, float))[()]

    def rate(self, age: ArrayLike) -> Any:
        """The repairs per unit of time at an age. Its inverse is the instantaneous MTBF."""
        return self._weibull.distribution.hazard(age)

    @np.errstate(all="ignore")
    def interval(
        self, name: str, level: float = 0.95, *, age: float | None = None, robust: bool = True
    ) -> tuple[float, float]:
        """Bounds on the "scale" or "shape", or on the "mean" or "rate" at an `age`.

        Without `robust`, they assume that all the systems share one Poisson process.
        """
        check_level(level)
        target = _target(name, age)
        at, tail = np.array([target.argument], float), (1 + level) / 2
        root = ndtri(tail)
        if robust and self._robust is not None:
            ratio = linked_errors(self._robust, target, at) / linked_errors(
                self._weibull, target, at
            )
            root = max(root, stdtrit(self.log.systems - 1, tail) * ratio[0])
        linked = profile_limits(self._profiler, target, at.repeat(2), np.array([-root, root]))
        linked = np.where(np.isnan(linked), [-np.inf, np.inf], linked)
        lower, upper = target.link(self._weibull.model).to_value(linked)
        return float(lower), float(upper)

    def region(self, level: float = 0.95) -> RepairRegion:
        """The joint region of the scale and the shape."""
        poisson = region(self._weibull, ("scale", "shape"), level)
        curves, stretch = poisson.curves, self._stretch(level)
        if stretch is None:
            return RepairRegion(curves, poisson, False, self.log.unit)
        curves = [self._stretched(curve, stretch) for curve in curves]
        is_noticeable = np.linalg.eigvals(stretch).real.max() > _NOTICEABLY_WIDER
        return RepairRegion(curves, poisson, bool(is_noticeable), self.log.unit)

    def forecast(self, horizon: float, periods: int = 1, level: float = 0.95) -> RepairForecast:
        """The repairs to expect while every system ages by `horizon`, from its end age."""
        return forecast_repairs(self._exposure, horizon, periods, level, self.notes)

    @cached_property
    def _profiler(self) -> Profiler:
        return Profiler(self._weibull)

    @cached_property
    def _robust_covariance(self) -> Floats | None:
        is_robust = self.log.systems >= FEWEST_FOR_ROBUST
        return self._exposure.robust_covariance() if is_robust else None

    @cached_property
    def _robust(self) -> Fit | None:
        if self._robust_covariance is None:
            return None
        covariance = self._exposure.in_coordinates(self._robust_covariance)
        return replace(self._weibull, coordinate_covariance=covariance)

    def _stretch(self, level: float) -> Floats | None:
        """The matrix that widens the Poisson errors to the robust ones, and narrows none."""
        if self._robust_covariance is None:
            return None
        n = self.log.systems
        hotelling = 2 * (n - 1) / (n - 2) * fdtri(2, n - 2, level) / chdtri(2, 1 - level)
        root = np.linalg.cholesky(self._exposure.poisson_covariance)
        inverse = np.linalg.inv(root)
        ratios, axes = np.linalg.eigh(hotelling * inverse @ self._robust_covariance @ inverse.T)
        if ratios.max() <= 1:
            return None
        return root @ (axes * np.sqrt(np.maximum(ratios, 1))) @ axes.T @ inverse

    @np.errstate(all="ignore")
    def _stretched(self, curve: Floats, stretch: Floats) -> Floats:
        """In ln shape and the ln mean at a central age, where the region is nearly an ellipse."""
        log_scale, log_shape = self._weibull.coordinates
        total = self._exposure.information.sum(axis=0)
        central = total[0, 1] / total[0, 0] + 1
        log_age = log_scale + central / np.exp(log_shape)
        # A step in the scores' level and shape moves the central ln mean by their sum, so weighted.
        to_central = np.array([[1, central - 1], [0, 1]])
        points = np.column_stack(
            [curve[:, 1] * (log_age - np.log(curve[:, 0])), np.log(curve[:, 1])]
        )
        centre = np.array([central, log_shape])
        points = centre + (points - centre) @ (to_central @ stretch @ np.linalg.inv(to_central)).T
        shapes = np.exp(points[:, 1])
        return np.column_stack([np.exp(log_age - points[:, 0] / shapes), shapes])

    def _headline(self) -> str:
        return f"power law with {formatting.assigned(self.params.items())}"

    def _tables(self) -> list[Table]:
        bounds = {name: self.interval(name) for name in self.params}
        columns = {
            "estimate": self.params,
            "standard_error": self.standard_errors,
            "robust_error": self.robust_errors,
        }
        ends = pd.DataFrame.from_dict(bounds, "index", columns=["2.5%", "97.5%"])
        return [pd.DataFrame(columns).join(ends)]


def fit_repairs(log: RepairLog) -> RepairFit:
    """Fit the power-law (Crow-AMSAA) process by maximum likelihood.

    The result has `params`, and the methods `mean`, `rate`, `interval`, `region` and `forecast`.
    Raises `FitError` if the repairs give no estimate.

    Parameters
    ----------
    log
        A result of `read_repairs`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit_repairs(wc.example("valve_seats"))
    >>> round(fit.params["scale"], 1), round(fit.params["shape"], 3)
    (553.6, 1.4)
    >>> round(fit.forecast(100).expected, 1)
    11.2
    """
    check_repair_log(log)
    weibull = _weibull_fit(log)
    exposure = Exposure(log, weibull.distribution)
    covariance = exposure.in_coordinates(exposure.poisson_covariance)
    weibull = replace(weibull, coordinate_covariance=covariance, notes=())
    found = RepairFit(log, (), _weibull=weibull, _exposure=exposure)
    return replace(found, notes=tuple(_notes(found, exposure)))


def _weibull_fit(log: RepairLog) -> Fit:
    """A repair adds the log hazard at its age, as does a failure at the very age of its entry.

    The sum is the same if all the repairs stand at the geometric mean of their ages, in one row.
    """
    aged = log.age > 0
    repairs = int(log.count[aged].sum())
    if repairs < 2:
        raise FitError(
            "The power law needs two or more repairs after age 0. Watch longer, or add systems."
        )
    middle = np.exp(log.count[aged] @ np.log(log.age[aged]) / repairs)
    rows = LifeData(
        np.append(log.end, middle),
        np.append(np.full(log.systems, np.inf), middle),
        np.append(np.ones(log.systems), repairs),
        np.append(log.entry, middle),
        unit=log.unit,
    )
    found = fit(rows) if middle < log.end.max() * (1 - 1e-9) else None
    if found is None or found.status != "converged":
        raise FitError(
            "The repairs crowd so closely at one end of the time watched that no power law "
            "follows them. Use the mean cumulative function, and check the end ages."
        )
    return found


def _notes(found: RepairFit, exposure: Exposure) -> list[Note]:
    log, robust = found.log, found._robust_covariance
    said = [*notes.about_ending(log), *notes.about_ages(log)]
    if (p_value := exposure.misfit(robust is not None)) < _CLEAR:
        said.append(notes.misfit(p_value))
    if (p_value := groups_p_value(log)) < _CLEAR:
        said.append(notes.pooled(p_value))
    if robust is None:
        return [*said, notes.few_systems(log)]
    ratios = np.linalg.eigvals(np.linalg.solve(exposure.poisson_covariance, robust)).real
    ratio, df = float(np.sqrt(ratios.max())), log.systems - 1
    if ratio > _NOTICEABLY_WIDER and chdtrc(2 * df, df * ratios.sum()) < _CLEAR:
        said.append(notes.unlike_systems(ratio))
    return said


def _target(name: str, age: float | None) -> Target:
    if name in ("scale", "shape") and age is None:
        return ParameterValue(name)
    if name in _OF_AN_AGE and age is not None:
        return _OF_AN_AGE[name](age)
    raise DataError(
        f'There are no bounds on {name!r} as asked. Choose "scale" or "shape", '
        'or else "mean" or "rate" with an age.'
    )
