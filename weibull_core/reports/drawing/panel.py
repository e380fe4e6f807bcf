"""One pair of Plotly axes: scales, ranges, ticks and titles."""

import math
import textwrap
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.reports.drawing.spelling import (
    Spec,
    Undrawable,
    colour,
    numbers,
    plain,
)

_LONGEST_TICK, _LETTER_WIDTH = 32, 7


def is_log(spec: Spec) -> bool:
    return spec.get("type") == "log"


@dataclass
class Panel:
    """`x` and `y` are Plotly's axes. `unclipped` markers are drawn whole even on the edge."""

    axes: Axes
    x: Spec
    y: Spec
    unclipped: list[Line2D] = field(default_factory=list)

    def __post_init__(self) -> None:
        if is_log(self.x):
            self.axes.set_xscale("log")
        if is_log(self.y):
            self.axes.set_yscale("log")
        self.axes.margins(x=0, y=0.05)

    def finish(self) -> None:
        axes = self.axes
        axes.autoscale_view()
        axes.tick_params(which="both", length=0, pad=5)
        axes.spines[["top", "right"]].set_visible(False)
        width, height = axes.bbox.size
        axes.set_xlim(*_limits(self.x, axes.get_xlim()))
        axes.set_ylim(*_limits(self.y, axes.get_ylim()))
        _label(axes.xaxis, self.x, width, max(int(width / 62), 3))
        _label(axes.yaxis, self.y, height, max(int(height / 30), 6))
        for markers in self.unclipped:
            points = np.asarray(markers.get_xydata())
            shares = (axes.transScale + axes.transLimits).transform(points)
            markers.set_data(*points[(np.abs(shares - 0.5) < 0.501).all(axis=1)].T)
            markers.set(clip_on=False, in_layout=False, zorder=3)


def _limits(spec: Spec, automatic: tuple[float, float]) -> tuple[float, float]:
    low, high = automatic
    if spec.get("rangemode") == "tozero" and not is_log(spec):
        low, high = min(low, 0), max(high, 0)
    # Plotly gives the range of a logarithmic axis in powers of ten.
    first, last = (
        fallback if end is None else 10.0**end if is_log(spec) else end
        for end, fallback in zip(spec.get("range", (None, None)), (low, high), strict=True)
    )
    return (last, first) if spec.get("autorange") == "reversed" else (first, last)


def _label(axis: Axis, spec: Spec, length: float, most: int) -> None:
    axis.set_visible(spec.get("visible", True))
    title = plain(spec.get("title", {}).get("text", ""))
    letters = max(int(length / _LETTER_WIDTH), 20)
    axis.set_label_text(textwrap.fill(formatting.shortened(title, 2 * letters), letters))
    axis.set_minor_locator(NullLocator())
    low, high = sorted(axis.get_view_interval())
    if "tickvals" in spec:
        values = numbers(spec["tickvals"])
    elif isinstance(step := spec.get("dtick"), int | float) and not is_log(spec):
        values = step * np.arange(math.ceil(low / step), high / step + 1e-9)
    else:
        values = _ticks(low, high, is_log(spec), most)
    if "ticktext" in spec:
        texts = [formatting.shortened(plain(name), _LONGEST_TICK) for name in spec["ticktext"]]
    else:
        texts = _tick_texts(values, spec)
    slack = 0 if is_log(spec) else 1e-9 * (high - low)
    inside = np.flatnonzero(
        (values >= low * (1 - 1e-9) - slack) & (values <= high * (1 + 1e-9) + slack)
    )
    shown = spec.get("showticklabels", True)
    axis.set_ticks(values[inside], [texts[i] if shown else "" for i in inside])
    grid: Spec = {"color": colour(spec.get("gridcolor", "#e0e3e6")), "linewidth": 0.8}
    if spec.get("showgrid", True):
        axis.grid(True, **grid)


def _ticks(low: float, high: float, in_decades: bool, most: int) -> Floats:
    decades = math.log10(high) - math.log10(low) if in_decades else 0
    if decades < 0.9:
        ticks = np.asarray(MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high))
        return np.where(np.abs(ticks) < 1e-9 * (high - low), 0.0, ticks)
    steps = (1, 2, 5) if 3 * decades <= max(most, 4) else (1, 3) if 2 * decades <= most else (1,)
    stride = math.ceil(decades / most)
    first = stride * math.floor(math.log10(low) / stride)
    powers = np.arange(first, math.log10(high) + 1, stride)
    return numbers(np.outer(10.0**powers, steps).ravel())


def _tick_texts(values: Floats, spec: Spec) -> list[str]:
    """With as many digits as tell the ticks apart."""
    pattern = spec.get("tickformat", "")
    if pattern and not pattern.endswith(("%", "f", "d", "g", "r")):
        raise Undrawable(f"the tick format {pattern}")
    factor, sign = (100, "%") if pattern.endswith("%") else (1, "")
    for digits in range(5, 16):
        texts = [formatting.number(factor * value, digits) for value in values.tolist()]
        if len(set(texts)) == len(texts):
            break
    return [f"{text}{sign}" for text in texts]
