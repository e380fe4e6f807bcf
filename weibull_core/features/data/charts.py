"""The event plot: a line for each row of the data, from when it was first watched to its end."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.analysis.warranty.history import is_table
from weibull_core.arrays import Floats, Indices
from weibull_core.charts import style
from weibull_core.data.life_data import LifeData

MOST_LINES = 150
_MOST_LABELLED_LINES = 32
_MOST_LABELLED_GROUPS, _LONGEST_LABEL = 12, 24


def has_event_plot(data: LifeData) -> bool:
    """A warranty table's rows are not units, and their plot is a solid wedge whatever they hold."""
    return not is_table(data)


def event_plot(data: LifeData) -> go.Figure:
    ends = data.last_ages
    rows = _drawn_rows(data, ends)
    groups = np.zeros(len(rows), int) if data.group is None else pd.factorize(data.group[rows])[0]
    by_group = 0 < groups.max() < _MOST_LABELLED_GROUPS
    rows = rows[np.lexsort((data.is_running[rows], ends[rows], groups * by_group))]
    groups = np.sort(groups) * by_group
    heights = np.arange(len(rows)) + 2.0 * groups
    shown, ends = data.select(rows), ends[rows]

    figure = style.new_figure(style.time_title(data.unit), "Units, in order of time")
    alive_until = np.maximum(shown.lower, shown.entry)
    figure.add_trace(
        spans(shown.entry, alive_until, heights, style.translucent(style.GREY, 0.6), 1)
    )
    within = shown.is_interval
    if within.any():
        width = float(np.clip(150 / len(rows), 1.5, 8))
        colour = style.translucent(style.RED, 0.5)
        figure.add_trace(spans(alive_until[within], ends[within], heights[within], colour, width))
    labelled = len(rows) <= _MOST_LABELLED_LINES
    for name, kind, symbol, colour in (
        ("Failed", shown.is_exact, "x", style.RED),
        ("Failed within the band", within, "square", style.RED),
        ("Still running", shown.is_running, "triangle-right", style.BLUE),
    ):
        if kind.any():
            figure.add_scatter(
                x=ends[kind],
                y=heights[kind],
                name=name,
                mode="markers+text",
                marker={"symbol": symbol, "color": colour, "size": 9 if labelled else 7},
                text=[f" ×{n:,}" if labelled and n > 1 else "" for n in shown.count[kind]],
                textposition="middle right",
                textfont={"color": style.GREY},
                cliponaxis=False,
                hovertext=[_describe(shown, int(row)) for row in np.flatnonzero(kind)],
                hoverinfo="text",
            )
    figure.update_layout(showlegend=True)
    figure.update_xaxes(range=[0, (ends.max() or 1) * 1.1])
    figure.update_yaxes(showgrid=False, showticklabels=bool(by_group), autorange="reversed")
    if by_group and shown.group is not None:
        middles = np.bincount(groups, heights) / np.bincount(groups)
        names = (formatting.group_name(label) for label in pd.unique(shown.group))
        ticks = [style.literal(formatting.shortened(name, _LONGEST_LABEL)) for name in names]
        figure.update_yaxes(tickvals=middles, ticktext=ticks)
    return figure


def event_caption(data: LifeData) -> str:
    rows = int(np.count_nonzero(data.count))
    line = "one unit" if rows == data.units else "a row of the data, which may count several units"
    thinned = (
        f" Of the {rows:,} rows, {MOST_LINES} are drawn: an even spread of each kind, and all of "
        "a rare kind. So the plot does not show what share failed."
    )
    return f"Each line is {line}.{thinned * (rows > MOST_LINES)}"


def _drawn_rows(data: LifeData, ends: Floats) -> Indices:
    """Each kind gets an equal share of the lines, so that a few failures in a fleet all show."""
    kinds = (data.is_exact, data.is_interval, data.is_running)
    drawn, spare = [], MOST_LINES
    for done, rows in enumerate(
        sorted((np.flatnonzero(k & (data.count > 0)) for k in kinds), key=len)
    ):
        share = min(len(rows), spare // (len(kinds) - done))
        spare -= share
        picks = np.linspace(0, len(rows) - 1, share).round().astype(int)
        drawn.append(rows[np.argsort(ends[rows])[picks]])
    return np.sort(np.concatenate(drawn))


def spans(start: Floats, end: Floats, heights: Floats, colour: str, width: float) -> go.Scatter:
    gaps = np.full(len(start), np.nan)
    return go.Scatter(
        x=np.column_stack([start, end, gaps]).ravel(),
        y=np.column_stack([heights, heights, gaps]).ravel(),
        mode="lines",
        line={"color": colour, "width": width},
        hoverinfo="skip",
        showlegend=False,
    )


def _describe(data: LifeData, row: int) -> str:
    lower, upper = (formatting.number(times[row], 6) for times in (data.lower, data.upper))
    if data.is_running[row]:
        event = f"still running at {lower}"
    elif data.is_exact[row]:
        event = f"failed at {upper}"
    else:
        event = f"failed between {lower} and {upper}"
    text = f"{formatting.counted(int(data.count[row]), 'unit')} {event} {data.unit}".strip()
    if data.entry[row]:
        text += f", watched from {formatting.number(data.entry[row], 6)}"
    return style.literal(text if data.group is None else f"{data.group[row]}: {text}")
