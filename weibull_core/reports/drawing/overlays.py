"""A Plotly layout's shapes and annotations."""

from collections.abc import Mapping
from typing import Any

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox, BboxTransformFrom, Transform, blended_transform_factory

from weibull_core.reports.drawing.canvas import INK
from weibull_core.reports.drawing.panel import Panel
from weibull_core.reports.drawing.spelling import Spec, Undrawable, colour, plain, stroke

Panels = Mapping[tuple[str, str], Panel]


def _frame(panels: Panels, item: Spec) -> tuple[Panel, Transform, list[bool]]:
    """The panel that an item lies on, and for x and y whether it is placed by the data."""
    references = [item.get(f"{along}ref", along) for along in "xy"]
    names = [reference.split()[0] for reference in references]
    by_data = [
        name == reference != "paper" for name, reference in zip(names, references, strict=True)
    ]
    if len(panels) > 1 and names == ["paper", "paper"]:
        return _titled_panel(panels, item)
    on = (
        panel
        for pair, panel in panels.items()
        if all(name in ("paper", own) for name, own in zip(names, pair, strict=True))
    )
    if (panel := next(on, None)) is None:
        raise Undrawable("a shape or note on axes that hold no trace")
    parts = (panel.axes.transData if each else panel.axes.transAxes for each in by_data)
    return panel, blended_transform_factory(*parts), by_data


def _titled_panel(panels: Panels, item: Spec) -> tuple[Panel, Transform, list[bool]]:
    """Panels are laid out afresh, so a note on the paper follows the nearest one."""

    def domain(panel: Panel) -> Bbox:
        (left, right), (bottom, top) = (s.spec.get("domain", (0, 1)) for s in (panel.x, panel.y))
        return Bbox.from_extents(left, bottom, right, top)

    def distance(panel: Panel) -> float:
        box, x, y = domain(panel), item.get("x", 0.5), item.get("y", 0.5)
        return float(max(box.x0 - x, x - box.x1, 0) + max(box.y0 - y, y - box.y1, 0))

    panel = min(panels.values(), key=distance)
    return panel, BboxTransformFrom(domain(panel)) + panel.axes.transAxes, [False, False]


def draw_shape(panels: Panels, shape: Spec) -> Artist:
    if shape.get("type") not in ("line", "rect"):
        raise Undrawable(f"the shape {shape.get('type')}")
    panel, transform, by_data = _frame(panels, shape)
    x, y = ([shape[f"{along}0"], shape[f"{along}1"]] for along in "xy")
    opacity = shape.get("opacity", 1)
    look = stroke(shape.get("line", {}), INK, opacity)
    look |= {"transform": transform, "zorder": 1 if shape.get("layer") == "below" else 3}
    mark: Artist
    if shape["type"] == "line":
        mark = Line2D(x, y, **look)
    else:
        look["edgecolor"] = look.pop("color")
        face = colour(shape.get("fillcolor", "none"), opacity)
        mark = Rectangle((x[0], y[0]), x[1] - x[0], y[1] - y[0], facecolor=face, **look)
    panel.axes.add_artist(mark)
    panel.axes.update_datalim(list(zip(x, y, strict=True)), *by_data)
    if text := shape.get("label", {}).get("text"):
        raise Undrawable(f"the shape's label {text}")
    return mark


def draw_annotation(panels: Panels, note: Spec) -> None:
    panel, transform, by_data = _frame(panels, note)
    # Unlike a shape, a note on a logarithmic axis is placed in powers of ten.
    x, y = (
        10.0 ** note[along] if is_data and scale.is_log else note.get(along, 0.5)
        for along, scale, is_data in zip("xy", (panel.x, panel.y), by_data, strict=True)
    )
    has_arrow, font = note.get("showarrow", True), note.get("font", {})
    right, up = (note.get("ax", -10), -note.get("ay", -30)) if has_arrow else (0, 0)
    options: dict[str, Any] = {}
    if has_arrow:
        options["arrowprops"] = {"arrowstyle": "-", "color": colour(note.get("arrowcolor", INK))}
    if "bgcolor" in note:
        options["bbox"] = {"facecolor": colour(note["bgcolor"]), "linewidth": 0, "pad": 2}
    across = _anchor(note.get("xanchor"), x, by_data[0] or has_arrow, "left", "right")
    upright = _anchor(note.get("yanchor"), y, by_data[1] or has_arrow, "bottom", "top")
    # Plotly pads a note by a little on every side.
    right += note.get("xshift", 0) + 2 * ((across == "left") - (across == "right"))
    up += note.get("yshift", 0) + 2 * ((upright == "bottom") - (upright == "top"))
    drawn = panel.axes.annotate(
        plain(note.get("text", "")),
        (x, y),
        (right, up),
        xycoords=transform,
        textcoords="offset points",
        ha=across,
        va=upright,
        rotation=-note.get("textangle", 0),
        color=colour(font.get("color", INK), note.get("opacity", 1)),
        size=0.9 * font.get("size", 12),
        annotation_clip=all(by_data),
        **options,
    )
    drawn.set_in_layout(not any(by_data) or (not by_data[1] and y >= 1))


def _anchor(given: str | None, at: float, is_centred: bool, low: str, high: str) -> str:
    if given in (low, high):
        return str(given)
    if given in ("center", "middle") or is_centred:
        return "center"
    return low if at < 1 / 3 else high if at > 2 / 3 else "center"
