"""What a family of distributions declares. Everything else follows from this record."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.models.axes import Axes, Point, Span
from weibull_core.models.parameter import Domain, Parameter

Curve = Callable[..., Floats]
"""Takes one array, then the parameters' coordinates in order (without a location). Broadcasts."""


class Guess(NamedTuple):
    """A rough Weibull for the data, in the likelihood's working unit of time.

    `on_bound` names the parameters that are held on their bounds, which leaves less to scan.
    """

    log_scale: float
    log_shape: float
    span: Span
    failures: Failures | None = None
    on_bound: frozenset[str] = frozenset()

    def log_failure_ages(self, shares: Floats) -> Floats:
        """ln of the ages by which these shares of the failures that were seen had come."""
        if self.failures is None:
            return self.span.log_first * (1 - shares)
        count = self.failures.count
        middles = (count.cumsum() - count / 2) / count.sum()
        return np.interp(shares, middles, np.log((self.failures.since + self.failures.time) / 2))

    @property
    def log_hazard_at_ends(self) -> tuple[float, float]:
        """ln of the cumulative hazard at the first failure and at the last time."""
        shape = np.exp(self.log_shape)
        return shape * (self.span.log_first - self.log_scale), -shape * self.log_scale


@dataclass(frozen=True)
class Failures:
    """The distinct failures in order, each between `since` and `time`.

    `weibull_shape` is that of a single Weibull through all the data. `design` is as in `RowCurves`.
    """

    time: Floats
    since: Floats
    count: Floats
    weibull_shape: float
    design: Floats | None = None

    @property
    def exact(self) -> Mask:
        return self.since == self.time

    def where(self, rows: Mask) -> Failures:
        return Failures(self.time[rows], self.since[rows], self.count[rows], self.weibull_shape)


@dataclass(frozen=True)
class Spike:
    """A way for the likelihood to grow without bound, while `parameter` is free.

    With `is_early`, the steep term lies at the first failures. With `is_cutoff`, the test is a
    plain limit on the parameter, and points just short of it are as good as any.
    """

    parameter: str
    present: Callable[[Point, Failures], Mask]
    explanation: str
    is_early: bool = False
    is_cutoff: bool = False


@dataclass(frozen=True)
class SubModel:
    """The family with some parameters fixed. With a formula, it is offered as a model too.

    Without one it is a model that another family declares, and `carries` says what that model
    calls the parameters whose values carry over unchanged.
    """

    name: str
    title: str
    pins: Mapping[str, float]
    formula: str | None = None
    latex: str = ""
    renamed: Mapping[str, Parameter] = field(default_factory=dict)
    carries: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Roles:
    """What each parameter does, from which the posterior's propriety under vague priors follows.

    For a family in which ln T has a location and a spread: `level` is its scale or rate, and
    `shape` its steepness, or with `shape_is_spread` the reverse. `early` and `late` weigh its
    tails. With `power_tail`, survival falls as a power of age. With `shape_moves_level`, a shape
    near 0 carries the lives out of reach unless the level follows. With `early_counts_stages`,
    lives grow in proportion to that weight, and not as its logarithm.
    """

    level: str
    shape: str
    early: str = ""
    late: str = ""
    shape_is_spread: bool = False
    power_tail: bool = False
    shape_moves_level: bool = False
    early_counts_stages: bool = False


class Confounding(NamedTuple):
    """With `parameter` at `value`, `lost` does only what `twin` does."""

    parameter: str
    value: float
    lost: str
    twin: str


class Order(NamedTuple):
    """Of two components that could trade places, the first has `lesser` below `greater`."""

    lesser: str
    greater: str
    are_both_present: Callable[[Point], Mask]
    exchanged: Callable[[Point], Point]

    def excess(self, point: Point) -> Floats:
        """How far each point is out of order, or 0."""
        gap = point[self.lesser] - point[self.greater]
        return np.where(self.are_both_present(point), np.maximum(gap, 0), 0)

    def restored(self, point: Point) -> Point:
        """The same distributions, with their components in order."""
        backward, other = self.excess(point) > 0, self.exchanged(point)
        return {name: np.where(backward, other[name], point[name]) for name in point}


@dataclass(frozen=True)
class RowCurves:
    """What the likelihood uses where a row's own columns matter, such as its mode or its stress.

    `design` turns the data's extra columns into a matrix with some numbers for each row. The curves
    take ln t, then that matrix with the rows on its last axis but one, then the coordinates.
    `log_share` takes ln of an interval's two ends in place of ln t, and gives the part of that
    interval's probability that belongs to the row. With `describe_pooled_rows`, the rows without
    those columns are still a sample from the family's own curve.
    """

    design: Callable[[Mapping[str, Any]], Floats]
    log_pdf: Curve
    log_sf: Curve
    log_share: Curve | None = None
    describe_pooled_rows: bool = False


