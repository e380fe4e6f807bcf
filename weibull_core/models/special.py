"""Special functions in log space, where the plain ones underflow or cancel.

Callers silence NumPy's warnings: both branches of a `where` are computed.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from weibull_core.arrays import Floats

LOG_2 = float(np.log(2))
# exp(-37) is below half the spacing of doubles at 1.
NEGLIGIBLE = 37.0
_UNDERFLOW = 1e-280
# SciPy's incomplete beta function overflows at 1e154. Long before, only weight times x matters.
_HUGE_WEIGHT = 1e100
_NEARLY_NORMAL = 1e5


def log1mexp(h: Floats) -> Floats:
    """ln(1 - exp(-h)) for h >= 0."""
    return np.where(h < LOG_2, np.log(-np.expm1(-h)), np.log1p(-np.exp(-h)))


def log_cdf_of(log_h: Floats) -> Floats:
    """ln F from the logarithm of the cumulative hazard."""
    return np.where(log_h < -NEGLIGIBLE, log_h, log1mexp(np.exp(log_h)))


def swap_tails(log_h: Floats) -> Floats:
    """ln(-ln F) from ln(-ln S). The function is its own inverse."""
    h = np.exp(log_h)
    inner = np.where(log_h < -NEGLIGIBLE, log_h, log1mexp(h))
    return np.where(h > NEGLIGIBLE, -h, np.log(-inner))


def softplus(x: Floats) -> Floats:
    """ln(1 + exp(x)), several times faster than `numpy.logaddexp`."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_softplus(x: Floats) -> Floats:
    return np.where(x < -NEGLIGIBLE, x, np.log(softplus(x)))


def log_expm1_of(log_x: Floats) -> Floats:
    """ln(exp(x) - 1) from ln x: the inverse of `log_softplus`."""
    return np.exp(log_x) + log_cdf_of(log_x)


def log_sum(x: Floats, y: Floats) -> Floats:
    """ln(exp(x) + exp(y)), several times faster than `numpy.logaddexp`."""
    larger = np.maximum(x, y)
    return larger + np.log1p(np.exp(np.fmax(np.minimum(x, y) - larger, -700)))


def log_mixed_sf(log_odds: Floats, first: Floats, second: Floats) -> Floats:
    """ln(p S₁ + (1 - p) S₂) from the log odds of p, ln S₁ and ln S₂, accurate in both tails."""
    failed = special.expit(log_odds) * np.expm1(first) + special.expit(-log_odds) * np.expm1(second)
    # Until then, what is left of 1 keeps nearly all its digits.
    is_early = failed > -0.9
    if is_early.all():
        return np.log1p(failed)
    late = log_sum(special.log_expit(log_odds) + first, special.log_expit(-log_odds) + second)
    return np.where(is_early, np.log1p(np.maximum(failed, -0.9)), late)


def log_beta(a: Floats, b: Floats) -> Floats:
    """ln B(a, b). SciPy's loses up to six digits when one argument is large."""
    small, large = np.minimum(a, b), np.maximum(a, b)
    total = small + large

    def stirling_rest(x: Floats) -> Floats:
        square = (1 / x) ** 2
        return (1 / 12 - square * (1 / 360 - square / 1260)) / x

    ratio = small - (large - 0.5) * np.log1p(small / large) - small * np.log(total)
    by_series = ratio + stirling_rest(large) - stirling_rest(total)
    directly = special.gammaln(large) - special.gammaln(total)
    return special.gammaln(small) + np.where(large > 50, by_series, directly)


def log_gamma_sf(s: Floats, log_z: Floats) -> Floats:
    """ln Q(s, z), the regularised upper incomplete gamma function."""
    s, log_z = np.broadcast_arrays(s, log_z)
    z = np.exp(log_z)
    below = z < s
    result = np.empty(z.shape)
    result[below] = np.log1p(-special.gammainc(s[below], z[below]))
    result[~below] = np.log(special.gammaincc(s[~below], z[~below]))
    # With a small s, much of the probability lies below the least z that a float can hold.
    tiny = z < _UNDERFLOW
    result[tiny] = log1mexp(special.gammaln(s[tiny] + 1) - s[tiny] * log_z[tiny])
    far = (result < np.log(_UNDERFLOW)) & (z < np.inf)
    if far.any():
        p, x = s[far], z[far]
        fraction = _continued_fraction(x + 1 - p, lambda n: (n * (p - n), x + 2 * n + 1 - p))
        result[far] = p * log_z[far] - x - special.gammaln(p) - np.log(fraction)
    return result


def log_gamma_quantile(log_h: Floats, s: Floats) -> Floats:
    """ln z at which -ln Q(s, z) is exp(log_h), or NaN where that is too far out."""
    s, h = np.broadcast_arrays(s, np.exp(log_h))
    z = np.full(h.shape, np.nan)
    early, late = h < LOG_2, (h >= LOG_2) & (h < 600)
    z[early] = special.gammaincinv(s[early], -np.expm1(-h[early]))
    z[late] = special.gammainccinv(s[late], np.exp(-h[late]))
    return np.where(z > _UNDERFLOW, np.log(z), np.nan)


