"""Round values to mark on an axis, written as every other number is."""

import math

import numpy as np
import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.arrays import Floats

_MOST_STEPS = 6


def log_ticks(low: float, high: float) -> tuple[Floats, list[str]]:
    """The log10 of each tick between two log10s, and its label. Values may exceed a float."""
    decade = np.floor(low)
    if high - low > 3.3:
        step = max(formatting.round_step((high - low) / 8), 1)
        ticks = np.arange(np.ceil(low / step), high / step) * step
    elif high - low > 0.8:
        ticks = (decade + np.arange(5)[:, None] + np.log10([1, 2, 5])).ravel()
        ticks = ticks[(ticks >= low) & (ticks <= high)]
    else:
        first, last = 10 ** (low - decade), 10 ** (high - decade)
        step = formatting.round_step((last - first) / 7)
        ticks = decade + np.log10(np.arange(np.ceil(first / step), last / step) * step)
    labels = (formatting.from_log(tick * np.log(10), 8) for tick in ticks.tolist())
    return ticks, [label.removeprefix("1×") for label in labels]


def log_axis(first: float, last: float) -> dict[str, object]:
    low, high = np.log10([first, last])
    ticks, labels = log_ticks(low, high)
    return {"range": [low, high], "tickvals": (10**ticks).tolist(), "ticktext": labels}


def linear_ticks(low: float, high: float) -> dict[str, object]:
    """Ticks for a linear axis, or none where Plotly's own, which follow a zoom, read the same."""
    if not 0 < high - low < math.inf:
        return {}
    step = formatting.round_step((high - low) / _MOST_STEPS)
    # Plotly may take steps five times as fine as these.
    if (step >= 0.005 or low >= 0.001) and max(-low, high) < 1e7:
        return {}
    ticks = [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]
    return {"tickvals": ticks, "ticktext": [formatting.number(tick, 12) for tick in ticks]}


def spell_ticks(figure: go.Figure) -> go.Figure:
    """Plotly picks a notation for each axis, so one reads 0.00008 and its neighbour 8×10⁻⁵."""
    for name in "xy":
        axis = figure.layout[f"{name}axis"]
        is_chosen = axis.tickvals is not None or axis.tickformat or axis.dtick
        if is_chosen or axis.type not in (None, "-", "linear", "log"):
            continue
        if (extent := _extent(figure, name)) is None:
            continue
        if axis.type == "log":
            ticks, labels = log_ticks(*extent)
            axis.update(tickvals=(10**ticks).tolist(), ticktext=labels)
        else:
            axis.update(linear_ticks(*extent))
    return figure


def _extent(figure: go.Figure, name: str) -> tuple[float, float] | None:
    """What an axis of numbers will span. Like Plotly's ranges, it is in log10 on a log axis."""
    axis = figure.layout[f"{name}axis"]
    if axis.range is not None and None not in axis.range:
        low, high = sorted(axis.range)
        return (low, high) if 0 < high - low < math.inf else None
    columns = [np.ravel(trace[name]) for trace in figure.data if name in trace]
    if not columns or any(isinstance(value, str) for column in columns for value in column[:1]):
        return None
    values = np.concatenate([column.astype(float) for column in columns])
    if axis.type == "log":
        values = np.log10(values[values > 0])
    elif axis.rangemode == "tozero" or any(trace.type == "bar" for trace in figure.data):
        values = np.append(values, 0)
    values = values[np.isfinite(values)]
    room = 0.06 * np.ptp(values) if len(values) else 0
    return (float(values.min() - room), float(values.max() + room)) if room else None
