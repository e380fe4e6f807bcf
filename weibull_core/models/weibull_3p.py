"""The Weibull with a location: no unit fails before that age."""

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.models import weibull
from weibull_core.models.axes import Axes, Point, Span
from weibull_core.models.family import Failures, Family, Guess, Roles, Spike, SubModel
from weibull_core.models.parameter import Domain, Parameter

LOCATION = Parameter("location", "γ", "failure-free time", (0.0, 0.5, 5.0), Domain.LOCATION, 1)
_GAPS = np.array([300, 20, 4, 1.8, 1, 0.6, 0.3, 0.13, 0.05, 0.015, 4e-3, 1e-3, 1e-4, 1e-5])


def _scan(guess: Guess) -> Point:
    return {"location": guess.span.latest_location * (1 - _GAPS)}


def _start(guess: Guess, scanned: Point) -> Point:
    first, last = guess.log_hazard_at_ends
    earliest = np.exp(guess.span.log_first)
    location = np.minimum(scanned["location"], 0.95 * earliest)
    shape = (last - first) / np.log((1 - location) / (earliest - location))
    return {"scale": np.log1p(-scanned["location"]) - last / shape, "shape": np.log(shape)}


def _encode_scale(point: Point, span: Span) -> tuple[Floats]:
    return (weibull.log_z(np.log1p(-point["location"]), point["scale"], point["shape"]),)


def _decode_scale(point: Point, span: Span) -> tuple[Floats]:
    return (np.log1p(-point["location"]) - point["scale"] * np.exp(-point["shape"]),)


def _at_first_failure(point: Point, failures: Failures) -> Mask:
    touching = failures.time[0] - point["location"] < 1e-8 * failures.time[0]
    return touching & (point["shape"] < 0) & failures.exact[0]


FAMILY = Family(
    name="weibull_3p",
    title="Three-parameter Weibull",
    formula="S(t) = exp(−((t − γ)/η)^β)",
    latex=r"S(t) = \exp\left(-\left(\frac{t-\gamma}{\eta}\right)^{\beta}\right)",
    parameters=(weibull.SCALE, weibull.SHAPE, LOCATION),
    roles=Roles("scale", "shape"),
    log_pdf=weibull.log_pdf,
    log_sf=weibull.log_sf,
    log_quantile=weibull.log_quantile,
    log_mean=weibull.log_mean,
    scan=_scan,
    start=_start,
    axes=(Axes(("scale",), _encode_scale, _decode_scale),),
    sub_models=(SubModel("weibull", "Weibull", {"location": 0}, carries={"shape": "shape"}),),
    spikes=(
        Spike(
            "location",
            _at_first_failure,
            "as the location nears the first failure with a shape below 1, density piles on it",
        ),
    ),
)
