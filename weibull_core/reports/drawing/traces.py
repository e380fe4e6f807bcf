"""Each type of Plotly trace that reports hold. A drawer gives the marks for its legend entry."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from weibull_core.arrays import Floats
from weibull_core.reports.drawing import spelling
from weibull_core.reports.drawing.canvas import INK
from weibull_core.reports.drawing.panel import Panel
from weibull_core.reports.drawing.spelling import Spec, Undrawable, colour, numbers


def _points(trace: Spec) -> tuple[Floats, Floats]:
    x, y = numbers(trace.get("x", ())), numbers(trace.get("y", ()))
    return (np.arange(len(y), dtype=float) if "x" not in trace else x), y


def _scatter(panel: Panel, trace: Spec, default: str) -> list[Artist]:
    x, y = _points(trace)
    line, marker = trace.get("line", {}), trace.get("marker", {})
    if "stackgroup" in trace or "error_x" in trace or line.get("shape", "linear") != "linear":
        raise Undrawable("stacked areas, sideways error bars or a shaped line")
    mode = trace.get("mode", "lines+markers" if len(x) < 20 else "lines")
    own = line.get("color", marker.get("color", default))
    own = own if isinstance(own, str) else default
    opacity = trace.get("opacity", 1)
    marks: list[Artist] = []
    if trace.get("fill", "none") != "none":
        shade = colour(trace["fillcolor"], opacity) if "fillcolor" in trace else colour(own, 0.5)
        marks += _fill(panel, trace["fill"], x, y, shade)
    if "lines" in mode:
        marks += panel.axes.plot(x, y, **spelling.stroke(line, own, opacity))
    _error_bars(panel, trace.get("error_y", {}), x, y, own)
    if "markers" in mode:
        markers = _markers(panel, x, y, marker, own, opacity)
        panel.unclipped += [] if trace.get("cliponaxis", True) else markers
        marks += markers[:1]
    if "text" in mode:
        _labels(panel, trace, x, y)
    return marks


def _fill(panel: Panel, kind: str, x: Floats, y: Floats, shade: spelling.Colour) -> list[Artist]:
    if kind == "toself":
        pieces = np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x + y)))
    elif kind == "tozeroy":
        return [panel.axes.fill_between(x, y, color=shade, linewidth=0, zorder=2)]
    else:
        raise Undrawable(f"the fill {kind}")
    outlines = (piece[~np.isnan(piece).any(axis=1)] for piece in pieces)
    filled = [
        panel.axes.fill(*outline.T, color=shade, linewidth=0, zorder=2)[0]
        for outline in outlines
        if len(outline)
    ]
    return list(filled[:1])


def _markers(
    panel: Panel, x: Floats, y: Floats, marker: Spec, own: str, opacity: float
) -> list[Line2D]:
    def each(value: Any) -> list[Any]:
        return list(value) if np.ndim(value) else [value] * len(x)

    rim = marker.get("line", {})
    looks = zip(
        each(marker.get("symbol", "circle")),
        each(marker.get("color", own)),
        each(marker.get("size", 6)),
        each(marker.get("opacity", 1)),
        strict=True,
    )
    alike: dict[tuple[Any, ...], list[int]] = {}
    for index, look in enumerate(looks):
        alike.setdefault(look, []).append(index)
    marks: list[Line2D] = []
    for (name, paint, size, faint), members in alike.items():
        shape, is_open = spelling.symbol(name)
        face = colour(paint, opacity * faint)
        marks += panel.axes.plot(
            x[members],
            y[members],
            linestyle="",
            marker=shape,
            markersize=size * (0.85 if shape == "D" else 1.4 if shape == "*" else 1),
            markerfacecolor="none" if is_open else face,
            markeredgecolor=face if is_open or "color" not in rim else colour(rim["color"]),
            markeredgewidth=max(rim.get("width", 0), is_open),
        )
    # As in Plotly, markers get some room, and lines run to the edge.
    panel.axes.margins(x=0.04)
    return marks


def _error_bars(panel: Panel, bars: Spec, x: Floats, y: Floats, own: str) -> None:
    if not bars or not bars.get("visible", True):
        return
    if "array" not in bars:
        raise Undrawable("error bars without an array")
    panel.axes.errorbar(
        x,
        y,
        np.maximum(numbers([bars.get("arrayminus", bars["array"]), bars["array"]]), 0),
        fmt="none",
        ecolor=colour(bars.get("color", own)),
        elinewidth=bars.get("thickness", 2),
        capsize=bars.get("width", 4),
    )


def _labels(panel: Panel, trace: Spec, x: Floats, y: Floats) -> None:
    font = trace.get("textfont", {})
    texts = np.broadcast_to(np.asarray(trace.get("text", ""), dtype=object), x.shape)
    places = np.broadcast_to(trace.get("textposition", "middle center"), x.shape)
    sizes = trace.get("marker", {}).get("size", 6) if "markers" in trace["mode"] else 2
    gaps = np.broadcast_to(3 + numbers(sizes) / 2, x.shape)
    for at_x, at_y, text, place, gap in zip(x, y, texts, places, gaps, strict=True):
        if not text or np.isnan(at_x + at_y):
            continue
        up = ("top" in place) - ("bottom" in place)
        right = ("right" in place) - ("left" in place)
        panel.axes.annotate(
            spelling.plain(text),
            (at_x, at_y),
            (gap * right, gap * up),
            textcoords="offset points",
            ha=("center", "left", "right")[right],
            va=("center", "bottom", "top")[up],
            color=colour(font.get("color", INK)),
            size=0.9 * font.get("size", 12),
        )
    panel.axes.update_datalim(np.column_stack([x, y]))


def _bar(panel: Panel, trace: Spec, default: str) -> list[Artist]:
    if trace.get("orientation") == "h" or "text" in trace:
        raise Undrawable("lying or labelled bars")
    x, y = _points(trace)
    gaps = np.diff(np.unique(x))
    width = numbers(trace.get("width", 0.8 * gaps.min() if len(gaps) else 0.8))
    marker = trace.get("marker", {})
    opacity = trace.get("opacity", 1) * marker.get("opacity", 1)
    paint = colour(marker.get("color", default), opacity)
    bars = panel.axes.bar(x, y, width, color=paint, linewidth=0, zorder=1.8)
    _error_bars(panel, trace.get("error_y", {}), x, y, INK)
    panel.axes.margins(x=0.01)
    return list(bars[:1])


DRAWERS: dict[str, Callable[[Panel, Spec, str], list[Artist]]] = {
    "scatter": _scatter,
    "bar": _bar,
}
