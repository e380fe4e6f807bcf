"""Each type of Plotly trace that reports hold. A drawer gives the marks for its legend entry."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import pts_to_midstep, pts_to_poststep, pts_to_prestep
from matplotlib.lines import Line2D

from weibull_core.arrays import Floats
from weibull_core.reports.drawing import spelling
from weibull_core.reports.drawing.canvas import INK
from weibull_core.reports.drawing.panel import Panel
from weibull_core.reports.drawing.spelling import Spec, Undrawable, choose, colour, numbers

_STEPS: dict[str, Any] = {
    "linear": lambda x, y: (x, y),
    "spline": lambda x, y: (x, y),
    "hv": pts_to_poststep,
    "vh": pts_to_prestep,
    "hvh": pts_to_midstep,
}


def _points(panel: Panel, trace: Spec) -> tuple[Floats, Floats]:
    x, y = panel.x.place(trace.get("x", ())), panel.y.place(trace.get("y", ()))
    return (np.arange(len(y), dtype=float) if "x" not in trace else x), y


def _scatter(panel: Panel, trace: Spec, default: str) -> list[Artist]:
    if "stackgroup" in trace:
        raise Undrawable("stacked areas")
    x, y = _points(panel, trace)
    line, marker = trace.get("line", {}), trace.get("marker", {})
    mode = trace.get("mode", "lines+markers" if len(x) < 20 else "lines")
    own = line.get("color", marker.get("color", default))
    own = own if isinstance(own, str) else default
    opacity = trace.get("opacity", 1)
    path = choose(_STEPS, line.get("shape", "linear"), "the line shape")(x, y)
    marks: list[Artist] = []
    if trace.get("fill", "none") != "none":
        shade = colour(trace["fillcolor"], opacity) if "fillcolor" in trace else colour(own, 0.5)
        marks += _fill(panel, trace["fill"], path[0], path[1], shade)
    panel.previous = path
    if "lines" in mode:
        marks += panel.axes.plot(*path, **spelling.stroke(line, own, opacity))
    _error_bars(panel, trace, x, y, own)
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
    elif kind in ("tonexty", "tonextx") and panel.previous is not None:
        pieces = [np.vstack([np.column_stack([x, y]), np.column_stack(panel.previous)[::-1]])]
    elif kind in ("tozeroy", "tonexty"):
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


def _error_bars(panel: Panel, trace: Spec, x: Floats, y: Floats, own: str) -> None:
    for along in "xy":
        bars = trace.get(f"error_{along}", {})
        if not bars or not bars.get("visible", True):
            continue
        if "array" not in bars:
            raise Undrawable("error bars without an array")
        lengths = numbers([bars.get("arrayminus", bars["array"]), bars["array"]])
        options: Spec = {f"{along}err": np.maximum(lengths, 0), "fmt": "none"}
        panel.axes.errorbar(
            x,
            y,
            ecolor=colour(bars.get("color", own)),
            elinewidth=bars.get("thickness", 2),
            capsize=bars.get("width", 4),
            **options,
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
    x, y = _points(panel, trace)
    lying = trace.get("orientation") == "h"
    at, length = (y, x) if lying else (x, y)
    gaps = np.diff(np.unique(at))
    width = numbers(trace.get("width", 0.8 * gaps.min() if len(gaps) else 0.8))
    if "offset" in trace:
        at = at + numbers(trace["offset"]) + width / 2
    marker = trace.get("marker", {})
    opacity = trace.get("opacity", 1) * marker.get("opacity", 1)
    rim = marker.get("line", {})
    bars = (panel.axes.barh if lying else panel.axes.bar)(
        at,
        length,
        width,
        numbers(trace.get("base", 0)),
        color=[colour(str(paint), opacity) for paint in np.ravel(marker.get("color", default))],
        edgecolor=colour(rim.get("color", INK)),
        linewidth=rim.get("width", 0),
        zorder=1.8,
    )
    if "text" in trace and trace.get("textposition") != "none":
        panel.axes.bar_label(bars, list(map(spelling.plain, trace["text"])), padding=3, size=10)
    _error_bars(panel, trace, x, y, INK)
    panel.axes.margins(x=0.06 if lying else 0.01)
    return list(bars[:1])


DRAWERS: dict[str, Callable[[Panel, Spec, str], list[Artist]]] = {
    "scatter": _scatter,
    "scattergl": _scatter,
    "bar": _bar,
}
