"""The modified Weibull of Sarhan and Zaindin: a constant hazard plus a Weibull hazard."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from weibull_core.arrays import Floats
from weibull_core.models.axes import Point
from weibull_core.models.family import Family, Guess, Roles, SubModel, pile_on_last_failures
from weibull_core.models.parameter import Domain, Parameter

ALPHA = Parameter("alpha", "α", "constant hazard", (0.0, 0.3, 3.0), Domain.NON_NEGATIVE, -1)
BETA = Parameter("beta", "β", "weight of t^γ", (0.0, 0.5, 3.0), Domain.NON_NEGATIVE, "gamma")
BETA_OF_SQUARE = replace(BETA, meaning="weight of t²")
GAMMA = Parameter("gamma", "γ", "exponent", (0.1, 2.5, 10.0))
SPIKE = pile_on_last_failures(
    "gamma",
    lambda log_t, p: expit(p["beta"] + p["gamma"] + np.expm1(p["gamma"]) * log_t - p["alpha"]),
)
_EXPONENTS = np.log([0.03, 0.12, 0.3, 0.6, 1.4, 2, 3, 4.3, 6, 9, 14, 25, 50, 100, 250, 800])
_RATE = Parameter("rate", "λ", "failures per unit of time", (0.1, 1.0, 10.0), time_power=-1)
_SQUARE = Parameter("beta", "β", "weight of t²", (0.05, 0.5, 5.0), time_power=-2)


def log_hazard_and_slope(
    log_t: Floats, log_alpha: Floats, log_beta: Floats, log_gamma: Floats
) -> tuple[Floats, Floats]:
    """ln H, and ln of its slope on Weibull paper."""
    gamma = np.exp(log_gamma)
    linear, power = log_alpha + log_t, log_beta + gamma * log_t
    larger = np.maximum(linear, power)
    linear, power = np.exp(linear - larger), np.exp(power - larger)
    total = linear + power
    return larger + np.log(total), np.log((linear + gamma * power) / total)


def _log_pdf(log_t: Floats, *coordinates: Floats) -> Floats:
    log_h, log_slope = log_hazard_and_slope(log_t, *coordinates)
    return log_slope - log_t + log_h - np.exp(log_h)


def _log_sf(log_t: Floats, log_alpha: Floats, log_beta: Floats, log_gamma: Floats) -> Floats:
    return -np.exp(log_alpha + log_t) - np.exp(log_beta + np.exp(log_gamma) * log_t)


def log_quantile(log_h: Floats, log_alpha: Floats, log_beta: Floats, log_gamma: Floats) -> Floats:
    # ln H is convex in ln t, so Newton's steps from above descend to the root.
    log_t = np.minimum(log_h - log_alpha, (log_h - log_beta) * np.exp(-log_gamma))
    for _ in range(60):
        reached, log_slope = log_hazard_and_slope(log_t, log_alpha, log_beta, log_gamma)
        step = (reached - log_h) * np.exp(-log_slope)
        log_t = log_t - step
        if not (np.abs(step) > 1e-13 * (1 + np.abs(log_t))).any():
            break
    return log_t


def _scan(guess: Guess) -> Point:
    steeper = guess.log_shape + np.log([1.3, 2, 4])
    return {"gamma": np.sort(np.concatenate([_EXPONENTS, steeper]))}


def _start(guess: Guess, scanned: Point) -> Point:
    half = np.array(guess.log_hazard_at_ends[1] - np.log(2))
    return {"alpha": np.minimum(half, 0), "beta": half}


FAMILY = Family(
    name="modified_weibull",
    title="Modified Weibull",
    authors="Sarhan and Zaindin",
    formula="S(t) = exp(−αt − βt^γ)",
    latex=r"S(t) = \exp\left(-\alpha t - \beta t^{\gamma}\right)",
    parameters=(ALPHA, BETA, GAMMA),
    roles=Roles("beta", "gamma"),
    log_pdf=_log_pdf,
    log_sf=_log_sf,
    log_quantile=log_quantile,
    scan=_scan,
    start=_start,
    spikes=(SPIKE,),
    sub_models=(
        SubModel("weibull", "Weibull", {"alpha": 0}, carries={"gamma": "shape"}),
        SubModel(
            "exponential",
            "Exponential",
            {"beta": 0, "gamma": 1},
            "S(t) = exp(−λt)",
            r"S(t) = \exp(-\lambda t)",
            {"alpha": _RATE},
        ),
        SubModel(
            "rayleigh",
            "Rayleigh",
            {"alpha": 0, "gamma": 2},
            "S(t) = exp(−βt²)",
            r"S(t) = \exp(-\beta t^2)",
            {"beta": _SQUARE},
        ),
        SubModel(
            "linear_failure_rate",
            "Linear failure rate",
            {"gamma": 2},
            "S(t) = exp(−αt − βt²)",
            r"S(t) = \exp(-\alpha t - \beta t^2)",
            {"beta": BETA_OF_SQUARE},
        ),
    ),
)
