"""Likelihood-ratio regions of a pair of parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.features.regions.charts_axes import Scale
from weibull_core.inference.regions import Region
from weibull_core.inference.regions.axis import Edge
from weibull_core.inference.regions.result import outline, wald_ellipse

_ARROWS = ("triangle-left", "triangle-down", "triangle-right", "triangle-up")
_BORDERS = {
    Edge.BOUND: ("Bound of a parameter", {"color": style.GREY, "width": 3}),
    Edge.UNKNOWN: ("No proper maximum beyond", {"color": style.RED, "width": 2, "dash": "dot"}),
}
_OPEN, _TO_ZERO = "Open: goes on without end", "Goes on to 0"
_KEYS = (_OPEN, _TO_ZERO, *(title for title, _ in _BORDERS.values()))


def overlay(
    regions: Mapping[str, Region],
    unit: str = "",
    *,
    log_x: bool | None = None,
    log_y: bool | None = None,
    truth: Mapping[str, float] | None = None,
) -> go.Figure:
    """Regions of one pair, each with its estimate, under labels that may be users' text.

    An axis left at None is logarithmic where that reads better. `truth` marks known values.
    """
    drawing = _Drawing(list(regions.values()), unit, log_x, log_y, 420)
    for number, (label, region) in enumerate(regions.items()):
        look = style.numbered(number)
        drawing.region(region, style.literal(label), **look)
        drawing.estimate(region, style.literal(label), look["colour"], in_legend=False)
    if truth:
        first = next(iter(regions.values())).fit
        point = first.coordinates.copy()
        for scale in drawing.scales:
            point[scale.column] = scale.parameter.coordinate(truth[scale.parameter.name])
            scale.make_room(scale.heights(point), most=10)
        drawing.mark(point, "True values", {"symbol": "star", "size": 12, "color": style.RED})
    return drawing.finished()


def contours(
    regions: Sequence[Region],
    unit: str = "",
    *,
    log_x: bool | None = None,
    log_y: bool | None = None,
    wald: bool = False,
    height: int = 520,
) -> go.Figure:
    """One fit's regions, highest level first, with the Wald ellipse of that level if asked for."""
    drawing, widest = _Drawing(regions, unit, log_x, log_y, height), regions[0]
    for number, region in enumerate(regions):
        name = formatting.percent(region.level)
        drawing.region(region, name, style.FIT_COLOUR, style.numbered(number)["dash"])
    if wald and (ellipse := wald_ellipse(widest)) is not None:
        line = {"color": style.ORANGE, "width": 2, "dash": "dashdot"}
        drawing.lines([ellipse], f"Wald {formatting.percent(widest.level)}", line)
        for scale in drawing.scales:
            scale.make_room(scale.heights(ellipse))
    drawing.estimate(widest, "Estimate", style.DATA_COLOUR)
    for other in () if widest.fit.pinned else widest.fit.other_maxima:
        if other.is_sound and 2 * (widest.fit.loglik - other.loglik) < widest.threshold:
            marker = {"symbol": "circle-open", "size": 9, "color": style.DATA_COLOUR}
            drawing.mark(other.coordinates, "Other maximum", marker)
    for region in regions if len(regions) > 1 else ():
        drawing.label(region, formatting.percent(region.level))
    return drawing.finished()


