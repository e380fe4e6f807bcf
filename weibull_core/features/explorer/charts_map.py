"""The Explorer's shape map, and the scales under its sliders."""

import math
from typing import Any

from weibull_core import formatting
from weibull_core.analysis.hazard_shape import KINDS
from weibull_core.charts import style
from weibull_core.features.explorer.charts_axes import Axis
from weibull_core.features.explorer.results.shape_map import Pair, shape_map
from weibull_core.features.explorer.results.sliders import SliderSet, exponent_of
from weibull_core.features.explorer.results.values import Values

_ROUND_SHARES = (0.0001, 0.01, 0.1, 0.5, 0.9)
SHAPE_COLOURS = dict(
    zip(
        KINDS,
        (style.GREY, style.RED, style.SKY, style.GREEN, style.PURPLE, style.GOLD),
        strict=True,
    )
)


def slider_axis(slider_set: SliderSet, values: Values, index: int) -> Axis:
    """A slider's range in the parameter's own values, with the other thumbs where they are."""
    slider, ends = slider_set.sliders[index], []
    for end in (slider.low, slider.high):
        scaled = slider_set.scaled(values.coordinates)
        scaled[index] = end
        ends.append(float(slider_set.unscaled(scaled)[index]))
    return Axis(ends[0], ends[1], slider.parameter.is_logged)


def slider_ticks(slider_set: SliderSet, axis: Axis, index: int) -> list[tuple[float, str]]:
    slider, ticks = slider_set.sliders[index], axis.ticks(4)
    parameter = slider.parameter
    if parameter.is_probability:
        places = axis.fraction(parameter.coordinates(_ROUND_SHARES)).round(4).tolist()
        ticks = [(at, f"{p:g}") for at, p in zip(places, _ROUND_SHARES, strict=True) if at >= 0]
    if parameter.bound is None:
        return ticks
    end = float(parameter.bound > 0)
    clear = (
        tick for tick in ticks if abs(tick[0] - end) > (0.2 if parameter.may_be_never else 0.12)
    )
    return sorted([(end, parameter.text(parameter.bound)), *clear])


def described_map(slider_set: SliderSet, values: Values, pair: Pair) -> dict[str, Any]:
    """`rows` run upward, and hold a digit for each stop: an index into the kinds of shape."""
    rows = ["".join(map(str, row)) for row in shape_map(slider_set, values, pair).T.tolist()]
    symbols = [parameter.symbol for parameter in slider_set.model.parameters]
    led = {
        at: f"{symbols[at]} moving with {symbols[by]}"
        for by in pair
        for at in slider_set.followers(by)
    }
    held = [led.get(at) or values.equation(at) for at in range(len(symbols)) if at not in pair]
    x, y = (_map_axis(slider_set, values, index, pair) for index in pair)
    caption = f"With {formatting.listed(held)}." if held else ""
    return {"pair": pair, "rows": rows, "x": x, "y": y, "caption": caption}


def _map_axis(slider_set: SliderSet, values: Values, index: int, pair: Pair) -> dict[str, Any]:
    slider = slider_set.sliders[index]
    axis, title = slider_axis(slider_set, values, index), slider.parameter.symbol
    exponent = exponent_of(slider_set.model, slider.parameter)
    if exponent is not None and exponent in pair and not math.isclose(slider_set.age, 1):
        axis = Axis(slider.low, slider.high, is_log=True)
        title += (
            f" × {formatting.number(slider_set.age)}^{slider_set.model.parameters[exponent].symbol}"
        )
    return {"title": title, "ticks": slider_ticks(slider_set, axis, index)}
