"""The beta-Weibull: a Weibull CDF passed through a beta CDF."""

import numpy as np
from scipy.special import betainc, betaincinv

from weibull_core.arrays import Floats
from weibull_core.models import special as sp
from weibull_core.models import weibull
from weibull_core.models.axes import Point, standardised, tail_weight, through_ends
from weibull_core.models.family import (
    Confounding,
    Family,
    Guess,
    Roles,
    SubModel,
    pile_on_last_failures,
)
from weibull_core.models.parameter import Parameter

A = Parameter("a", "a", "weight of the early tail", (0.05, 0.5, 20.0))
B = Parameter("b", "b", "weight of the late tail", (0.05, 0.5, 20.0))
_C = Parameter("c", "c", "shape of the Weibull", (0.2, 1.5, 10.0))
_LAM = Parameter("lam", "λ", "rate of the Weibull", (0.1, 0.5, 10.0), time_power=-1)
_SCAN = {"a": np.log([0.01, 0.1, 0.5, 2, 30, 1e9]), "b": np.log([1e-3, 0.02, 0.15, 1, 50])}


def _log_pdf(log_t: Floats, log_a: Floats, log_b: Floats, log_c: Floats, log_lam: Floats) -> Floats:
    a, b, log_z = np.exp(log_a), np.exp(log_b), weibull.log_z(log_t, -log_lam, log_c)
    log_g = sp.log_cdf_of(log_z)
    return (log_c - sp.log_beta(a, b)) - log_t + (log_z - log_g) + a * log_g - b * np.exp(log_z)


def _log_sf(log_t: Floats, log_a: Floats, log_b: Floats, log_c: Floats, log_lam: Floats) -> Floats:
    return sp.log_beta_sf(np.exp(log_a), np.exp(log_b), weibull.log_z(log_t, -log_lam, log_c))


def baseline_log_z(log_h: Floats, log_a: Floats, log_b: Floats) -> Floats:
    """ln(-ln(1 - G)) at which I_G(a, b) has the cumulative hazard exp(log_h), or NaN."""
    a, b, log_f = np.exp(log_a), np.exp(log_b), sp.log_cdf_of(log_h)
    early = log_f < np.log(betainc(a, b, 0.5))
    p, q, log_p = (
        np.where(early, a, b),
        np.where(early, b, a),
        np.where(early, log_f, -np.exp(log_h)),
    )
    leading = (log_p + np.log(p) + sp.log_beta(a, b)) / p
    tiny = leading + np.log1p(q) < -sp.NEGLIGIBLE
    log_x = np.where(tiny, leading, np.log(betaincinv(p, q, np.exp(log_p))))
    log_z = np.where(early, sp.swap_tails(np.log(-log_x)), np.log(-log_x))
    # betaincinv gives up quietly at extreme weights and probabilities.
    exact = np.abs(np.log(-sp.log_beta_sf(a, b, log_z)) - log_h) < 1e-10
    return np.where(exact, log_z, np.nan)


def _log_quantile(
    log_h: Floats, log_a: Floats, log_b: Floats, log_c: Floats, log_lam: Floats
) -> Floats:
    return weibull.log_quantile(baseline_log_z(log_h, log_a, log_b), -log_lam, log_c)


def draw(rng: np.random.Generator, size: tuple[int, ...], *coordinates: Floats) -> Floats:
    log_a, log_b, log_c, log_lam = coordinates

    def log_gamma_variate(shape: Floats) -> Floats:
        return np.log(rng.standard_gamma(shape + 1, size)) - rng.standard_exponential(size) / shape

    log_odds = log_gamma_variate(np.exp(log_a)) - log_gamma_variate(np.exp(log_b))
    return weibull.log_quantile(sp.log_softplus(log_odds), -log_lam, log_c)


# The search axes stand on Kumaraswamy's closed-form likeness of the beta CDF. It holds for small b;
# beyond that b only divides the odds of G. So b is split as 2b/(1 + b) times (1 + b)/2.
def to_log_z(height: Floats, point: Point) -> Floats:
    large_part = sp.softplus(point["b"]) - sp.LOG_2
    log_h = sp.swap_tails(-height) - (point["b"] - large_part)
    log_z = sp.swap_tails(sp.swap_tails(log_h) - point["a"])
    return sp.log_softplus(sp.log_expm1_of(log_z) - large_part)


def to_height(log_z: Floats, point: Point) -> Floats:
    large_part = sp.softplus(point["b"]) - sp.LOG_2
    log_z = sp.log_softplus(sp.log_expm1_of(log_z) + large_part)
    log_h = sp.swap_tails(sp.swap_tails(log_z) + point["a"])
    return -sp.swap_tails(log_h + (point["b"] - large_part))


def _start(guess: Guess, scanned: Point) -> Point:
    first, last = (to_log_z(-sp.swap_tails(np.array(h)), scanned) for h in guess.log_hazard_at_ends)
    c = (first - last) / guess.span.log_first
    return {"c": np.log(c), "lam": last / c}


def share_of_pile(log_t: Floats, point: Point) -> Floats:
    # Past z = 1 the density rises above its power law only when both weights are small.
    piles = (point["a"] < 0) & (point["b"] < -1)
    return -np.expm1(weibull.log_sf(log_t, -point["lam"], point["c"])) * piles


def _formulas(weights: str, text: str, latex: str) -> tuple[str, str]:
    return (
        f"F(t) = I_G({weights}), G = 1 − exp(−{text})",
        rf"F(t) = I_G({weights}), \quad G = 1 - \exp\left(-{latex}\right)",
    )


FAMILY = Family(
    "beta_weibull",
    "Beta-Weibull",
    *_formulas("a, b", "(λt)^c", r"(\lambda t)^c"),
    parameters=(A, B, _C, _LAM),
    roles=Roles("lam", "c", "a", "b"),
    confounding=Confounding("a", 1, lost="b", twin="lam"),
    log_pdf=_log_pdf,
    log_sf=_log_sf,
    log_quantile=_log_quantile,
    draw=draw,
    log_order=lambda point: np.minimum(point["a"], point["b"]),
    scan=lambda guess: _SCAN,
    start=_start,
    axes=(
        through_ends(_LAM, "c", to_height, to_log_z),
        standardised(_LAM, "c"),
        tail_weight("a"),
    ),
    spikes=(pile_on_last_failures("c", share_of_pile),),
    sub_models=(
        SubModel(
            "exponentiated_weibull",
            "Exponentiated Weibull",
            {"b": 1},
            carries={"c": "shape", "a": "power"},
        ),
        SubModel(
            "beta_exponential", "Beta-exponential", {"c": 1}, *_formulas("a, b", "λt", r"\lambda t")
        ),
        SubModel(
            "beta_rayleigh",
            "Beta-Rayleigh",
            {"c": 2},
            *_formulas("a, b", "(λt)²", r"(\lambda t)^2"),
        ),
        SubModel(
            "weighted_weibull",
            "Weighted Weibull",
            {"a": 2},
            *_formulas("2, b", "(λt)^c", r"(\lambda t)^c"),
        ),
    ),
)
