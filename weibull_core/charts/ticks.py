"""Round values to mark on a logarithmic axis, written in full."""

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats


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
