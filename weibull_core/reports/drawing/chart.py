"""A whole Plotly figure: its axes, traces and legend. One of its pixels is one point here."""

from itertools import cycle

import plotly.graph_objects as go
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend_handler import HandlerTuple

from weibull_core import formatting
from weibull_core.charts.style import COLOURS
from weibull_core.reports.blocks import Chart, Notice
from weibull_core.reports.drawing import overlays
from weibull_core.reports.drawing.canvas import drawing, picture
from weibull_core.reports.drawing.panel import Panel
from weibull_core.reports.drawing.spelling import Spec, Undrawable, choose, plain
from weibull_core.reports.drawing.traces import DRAWERS

WIDTH = 720
_LONGEST_ENTRY = 80
# The height of two rows of legend. A taller one adds to the figure, so the plot keeps its size.
_LEGEND_ROOM = 42


def chart_picture(
    source: go.Figure, kind: str, height: float | None = None, width: float = WIDTH
) -> bytes:
    """As "svg" or "png". Raises `Undrawable` sooner than leave anything out."""
    with drawing():
        figure = redraw(source, height, width)
        # With a layout engine in place, saving would draw everything twice.
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        return picture(figure, kind)


def left_out(chart: Chart) -> Notice:
    """What stands in the place of a chart that cannot be drawn."""
    name = f"The chart “{chart.title}”" if chart.title else "A chart"
    return Notice(f"{name} is in the HTML report only. {chart.caption}".strip(), "info")


def screen_height(source: go.Figure) -> float:
    return float(source.layout.height or 420)


def redraw(source: go.Figure, height: float | None = None, width: float = WIDTH) -> Figure:
    layout = source.layout.to_plotly_json()
    traces = [trace.to_plotly_json() for trace in source.data if trace.visible in (None, True)]
    if sum(trace["type"] == "bar" for trace in traces) > 1 and layout.get("barmode") != "overlay":
        raise Undrawable("grouped or stacked bars")
    if any((trace.get("xaxis", "x"), trace.get("yaxis", "y")) != ("x", "y") for trace in traces):
        raise Undrawable("a second pair of axes")
    height = height or screen_height(source)
    figure = Figure((width / 72, height / 72), dpi=72, layout="constrained")
    panel = Panel(figure.add_subplot(), layout.get("xaxis", {}), layout.get("yaxis", {}))
    entries = [
        (trace, choose(DRAWERS, trace["type"], "a trace of type")(panel, trace, default))
        for trace, default in zip(traces, cycle(COLOURS))
    ]
    for shape in layout.get("shapes", ()):
        overlays.draw_shape(panel, shape)
    panel.finish()
    for note in layout.get("annotations", ()):
        overlays.draw_annotation(panel, note)
    if sliders := layout.get("sliders"):
        figure.supxlabel(", ".join(map(_setting, sliders)), size=12)
    if layout.get("showlegend", len(traces) > 1 or any(t.get("showlegend") for t in traces)):
        _legend(figure, entries)
    return figure


def _setting(slider: Spec) -> str:
    """A picture cannot move, so it says where the slider stood."""
    prefix = slider.get("currentvalue", {}).get("prefix", "")
    return plain(prefix + slider["steps"][slider.get("active", 0)]["label"])


def _legend(figure: Figure, entries: list[tuple[Spec, list[Artist]]]) -> None:
    named = [
        (formatting.shortened(plain(item["name"]), _LONGEST_ENTRY), tuple(marks))
        for item, marks in sorted(entries, key=lambda entry: entry[0].get("legendrank", 1000))
        if item.get("showlegend", True) and item.get("name") and marks
    ]
    if not named:
        return
    for columns in range(min(len(named), 8), 0, -1):
        # Matplotlib fills a legend down its columns, and a reader goes along its rows.
        ordered = [entry for column in range(columns) for entry in named[column::columns]]
        names, handles = zip(*ordered, strict=True)
        legend = figure.legend(
            handles,
            [""] * len(names),
            loc="outside upper left",
            ncols=columns,
            frameon=False,
            fontsize=11,
            columnspacing=1.4,
            handlelength=2.8,
            handletextpad=0.5,
            handler_map={tuple: HandlerTuple(ndivide=1)},
        )
        # Named only now, because Matplotlib 3.9 drops an entry whose name begins with "_".
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(name)
        box = legend.get_window_extent()
        if columns == 1 or box.width < 0.98 * figure.bbox.width:
            figure.set_figheight(figure.get_figheight() + max(box.height - _LEGEND_ROOM, 0) / 72)
            return
        legend.remove()
