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
from weibull_core.inference.regions.chords import best_along
from weibull_core.inference.regions.deviance import DevianceSurface, WarmStart
from weibull_core.inference.regions.edges import ON_THRESHOLD, End, find_edges
from weibull_core.inference.regions.pairs import surface_for
from weibull_core.inference.regions.result import Outline
from weibull_core.inference.regions.slices import Chord, Slice, segments
from weibull_core.inference.regions.sweep import Sweep
from weibull_core.inference.regions.tracing import trace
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
    surface = surface_for(fit, names, 3, level, 3, held)
    profiler = surface.profiler
    across, along, upward = (Axis(profiler, n) for n in slicing_order(profiler, tuple(names)))
    sweep = Sweep(surface, across, along)
    chords = [chord for piece in sweep.slices for chord in piece.chords]
    known = WarmStart(*map(np.concatenate, zip(*(_spread(along, s) for s in chords), strict=True)))
    places = {
        across: across.position(known.first),
        along: np.concatenate([_places(chord) for chord in chords]),
    }

    window = Window(upward, profiler.coordinates[None])
    peak = profiler.coordinates[None] if profiler.fit.status != "limit" else known.first[:0]
    for _ in range(2):
        points, edges = _bottoms_and_tops(surface, upward, window.limits, known, places)
        taken = upward.position(points[edges != Edge.UNKNOWN])
        anchors = upward.position(np.vstack([peak, sweep.anchors()]))
        window.is_open = [bool((edges[:, side] == Edge.OPEN).any()) for side in (0, 1)]
        if not window.cut(taken, anchors):
            break
    window.fit_to(taken, anchors)

    shape = len(chords), len(_SHARES), 2
    on_threshold = (edges == Edge.THRESHOLD).reshape(shape).swapaxes(1, 2)
    at_bound = (edges == Edge.BOUND).reshape(shape).swapaxes(1, 2)
    triangles = _triangles(sweep.slices, {chord: n for n, chord in enumerate(chords)})
    usable = (on_threshold | at_bound).ravel()[triangles].all(axis=1)
    usable &= on_threshold.ravel()[triangles].any(axis=1)
    shadow = trace(sweep)
    sides = tuple(
        upward.side(side, edge)
        for side in (0, 1)
        for edge in (Edge.BOUND, Edge.OPEN)
        if (edges[:, side] == edge).any()
    )
    return Solid(
        profiler.fit,
        tuple(names),
        level,
        surface.threshold,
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


def _places(chord: Chord) -> Floats:
    low, high = (end.position for end in chord.ends)
    return high + np.log(_SHARES) if low == -np.inf else low + _SHARES * (high - low)


def _spread(axis: Axis, chord: Chord) -> WarmStart:
    """For each place on a chord, its optimum and the end on that side."""
    places, middle = _places(chord), axis.position(chord.optimum)
    ends: list[End] = [chord.ends[int(place > middle)] for place in places]
    share = (places - middle) / (np.array([end.position for end in ends]) - middle)
    optima = np.tile(chord.optimum, (len(places), 1))
    return WarmStart(optima, np.array([end.point for end in ends]), np.nan_to_num(share))


def _bottoms_and_tops(
    surface: DevianceSurface,
    axis: Axis,
    limits: list[float],
    known: WarmStart,
    places: dict[Axis, Floats],
) -> tuple[Floats, np.ndarray]:
    optima, deviance, _ = best_along(surface, axis, limits, known, places)
    points = np.repeat(optima[:, None], 2, axis=1)
    on_rim = np.abs(deviance - surface.threshold) < ON_THRESHOLD
    edges = np.full(points.shape[:2], Edge.UNKNOWN)
    edges[on_rim] = Edge.THRESHOLD
    rows = np.flatnonzero((deviance < surface.threshold) & ~on_rim).repeat(2)
    sides = np.arange(len(rows)) % 2
    if len(rows):
        held = {other: positions[rows] for other, positions in places.items()}
        ends = find_edges(surface, axis, limits, held, optima[rows], sides)
        points[rows, sides], edges[rows, sides] = [e.point for e in ends], [e.edge for e in ends]
    return points, edges


def _triangles(slices: list[Slice], numbers: dict[Chord, int]) -> Indices:
    """Strips between the rings of neighbouring slices, and lids on the rings where a piece ends."""

    def row(piece: Slice, end: int, sheet: int) -> Indices:
        ring = numbers[piece.chords[end // 2]]
        return (2 * ring + sheet) * len(_SHARES) + np.arange(len(_SHARES))

    strips = []
    for segment in (segment for pair in pairwise(slices) for segment in segments(*pair)):
        here, there = segment[:2], segment[2:]
        if not segment.is_cap:
            if segment.first_end % 2 == 0:
                strips += [(row(*here, sheet), row(*there, sheet)) for sheet in (0, 1)]
        elif segment.first_end % 2 == 0 and all(end.edge is Edge.THRESHOLD for end in segment.ends):
            strips.append((row(*here, 0), row(*here, 1)))
    halves = [
        np.column_stack(corners)
        for a, b in strips
        for corners in ((a[:-1], a[1:], b[1:]), (a[:-1], b[1:], b[:-1]))
    ]
    return np.vstack([np.empty((0, 3), np.intp), *halves])
