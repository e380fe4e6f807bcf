"""A slow search for the extremes of a likelihood set, which shares no code with the package.

Walkers from random starts wander through the set, and SLSQP climbs from the best places that they
saw. Every point that it reports is checked to be inside, so the true bound is at least as far out.
"""

import numpy as np
from scipy import optimize

from tests.benchmarks import slow_components, slow_search

WALKERS, STEPS, CLIMBS = 24, 250, 3


class LikelihoodSet:
    """Points are logarithms, in the unit in which the last time is 1."""

    def __init__(self, model, data, floor, seed=0):
        self.model, self.floor, self.rng = model, floor, np.random.default_rng(seed)
        self.is_composed = model in slow_components.BOXES
        if self.is_composed:
            self.problem = slow_components.Components(model, data)
            self.box = np.array(slow_components.BOXES[model])
            self.single = slow_components.Components("weibull", data).climb(np.zeros(2), 1e-10).x
        else:
            self.problem = slow_search.Problem(model, data)
            self.box = np.array(slow_search.BOXES[model])
        self.points = self._wander()

    def slack(self, x):
        loglik = -self.problem.cost(x)[0] if self.is_composed else self.problem.loglik(x)
        return max(loglik - self.floor, -1e6)

    def holds(self, x):
        if (x < self.box[:, 0]).any() or (x > self.box[:, 1]).any() or self.slack(x) < -1e-4:
            return False
        if self.is_composed:
            return self.problem.counts(x, np.exp(self.single[1]))
        return not self.problem.is_spike(x)

    def log_curve(self, kind, t, x):
        """ln of the cumulative hazard, hazard or density, in the data's own unit."""
        t = np.array([t / self.problem.top])
        if self.is_composed:
            log_sf, log_pdf = (self.problem.curve(t, x, each)[0, 0] for each in (False, True))
        else:
            log_sf, log_pdf = (
                curve(self.model, t, np.exp(x), self.problem.first)[0]
                for curve in (slow_search.log_survival, slow_search.log_density)
            )
        log_pdf -= np.log(self.problem.top)
        found = {"H": np.log(-log_sf), "h": log_pdf - log_sf, "f": log_pdf}[kind]
        # Beyond these, the plain formulas have run out of digits.
        return found if 1e-9 < -log_sf < 1e6 else np.nan

    def _entry(self):
        """A random start, climbed until it is in the set."""
        if self.is_composed:
            x = self.problem.start(self.rng, self.single)
        else:
            tries = np.clip(self.rng.normal(0, 2, (6, len(self.box))), *self.box.T)
            x = max(tries, key=self.slack)
        return optimize.minimize(
            lambda x: -min(self.slack(x), 0.5), x, method="L-BFGS-B", bounds=self.box
        ).x

    def _wander(self):
        """Differential evolution, in which every move that stays inside is taken."""
        walkers = [x for x in (self._entry() for _ in range(WALKERS)) if self.holds(x)]
        seen = list(walkers)
        for step in range(STEPS * WALKERS if walkers else 0):
            own, (one, other) = step % len(walkers), self.rng.integers(len(seen), size=2)
            move = (seen[one] - seen[other]) * 10 ** self.rng.uniform(-2, 0)
            move += self.rng.normal(size=len(move)) * 10 ** self.rng.uniform(-3, -0.5)
            if self.holds(walkers[own] + move):
                walkers[own] = walkers[own] + move
                seen.append(walkers[own])
        return np.array(seen[:: max(len(seen) // 300, 1)])

    def highest(self, height):
        """The greatest value of a function that was found in the set."""
        values = np.nan_to_num([height(x) for x in self.points], nan=-np.inf, neginf=-np.inf)
        best = values.max(initial=-np.inf)
        for rank in np.argsort(-values)[: 15 * CLIMBS : 15]:
            end = optimize.minimize(
                lambda x: -np.nan_to_num(height(x), nan=-1e3, posinf=1e3, neginf=-1e3),
                self.points[rank],
                bounds=self.box,
                constraints={"type": "ineq", "fun": self.slack},
                options={"maxiter": 40, "ftol": 1e-5},
            ).x
            if self.holds(end):
                best = np.fmax(best, height(end))
        return best