@dataclass(frozen=True, eq=False)
class Family:
    """A family of lifetime distributions.

    `log_pdf` and `log_sf` take ln t. `start` gives a point near the data for each value of the
    parameters in `scan`, which the search tries in all combinations. The remaining fields are
    shortcuts that have general fallbacks: `log_quantile` takes ln of the cumulative hazard and
    gives ln t (or NaN where it cannot), and `draw` takes a generator and a shape and gives ln t.

    A family of biased samples has a `population`: the coordinates of the Weibull that was sampled.
    `log_order` is ln of the argument of a gamma function whose size costs the density its digits.

    `log_never` is ln of the share that never fails. `spurious` marks maxima that do not count as
    estimates; it is told the free parameters, and a factor by which to relax its limits. A family
    that is composed at run time has a `recipe`, which can be pickled and builds it again.
    """

    name: str
    title: str
    formula: str
    latex: str
    parameters: tuple[Parameter, ...]
    log_pdf: Curve
    log_sf: Curve
    start: Callable[[Guess, Point], Point]
    scan: Callable[[Guess], Point] = lambda guess: {}
    sub_models: tuple[SubModel, ...] = ()
    axes: tuple[Axes, ...] = ()
    spikes: tuple[Spike, ...] = ()
    spurious: Callable[[Point, Failures, Collection[str], float], Mask] | None = None
    order: Order | None = None
    roles: Roles | None = None
    confounding: Confounding | None = None
    population: Callable[..., tuple[Floats, Floats]] | None = None
    log_order: Callable[[Point], Floats] | None = None
    authors: str = ""
    log_quantile: Curve | None = None
    log_mean: Curve | None = None
    draw: Curve | None = None
    log_never: Curve = lambda *coordinates: np.array(-np.inf)
    row_curves: RowCurves | None = None
    recipe: Callable[[], Family] | None = None

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @cached_property
    def is_shifted(self) -> bool:
        """Whether the last parameter is a location, to be subtracted from every time."""
        return self.parameters[-1].domain is Domain.LOCATION

    @cached_property
    def scanned(self) -> frozenset[str]:
        """The parameters that can give several maxima."""
        return frozenset(self.scan(Guess(0.0, 0.0, Span(-1.0, 0.5))))

    def spikes_in(self, free: Collection[str]) -> list[Spike]:
        """The spikes that can be reached by moving these parameters."""
        return [spike for spike in self.spikes if spike.parameter in free]

    @np.errstate(all="ignore")
    def is_spike(self, point: Point, failures: Failures, free: Collection[str]) -> Mask:
        """For a point whose columns have one axis, or none."""
        columns = dict(zip(point, np.broadcast_arrays(*point.values()), strict=True))
        found = np.zeros(len(columns[self.names[0]]), bool)
        for spike in self.spikes_in(free):
            found |= spike.present(columns, failures)
        return found

    def stretch(self, point: Point, log_factor: Floats | float) -> Point:
        """The same distribution with every lifetime multiplied by exp(log_factor)."""
        stretched = dict(point)
        for parameter in self.parameters:
            name, power = parameter.name, parameter.time_power
            if name not in point or not power:
                continue
            if isinstance(power, str):
                stretched[name] = point[name] - np.exp(point[power]) * log_factor
            elif parameter.domain is Domain.LOCATION:
                stretched[name] = point[name] * np.exp(log_factor)
            else:
                stretched[name] = point[name] + power * log_factor
        return stretched


def pile_on_last_failures(
    exponent: str, share: Callable[[Floats, Point], Floats], is_early: bool = False
) -> Spike:
    """The spike of a term t**exponent that grows so steep that it serves only the last failures.

    `share` takes ln t, and says how much of the density there is owed to that term. With
    `is_early`, the term is t**-exponent and serves the first failures.
    """
    end, which = (0, "first") if is_early else (-1, "last")

    def present(point: Point, failures: Failures) -> Mask:
        columns = {name: column[:, None] for name, column in point.items()}
        shares = share(np.log(failures.time), columns)
        # Tied exact times draw a spike just as one failure does, so they count once.
        carried = shares @ np.where(failures.exact, 1.0, failures.count)
        # Below an exponent of 10 the term is spread over a wide range of ages: it is no pile.
        steep = point[exponent] > np.log(10)
        # Past e**28 rounding hides the term's size, and one exact failure is all that it can serve.
        unresolved = (point[exponent] > 28) & failures.exact.any()
        return unresolved | (steep & (shares[:, end] > 0.5) & (carried < 2.5))

    explanation = f"as {exponent} grows, density piles on the {which} one or two failures"
    return Spike(exponent, present, explanation, is_early)
