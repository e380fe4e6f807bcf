"""What `fit` gives for each of a batch of simulated samples, at a small part of its cost.

A climb from the truth serves where the likelihood has one peak. Where it can have several, the
batch is searched. A sample that either leaves in doubt goes to `fit` itself.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum

import numpy as np

from weibull_core.analysis.batch.scaled import ScaledBatch
from weibull_core.arrays import Counts, Floats, Indices, Mask
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Tally
from weibull_core.errors import FitError
from weibull_core.estimation.curvature import curvature
from weibull_core.estimation.estimable import check_estimable
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.maximise import maximise
from weibull_core.estimation.search import Search
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model

# With two free parameters, a second maximum is looked for when the first is this blunt (the
# standard error of a logarithm), or its exponent is steep enough to be a spike's.
_BLUNT, _STEEP = 0.6, np.log(10)
# Past this many rows `fit`, which bins its data for the scan, is the quicker search.
_MOST_ROWS_SEARCHED = 400


class Outcome(IntEnum):
    """A fit's status, or the lack of a fit."""

    CONVERGED = 0
    BOUNDARY = 1
    LIMIT = 2
    UNBOUNDED = 3
    NO_ESTIMATE = 4


class Route(Enum):
    CLIMB = "climb"
    SEARCH = "search"
    ONE_BY_ONE = "one by one"


@dataclass(frozen=True, eq=False)
class Estimates:
    """One row for each sample. `covariance` is for the free coordinates, NaN where it has none."""

    outcome: Counts
    coordinates: Floats
    loglik: Floats
    covariance: Floats
    refitted: Mask

    @property
    def sound(self) -> Mask:
        return self.outcome <= Outcome.BOUNDARY


def route(model: Model, free: Sequence[str], rows: float) -> Route:
    """How samples of about so many rows are fitted."""
    awkward = _scanned(model, free)
    if not awkward or (len(free) <= 2 and not model.family.spikes_in(awkward)):
        return Route.CLIMB
    return Route.ONE_BY_ONE if len(free) > 3 or rows > _MOST_ROWS_SEARCHED else Route.SEARCH


@np.errstate(all="ignore")
def fit_batch(
    truth: Distribution,
    tally: Tally,
    free: Sequence[str],
    pulse: Callable[[], None] = lambda: None,
    way: Route | None = None,
) -> Estimates:
    """Fit the truth's model, with the parameters that are not `free` known.

    `pulse` is called before each slow step, so that a caller can break off.
    """
    model, size = truth.model, tally.size
    known = {name: value for name, value in truth.params.items() if name not in free}
    found = Estimates(
        np.full(size, Outcome.NO_ESTIMATE, np.int8),
        np.full((size, len(model.names)), np.nan),
        np.full(size, np.nan),
        np.full((size, len(free), len(free)), np.nan),
        np.zeros(size, bool),
    )
    rows = _estimable(model, tally, known)
    way = way or route(model, free, tally.rows)
    to_search = rows if way is Route.SEARCH else rows[:0]
    if way is Route.CLIMB and len(rows):
        scaled, everyone = ScaledBatch(model, tally.take(rows), free), np.arange(len(rows))
        starts = scaled.inward(truth.coordinates, everyone)
        ends = maximise(scaled.likelihood, starts, free, iterations=25, tolerance=1e-5)
        _record(found, rows, scaled, ends.coordinates, ends.loglik)
        if _scanned(model, free):
            to_search = rows[_may_have_rival(found, model, free)[rows]]
    if len(to_search):
        pulse()
        samples = tally.take(to_search)
        scaled = ScaledBatch(model, samples if samples.size > 1 else samples.alone(0), free)
        best = _highest_maxima(truth, scaled)
        highest = scaled.outward(best, np.arange(samples.size))
        loglik = scaled.likelihood(best)
        _record(found, to_search, scaled, best, loglik)
        # As in `fit`, a highest point that is no peak marks a limit.
        ridge = ~found.sound[to_search] & (loglik > -np.inf)
        found.outcome[to_search[ridge]] = Outcome.LIMIT
        found.coordinates[to_search[ridge]] = highest[ridge]
        found.loglik[to_search[ridge]] = (loglik + scaled.offset)[ridge]
    for row in rows[found.outcome[rows] == Outcome.NO_ESTIMATE]:
        pulse()
        _refit(found, row, LifeData(*tally.to_rows(row)), model, free, known)
    held = [model.index(name) for name in known]
    found.coordinates[:, held] = truth.coordinates[held]
    return found


