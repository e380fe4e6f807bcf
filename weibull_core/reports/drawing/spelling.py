"""Plotly's way of writing colours, dashes, symbols and text, in Matplotlib's."""

import html
import re
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba

from weibull_core.arrays import Floats
from weibull_core.reports.blocks import printable

Spec = dict[str, Any]
Colour = tuple[float, float, float, float]

_DASHES = {
    "solid": "-",
    "dot": (0, (1.5, 1.5)),
    "dash": (0, (4.5, 4.5)),
    "longdash": (0, (7.5, 2.5)),
    "dashdot": (0, (4.5, 1.5, 1.5, 1.5)),
    "longdashdot": (0, (7.5, 3, 1.5, 3)),
}
_SYMBOLS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "diamond-tall": "d",
    "cross": "P",
    "cross-thin": "+",
    "x": "X",
    "x-thin": "x",
    "star": "*",
    "pentagon": "p",
    "hexagon": "h",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
    "line-ns": "|",
    "line-ew": "_",
}
_RAISED = str.maketrans("-−+0123456789", "⁻⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Undrawable(Exception):
    """The figure uses something that would come out wrong, or not at all."""


def choose(known: dict[str, Any], name: Any, what: str) -> Any:
    if not isinstance(name, str) or name not in known:
        raise Undrawable(f"{what} {name}")
    return known[name]


def colour(text: str, opacity: float = 1.0) -> Colour:
    if not isinstance(text, str):
        raise Undrawable("a colour for each point")
    if text.startswith("rgb"):
        red, green, blue, alpha = [*map(float, re.findall(r"[\d.]+", text)), 1.0][:4]
        return red / 255, green / 255, blue / 255, alpha * opacity
    red, green, blue, alpha = to_rgba(text)
    return red, green, blue, alpha * opacity


def stroke(line: Spec, default_colour: str, opacity: float = 1.0) -> Spec:
    return {
        "color": colour(line.get("color", default_colour), opacity),
        "linewidth": line.get("width", 2),
        "linestyle": choose(_DASHES, line.get("dash", "solid"), "the dash"),
    }


def symbol(name: Any) -> tuple[str, bool]:
    """The marker, and whether it is an outline."""
    is_open = isinstance(name, str) and name.endswith("-open")
    return choose(_SYMBOLS, name.removesuffix("-open") if is_open else name, "the symbol"), is_open


def plain(markup: object) -> str:
    """What Plotly shows for some text. Users' own angle brackets arrive as entities."""
    text = re.sub(r"<br\s*/?>", "\n", str(markup))
    text = re.sub(r"<sup>(.*?)</sup>", lambda found: found[1].translate(_RAISED), text)
    text = re.sub(r"<sub>(.*?)</sub>", lambda found: found[1].translate(_LOWERED), text)
    return printable(html.unescape(re.sub(r"</?(b|i|em|span)\b[^>]*>", "", text)))


def numbers(values: Any) -> Floats:
    """With None and infinities as gaps."""
    array = np.asarray(values)
    if any(isinstance(value, str) for value in array.flat[:1]):
        raise Undrawable("an axis of categories")
    array = array.astype(float)
    return np.where(np.isfinite(array), array, np.nan)
