"""A Plotly layout's lines and annotations."""

from matplotlib.lines import Line2D
from matplotlib.transforms import Transform, blended_transform_factory

from weibull_core.reports.drawing.canvas import INK
from weibull_core.reports.drawing.panel import Panel, is_log
from weibull_core.reports.drawing.spelling import Spec, Undrawable, colour, plain, stroke


def _frame(panel: Panel, item: Spec) -> tuple[Transform, list[bool]]:
    """An item's coordinates, and for x and y whether it is placed by the data."""
    by_data = [item.get(f"{along}ref", along) == along for along in "xy"]
    parts = (panel.axes.transData if each else panel.axes.transAxes for each in by_data)
    return blended_transform_factory(*parts), by_data


def draw_shape(panel: Panel, shape: Spec) -> None:
    if shape.get("type") != "line" or "label" in shape or shape.get("showlegend"):
        raise Undrawable("a shape other than a bare line")
    transform, by_data = _frame(panel, shape)
    x, y = ([shape[f"{along}0"], shape[f"{along}1"]] for along in "xy")
    look = stroke(shape.get("line", {}), INK, shape.get("opacity", 1))
    layer = 1 if shape.get("layer") == "below" else 3
    panel.axes.add_artist(Line2D(x, y, transform=transform, zorder=layer, **look))
    panel.axes.update_datalim(list(zip(x, y, strict=True)), *by_data)


def draw_annotation(panel: Panel, note: Spec) -> None:
    _, by_data = _frame(panel, note)
    if note.get("showarrow", True) or not all(by_data):
        raise Undrawable("a note with an arrow, or off the data")
    # Unlike a shape, a note on a logarithmic axis is placed in powers of ten.
    x, y = (
        10.0 ** note[along] if is_log(spec) else note[along]
        for along, spec in zip("xy", (panel.x, panel.y), strict=True)
    )
    font, upright = note.get("font", {}), note.get("yanchor")
    panel.axes.annotate(
        plain(note.get("text", "")),
        (x, y),
        (note.get("xshift", 0), note.get("yshift", 0)),
        textcoords="offset points",
        ha=note["xanchor"] if note.get("xanchor") in ("left", "right") else "center",
        va=upright if upright in ("bottom", "top") else "center",
        color=colour(font.get("color", INK), note.get("opacity", 1)),
        size=0.9 * font.get("size", 12),
        bbox={"facecolor": colour(note.get("bgcolor", "none")), "linewidth": 0, "pad": 2},
        in_layout=False,
    )
