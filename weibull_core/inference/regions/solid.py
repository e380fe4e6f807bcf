"""The joint region of three parameters, as a mesh of triangles.

Its shadow on two of them is the region of that pair at the same threshold. Over each point of the
shadow, a walk along the third finds the top and the bottom of the surface.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.estimation.result import Fit
from weibull_core.inference.regions.axis import Axis, Edge, slicing_order
from weibull_core.inference.regions.pairs import terrain_for
from weibull_core.inference.regions.probes import crest
from weibull_core.inference.regions.result import Outline, Side
from weibull_core.inference.regions.slices import Slice, Stretch, links
from weibull_core.inference.regions.sweep import Sweep
from weibull_core.inference.regions.terrain import Between, Terrain
from weibull_core.inference.regions.tracing import trace
from weibull_core.inference.regions.walk import ON_THRESHOLD, End, walk
from weibull_core.inference.regions.window import Window

# Closer together near the rim, where the surface turns over.
_SHARES = (1 - np.cos(np.linspace(0, np.pi, 19))) / 2


@dataclass(frozen=True, eq=False, repr=False)
class Solid:
    """`rings` holds the model's coordinates by ring, bottom or top, and place along the ring.

    `triangles` count into its flattened points. Only those `on_threshold` belong to the surface.
    Each ring has one value of `sliced`. `outline` has the window and sides of all three names.
    """

    fit: Fit
    names: tuple[str, ...]
    level: float
    threshold: float
    sliced: str
    rings: Floats
    on_threshold: Mask
    triangles: Indices
    outline: Outline


@np.errstate(all="ignore")
def solid(
    fit: Fit, names: Sequence[str], level: float = 0.95, held: Mapping[str, float] | None = None
) -> Solid:
    terrain = terrain_for(fit, names, 3, level, 3, held)
    profiler = terrain.profiler
    across, along, upward = (Axis(profiler, n) for n in slicing_order(profiler, tuple(names)))
    sweep = Sweep(terrain, across, along)
    stretches = [stretch for piece in sweep.slices for stretch in piece.stretches]
    known = Between(*map(np.concatenate, zip(*(_spread(along, s) for s in stretches), strict=True)))
    places = {
        across: across.position(known.first),
        along: np.concatenate([_places(stretch) for stretch in stretches]),
    }

    window = Window(upward, profiler.coordinates[None])
    peak = profiler.coordinates[None] if profiler.fit.status != "limit" else known.first[:0]
    for _ in range(2):
        points, edges = _bottoms_and_tops(terrain, upward, window.limits, known, places)
        taken = upward.position(points[edges != Edge.UNKNOWN])
        anchors = upward.position(np.vstack([peak, sweep.anchors()]))
        window.is_open = [bool((edges[:, side] == Edge.OPEN).any()) for side in (0, 1)]
        if not window.cut(taken, anchors):
            break
    window.fit_to(taken, anchors)

    shape = len(stretches), len(_SHARES), 2
    on_threshold = (edges == Edge.THRESHOLD).reshape(shape).swapaxes(1, 2)
    at_bound = (edges == Edge.BOUND).reshape(shape).swapaxes(1, 2)
    triangles = _triangles(sweep.slices, {stretch: n for n, stretch in enumerate(stretches)})
    usable = (on_threshold | at_bound).ravel()[triangles].all(axis=1)
    usable &= on_threshold.ravel()[triangles].any(axis=1)
    shadow = trace(sweep)
    sides = tuple(
        Side(upward.name, bool(side), edge)
        for side in (0, 1)
        for edge in (Edge.BOUND, Edge.OPEN)
        if (edges[:, side] == edge).any()
    )
    return Solid(
        profiler.fit,
        tuple(names),
        level,
        terrain.threshold,
        across.name,
        points.reshape(*shape, -1).swapaxes(1, 2),
        on_threshold,
        triangles[usable],
        Outline(
            shadow.loops,
            shadow.window | {upward.name: window.shown},
            shadow.sides + sides,
            shadow.pieces,
        ),
    )


def _places(stretch: Stretch) -> Floats:
    low, high = (end.position for end in stretch.ends)
    return high + np.log(_SHARES) if low == -np.inf else low + _SHARES * (high - low)


def _spread(axis: Axis, stretch: Stretch) -> Between:
    """For each place on a stretch, its core and the end on that side."""
    places, middle = _places(stretch), axis.position(stretch.core)
    ends: list[End] = [stretch.ends[int(place > middle)] for place in places]
    share = (places - middle) / (np.array([end.position for end in ends]) - middle)
    cores = np.tile(stretch.core, (len(places), 1))
    return Between(cores, np.array([end.point for end in ends]), np.nan_to_num(share))


def _bottoms_and_tops(
    terrain: Terrain, axis: Axis, limits: list[float], known: Between, places: dict[Axis, Floats]
) -> tuple[Floats, np.ndarray]:
    cores, deviance, _ = crest(terrain, axis, limits, known, places)
    points = np.repeat(cores[:, None], 2, axis=1)
    on_rim = np.abs(deviance - terrain.threshold) < ON_THRESHOLD
    edges = np.full(points.shape[:2], Edge.UNKNOWN)
    edges[on_rim] = Edge.THRESHOLD
    rows = np.flatnonzero((deviance < terrain.threshold) & ~on_rim).repeat(2)
    sides = np.arange(len(rows)) % 2
    if len(rows):
        held = {other: positions[rows] for other, positions in places.items()}
        ends = walk(terrain, axis, limits, held, cores[rows], sides)
        points[rows, sides], edges[rows, sides] = [e.point for e in ends], [e.edge for e in ends]
    return points, edges


def _triangles(slices: list[Slice], numbers: dict[Stretch, int]) -> Indices:
    """Strips between the rings of neighbouring slices, and lids on the rings where a piece ends."""

    def row(piece: Slice, end: int, sheet: int) -> Indices:
        ring = numbers[piece.stretches[end // 2]]
        return (2 * ring + sheet) * len(_SHARES) + np.arange(len(_SHARES))

    strips = []
    for link in (link for pair in pairwise(slices) for link in links(*pair)):
        here, there = link[:2], link[2:]
        if not link.is_cap:
            if link.first_end % 2 == 0:
                strips += [(row(*here, sheet), row(*there, sheet)) for sheet in (0, 1)]
        elif link.first_end % 2 == 0 and all(end.edge is Edge.THRESHOLD for end in link.ends):
            strips.append((row(*here, 0), row(*here, 1)))
    halves = [
        np.column_stack(corners)
        for a, b in strips
        for corners in ((a[:-1], a[1:], b[1:]), (a[:-1], b[1:], b[:-1]))
    ]
    return np.vstack([np.empty((0, 3), np.intp), *halves])
