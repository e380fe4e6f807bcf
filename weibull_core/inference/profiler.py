"""Re-maximise a fit's likelihood under a constraint, without being drawn onto a spike."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.errors import FitError
from weibull_core.estimation.maximise import Maxima, maximise
from weibull_core.estimation.result import Fit
from weibull_core.estimation.search import Search
from weibull_core.estimation.starts import failures_of
from weibull_core.models.family import Failures

# Past this many distinct rows, a binned copy moves a bound by a sliver of its standard error.
_LARGE, _BINS = 12_000, 2048
_MOST_ALTERNATIVES = 8
# A start this far below the best log-likelihood is outside any region that is asked for.
_WITHIN_REACH = 12.0
# The stiffness of the wall that keeps two components from trading places.
_ORDER_WALL = 1e5
# ln of a term's effect on the data, where it has only just left its bound.
_NO_EFFECT = -25.0


class Profiler:
    """What profiles and regions share. `loglik` is the height that deviances are measured from.

    For an `unbounded` fit, everything is within the sub-model that was returned.
    """

    def __init__(self, fit: Fit) -> None:
        if fit.method != "mle":
            raise FitError(
                "Likelihood-ratio bounds and regions belong to a maximum likelihood fit. "
                "Fit with that method first."
            )
        self.fit, self.model = fit, fit.model
        self.free = tuple(name for name in fit.free if name not in fit.pinned)
        self.likelihood, self.coordinates, self.loglik = fit.likelihood, fit.coordinates, fit.loglik
        if self.likelihood.tally.rows > _LARGE:
            self.likelihood = self.likelihood.compressed(_BINS)
            top = self.climb(fit.coordinates[None], self.free)
            self.coordinates, self.loglik = top.coordinates[0], float(top.loglik[0])

    def deviance(self, loglik: Floats) -> Floats:
        return 2 * (self.loglik - loglik)

    def climb(
        self,
        starts: Floats,
        free: Sequence[str],
        *,
        rough_starts: bool = False,
        iterations: int = 60,
        tolerance: float = 1e-7,
    ) -> Maxima:
        """As `maximise`, but a climb that meets a spike is redone with its parameter held."""
        risky = [spike.parameter for spike in self.model.family.spikes_in(free)]
        rows, is_ordered = np.arange(len(starts)), self.model.family.order is not None

        def run(some: Indices, names: Sequence[str], watch: bool) -> Maxima:
            return maximise(
                self.likelihood,
                starts[some],
                names,
                penalty=(lambda x, _: self.disorder(x)) if is_ordered else None,
                give_up=(lambda x, _: self.is_spike(x)) if watch else None,
                negative_location=self.fit.negative_location,
                rough_starts=rough_starts,
                iterations=iterations,
                tolerance=tolerance,
            )

        ends = run(rows, free, bool(risky))
        if risky and (spiked := self.is_spike(ends.coordinates)).any():
            again = run(rows[spiked], [name for name in free if name not in risky], False)
            ends.coordinates[spiked], ends.loglik[spiked] = again.coordinates, again.loglik
            ends.settled[spiked] = False
        return ends

    def disorder(self, coordinates: Floats) -> Floats:
        """What it costs, in log-likelihood, for two components to have traded places."""
        if (order := self.model.family.order) is None:
            return np.zeros(())
        return _ORDER_WALL * order.excess(self.model.to_point(coordinates)) ** 2

    @property
    def has_one_branch(self) -> bool:
        """Whether every bound can be reached from the estimate alone."""
        family, free = self.model.family, [self.model.parameter(name) for name in self.free]
        is_plain = not family.spikes_in(self.free) and all(p.bound is None for p in free)
        is_simple = len(free) <= 2 or not family.scanned
        return (
            is_plain and is_simple and self.fit.status == "converged" and not self.fit.other_maxima
        )

    @cached_property
    def faces(self) -> Maxima:
        """The best point with each set of parameters at "never" or 1, where a component is gone."""
        names = [name for name in self.free if self.model.parameter(name).bound == np.inf]
        sets = [(name,) for name in names] + ([tuple(names)] if len(names) > 1 else [])
        search, points = Search(self.likelihood), []
        for some in sets:
            held = self._held | {self.model.family_names[name]: np.inf for name in some}
            points += [best.coordinates for best in search.survey(held)[0][:1] if not best.pins]
        whole = np.array(points).reshape(-1, len(self.model.family.names))
        found = self.model.from_point(self.model.unpinned.to_point(whole))
        return Maxima(found, self.likelihood(found), np.ones(len(found), bool))

    @cached_property
    def _held(self) -> dict[str, float]:
        moving = {self.model.family_names[name] for name in self.free}
        point = self.model.to_point(self.coordinates)
        return {name: float(value) for name, value in point.items() if name not in moving}

    def _around_faces(self) -> list[Floats]:
        """Points on the faces and just off them, between which a life can jump to "never"."""
        names = [name for name in self.free if self.model.parameter(name).bound == np.inf]
        if not names:
            return []
        near = self.faces.coordinates[self.faces.loglik > self.loglik - _WITHIN_REACH]
        effect, log_age = np.array(_NO_EFFECT), self.likelihood.log_time_scale
        return [*near] + [
            self.model.off_bound(point, name, effect, log_age)
            for point in near
            for name in names
            if point[self.model.index(name)] == np.inf
        ]

    def _in_order(self, points: Floats) -> Floats:
        """Relabelled where that moves nothing that is held, and otherwise left out."""
        held = [name not in self.free for name in self.model.names]
        ordered = self.model.ordered(points)
        return ordered[(ordered == points)[:, held].all(axis=1)]

    def is_spike(self, coordinates: Floats, names: Sequence[str] = ()) -> Mask:
        """Of any free parameter, or of those named."""
        family, names = self.model.family, names or self.free
        if not family.spikes_in(names):
            return np.zeros(len(coordinates), bool)
        return family.is_spike(self.model.to_point(coordinates), self._failures, names)

    @cached_property
    def _failures(self) -> Failures:
        return failures_of(self.likelihood.compressed(256))

    @cached_property
    def branches(self) -> Floats:
        """The other maxima, the best point at each node of the search's grid, and the faces."""
        return self._gathered(self._nodes)

    @cached_property
    def alternatives(self) -> Floats:
        """As `branches`, with only a few nodes that are far from each other."""
        count = len(self._nodes)
        spread = np.linspace(0, count - 1, min(count, _MOST_ALTERNATIVES))
        return self._gathered(self._nodes[spread.round().astype(int)])

    def _gathered(self, nodes: Floats) -> Floats:
        pinned = [self.model.index(name) for name in self.fit.pinned]
        points = [
            other.coordinates
            for other in self.fit.other_maxima
            if (other.coordinates[pinned] == self.coordinates[pinned]).all()
        ]
        points += [*self._off_spikes(nodes), *self._around_faces()]
        return self._in_order(np.array(points).reshape(-1, len(self.coordinates)))

    @cached_property
    def _nodes(self) -> Floats:
        if len(self.free) <= 2 or not self.model.family.scanned:
            return self.coordinates[None][:0]
        nodes = Search(self.likelihood, self.fit.negative_location).scan(self._held)[0]
        found = self.model.from_point(self.model.unpinned.to_point(nodes.coordinates))
        height = np.where(self.is_spike(found), -np.inf, nodes.loglik)
        return found[height > height.max() - _WITHIN_REACH]

    def _off_spikes(self, points: Floats) -> Floats:
        """Leave out the points that owe their height to the slope of a spike."""
        spikes = self.model.family.spikes_in(self.free)
        if all(spike.is_cutoff for spike in spikes) or not len(points):
            return points
        ends = maximise(
            self.likelihood,
            points,
            self.free,
            give_up=lambda x, _: self.is_spike(x),
            negative_location=self.fit.negative_location,
            iterations=15,
            tolerance=1e-3,
        )
        return points[~self.is_spike(ends.coordinates)]
