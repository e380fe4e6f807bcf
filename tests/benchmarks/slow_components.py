"""The slow search for the limited, mixture and competing Weibull. It shares no package code.

Each likelihood and its gradient are written out. L-BFGS-B climbs from many random starts, and an
end counts only if it has no slope and passes the guards that docs/models.md states.
"""

import numpy as np
from scipy import optimize, special

from tests.benchmarks.slow_search import Problem, log_one_less

# ln scale and ln shape of each component, in the unit in which the last time is 1, then log odds.
SCALE, SHAPE, ODDS = (-60.0, 200.0), (np.log(5e-3), np.log(3000)), (-25.0, 25.0)
BOXES = {
    "weibull": [SCALE, SHAPE],
    "limited_weibull": [SCALE, SHAPE, ODDS],
    "weibull_mixture": [SCALE, SHAPE, SCALE, SHAPE, ODDS],
    "competing_weibull": [SCALE, SHAPE, SCALE, SHAPE],
}
MODELS = tuple(BOXES)[1:]


def _weibull(log_t, log_scale, log_shape):
    """ln S and ln h, each stacked on its two derivatives."""
    shape = np.exp(log_shape)
    u = np.minimum(shape * (log_t - log_scale), 200)
    h = np.exp(u)
    log_hazard = [log_shape + u - log_t, np.full(len(u), -shape), 1 + u]
    return np.array([-h, shape * h, -u * h]), np.array(log_hazard)


def _terms(model, log_t, x, density):
    """Two logarithms whose exponentials add up to f or S, each stacked on its gradient."""
    terms = np.zeros((2, 1 + len(x), len(log_t)))
    for k in range(1 if model in ("weibull", "limited_weibull") else 2):
        survival, hazard = _weibull(log_t, *x[2 * k : 2 * k + 2])
        rows = [0, 2 * k + 1, 2 * k + 2]
        terms[k, rows] += survival + hazard if density else survival
        if model == "competing_weibull":
            terms[1 - k, rows] += survival
    if model in ("limited_weibull", "weibull_mixture"):
        for k, sign in enumerate((1, -1)):
            terms[k, 0] += special.log_expit(sign * x[-1])
            terms[k, -1] += sign * special.expit(-sign * x[-1])
    if model == ("limited_weibull" if density else "competing_weibull") or model == "weibull":
        terms[1, 0] = -np.inf
    return terms


def _total(terms):
    value = np.logaddexp(terms[0, 0], terms[1, 0])
    total = (np.exp(terms[:, 0] - value)[:, None] * terms).sum(axis=0)
    total[0] = value
    return total


class Components(Problem):
    def __init__(self, model, data):
        super().__init__(model, data)
        self.entered = self.entry > 0
        self.ages = np.log((self.lower + self.upper)[self.failed] / 2)

    def curve(self, t, x, density=False):
        stacked = _total(_terms(self.model, np.log(np.maximum(t, 1e-300)), x, density))
        return np.where(t > 0, stacked, 0)

    def cost(self, x):
        """Minus the log-likelihood, and its gradient."""
        total = np.zeros(1 + len(x))
        if self.exact.any():
            total += self.curve(self.lower[self.exact], x, True) @ self.count[self.exact]
            total[0] -= self.count[self.exact].sum() * np.log(self.top)
        if self.running.any():
            total += self.curve(self.lower[self.running], x) @ self.count[self.running]
        if self.between.any():
            before, after = (self.curve(t[self.between], x) for t in (self.lower, self.upper))
            drop = before[0] - after[0]
            within = before + (before - after) / np.expm1(drop)
            within[0] = before[0] + log_one_less(drop)
            total += within @ self.count[self.between]
        if self.entered.any():
            at_entry = self.curve(self.entry[self.entered], x)
            total -= at_entry @ self.count[self.entered] if at_entry[0].min() > -1e6 else np.inf
        if not np.isfinite(total).all() or total[0] < -1e10:
            return 1e10, np.zeros(len(x))
        return -total[0], -total[1:]

    def start(self, rng, single):
        """The single Weibull, shaken, with one component moved to a random failure."""
        x = np.resize(single, len(BOXES[self.model]))
        x += rng.normal(0, 0.5, len(x)) * np.resize([np.exp(-single[1]), 1], len(x))
        if self.model == "competing_weibull":
            x[3] += rng.uniform(0, 5)
            x[2] = self.ages.max() + rng.normal(0, 1.5) * np.exp(-x[3])
        elif self.model != "weibull":
            x[:2] = rng.choice(self.ages), max(single[1], 0) + rng.uniform(-1.5, 2.8)
            x[-1] = rng.normal(-1, 1.7)
        return np.clip(x, *np.transpose(BOXES[self.model]))

    def counts(self, x, single_shape):
        """Whether a point passes its family's guards."""
        exact, between = self.exact[self.failed], self.between[self.failed]
        lower, upper, count = (a[self.failed] for a in (self.lower, self.upper, self.count))
        densities = _terms(self.model, np.log(upper), x, True)[:, 0]
        if self.model == "competing_weibull":
            steep = int(x[3] > x[1])
            share = special.expit(densities[steep] - densities[1 - steep])
            carried = share[between] @ count[between]
            carried += share[exact][np.unique(upper[exact], return_index=True)[1]].sum()
            is_pile = share[upper.argmax()] > 0.5 and carried < 2.5
            return not (is_pile and x[2 * steep + 1] > np.log(10))
        if self.model == "weibull_mixture":
            before, after = (
                _terms(self.model, np.log(np.maximum(t, 1e-300)), x, False)[:, 0]
                for t in (lower, upper)
            )
            chances = np.where(exact, densities, before + log_one_less(before - after))
            weak = special.expit(chances[0] - chances[1]) @ count
            is_gentle = np.exp(max(x[1], x[3])) <= max(20, 5 * single_shape)
            return is_gentle and 3 <= weak <= count.sum() - 3
        return True

    def climb(self, x, tolerance):
        options = {"ftol": tolerance, "gtol": 1e-6, "maxiter": 300, "maxcor": 20}
        box = BOXES[self.model]
        return optimize.minimize(self.cost, x, jac=True, bounds=box, options=options)

    def best(self, starts, rng, single):
        """The highest maximum that counts, as (log-likelihood, point)."""
        ends = [self.climb(self.start(rng, single), 1e-8) for _ in range(starts)]
        tried = -np.inf
        for end in sorted(ends, key=lambda end: end.fun):
            if end.fun - tried < 1e-4 or not self.counts(end.x, np.exp(single[1])):
                continue
            tried = end.fun
            for _ in range(3):
                end = self.climb(end.x, 1e-15)
            # A scale's slope is measured in widths of its component.
            slope = end.jac.copy()
            slope[0:-1:2] *= np.exp(-np.maximum(end.x[1::2], 0))
            is_level = end.fun < 1e10 and np.abs(slope).max() < 2e-3
            if is_level and self.counts(end.x, np.exp(single[1])):
                return -end.fun, end.x
        return -np.inf, None


@np.errstate(all="ignore")
def best_maximum(model, data, starts=40, seed=0):
    """The highest maximum of a model or of a sub-model, as (log-likelihood, point)."""
    rng = np.random.default_rng(seed)
    found = [Components("weibull", data).best(3, rng, np.zeros(2))]
    single = np.zeros(2) if found[0][1] is None else found[0][1]
    if model != "competing_weibull":
        found.append(Components("limited_weibull", data).best(max(starts // 5, 3), rng, single))
    if model != "limited_weibull":
        found.append(Components(model, data).best(starts, rng, single))
    return max(found, key=lambda pair: pair[0])
