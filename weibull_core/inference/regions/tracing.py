"""Turn a finished sweep into an outline, saying of each part what kind of edge it is."""

from __future__ import annotations

from itertools import groupby

import numpy as np

from weibull_core.arrays import read_only
from weibull_core.inference.regions.axis import Edge, Side
from weibull_core.inference.regions.edges import ON_THRESHOLD, End
from weibull_core.inference.regions.result import Arc, Outline
from weibull_core.inference.regions.slices import DirectedSegment, Slice, outlines
from weibull_core.inference.regions.sweep import SPACING, Sweep


def trace(sweep: Sweep) -> Outline:
    slices = sweep.slices
    before, after = Slice(-np.inf), Slice(np.inf)
    rims = {before: sweep.across.edges[0], after: sweep.across.edges[1]}
    if slices[0].position == -np.inf:
        # With zero itself ruled out, a region that only approaches it is open.
        rims |= {before: Edge.BOUND} if slices[0].chords else {slices[0]: Edge.OPEN}

    def is_on(end: End) -> bool:
        return abs(end.deviance - sweep.surface.threshold) < ON_THRESHOLD

    def edge_of(step: DirectedSegment) -> Edge:
        segment, ends = step.segment, step.segment.ends
        kinds = {end.edge for end in ends}
        if segment.is_cap and step.beyond in rims:
            return rims[step.beyond]
        if segment.is_cap and segment.first_end % 2 == 0:
            optimum = segment.first.chords[segment.first_end // 2].deviance
            is_long = sweep.y.distance([ends[0].position], [ends[1].position])[0] > 2 * SPACING
            if is_long and optimum < sweep.surface.threshold - 5 * ON_THRESHOLD:
                return Edge.UNKNOWN
        if len(kinds) == 1 and not segment.is_cap:
            return kinds.pop()
        astray = {end.edge for end in ends if not is_on(end)}
        if astray == {Edge.BOUND} and any(map(is_on, ends)):
            return Edge.THRESHOLD
        return next(
            (e for e in (Edge.OPEN, Edge.UNKNOWN, Edge.BOUND) if e in astray), Edge.THRESHOLD
        )

    endless = [a.column for a in (sweep.across, sweep.along) if a.parameter.may_be_never]

    def shown_as(step: DirectedSegment) -> Edge:
        """A region that reaches "never" has no end."""
        edge, points = edge_of(step), np.array([end.point for end in step.segment.ends])
        return (
            Edge.OPEN
            if edge is Edge.BOUND and np.isinf(points[:, endless]).all(axis=0).any()
            else edge
        )

    rounds = list(outlines([before, *slices, after]))
    loops = tuple(_arcs([s.start for s in steps], [shown_as(s) for s in steps]) for steps in rounds)
    # A loop begins at its first cap: across a chord for a piece, across a gap for a hole.
    pieces = sum(steps[0].segment.first_end % 2 == 0 for steps in rounds)
    window = {sweep.across.name: sweep.x.shown, sweep.along.name: sweep.y.shown}
    return Outline(loops, window, _sides(sweep, [rims[before], rims[after]]), pieces)


def _sides(sweep: Sweep, rims: list[Edge]) -> tuple[Side, ...]:
    slices = sweep.slices
    filled = [piece for piece in slices if piece.chords]
    along = [
        sweep.along.side(side, edge)
        for side in (0, 1)
        for edge in (Edge.BOUND, Edge.OPEN)
        if any(s.ends[side].edge is edge for piece in filled for s in piece.chords)
    ]
    leaves_along = any(side.edge is Edge.OPEN for side in along)
    across = [
        sweep.across.side(side, rims[side])
        for side in (0, 1)
        if filled[-side] is slices[-side]
        or filled[-side].position == sweep.x.limits[side]
        or (sweep.x.is_open[side] and not leaves_along)
    ]
    return tuple(dict.fromkeys([*across, *along]))


def _arcs(ends: list[End], edges: list[Edge]) -> tuple[Arc, ...]:
    """Edge i leads from end i to the next. The loop is turned to begin where the kind changes."""
    turn = next((i for i, edge in enumerate(edges) if edge is not edges[i - 1]), 0)
    points = np.array([end.point for end in [*ends[turn:], *ends[: turn + 1]]])
    arcs, begin = [], 0
    for edge, run in groupby(edges[turn:] + edges[:turn]):
        stop = begin + len(list(run))
        arcs.append(Arc(edge, read_only(points[begin : stop + 1])))
        begin = stop
    return tuple(arcs)
