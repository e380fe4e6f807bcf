"""A slow search for the flexible families' maxima, which shares no code with the package.

It writes each likelihood out from the definition, and runs SciPy's optimisers from random starts.
"""

import numpy as np
from scipy import optimize, special

# The logarithm of each parameter, in the unit in which the last time is 1.
RATE, SCALE = (-40.0, 12.0), (-40.0, 40.0)
EXPONENT, WEIGHT = (np.log(1e-3), np.log(2000)), (np.log(1e-3), np.log(1e4))
BOXES = {
    "modified_weibull": [RATE, RATE, EXPONENT],
    "new_generalized_weibull": [RATE, RATE, EXPONENT, WEIGHT],
    "exponentiated_weibull": [SCALE, EXPONENT, WEIGHT],
    "beta_weibull": [WEIGHT, WEIGHT, EXPONENT, SCALE],
    "beta_frechet": [WEIGHT, WEIGHT, EXPONENT, SCALE],
    # The last is the gap from the location to the first failure, as a fraction of that time.
    "weibull_3p": [SCALE, EXPONENT, (np.log(1e-7), 0.0)],
}


def log_one_less(h):
    """ln(1 - exp(-h))"""
    return np.where(h > 1, np.log1p(-np.exp(-h)), np.log(-np.expm1(-h)))


def _powered(hazard, cumulative, power):
    log_g = log_one_less(cumulative)
    return np.log(power * hazard) - cumulative + (power - 1) * log_g, log_one_less(-power * log_g)


def log_density(model, t, p, first_failure=0.0):
    if model == "beta_frechet":
        a, b, shape, scale = p
        z = (scale / t) ** shape
        return np.log(shape * z / t) - a * z + (b - 1) * log_one_less(z) - special.betaln(a, b)
    if model == "beta_weibull":
        a, b, c, lam = p
        z = (lam * t) ** c
        return np.log(c * z / t) + (a - 1) * log_one_less(z) - b * z - special.betaln(a, b)
    return _powered(*_hazards(model, t, p, first_failure))[0]


def log_survival(model, t, p, first_failure=0.0):
    if model == "beta_frechet":
        a, b, shape, scale = p
        z = (scale / t) ** shape
        early = 1 - special.betainc(a, b, np.exp(-z))
        survival = np.where(z > 0.5, early, special.betainc(b, a, -np.expm1(-z)))
        unknown = (t > 0) & ((z < 1e-300) | (z > 700) | ((z > 0.5) & (survival < 1e-9)))
        return np.where(unknown, np.nan, np.log(survival))
    if model == "beta_weibull":
        a, b, c, lam = p
        z = (lam * t) ** c
        late = z > 0.5
        survival = np.empty(len(t))
        survival[late] = special.betainc(b, a, np.exp(-z[late]))
        survival[~late] = 1 - special.betainc(a, b, -np.expm1(-z[~late]))
        # Where a float has run out of digits, this search must not profit from it.
        unknown = (t > 0) & ((z < 1e-300) | (z > 700) | (~late & (survival < 1e-9)))
        return np.where(unknown, np.nan, np.log(survival))
    hazard, cumulative, power = _hazards(model, t, p, first_failure)
    unknown = (t > 0) & (cumulative < 1e-300) & (power != 1)
    return np.where(unknown, np.nan, _powered(hazard, cumulative, power)[1])


def _hazards(model, t, p, first_failure):
    if model in ("modified_weibull", "new_generalized_weibull"):
        alpha, beta, gamma, *power = p
        return alpha + beta * gamma * t ** (gamma - 1), alpha * t + beta * t**gamma, [*power, 1][0]
    scale, shape, power = p
    if model == "weibull_3p":
        t, power = np.maximum(t - first_failure * (1 - power), 0), 1
    z = (t / scale) ** shape
    return np.where(z > 1e-300, shape * z / t, 0), z, power


class Problem:
    def __init__(self, model, data):
        self.model, self.top = model, data.last_time
        rows = np.stack([data.lower, data.upper, data.entry]) / self.top
        (self.lower, self.upper, self.entry), same = np.unique(rows, axis=1, return_inverse=True)
        self.count = np.bincount(same.ravel(), data.count)
        self.failed = (self.upper < np.inf) & (self.count > 0)
        self.exact = (self.lower == self.upper) & self.failed
        self.between = self.failed & ~self.exact
        self.running = (self.upper == np.inf) & (self.count > 0)
        self.first = self.upper[self.failed].min()

    def loglik(self, logs):
        p = np.exp(logs)

        def survival(t):
            return log_survival(self.model, t, p, self.first)

        total = 0.0
        if self.exact.any():
            density = log_density(self.model, self.lower[self.exact], p, self.first)
            total += self.count[self.exact] @ (density - np.log(self.top))
        if self.running.any():
            total += self.count[self.running] @ survival(self.lower[self.running])
        if self.between.any():
            before, after = survival(self.lower[self.between]), survival(self.upper[self.between])
            total += self.count[self.between] @ (before + log_one_less(before - after))
        if self.entry.any():
            at_entry = survival(self.entry)
            total -= self.count @ at_entry if at_entry.min() > -1e6 else np.inf
        return total if np.isfinite(total) else -np.inf

    def is_spike(self, logs):
        """Whether a steep term serves only the last one or two failures, or the first."""
        p = np.exp(logs)
        if self.model == "weibull_3p":
            return p[1] < 1 and p[2] < 1e-3 and (self.lower[self.exact] == self.first).any()
        if self.model == "exponentiated_weibull" or p[2] < 10:
            return False
        exact = np.unique(self.upper[self.exact])
        t = np.concatenate([exact, self.upper[self.between]])
        weight = np.concatenate([np.ones(len(exact)), self.count[self.between]])
        if self.model == "beta_frechet":
            share = -np.expm1(-((p[3] / t) ** p[2])) * (p[1] < 1 and p[0] < np.exp(-1))
            return share[t.argmin()] > 0.5 and share @ weight < 2.5
        if self.model == "beta_weibull":
            share = -np.expm1(-((p[3] * t) ** p[2])) * (p[0] < 1 and p[1] < np.exp(-1))
        else:
            share = 1 - p[0] / _hazards(self.model, t, p, 0)[0]
        return share[t.argmax()] > 0.5 and share @ weight < 2.5


def best_loglik(model, data, starts=12, seed=0):
    """The highest end of a climb that is not a spike, or minus infinity."""
    problem, box = Problem(model, data), BOXES[model]
    low, high = np.array(box).T
    rng, best = np.random.default_rng(seed), -np.inf

    def cost(logs):
        return min(-problem.loglik(logs), 1e10)

    with np.errstate(all="ignore"):
        for _ in range(starts):
            tries = np.clip(rng.normal(0, 2, (6, len(box))), low, high)
            end = optimize.minimize(cost, min(tries, key=cost), method="L-BFGS-B", bounds=box)
            # Only ends that could matter get the costly polish.
            if -end.fun < best - 1 or problem.is_spike(end.x):
                continue
            for _ in range(4 if -end.fun > best + 1e-4 else 1):
                before = end.fun
                options = {"maxfev": 500, "fatol": 1e-7, "xatol": 1e-3, "adaptive": True}
                end = optimize.minimize(
                    cost, end.x, method="Nelder-Mead", bounds=box, options=options
                )
                if before - end.fun < 1e-5:
                    break
            if end.fun < 1e10 and not problem.is_spike(end.x):
                best = max(best, -end.fun)
    return best
