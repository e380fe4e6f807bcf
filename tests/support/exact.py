"""Each family's CDF and survival in mpmath, straight from its definition."""

import mpmath as mp


def _from_cumulative_hazard(h, power=1):
    log_g = mp.log(-mp.expm1(-h)) if h < 1 else mp.log1p(-mp.exp(-h))
    return mp.exp(power * log_g), -mp.expm1(power * log_g)


def _beta_weibull(t, a, b, c, lam):
    z = (lam * t) ** c
    if z < 1:
        cdf = mp.betainc(a, b, 0, -mp.expm1(-z), regularized=True)
        return cdf, 1 - cdf
    sf = mp.betainc(b, a, 0, mp.exp(-z), regularized=True)
    return 1 - sf, sf


def _beta_frechet(t, a, b, scale, shape):
    z = (scale / t) ** shape
    if z > 1:
        cdf = mp.betainc(a, b, 0, mp.exp(-z), regularized=True)
        return cdf, 1 - cdf
    sf = mp.betainc(b, a, 0, -mp.expm1(-z), regularized=True)
    return 1 - sf, sf


def _gamma(order, z):
    sf = mp.gammainc(order, z, regularized=True)
    return (1 - sf if z > order else mp.gammainc(order, 0, z, regularized=True)), sf


def _weibull(t, scale, shape):
    return _from_cumulative_hazard((t / scale) ** shape)


def _mixed(fraction, weak, strong):
    return tuple(fraction * a + (1 - fraction) * b for a, b in zip(weak, strong, strict=True))


TAILS = {
    "weibull": _weibull,
    "weibull_3p": lambda t, scale, shape, location: _from_cumulative_hazard(
        (max(t - location, 0) / scale) ** shape
    ),
    "modified_weibull": lambda t, alpha, beta, gamma: _from_cumulative_hazard(
        alpha * t + beta * t**gamma
    ),
    "new_generalized_weibull": lambda t, alpha, beta, gamma, lam: _from_cumulative_hazard(
        alpha * t + beta * t**gamma, lam
    ),
    "exponentiated_weibull": lambda t, scale, shape, power: _from_cumulative_hazard(
        (t / scale) ** shape, power
    ),
    "beta_weibull": _beta_weibull,
    "length_biased_weibull": lambda t, theta, beta: _gamma(1 + 1 / beta, theta * t**beta),
    "frechet": lambda t, scale, shape: _weibull(scale, t, shape)[::-1],
    "beta_frechet": _beta_frechet,
    "gamma": lambda t, scale, shape: _gamma(shape, t / scale),
    "limited_weibull": lambda t, scale, shape, fraction: _mixed(
        fraction, _weibull(t, scale, shape), (0, 1)
    ),
    "weibull_mixture": lambda t, scale1, shape1, scale2, shape2, fraction: _mixed(
        fraction, _weibull(t, scale1, shape1), _weibull(t, scale2, shape2)
    ),
    "competing_weibull": lambda t, scale1, shape1, scale2, shape2: _from_cumulative_hazard(
        (t / scale1) ** shape1 + (t / scale2) ** shape2
    ),
    "lognormal": lambda t, mu, sigma: (
        mp.ncdf(mp.log(t), mu, sigma),
        mp.ncdf(-mp.log(t), -mu, sigma),
    ),
    "loglogistic": lambda t, scale, shape: (
        1 / (1 + (scale / t) ** shape),
        1 / (1 + (t / scale) ** shape),
    ),
}


def _value(parameter, coordinate):
    if parameter.is_probability:
        return 1 / (1 + mp.exp(-coordinate))
    return mp.exp(coordinate) if parameter.is_logged else mp.mpf(coordinate)


class Exact:
    """A distribution of the package, recomputed at 120 digits from its coordinates."""

    def __init__(self, distribution):
        model = distribution.model
        self.family, self.point = model.family, model.to_point(distribution.coordinates)

    def tails(self, t):
        if t == 0 or t == mp.inf:
            return (mp.mpf(0), mp.mpf(1)) if t == 0 else (mp.mpf(1), mp.mpf(0))
        with mp.workdps(120):
            values = {p.name: _value(p, float(self.point[p.name])) for p in self.family.parameters}
            return TAILS[self.family.name](mp.mpf(t), **values)

    def between(self, lower, upper):
        with mp.workdps(120):
            (f0, s0), (f1, s1) = self.tails(lower), self.tails(upper)
            return f1 - f0 if f1 < 0.5 else s0 - s1

    def pdf(self, t):
        with mp.workdps(120):
            step = mp.mpf(t) * mp.mpf("1e-45")
            return self.between(t - step, t + step) / (2 * step)

    def loglik(self, data):
        total = 0
        for lower, upper, count, entry in data.to_frame().iloc[:, :4].to_numpy().tolist():
            chance = self.pdf(lower) if lower == upper else self.between(max(lower, entry), upper)
            total += count * mp.log(chance / self.tails(entry)[1]) if count else 0
        return float(total)
