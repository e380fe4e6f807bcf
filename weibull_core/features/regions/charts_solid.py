"""The joint region of three parameters: a surface to rotate, and cross-sections for paper."""

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.arrays import Floats, Mask
from weibull_core.charts import style
from weibull_core.features.regions.charts_axes import Scale
from weibull_core.inference.regions.solid import Solid

_SECTIONS = (0.08, 0.28, 0.5, 0.72, 0.92)
_SCENE_AXIS = {
    "showbackground": False,
    "showgrid": True,
    "gridcolor": style.GREY,
    "zeroline": False,
    "exponentformat": "none",
    "separatethousands": True,
    "nticks": 6,
    "tickfont": {"size": 11},
}


def _scales(solid: Solid, unit: str, log: bool | None) -> dict[str, Scale]:
    return {name: Scale(solid.fit, name, [solid.outline], unit, log) for name in solid.names}


def surface(solid: Solid, unit: str = "", log: bool | None = None) -> go.Figure:
    scales = dict(zip("xyz", _scales(solid, unit, log).values(), strict=True))

    def placed(points: Floats) -> dict[str, object]:
        texts = zip(*(scale.texts(points) for scale in scales.values()), strict=True)
        at = {
            axis: scale.heights(points).clip(scale.low, scale.high)
            for axis, scale in scales.items()
        }
        return at | {"hovertext": ["<br>".join(text) for text in texts], "hoverinfo": "text"}

    used, corners = np.unique(solid.triangles, return_inverse=True)
    points = solid.rings.reshape(-1, solid.rings.shape[-1])[used]
    figure = style.new_figure("", "", height=620)
    figure.add_mesh3d(
        **placed(points),
        **dict(zip("ijk", corners.reshape(-1, 3).T, strict=True)),
        intensity=scales["z"].heights(points).clip(scales["z"].low),
        colorscale=[[0, style.BLUE], [1, style.SKY]],
        showscale=False,
        opacity=0.6,
        name=f"{formatting.percent(solid.level)} region",
        showlegend=True,
    )
    if solid.fit.status != "limit":
        figure.add_scatter3d(
            **placed(solid.fit.coordinates[None]),
            mode="markers",
            marker={"size": 5, "color": style.DATA_COLOUR},
            name="Estimate",
        )
    scene = {f"{axis}axis": _SCENE_AXIS | s.layout(spelled=True) for axis, s in scales.items()}
    camera = {"eye": {"x": 1.5, "y": -1.5, "z": 0.7}, "center": {"x": 0, "y": 0, "z": -0.12}}
    return figure.update_layout(
        scene=scene | {"aspectmode": "cube", "camera": camera},
        xaxis={"visible": False},
        yaxis={"visible": False},
    )


def _to_bound(sheet: Floats, on_threshold: Mask) -> Mask:
    """The points on the threshold, and the next ones where those lie on a bound."""
    beside = np.convolve(on_threshold, [1, 1, 1], "same") > 0
    return on_threshold | (beside & np.isinf(sheet).any(axis=1))


def cross_sections(solid: Solid, unit: str = "", log: bool | None = None) -> go.Figure:
    scales = _scales(solid, unit, log)
    cut = scales.pop(solid.sliced)
    x, y = scales.values()
    figure = style.new_figure("", "", height=460)
    shares = cut.shares(cut.heights(solid.rings[:, 0, 0]))
    chosen = dict.fromkeys(shares[np.abs(shares - wanted).argmin()] for wanted in _SECTIONS)
    for share, colour, dash in zip(chosen, style.COLOURS, style.DASHES, strict=False):
        for number, ring in enumerate(np.flatnonzero(shares == share)):
            (bottom, top), (low, high) = solid.rings[ring], solid.on_threshold[ring]
            name = cut.texts(bottom[:1])[0]
            # The gap keeps the sheets apart where a bound or an open side cuts the ring.
            points = np.vstack([bottom, bottom[:1], top])
            shown = np.where(np.r_[_to_bound(bottom, low), False, _to_bound(top, high)], 1, np.nan)
            figure.add_scatter(
                x=x.plotted(x.heights(points)) * shown,
                y=y.plotted(y.heights(points)) * shown,
                mode="lines",
                line={"color": colour, "width": 2, "dash": dash},
                name=name,
                legendgroup=name,
                showlegend=not number,
                hoverinfo="name",
            )
    return figure.update_layout(xaxis=x.layout(), yaxis=y.layout(), showlegend=True)
