"""Values that show each hazard shape of a model: found by search, and as the papers chose them."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np

from weibull_core.analysis.hazard_shape import KINDS, HazardShape, Kind, hazard_shapes
from weibull_core.arrays import Floats
from weibull_core.features.explorer.results.values import Values, can_be_drawn
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import failing_ppf
from weibull_core.models.model import Model
from weibull_core.models.parameter import Parameter

_ROUND_VALUES = (0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20)
_ROUND_WEIGHTS = (0, 0.1, 0.3, 0.5, 1, 3)
# Two components multiply the combinations, and have no closed quantiles.
_FEW_VALUES, _FEW_WEIGHTS = (0.1, 0.5, 1, 2, 5), (0.1, 1, 3)
_MOST_TRIED = 4000


@dataclass(frozen=True)
class Preset:
    """One without a `source` was found by search, and holds for lifetimes near 1."""

    kind: Kind
    values: Values
    source: str = ""


_GASMI, _SHABAN = "Gasmi and Berzig", "Shaban and Boudrissa"
_MAHMOUD, _ZAINDIN = "Mahmoud and Mandouh", "Zaindin"
# Values that a paper simulates from or draws, or the right estimates for its data.
_PUBLISHED: dict[str, tuple[tuple[Kind, str, str], ...]] = {
    "weibull_3p": (("rising", "30 2.5 15", "Ramakrishnan and Viswanathan: the simulated sample"),),
    "modified_weibull": (
        ("rising", "0.5 1.1 2", f"{_GASMI}: first example"),
        ("constant", "0.1 2.2 1", f"{_GASMI}: third example"),
        ("falling", "0 0.07751 0.5573", f"{_GASMI}: fit to Aarset's censored data"),
        ("rising", "0.001293 0.001129 1.567", f"{_ZAINDIN}: fit to the cracked parts"),
    ),
    "new_generalized_weibull": (
        ("rising", "2.349e-5 0.078 1.654 9.313", f"{_ZAINDIN}: values quoted for figure 5.2"),
        ("more turns", "0.0173 0.03373 0.04861 1.518", f"{_ZAINDIN}: Bayes estimate"),
    ),
    "beta_weibull": (
        ("bathtub", "0.5 0.5 1.5 0.5", f"{_MAHMOUD}: first study"),
        ("rising", "1.5 0.5 1.5 0.5", f"{_MAHMOUD}: second study"),
        ("falling", "1.5 0.5 0.5 0.5", f"{_MAHMOUD}: third study"),
    ),
    "length_biased_weibull": (
        ("rising", "0.001562 1.597", f"{_SHABAN}: fit to the ball bearings"),
    ),
}


@cache
def presets(model: Model) -> tuple[Preset, ...]:
    published = (
        Preset(kind, Values(model, tuple(texts.split())), source)
        for kind, texts, source in _PUBLISHED.get(model.name, ())
    )
    return (*_searched(model), *published)


def usual_values(model: Model) -> Values:
    """Where the family says that its sliders start."""
    return Values(model, tuple(f"{parameter.slider[1]:g}" for parameter in model.parameters))


def _searched(model: Model) -> list[Preset]:
    """For each shape among round values, the plainest to see that is near the usual values."""
    points = _lattice(model)
    shapes = hazard_shapes(Distribution(model, points))
    away = np.abs(np.nan_to_num(points - usual_values(model).coordinates, neginf=-3, posinf=3)).sum(
        axis=1
    )
    scores = _clarity(model, points, shapes) - 0.08 * away
    best = {shapes[index].kind: index for index in np.argsort(scores, kind="stable")}
    return [Preset(kind, Values.near(model, points[best[kind]])) for kind in KINDS if kind in best]


def _lattice(model: Model) -> Floats:
    timed = [parameter for parameter in model.parameters if parameter.time_power]

    def choices(parameter: Parameter) -> list[float]:
        low, start, high = parameter.slider
        # A lone scale changes no shape.
        if timed == [parameter]:
            return [parameter.coordinate(start)]
        values: tuple[float, ...] = _ROUND_WEIGHTS if parameter.time_power else _ROUND_VALUES
        if model.family.order is not None:
            values = _FEW_WEIGHTS if parameter.time_power else _FEW_VALUES
        return [parameter.coordinate(v) for v in sorted({start, *values}) if low <= v <= high]

    points = np.array(list(itertools.product(*map(choices, model.parameters))))
    points = points[model.is_ordered(points)]
    points = points[np.random.default_rng(0).permutation(len(points))[:_MOST_TRIED]]
    return points[can_be_drawn(Distribution(model, points))]


@np.errstate(all="ignore")
def _clarity(model: Model, points: Floats, shapes: list[HazardShape]) -> Floats:
    """The hazard's least move between turns, as a share of its height, where a chart shows it."""
    batch = Distribution(model, points[:, None])
    first, last = failing_ppf(batch, [0.01, 0.95]).T
    first = np.maximum(first, last / 500)
    most = max(len(shape.turns) for shape in shapes)
    inner = [[turn.age for turn in s.turns] + [np.inf] * (most - len(s.turns)) for s in shapes]
    ages = np.column_stack([first, np.array(inner), last]).clip(first[:, None], last[:, None])
    hazard = batch.hazard(ages)
    moves = np.abs(np.diff(hazard)) / hazard.max(axis=1, keepdims=True)
    least = [row[: len(shape.turns) + 1].min() for row, shape in zip(moves, shapes, strict=True)]
    return np.log(np.nan_to_num(least).clip(1e-3, 0.7))
