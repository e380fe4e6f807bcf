"""Returns along the calendar, and by shipment."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.warranty.back_test import BackTest
from weibull_core.analysis.warranty.batches import BatchCheck
from weibull_core.analysis.warranty.returns import ReturnsForecast
from weibull_core.arrays import Floats
from weibull_core.charts import style

_HEIGHT, _MOST_TICKS, _LONGEST_NAME, _BAR = 360, 8, 17, 0.8
_NAMED = "%{customdata}: %{y:,.4~r}"


def _along(names: Sequence[str], title: str, highest: float, marked: int = 0) -> go.Figure:
    """The x axis counts the names from 0, and has a tick at `marked`."""
    stride = math.ceil(len(names) / _MOST_TICKS)
    stride = next((step for step in (1, 2, 3, 6, 12, 24) if step >= stride), stride)
    ticks = list(range(marked % stride, len(names), stride))
    texts = [style.literal(formatting.shortened(names[tick], _LONGEST_NAME)) for tick in ticks]
    return style.new_figure(title, "Returns", height=_HEIGHT).update_layout(
        barmode="overlay",
        xaxis={"tickvals": ticks, "ticktext": texts, "range": [-0.7, len(names) - 0.3]},
        xaxis_showgrid=False,
        yaxis={"range": [0, 1.06 * max(highest, 1)], **({"dtick": 1} if highest < 8 else {})},
    )


def _bars(name: str, x: Floats, y: Floats, names: Sequence[str], colour: str) -> go.Bar:
    labels = [style.literal(names[int(place)]) for place in x]
    look = {"marker": {"color": colour}, "width": _BAR, "hovertemplate": _NAMED}
    return go.Bar(x=x, y=y, name=name, customdata=labels, **look)


def by_period(found: ReturnsForecast | BackTest) -> go.Figure:
    """The past periods' returns, and then the forecast."""
    past, ahead = found.past, found.summary
    names = [*past.index, *ahead.index]
    returned = np.append(past["returned"], ahead.get("returned", []))
    expected, lower, upper = (
        ahead[f"period_{name}"].to_numpy(float) for name in ("expected", "lower", "upper")
    )
    highest = max(returned.max(), past["fitted"].max(), upper.max(), expected.max())
    figure = _along(names, found.period.capitalize(), highest, len(past))
    places, grey = np.arange(len(names), dtype=float), style.translucent(style.GREY, 0.6)
    figure.add_trace(_bars("Returned", places[: len(returned)], returned, names, grey))
    figure.add_scatter(
        x=places[: len(past)],
        y=past["fitted"].to_numpy(),
        name="Fitted",
        mode="lines" if len(past) > 1 else "markers",
        line={"color": style.BLUE, "width": 2, "dash": "dot"},
        customdata=names,
        hovertemplate=_NAMED,
    )
    later = places[len(past) :]
    edges = np.repeat(later, 2) + np.tile([-0.5, 0.5], len(later))
    figure.add_scatter(
        x=np.append(edges, edges[::-1]),
        y=np.repeat(np.append(lower, upper[::-1]), 2),
        name=f"{formatting.percent(found.level)} prediction interval",
        mode="lines",
        fill="toself",
        fillcolor=style.translucent(style.BLUE, 0.25),
        line={"width": 0},
        hoverinfo="skip",
    )
    spans = zip(ahead.index, lower, upper, strict=True)
    return figure.add_scatter(
        x=later,
        y=expected,
        name="Forecast",
        mode="lines+markers" if len(later) < 40 else "lines",
        line={"color": style.BLUE, "width": 2.4},
        customdata=[f"{name} ({low:,.0f} to {high:,.0f})" for name, low, high in spans],
        hovertemplate=_NAMED,
    )


def by_shipment(found: BatchCheck) -> go.Figure:
    table, names = found.summary, list(found.summary.index)
    returned, expected = (table[name].to_numpy(float) for name in ("returned", "expected"))
    places, flagged = np.arange(len(names), dtype=float), table["flagged"].to_numpy()
    figure = _along(names, "Shipment", max(returned.max(), expected.max()), int(flagged.argmax()))
    looks = (
        ("Returned", ~flagged, style.translucent(style.GREY, 0.6)),
        ("Flagged", flagged, style.RED),
    )
    for name, rows, colour in looks:
        if rows.any():
            figure.add_trace(_bars(name, places[rows], returned[rows], names, colour))
    return figure.add_scatter(
        x=places,
        y=expected,
        name="Expected",
        mode="markers",
        marker={"color": style.BLUE, "size": 8 if len(names) < 50 else 4, "symbol": "diamond"},
        customdata=list(map(style.literal, names)),
        hovertemplate=_NAMED,
    )