class _Drawing:
    def __init__(
        self,
        regions: Sequence[Region],
        unit: str,
        log_x: bool | None,
        log_y: bool | None,
        height: int,
    ) -> None:
        outlines, first = [outline(region) for region in regions], regions[0]
        self.scales = [
            Scale(first.fit, name, outlines, unit, log)
            for name, log in zip(first.pair, (log_x, log_y), strict=True)
        ]
        self.figure = style.new_figure("", "", height=height)
        self._model = first.fit.model
        self._named: set[str] = set()
        self._labelled: list[Floats] = []

    def finished(self) -> go.Figure:
        x, y = self.scales
        return self.figure.update_layout(xaxis=x.layout(), yaxis=y.layout(), showlegend=True)

    def _heights(self, points: Floats) -> Floats:
        return np.stack([scale.heights(points) for scale in self.scales], axis=-1)

    def _shares(self, heights: Floats) -> Floats:
        return np.column_stack([s.shares(h) for s, h in zip(self.scales, heights.T, strict=True)])

    def _add(self, heights: Floats, name: str, in_legend: bool = True, **look: object) -> None:
        x, y = (scale.plotted(h) for scale, h in zip(self.scales, heights.T, strict=True))
        is_new = in_legend and name not in self._named
        self._named |= {name} if in_legend else set()
        look["legendrank"] = 1001 if name in _KEYS else 1000
        self.figure.add_scatter(x=x, y=y, name=name, legendgroup=name, showlegend=is_new, **look)

    def _hover(self, points: Floats) -> dict[str, Any]:
        texts = zip(*(scale.texts(points) for scale in self.scales), strict=True)
        return {"hovertext": [", ".join(text) for text in texts], "hoverinfo": "text+name"}

    def lines(self, paths: list[Floats], name: str, line: Mapping[str, object]) -> None:
        for path in paths:
            self._add(self._heights(path), name, mode="lines", line=line, **self._hover(path))

    def mark(
        self, point: Floats, name: str, marker: Mapping[str, object], in_legend: bool = True
    ) -> None:
        if any(scale.parameter.name in self._model.idle(point) for scale in self.scales):
            return
        heights, hover = self._heights(point[None]), self._hover(point[None])
        for axis, scale in enumerate(self.scales):
            if point[scale.column] == -np.inf:
                heights[0, axis] = scale.low
            elif point[scale.column] == np.inf:
                heights[0, axis] = scale.high
                name += " (never)" if in_legend and scale.parameter.may_be_never else ""
        self._add(
            heights, name, in_legend, mode="markers", marker=marker, cliponaxis=False, **hover
        )

    def estimate(self, region: Region, name: str, colour: str, in_legend: bool = True) -> None:
        # A limit is no point of the family: where the search stopped on the way there is arbitrary.
        if region.fit.status != "limit":
            self.mark(region.fit.coordinates, name, {"size": 9, "color": colour}, in_legend)

    def region(self, region: Region, name: str, colour: str, dash: str) -> None:
        shape = outline(region)
        if shape.loops:
            rounds = [np.vstack([arc.points for arc in loop]) for loop in shape.loops]
            # One path that returns to its start after each loop leaves holes unfilled.
            path = np.vstack([part for loop in rounds for part in (loop, rounds[0][:1])])
            shade = {"fill": "toself", "fillcolor": style.translucent(colour, 0.11)}
            self._add(self._heights(path), name, False, mode="none", hoverinfo="skip", **shade)
        self.lines(shape.arcs(Edge.THRESHOLD), name, {"color": colour, "width": 2, "dash": dash})
        for edge, (title, line) in _BORDERS.items():
            self.lines([arc for arc in shape.arcs(edge) if not self._is_off(arc)], title, line)
        for arc in shape.arcs(Edge.OPEN):
            self._arrows(region, arc, _OPEN, colour)
        for arc in filter(self._is_off, shape.arcs(Edge.BOUND)):
            self._arrows(region, arc, _TO_ZERO, style.GREY)

    def _is_off(self, arc: Floats) -> bool:
        return any(s.is_log and (arc[:, s.column] == -np.inf).all() for s in self.scales)

    def _arrows(self, region: Region, arc: Floats, name: str, colour: str) -> None:
        """A few arrowheads along an edge that is not drawn, pointing out of the region's window."""
        windows = (np.array(outline(region).window[name]) for name in region.pair)
        box = np.column_stack(
            [s.of_coordinates(w) for s, w in zip(self.scales, windows, strict=True)]
        )
        heights = self._heights(arc).clip(
            [s.low for s in self.scales], [s.high for s in self.scales]
        )
        steps = np.linalg.norm(np.diff(self._shares(heights), axis=0), axis=1)
        covered, count = np.r_[0, steps.cumsum()], 1 + int(steps.sum() / 0.09)
        wanted = (np.arange(count) + 0.5) / count * covered[-1]
        places = np.column_stack([np.interp(wanted, covered, column) for column in heights.T])
        shares, (low, high) = self._shares(places), self._shares(box)
        sides = {(s.name, s.is_upper) for s in outline(region).sides}
        is_side = [(name, upper) in sides for upper in (False, True) for name in region.pair]
        nearest = (np.hstack([shares - low, high - shares]) - is_side).argmin(axis=1)
        marker = {"symbol": [_ARROWS[side] for side in nearest], "size": 11, "color": colour}
        self._add(places, name, mode="markers", marker=marker, hoverinfo="name", cliponaxis=False)

    def label(self, region: Region, text: str) -> None:
        """On each curve, far from the estimate, where the levels lie furthest apart."""
        centre = self._shares(self._heights(region.fit.coordinates[None])).clip(0, 1)
        for arc in outline(region).arcs(Edge.THRESHOLD):
            heights = self._heights(arc)
            shares = self._shares(heights)
            if np.ptp(shares.clip(0, 1), axis=0).max() < 0.08 and self._labelled:
                continue
            score = np.linalg.norm(shares - centre, axis=1) + 0.1 * shares.sum(axis=1)
            score -= 10 * (shares < 0).any(axis=1)
            ends = [] if (arc[0] == arc[-1]).all() else [shares[0], shares[-1]]
            for taken in (*self._labelled, *ends):
                score -= 40 * np.maximum(0.07 - np.linalg.norm(shares - taken, axis=1), 0)
            best = int(score.argmax())
            self._labelled.append(shares[best])
            self.figure.add_annotation(
                # Plotly places a note on a logarithmic axis by the logarithm.
                x=heights[best, 0],
                y=heights[best, 1],
                text=text,
                showarrow=False,
                font={"color": "white", "size": 11},
                bgcolor=style.FIT_COLOUR,
                borderpad=1,
            )
