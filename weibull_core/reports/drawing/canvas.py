"""Matplotlib's settings while a picture is drawn, and the picture as bytes."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

INK = "#1c2630"
DPI = 144
_SETTINGS: dict[Any, Any] = {
    "font.size": 12,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.axisbelow": True,
    "axes.edgecolor": "#b8bec4",
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
    "xtick.color": INK,
    "ytick.color": INK,
    "lines.solid_capstyle": "butt",
    "mathtext.fontset": "stix",
    "svg.fonttype": "none",
    "svg.hashsalt": "weibull",
    # Dollar signs in users' text are not mathematics.
    "text.parse_math": False,
}
# Matplotlib's settings are global, and each visitor has a thread.
_LOCK = threading.Lock()


@contextmanager
def drawing(**changes: Any) -> Iterator[None]:
    with _LOCK, matplotlib.rc_context(), warnings.catch_warnings(), np.errstate(all="ignore"):
        matplotlib.rcdefaults()
        settings: Any = _SETTINGS | changes
        matplotlib.rcParams.update(settings)
        # Text stays text in an SVG, and whoever shows it looks for the glyph in other fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def picture(figure: Figure, kind: str, **options: Any) -> bytes:
    """`kind` is "svg" or "png"."""
    stream = io.BytesIO()
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ())
    figure.savefig(stream, format=kind, dpi=DPI, metadata=unsigned, **options)
    return stream.getvalue()
