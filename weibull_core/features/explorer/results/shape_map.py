"""The hazard's shape over the plane of two sliders."""

import itertools
from functools import cache, lru_cache

import numpy as np

from weibull_core.analysis.hazard_shape import KINDS, hazard_kinds
from weibull_core.arrays import Indices, read_only
from weibull_core.features.explorer.results.presets import usual_values
from weibull_core.features.explorer.results.sliders import LAST_STOP, SliderSet
from weibull_core.features.explorer.results.values import Values
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model

Pair = tuple[int, int]
_FIRST_STRIDE = 8


def shape_map(slider_set: SliderSet, values: Values, pair: Pair) -> Indices:
    """An index into `KINDS` for each stop of the pair's first slider, then of its second."""
    held = slider_set.scaled(values.coordinates).round(9)
    held[list(pair)] = 0
    timed = [at for at, parameter in enumerate(slider_set.model.parameters) if parameter.time_power]
    # A lone scale changes no shape, so moving it needs no new map.
    if len(timed) == 1:
        held[timed] = 0
    return _refined(slider_set, tuple(held.tolist()), pair)


@cache
def telling_pair(model: Model) -> Pair:
    """The two parameters whose plane holds the most shapes; if tied, those free of time."""
    values = usual_values(model)
    slider_set, stops = SliderSet.around(values), np.indices((7, 7)).reshape(2, -1) * 20 + 4
    held = tuple(slider_set.scaled(values.coordinates))

    def merit(pair: Pair) -> tuple[int, int]:
        timeless = sum(not model.parameters[index].time_power for index in pair)
        return len(set(_kinds(slider_set, held, pair, stops))), timeless

    return max(itertools.combinations(range(len(model.parameters)), 2), key=merit)


def _kinds(slider_set: SliderSet, held: tuple[float, ...], pair: Pair, stops: Indices) -> Indices:
    points = np.tile(held, (stops.shape[1], 1))
    for index, its_stops in zip(pair, stops, strict=True):
        points[:, index] = slider_set.sliders[index].stops[its_stops]
    found = hazard_kinds(Distribution(slider_set.model, points))
    return np.array([KINDS.index(kind) for kind in found], np.intp)


@lru_cache(maxsize=64)
def _refined(slider_set: SliderSet, held: tuple[float, ...], pair: Pair) -> Indices:
    """Classify a coarse grid, and then halve only the cells whose corners disagree."""
    stride, size = _FIRST_STRIDE, LAST_STOP // _FIRST_STRIDE + 1
    coarse = np.indices((size, size)).reshape(2, -1) * stride
    grid = _kinds(slider_set, held, pair, coarse).reshape(size, size)
    while stride > 1:
        corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[:-1, 1:], grid[1:, 1:]])
        mixed = (corners != corners[0]).any(axis=0)
        stride //= 2
        grid = grid.repeat(2, axis=0).repeat(2, axis=1)[:-1, :-1]
        unsure = np.zeros(grid.shape, bool)
        for across, up in itertools.product(range(3), repeat=2):
            unsure[across::2, up::2][: len(mixed), : len(mixed)] |= mixed
        unsure[::2, ::2] = False
        if unsure.any():
            grid[unsure] = _kinds(slider_set, held, pair, np.array(np.nonzero(unsure)) * stride)
    return read_only(grid)
