"""One pair of Plotly axes: scales, ranges, ticks and titles."""

import math
import textwrap
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.reports.drawing.spelling import (
    Spec,
    Undrawable,
    colour,
    numbers,
    plain,
    shortened,
)

_LONGEST_TICK, _LETTER_WIDTH = 32, 7


@dataclass
class Scale:
    """One axis. `categories` grows as traces name them."""

    spec: Spec
    categories: list[str] = field(default_factory=list)

    @property
    def is_log(self) -> bool:
        return self.spec.get("type") == "log"

    def place(self, values: Any) -> Floats:
        named = not isinstance(values, np.ndarray) or values.dtype.kind in "OU"
        if self.spec.get("type") != "category" and not (
            named and any(isinstance(value, str) for value in values)
        ):
            return numbers(values)
        names = [None if value is None else str(value) for value in values]
        for name in dict.fromkeys([*map(str, self.spec.get("categoryarray", ())), *names]):
            if name is not None and name not in self.categories:
                self.categories.append(name)
        return numbers([None if name is None else self.categories.index(name) for name in names])


@dataclass
class Panel:
    """`previous` is the last line drawn, which the next one may fill down to.

    `unclipped` markers are drawn whole even where they sit on the edge.
    """

    axes: Axes
    x: Scale
    y: Scale
    previous: tuple[Floats, Floats] | None = None
    unclipped: list[Line2D] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.x.is_log:
            self.axes.set_xscale("log")
        if self.y.is_log:
            self.axes.set_yscale("log")
        self.axes.margins(x=0, y=0.05)

    def finish(self) -> None:
        axes = self.axes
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


def _limits(scale: Scale, automatic: tuple[float, float]) -> tuple[float, float]:
    low, high = automatic
    if scale.spec.get("rangemode") == "tozero" and not scale.is_log:
        low, high = min(low, 0), max(high, 0)
    elif scale.spec.get("rangemode") == "nonnegative":
        low = max(low, 0)
    # Plotly gives the range of a logarithmic axis in powers of ten.
    first, last = (
        fallback if end is None else 10.0**end if scale.is_log else end
        for end, fallback in zip(scale.spec.get("range", (None, None)), (low, high), strict=True)
    )
    return (last, first) if scale.spec.get("autorange") == "reversed" else (first, last)


def _label(axis: Axis, scale: Scale, length: float, most: int) -> None:
    spec = scale.spec
    axis.set_visible(spec.get("visible", True))
    title = plain(spec.get("title", {}).get("text", ""))
    letters = max(int(length / _LETTER_WIDTH), 20)
    axis.set_label_text(textwrap.fill(shortened(title, 2 * letters), letters))
    axis.set_minor_locator(NullLocator())
    low, high = sorted(axis.get_view_interval())
    if "tickvals" in spec:
        values = scale.place(spec["tickvals"])
    elif scale.categories:
        values = np.arange(len(scale.categories), dtype=float)
    elif isinstance(step := spec.get("dtick"), int | float) and not scale.is_log:
        values = step * np.arange(math.ceil(low / step), high / step + 1e-9)
    else:
        values = _ticks(low, high, scale.is_log, most)
    if "ticktext" in spec or scale.categories:
        names: Any = spec.get("ticktext", spec.get("tickvals", scale.categories))
        texts = [shortened(plain(name), _LONGEST_TICK) for name in names]
    else:
        texts = _tick_texts(values, spec)
    slack = 0 if scale.is_log else 1e-9 * (high - low)
    inside = np.flatnonzero(
        (values >= low * (1 - 1e-9) - slack) & (values <= high * (1 + 1e-9) + slack)
    )
    shown = spec.get("showticklabels", True)
    axis.set_ticks(values[inside], [texts[i] if shown else "" for i in inside])
    grid: Spec = {"color": colour(spec.get("gridcolor", "#e0e3e6")), "linewidth": 0.8}
    if spec.get("showgrid", True):
        axis.grid(True, **grid)
    minor = spec.get("minor", {})
    if minor.get("showgrid") and (scale.is_log or "tickvals" in minor):
        every = LogLocator(subs=range(2, 10), numticks=12).tick_values
        lines = numbers(minor["tickvals"] if "tickvals" in minor else every(low, high))
        axis.set_ticks(lines[(lines > low) & (lines < high)], [], minor=True)
        axis.grid(True, "minor", color=colour(minor.get("gridcolor", "#eef0f2")), linewidth=0.6)


def _ticks(low: float, high: float, is_log: bool, most: int) -> Floats:
    decades = math.log10(high) - math.log10(low) if is_log else 0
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
    before, after = plain(spec.get("tickprefix", "")), plain(spec.get("ticksuffix", ""))
    return [f"{before}{text}{sign}{after}" for text in texts]