def _scanned(model: Model, free: Sequence[str]) -> set[str]:
    """The free parameters that can give several maxima, by the family's names."""
    return {model.family_names[name] for name in free} & model.family.scanned


def _highest_maxima(truth: Distribution, scaled: ScaledBatch) -> Floats:
    """Each sample's highest maximum, in its scaled unit; NaN where only a sub-model has one."""
    model, search = truth.model, Search(scaled.likelihood)
    truths = scaled.inward(truth.coordinates, np.arange(scaled.likelihood.tally.size))
    free = {model.family_names[name] for name in scaled.free}
    held = {name: value for name, value in model.to_point(truths).items() if name not in free}
    none = np.full(len(search.model.names), np.nan)
    best = [own[0].coordinates if own and not own[0].pins else none for own in search.survey(held)]
    return model.from_point(search.model.to_point(np.array(best)))


def _estimable(model: Model, tally: Tally, known: dict[str, float]) -> Indices:
    cells = (tally.exact.count > 0).sum(axis=1) + (tally.interval.count > 0).sum(axis=1)
    possible = tally.failures > 0
    # Counts in cells have one degree of freedom fewer than exact times.
    few = len(model.names) - len(known) + bool(tally.interval.rows)
    for row in np.flatnonzero(possible & (cells <= few)).tolist():
        try:
            check_estimable(LifeData(*tally.to_rows(row)), model, known)
        except FitError:
            possible[row] = False
    return np.flatnonzero(possible)


def _may_have_rival(found: Estimates, model: Model, free: Sequence[str]) -> Mask:
    doubtful = ~(np.einsum("bii->bi", found.covariance).max(axis=1) < _BLUNT**2)
    for spike in model.family.spikes_in(free):
        doubtful |= found.coordinates[:, model.index(spike.parameter)] > _STEEP
    return doubtful


def _record(
    found: Estimates, rows: Indices, scaled: ScaledBatch, ends: Floats, loglik: Floats
) -> None:
    """Keep the ends that are proper peaks, inside the parameters' range or on a bound of it."""
    model, free = scaled.model, scaled.free
    found.outcome[rows], found.covariance[rows] = Outcome.NO_ESTIMATE, np.nan
    zero = np.isinf(ends) | ((ends == 0) & [name == "location" for name in model.names])
    faces = np.where(loglik > -np.inf, zero @ 2 ** np.arange(len(model.names)), -1)
    for face in np.unique(faces[faces >= 0]):
        some = np.flatnonzero(faces == face)
        bound = model.at_bounds(ends[some[0]])
        bound.update(name for name, at in zip(model.names, zero[some[0]], strict=True) if at)
        varied = [name for name in free if name not in bound]
        covariance, peaked = curvature(scaled.likelihood, ends[some], varied, datasets=some)
        some, places = some[peaked], np.array([free.index(name) for name in varied], int)
        found.outcome[rows[some]] = Outcome.BOUNDARY if bound & set(free) else Outcome.CONVERGED
        found.coordinates[rows[some]] = scaled.outward(ends[some], some)
        found.loglik[rows[some]] = loglik[some] + scaled.offset[some]
        if varied and len(some):
            found.covariance[np.ix_(rows[some], places, places)] = scaled.covariance_outward(
                covariance[peaked], ends[some], some, varied
            )


def _refit(
    found: Estimates,
    row: int,
    data: LifeData,
    model: Model,
    free: Sequence[str],
    known: dict[str, float],
) -> None:
    found.refitted[row] = True
    try:
        fitted = fit(data, model, known)
    except FitError:
        found.coordinates[row] = found.loglik[row] = np.nan
        return
    found.outcome[row] = Outcome[fitted.status.upper()]
    found.coordinates[row], found.loglik[row] = fitted.coordinates, fitted.loglik
    if fitted.coordinate_covariance is not None:
        places = [list(free).index(name) for name in fitted.varied]
        found.covariance[row][np.ix_(places, places)] = fitted.coordinate_covariance
