"""The signed root of the likelihood ratio at the truth, in simulated samples of any model."""

from __future__ import annotations

import math
from collections.abc import Hashable
from weakref import WeakKeyDictionary

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.tally import Tally
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.estimation.maximise import Maxima, maximise
from weibull_core.estimation.result import Fit
from weibull_core.inference.targets import Target
from weibull_core.inference.wald import linked_errors
from weibull_core.models.distribution import Distribution

# Of the penalty that ties a target to its true value, in units of its own information.
_STIFFNESS = 30.0
# A tail's threshold is first placed from this many times as many samples as lie in it.
_FIRST_LOOK = 2.5

_last_fits: WeakKeyDictionary[Fit, tuple[Hashable, Maxima]] = WeakKeyDictionary()


class SimulatedRoots:
    """Roots are by node and sample, and positive where the truth is above the sample's estimate.

    Samples with the same `key` are the same, so all of a fit's targets share their estimates.
    """

    def __init__(
        self, fit: Fit, samples: Tally, target: Target, nodes: Floats, key: Hashable = None
    ) -> None:
        self.fit, self.target, self.nodes = fit, target, nodes
        self.likelihood = likelihood_of(fit.model, samples)
        self.truth = np.tile(fit.coordinates, (samples.size, 1))
        known_key, free = _last_fits.get(fit, (None, None))
        if free is None or key is None or key != known_key:
            free = maximise(self.likelihood, self.truth, fit.free, tolerance=1e-5)
            _last_fits[fit] = key, free
        self.free = free
        self.true_values = np.broadcast_to(target.linked(fit.distribution, nodes), nodes.shape)
        estimates = target.linked(Distribution(fit.model, free.coordinates), nodes[:, None])
        self.signs = np.sign(self.true_values[:, None] - estimates)

    def in_tails(self, tail: float) -> Floats:
        """Exact in both tails, where the critical values lie, and 0 for most of the others.

        No root exceeds that of the deviance at the true parameters, which rules most samples out.
        """
        ceiling = np.sqrt(2 * np.maximum(self.free.loglik - self.likelihood(self.truth), 0))
        sides = np.array([-1, 1])[:, None, None]
        ceilings = np.nan_to_num(sides * self.signs * ceiling)
        wanted = math.ceil(min(tail, 1 - tail) * (len(ceiling) + 1)) + 1

        def highest(values: Floats, count: float) -> Floats:
            return -np.sort(-values)[..., min(round(count), len(ceiling)) - 1, None]

        first = (ceilings >= highest(ceilings, _FIRST_LOOK * wanted)).any(axis=0)
        roots = self.of(first)
        least = highest(np.nan_to_num(sides * roots), wanted)
        return roots + self.of(((ceilings > least) | (least <= 0)).any(axis=0) & ~first)

    def of(self, wanted: Mask) -> Floats:
        """The roots that are wanted, and 0 for the others."""
        fit, (node, sample) = self.fit, np.nonzero(wanted)
        stiffness = (_STIFFNESS / linked_errors(fit, self.target, self.nodes) ** 2)[node]

        def gap(coordinates: Floats, rows: Indices) -> Floats:
            at = node[rows, None]
            linked = self.target.linked(Distribution(fit.model, coordinates), self.nodes[at])
            return linked - self.true_values[at]

        roots = np.zeros(wanted.shape)
        if len(node):
            tied = maximise(
                self.likelihood,
                self.truth[sample],
                fit.free,
                datasets=sample,
                penalty=lambda points, rows: stiffness[rows, None] / 2 * gap(points, rows) ** 2,
                tolerance=1e-4,
            )
            root = np.sqrt(np.maximum(2 * (self.free.loglik[sample] - tied.loglik), 0))
            left = gap(tied.coordinates[:, None], np.arange(len(node)))[:, 0]
            # The penalty's slope is the profile's, which carries the root the rest of the way.
            roots[wanted] = root + stiffness * left**2 / np.maximum(root, 1e-3)
        return self.signs * roots
