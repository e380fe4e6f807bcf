"""The beta-Fréchet: 1/T is a beta-Weibull, with the two weights exchanged."""

from dataclasses import replace

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.models import beta_weibull, frechet
from weibull_core.models.axes import Point, standardised, tail_weight, through_ends
from weibull_core.models.family import (
    Confounding,
    Family,
    Guess,
    Roles,
    SubModel,
    pile_on_last_failures,
)
from weibull_core.models.special import log_beta_sf, swap_tails

_SCALE = replace(frechet.SCALE, meaning="scale of the Fréchet")
_SHAPE = replace(frechet.SHAPE, meaning="shape of the Fréchet")
_INVERSE = beta_weibull.FAMILY
_INVERSE_NAMES = {"a": "b", "b": "a", "c": "shape", "lam": "scale"}


def _inverse(point: Point) -> Point:
    """The coordinates of 1/T."""
    return {theirs: point[ours] for theirs, ours in _INVERSE_NAMES.items() if ours in point}


def _log_pdf(log_t: Floats, log_a: Floats, log_b: Floats, *rest: Floats) -> Floats:
    return _INVERSE.log_pdf(-log_t, log_b, log_a, *rest[::-1]) - 2 * log_t


def _log_sf(log_t: Floats, log_a: Floats, log_b: Floats, *rest: Floats) -> Floats:
    return log_beta_sf(np.exp(log_a), np.exp(log_b), swap_tails(frechet.log_z(log_t, *rest)))


def _log_quantile(log_h: Floats, log_a: Floats, log_b: Floats, *rest: Floats) -> Floats:
    return frechet.log_quantile(beta_weibull.baseline_log_z(log_h, log_a, log_b), *rest)


def _draw(
    rng: np.random.Generator, size: tuple[int, ...], log_a: Floats, log_b: Floats, *rest: Floats
) -> Floats:
    return -beta_weibull.draw(rng, size, log_b, log_a, *rest[::-1])


# Turned about in this way, the beta-Weibull's height is nearly ln H.
def _to_height(log_z: Floats, point: Point) -> Floats:
    return -beta_weibull.to_height(-log_z, _inverse(point))


def _to_log_z(height: Floats, point: Point) -> Floats:
    return -beta_weibull.to_log_z(-height, _inverse(point))


def _start(guess: Guess, scanned: Point) -> Point:
    first, last = (_to_log_z(np.array(h), scanned) for h in guess.log_hazard_at_ends)
    shape = (first - last) / guess.span.log_first
    return {"scale": -last / shape, "shape": np.log(shape)}


def _share_of_pile(log_t: Floats, point: Point) -> Floats:
    return beta_weibull.share_of_pile(-log_t, _inverse(point))


FAMILY = Family(
    name="beta_frechet",
    title="Beta-Fréchet",
    formula="F(t) = I_G(a, b), G = exp(−(η/t)^β)",
    latex=r"F(t) = I_G(a, b), \quad G = \exp\left(-(\eta/t)^{\beta}\right)",
    parameters=(beta_weibull.A, beta_weibull.B, _SCALE, _SHAPE),
    roles=Roles("scale", "shape", "a", "b", power_tail=True),
    confounding=Confounding("b", 1, lost="a", twin="scale"),
    log_pdf=_log_pdf,
    log_sf=_log_sf,
    log_quantile=_log_quantile,
    draw=_draw,
    log_order=_INVERSE.log_order,
    scan=lambda guess: {_INVERSE_NAMES[name]: at for name, at in _INVERSE.scan(guess).items()},
    start=_start,
    axes=(
        through_ends(_SCALE, "shape", _to_height, _to_log_z),
        standardised(_SCALE, "shape"),
        tail_weight("b"),
    ),
    spikes=(pile_on_last_failures("shape", _share_of_pile, is_early=True),),
    sub_models=(SubModel("frechet", "Fréchet", {"a": 1, "b": 1}, carries={"shape": "shape"}),),
)