def log_beta_sf(a: Floats, b: Floats, log_z: Floats) -> Floats:
    """ln(1 - I_G(a, b)) for G = 1 - exp(-z), with full relative accuracy in both tails."""
    z = np.exp(log_z)
    # Work from whichever of G and 1 - G is the smaller, since only that one is known exactly.
    early = z < LOG_2
    p, q = np.where(early, a, b), np.where(early, b, a)
    log_x = np.where(early, log_cdf_of(log_z), -z)
    normaliser = log_beta(a, b)
    log_near = np.asarray(p * log_x - np.log(p) - normaliser)
    general = log_x + np.log1p(q) > -NEGLIGIBLE
    log_x, early = np.broadcast_to(log_x, p.shape), np.broadcast_to(early, p.shape)
    x = np.asarray(np.minimum(np.exp(log_x) * np.maximum(q / _HUGE_WEIGHT, 1), 1))
    q = np.asarray(np.minimum(q, _HUGE_WEIGHT))
    log_near[general] = _log_betainc(p[general], q[general], x[general])
    result = np.where(early, log1mexp(np.maximum(-log_near, 0)), log_near)

    # betaincc is ten times slower, so it serves only where the subtraction above cancels.
    cancels = general & (log_near > -1e-6)
    if cancels.any():
        other = special.betaincc(p[cancels], q[cancels], x[cancels])
        result[cancels] = np.where(early[cancels], np.log(other), np.log1p(-other))

    far = general & (result < np.log(_UNDERFLOW))
    if far.any():
        a, b, log_z, normaliser = (
            np.broadcast_to(array, far.shape)[far] for array in (a, b, log_z, normaliser)
        )
        # There exp(-z) has lost the digits of z, and b z is a gamma variate.
        is_gamma = (b > 1e13) & (log_z < -14)
        tail = log_gamma_sf(a, np.log(b + (a - 1) / 2) + log_z)
        a, b, log_z, normaliser = (array[~is_gamma] for array in (a, b, log_z, normaliser))
        tail[~is_gamma] = _log_beta_far_tail(a, b, log_z) - normaliser
        result[far] = tail
    return result


def _log_betainc(p: Floats, q: Floats, x: Floats) -> Floats:
    """Near the centre, SciPy's time grows with the lesser weight, just as a normal curve nears."""
    if not (is_normal := np.minimum(p, q) > _NEARLY_NORMAL).any():
        return np.log(special.betainc(p, q, x))
    n = p + q - 1
    gaps = 1 - (q - 0.5) / (n * (1 - x)), 1 - (p - 0.5) / (n * x)
    is_normal &= np.abs(gaps).max(axis=0) < 0.1
    result = np.log(special.betainc(p, q, np.where(is_normal, 0, x)))
    p, q, x, n, late, early = (array[is_normal] for array in (p, q, x, n, *gaps))
    # Peizer and Pratt's (1968) normal deviate, with their function g as a power series.
    series = np.r_[0, 2 / (np.arange(2, 16) * np.arange(3, 17))]
    g_late, g_early = (np.polynomial.polynomial.polyval(gap, series) for gap in (late, early))
    distance = (n + 1 / 3) * x - (p - 1 / 3) + 8 / 405 * (x / q - (1 - x) / p + (x - 0.5) / (n + 1))
    variance = (n + 1 / 6) * x * (1 - x) / (1 + x * g_late + (1 - x) * g_early)
    result[is_normal] = special.log_ndtr(distance / np.sqrt(variance))
    return result


def _log_beta_far_tail(a: Floats, b: Floats, log_z: Floats) -> Floats:
    """ln of the incomplete beta integral B(exp(-z); b, a), from DLMF 8.17.22."""
    z = np.exp(log_z)
    x = np.exp(-z)

    def terms(n: int) -> tuple[Floats, float]:
        m = n // 2
        first, second = (-(b + m), a + b + m) if n % 2 else (m, a - m)
        return first / (b + n - 1) * (second * x / (b + n)), 1.0

    fraction = _continued_fraction(np.ones(z.shape), terms)
    return a * log_cdf_of(log_z) - b * z - np.log(b * fraction)


def _continued_fraction(
    first: Floats, terms: Callable[[int], tuple[Floats, Floats | float]]
) -> Floats:
    """first + a1/(b1 + a2/(b2 + ...)) by Lentz's method. Far tails need only a few terms."""
    value, c, d = first, first, np.zeros(first.shape)
    was_still = False
    for n in range(1, 200):
        top, bottom = terms(n)
        c, d = bottom + top / c, 1 / (bottom + top * d)
        value = value * c * d
        still = not (np.abs(c * d - 1) > 1e-14).any()
        if still and was_still:
            break
        was_still = still
    return value
