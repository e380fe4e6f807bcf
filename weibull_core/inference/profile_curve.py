"""The profile log-likelihood of one parameter, over a window that shows every peak and ridge."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from weibull_core.arrays import Floats, Mask
from weibull_core.display import Displayed, Table
from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.inference.profiler import Profiler
from weibull_core.models.parameter import Domain, Parameter

# The window reaches this far below a peak: past the 99.9% bounds, at 5.4.
_DEPTH = 6.0
_POINTS = 41
_OUTWARD = np.geomspace(0.6, 400, 15)


@dataclass(frozen=True, eq=False, repr=False)
class ProfileCurve(Displayed):
    """The highest log-likelihood with `parameter` held at each of `coordinates`.

    Those are logarithms for most parameters; `values` undoes that. `is_spike` marks the points
    whose height is owed to density piled on one or two failures.
    """

    parameter: Parameter
    coordinates: Floats
    loglik: Floats
    is_spike: Mask

    @property
    def values(self) -> Floats:
        return self.parameter.value(self.coordinates)

    def _headline(self) -> str:
        low, high = (self.parameter.text(self.coordinates[end]) for end in (0, -1))
        return f"{self.parameter.name} at {len(self.loglik)} values from {low} to {high}"

    def _tables(self) -> list[Table]:
        columns = {self.parameter.name: self.values, "loglik": self.loglik}
        return [pd.DataFrame(columns | {"is_spike": self.is_spike})]


class _Trace:
    """The best point found so far at each held value, in order."""

    def __init__(self, profiler: Profiler, name: str) -> None:
        self.profiler, self.column = profiler, profiler.model.index(name)
        self.others = [other for other in profiler.free if other != name]
        self.seeds = np.vstack([profiler.coordinates, profiler.alternatives])
        self.points, self.loglik = self.seeds[:1].copy(), np.array([profiler.loglik])

    @property
    def held(self) -> Floats:
        return self.points[:, self.column]

    def add(self, held: Floats, seeds: Floats) -> None:
        """Climb at new values from every seed, and from the known points on either side."""
        held = np.setdiff1d(held[~np.isnan(held)], self.held)
        if not len(held):
            return
        after = np.searchsorted(self.held, held)
        beside = self.points.take(np.add.outer(after, [-1, 0]), axis=0, mode="clip")
        starts = np.concatenate([beside, np.tile(seeds, (len(held), 1, 1))], axis=1)
        points, loglik = self._best(starts, held)
        order = np.argsort(np.append(self.held, held))
        self.points = np.vstack([self.points, points])[order]
        self.loglik = np.append(self.loglik, loglik)[order]

    def spread(self) -> None:
        """Carry each branch on to its neighbours, for as long as that raises them."""
        changed = np.ones(len(self.held), bool)
        for _ in range(6):
            rows = np.flatnonzero(np.convolve(changed, [1, 0, 1])[1:-1])
            if not len(rows):
                return
            beside = self.points.take(np.add.outer(rows, [-1, 1]), axis=0, mode="clip")
            points, loglik = self._best(beside, self.held[rows])
            changed[:] = False
            changed[rows] = better = loglik > self.loglik[rows] + 2e-3
            self.points[changed], self.loglik[changed] = points[better], loglik[better]

    def _moved(self, starts: Floats, held: Floats) -> Floats:
        """The starts at new held values.

        A term β·t^γ swamps the rest or vanishes if β or γ moves alone, and a climb then loses its
        branch. So there are also starts in which the other one keeps the term's size.
        """
        model, moved = self.profiler.model, starts.copy()
        moved[..., self.column] = held[:, None]
        log_last = self.profiler.likelihood.log_time_scale
        for weight, parameter in enumerate(model.parameters):
            if parameter.time_power not in model.names:
                continue
            exponent, kept = model.index(str(parameter.time_power)), moved.copy()
            size = starts[..., weight] + np.exp(starts[..., exponent]) * log_last
            if self.column == weight and parameter.time_power in self.others:
                kept[..., exponent] = np.log((size - held[:, None]) / log_last)
            elif self.column == exponent and parameter.name in self.others:
                kept[..., weight] = size - np.exp(held[:, None]) * log_last
            else:
                continue
            is_usable = np.isfinite(kept[..., [weight, exponent]]).all(axis=-1, keepdims=True)
            return np.concatenate([moved, np.where(is_usable, kept, moved)], axis=1)
        return moved

    def _best(self, starts: Floats, held: Floats) -> tuple[Floats, Floats]:
        starts = self._moved(starts, held)
        flat = starts.reshape(-1, starts.shape[-1])
        ends = self.profiler.climb(
            flat, self.others, rough_starts=True, iterations=30, tolerance=1e-5
        )
        loglik = ends.loglik
        if not self.profiler.fit.fixed:
            # With its components exchanged, a point belongs to the other one's profile.
            loglik = np.where(self.profiler.model.is_ordered(ends.coordinates), loglik, -np.inf)
        best = loglik.reshape(len(held), -1).argmax(axis=1)
        picks = np.arange(len(held)) * starts.shape[1] + best
        return ends.coordinates[picks], loglik[picks]


@np.errstate(all="ignore")
def profile_curve(fit: Fit, name: str) -> ProfileCurve:
    """The profile log-likelihood of one parameter, taking the best of several starts at each point.

    Parameters
    ----------
    fit
        A maximum likelihood fit.
    name
        One of its free parameters.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fit = wc.fit(wc.example("generator_fans"))
    >>> curve = wc.profile_curve(fit, "shape")
    >>> print(f"{curve.values[curve.loglik.argmax()]:.2f}")
    1.06
    """
    check_fit(fit)
    parameter = fit.model.parameter(name)
    if name not in fit.free:
        raise FitError(f"{name} is held fixed, so it has no profile. Free it first.")
    # An unbounded fit is profiled in the whole model along a parameter that it pinned.
    profiler = Profiler(replace(fit, pinned=()) if name in fit.pinned else fit)
    trace = _Trace(profiler, name)
    peaks = np.array([other.coordinates[trace.column] for other in fit.other_maxima])
    wide = _wide_grid(fit, parameter, trace.held[0])
    trace.add(np.concatenate([wide, peaks, trace.seeds[:, trace.column]]), trace.seeds)
    floor = profiler.loglik - _DEPTH
    low, high = _window(trace, floor, peaks)
    trace.add(_even_grid(parameter, low, high), trace.seeds[: 1 + len(peaks)])
    trace.spread()
    low, high = _window(trace, floor, peaks)
    # One more pass where the curve is steep or has turned out narrower than it looked.
    inside = trace.held[(trace.held >= low) & (trace.held <= high)]
    trace.add((inside[1:] + inside[:-1]) / 2, trace.seeds[:0])
    low, high = _window(trace, floor, peaks)
    shown = (trace.held >= low) & (trace.held <= high) & (trace.loglik > -np.inf)
    # Large data were compressed, which shifts every height by the same amount.
    loglik = trace.loglik[shown] + fit.loglik - profiler.loglik
    return ProfileCurve(
        parameter, trace.held[shown], loglik, profiler.is_spike(trace.points[shown])
    )


def _wide_grid(fit: Fit, parameter: Parameter, centre: float) -> Floats:
    """Values at growing distances on both sides, and the ends of the parameter's range."""
    likelihood, name = fit.likelihood, parameter.name
    error = np.inf
    if fit.coordinate_covariance is not None and name in fit.varied:
        error = np.sqrt(np.diag(fit.coordinate_covariance)[fit.varied.index(name)])
    if parameter.domain is Domain.LOCATION:
        first = likelihood.first_failure
        least = min(3 * centre, -likelihood.time_scale) if fit.negative_location else 0.0
        steps = min(error, first / 10) * _OUTWARD
        near_first = first * (1 - np.geomspace(1e-9, 0.3, 12))
        grid = np.concatenate([[least], centre - steps, centre + steps, near_first])
        return grid[(grid >= least) & (grid < first)]
    if centre == parameter.bound:
        effects = np.linspace(-16, 10 if parameter.is_probability else 3, 20)
        ladder = fit.model.off_bound(fit.coordinates, name, effects, likelihood.log_time_scale)
        return ladder[:, fit.model.index(name)]
    is_coefficient = parameter.time_power in fit.free
    reach = max(60, abs(centre)) if is_coefficient else 25 if parameter.time_power else 7
    if parameter.is_probability:
        reach = 7 + abs(centre)
    elif parameter.domain is Domain.REAL and error < np.inf:
        reach = 50 * error
    steps = np.minimum(min(error, reach / 50) * _OUTWARD, reach)
    bound = [] if parameter.bound is None else [parameter.bound]
    return np.concatenate([bound, centre - steps, centre + steps])


def _window(trace: _Trace, floor: float, peaks: Floats) -> tuple[float, float]:
    """From just before the first point above the floor, or on a peak, to just after the last."""
    is_wanted = trace.loglik > floor
    for top in np.flatnonzero(np.isin(trace.held, peaks)):
        slopes = np.cumsum(trace.loglik < trace.loglik[top] - _DEPTH / 3)
        is_wanted |= (slopes == slopes[top]) & (np.diff(slopes, prepend=0) == 0)
    wanted = np.flatnonzero(is_wanted)
    ends = np.clip([wanted[0] - 1, wanted[-1] + 1], 0, len(trace.held) - 1)
    return float(trace.held[ends[0]]), float(trace.held[ends[1]])


def _even_grid(parameter: Parameter, low: float, high: float) -> Floats:
    if low == -np.inf:
        return high + np.log(np.linspace(0, 1, _POINTS))
    if high == np.inf and parameter.is_probability:
        return parameter.coordinates(np.linspace(parameter.value(low), 1, _POINTS))
    if high == np.inf:
        return low + np.linspace(0, _DEPTH, _POINTS)
    return np.linspace(low, high, _POINTS)
