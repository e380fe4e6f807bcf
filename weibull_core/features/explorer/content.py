"""Everything that the browser needs until the next release: the view now, and at every stop."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.hazard_shape import KINDS
from weibull_core.arrays import Floats
from weibull_core.charts import style
from weibull_core.estimation.nonparametric import Nonparametric
from weibull_core.estimation.result import Fit
from weibull_core.features.explorer import charts_map
from weibull_core.features.explorer.charts_curves import GAP, PER_AXIS, Panels, readings
from weibull_core.features.explorer.results.facts import (
    Facts,
    batch_of,
    facts_of,
    given_up,
    quick_likelihood,
)
from weibull_core.features.explorer.results.presets import presets
from weibull_core.features.explorer.results.sliders import LAST_STOP
from weibull_core.features.explorer.results.values import Values
from weibull_core.features.explorer.view import View
from weibull_core.models.distribution import Distribution
from weibull_core.workspace.observed import observed_steps

Json = dict[str, Any]
_PIN_COLOURS = (style.GREEN, style.PURPLE, style.RED, style.GOLD, style.SKY)
_PIN_DASHES = ("7 4", "2 3", "9 3 2 3", "12 4", "4 2")
_IDLE = "No effect, with the other values as they are."
_NOTHING = "These values give no lifetimes that can be drawn."


def scene_of(view: View) -> Json:
    """All text in it is plain, and the browser never reads it as markup."""
    settings, values, model = view.settings, view.values, view.values.model
    steps = _steps(view)
    framed = [some.distribution for some in view.framed]
    panels = Panels.around(framed, steps, settings.log_time, settings.log_hazard)
    unit = view.workspace.data.unit if settings.with_data else ""
    sampled = panels.sampled(batch_of([values]))
    return {
        "query": values.query,
        "label": values.label,
        "model": model.name,
        "formula": model.formula,
        "packing": {"perAxis": PER_AXIS, "gap": GAP, "points": sampled.shape[-1]},
        "lastStop": LAST_STOP,
        "shapes": [{"name": k, "colour": c} for k, c in charts_map.SHAPE_COLOURS.items()],
        "colours": {"curve": style.FIT_COLOUR, "data": style.DATA_COLOUR},
        "switches": {
            "show_data": settings.with_data,
            "log_time": settings.log_time,
            "log_hazard": settings.log_hazard,
        },
        "panels": panels.described(unit),
        "now": {"curves": panels.placed(sampled), "frames": _frames(view, panels, [values], unit)},
        "readings": readings(sampled),
        "sliders": [_slider(view, panels, at, unit) for at in range(len(model.names))],
        "others": _others(view, panels),
        "presets": [
            {"shape": KINDS.index(p.kind), "source": p.source, "values": p.values.label}
            for p in presets(model)
        ],
        "map": view.pair and charts_map.described_map(view.slider_set, values, view.pair),
        "notes": [note for note in (view.note, _fit_note(view.fitted)) if note],
    }


def _steps(view: View) -> Nonparametric | None:
    if not view.settings.with_data or not view.workspace.data.failures:
        return None
    return observed_steps(view.workspace, view.fitted.distribution if view.fitted else None)


def _fit_note(fitted: Fit | None) -> str:
    if fitted is not None and fitted.status == "unbounded":
        return (
            "This model's likelihood has no maximum on these data, and the fit is that of a "
            "sub-model. So other values can have a higher log-likelihood."
        )
    if fitted is None or not fitted.fixed:
        return ""
    names = formatting.listed(list(fitted.fixed))
    return f"The fit holds {names} fixed, so other values can have a higher log-likelihood."


def _slider(view: View, panels: Panels, index: int, unit: str) -> Json:
    slider_set, parameters = view.slider_set, view.values.model.parameters
    parameter, swept = parameters[index], slider_set.sweep(view.values, index)
    age, idle = (
        formatting.with_unit(slider_set.age, unit),
        slider_set.model.idle(view.values.coordinates),
    )
    follows = (
        f"{parameters[at].symbol} moves too, to keep its term the same at age {age}."
        for at in slider_set.followers(index)
    )
    return {
        "name": parameter.name,
        "symbol": parameter.symbol,
        "meaning": parameter.meaning,
        "hint": _IDLE if parameter.name in idle else " ".join(follows),
        "ticks": charts_map.slider_ticks(
            slider_set, charts_map.slider_axis(slider_set, view.values, index), index
        ),
        "curves": panels.placed(panels.sampled(batch_of(swept))),
        "frames": _frames(view, panels, swept, unit),
    }


def _frames(view: View, panels: Panels, several: Sequence[Values], unit: str) -> list[Json]:
    coordinates = np.stack([values.coordinates for values in several])
    places = view.slider_set.places(coordinates).clip(0, LAST_STOP).round(2).tolist()
    losses = _losses(view, coordinates)
    return [
        {"texts": values.texts, "places": place, "loss": loss, **_said(facts, panels, unit)}
        for values, place, loss, facts in zip(
            several, places, losses, facts_of(several), strict=True
        )
    ]


def _losses(view: View, coordinates: Floats) -> list[str]:
    """The log-likelihood given up. It is exact for the values at rest, however large the data."""
    fitted, about = view.fitted, ""
    if fitted is None:
        return [formatting.MISSING] * len(coordinates)
    quick = view.workspace.cached(quick_likelihood, fitted)
    if len(coordinates) == 1 or quick is fitted.likelihood:
        losses = given_up(fitted, coordinates)
    else:
        losses, about = quick(fitted.coordinates) - quick(coordinates), "about "

    def said(loss: float) -> str:
        if loss == np.inf:
            return "All: ruled out by the data"
        if loss < -0.005:
            return f"None: {about}{formatting.fixed(-loss)} higher"
        return about + (formatting.fixed(loss) if loss < 1e4 else formatting.number(loss))

    return [said(loss) for loss in losses.tolist()]


def _said(facts: Facts | None, panels: Panels, unit: str) -> Json:
    if facts is None:
        blank = dict.fromkeys(("mean", "median", "b10", "amounts"), formatting.MISSING)
        return {"lead": _NOTHING, "shape": None, "turns": [], **blank}
    turns = []
    for turn, failed in zip(facts.shape.turns, facts.failed_by_turns, strict=True):
        x, y = panels.time.fraction(turn.age), panels.heights[0].fraction(turn.hazard)
        share = formatting.percent(failed, 2) if failed < 0.9999 else "over 99.99%"
        name = "Peak" if turn.is_peak else "Trough"
        turns.append(
            {
                "at": np.nan_to_num([x, y]).clip(-4, 4).round(4).tolist(),
                "label": f"{name} at {formatting.number(turn.age)} ({share} failed)",
            }
        )
    spell = formatting.with_unit if facts.all_fail else formatting.life
    lives = {"mean": facts.mean, "median": facts.median, "b10": facts.b10}
    return {
        "lead": f"{facts.shape.name}: the hazard {facts.shape.course(unit)} (for these values).",
        "shape": KINDS.index(facts.shape.kind),
        "turns": turns,
        "amounts": facts.amounts_to.title,
        **{name: spell(life, unit) for name, life in lives.items()},
    }


def _others(view: View, panels: Panels) -> list[Json]:
    """The curves that stay put: the fit's, and the pinned ones."""

    def curves(life: Distribution) -> str:
        return panels.placed(panels.sampled(Distribution(life.model, life.coordinates[None, None])))

    others = [
        {
            "label": pin.label,
            "pin": pin.query,
            "colour": colour,
            "dash": dash,
            "curves": curves(pin.distribution),
        }
        for pin, colour, dash in zip(view.pins, _PIN_COLOURS, _PIN_DASHES, strict=False)
    ]
    if view.fitted is not None:
        fit = {"label": "The fit", "colour": style.GREY, "dash": "5 4"}
        others.insert(0, fit | {"curves": curves(view.fitted.distribution)})
    return others
