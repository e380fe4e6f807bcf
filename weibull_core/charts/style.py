"""The look that every chart shares."""

import html
from typing import TypedDict

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.arrays import Indices
from weibull_core.models.parameter import Parameter

# After Okabe and Ito: apart for colour-blind readers, and visible on white and on near-black.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GOLD, GREY = COLOURS = (
    "#1f82c0",
    "#e08a00",
    "#009e73",
    "#d55e00",
    "#c671a5",
    "#56b4e9",
    "#a89a1c",
    "#848d96",
)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down")
FIT_COLOUR, DATA_COLOUR = BLUE, ORANGE
MOST_POINTS = 2000

# Plotly's default toolbar has a button that uploads the chart.
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}
_GRID, _CLEAR = "rgba(132,141,150,0.25)", "rgba(0,0,0,0)"
_AXIS = {
    "automargin": True,
    "exponentformat": "power",
    "gridcolor": _GRID,
    "minexponent": 6,
    "separatethousands": True,
    "showgrid": True,
    "zeroline": False,
}


def literal(text: str) -> str:
    """Users' text for a title, legend or hover, where Plotly reads tags and `%{...}`."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def translucent(colour: str, opacity: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def time_title(unit: str, name: str = "Time") -> str:
    return literal(formatting.titled(name, unit))


def rate_title(name: str, unit: str) -> str:
    return literal(formatting.titled(name, unit, per=True))


def parameter_title(parameter: Parameter, unit: str) -> str:
    return literal(parameter.titled(unit))


def new_figure(
    x_title: str, y_title: str, *, log_x: bool = False, log_y: bool = False, height: int = 420
) -> go.Figure:
    """An empty chart with no background of its own, so that it suits either theme."""
    return go.Figure(
        layout={
            # Its own template, since importing Streamlit changes Plotly's default one.
            # On a page the theme replaces its paper, so a saved picture has a background.
            "template": {"layout": {"colorway": COLOURS, "paper_bgcolor": _CLEAR}},
            "height": height,
            "margin": {"l": 10, "r": 20, "t": 30, "b": 10},
            "plot_bgcolor": _CLEAR,
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
            "xaxis": _AXIS | {"title": {"text": x_title}, "type": "log" if log_x else "-"},
            "yaxis": _AXIS | {"title": {"text": y_title}, "type": "log" if log_y else "-"},
        }
    )


def thinned(length: int, most: int = MOST_POINTS) -> Indices:
    """Positions of at most `most` of some ordered points, dense at both ends."""
    if length <= most:
        return np.arange(length)
    from_end = np.geomspace(1, length / 2, most // 4).astype(np.intp) - 1
    even = np.linspace(0, length - 1, most // 2).astype(np.intp)
    return np.unique(np.concatenate([from_end, even, length - 1 - from_end]))


class Look(TypedDict):
    colour: str
    dash: str


def numbered(index: int) -> Look:
    """The colour and dash of one of several series: `Series(name, fitted, **numbered(i))`."""
    return {"colour": COLOURS[index % len(COLOURS)], "dash": DASHES[index % len(DASHES)]}


def symbol(index: int) -> str:
    return _SYMBOLS[index % len(_SYMBOLS)]
