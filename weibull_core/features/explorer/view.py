"""What the Explorer shows, and how each of the user's actions changes it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from weibull_core.errors import DataError, FitError
from weibull_core.estimation.result import Fit
from weibull_core.features.explorer.results.facts import fitted_values
from weibull_core.features.explorer.results.presets import presets, usual_values
from weibull_core.features.explorer.results.shape_map import Pair, telling_pair
from weibull_core.features.explorer.results.sliders import SliderSet, reference_age
from weibull_core.features.explorer.results.values import Values
from weibull_core.features.explorer.settings import MOST_PINS, ExplorerSettings
from weibull_core.models.registry import get_model
from weibull_core.workspace.current_fit import (
    FitSettings,
    at_use_condition,
    current_fit,
    current_model,
    current_structure,
    with_model,
)
from weibull_core.workspace.workspace import Workspace

_CARRIED = (
    "The data are carried to the use condition, with the effects of stress held at their "
    "estimates. So more curves are plausible than the log-likelihood given up suggests."
)


@dataclass(frozen=True)
class View:
    """The settings, read. Each action gives the next settings, or raises `DataError`."""

    workspace: Workspace
    settings: ExplorerSettings
    values: Values
    framed: tuple[Values, ...]
    pins: tuple[Values, ...]
    fitted: Fit | None
    note: str = ""

    @cached_property
    def slider_set(self) -> SliderSet:
        return SliderSet.around(self.framed[0])

    @property
    def pair(self) -> Pair | None:
        """The parameters of the shape map."""
        model, plane = self.values.model, self.settings.plane
        if len(set(plane)) == len(plane) == 2 and set(plane) <= set(model.names):
            return model.index(plane[0]), model.index(plane[1])
        return telling_pair(model) if len(model.names) > 1 else None

    def _holding(self, values: Values) -> ExplorerSettings:
        framed = tuple(some.query for some in self.framed)
        pins = tuple(pin.query for pin in self.pins)
        return replace(self.settings, values=values.query, framed=framed, pins=pins)

    def _framing(self, values: Values) -> ExplorerSettings:
        settings = self._holding(values)
        return replace(settings, framed=(values.query, *settings.pins))

    def move(self, stops: Mapping[str, int]) -> ExplorerSettings:
        values = self.values
        for name, stop in stops.items():
            values = self.slider_set.sweep(values, values.model.index(name))[stop]
        return self._holding(values.checked())

    def enter(self, name: str, text: str) -> ExplorerSettings:
        values = Values.of_fields(self.values.fields | {name: text})
        return self._holding(values) if self.slider_set.reaches(values) else self._framing(values)

    def preset(self, index: int) -> ExplorerSettings:
        """A paper's values as they are; the others at the scale of the data or the pins."""
        chosen = presets(self.values.model)[index]
        if chosen.source:
            return replace(self._framing(chosen.values), with_data=False)
        return self._framing(_beside(chosen.values, self.workspace, self.pins))

    def start_from_fit(self) -> ExplorerSettings:
        values = fitted_values(current_fit(self.workspace)).checked()
        return replace(self._framing(values), with_data=True)

    def rescale(self) -> ExplorerSettings:
        return self._framing(self.values)

    def pin(self) -> ExplorerSettings:
        settings = self._holding(self.values)
        if self.values in self.pins:
            return settings
        if len(self.pins) >= MOST_PINS:
            raise DataError(f"{MOST_PINS} curves are pinned already. Remove one first.")
        return replace(settings, pins=(*settings.pins, self.values.query))

    def unpin(self, query: str) -> ExplorerSettings:
        settings = self._holding(self.values)
        return replace(settings, pins=tuple(pin for pin in settings.pins if pin != query))

    def show_data(self, on: bool) -> ExplorerSettings:
        return replace(self._holding(self.values), with_data=on)

    def log_time(self, on: bool) -> ExplorerSettings:
        return replace(self.settings, log_time=on)

    def log_hazard(self, on: bool) -> ExplorerSettings:
        return replace(self.settings, log_hazard=on)

    def plane(self, across: str, up: str) -> ExplorerSettings:
        return replace(self.settings, plane=(across, up))


def view_of(workspace: Workspace) -> View:
    settings = workspace.get(ExplorerSettings)
    note = _CARRIED if settings.with_data and current_structure(workspace) == "stress" else ""
    workspace = at_use_condition(workspace)
    model = current_model(workspace)
    pins, fitted = _readable(settings.pins)[:MOST_PINS], None
    if settings.with_data:
        try:
            fitted = current_fit(workspace)
        except (DataError, FitError) as error:
            note = f"There is no fit to compare with. {error}"
    held, framed = _readable((settings.values,)), _readable(settings.framed)
    if held and held[0].model is model:
        framed = framed if framed and framed[0].model is model else held
        return View(workspace, settings, held[0], framed, pins, fitted, note)

    values = _beside(usual_values(model), workspace, pins)
    if fitted is not None and fitted.status == "limit":
        note = (
            "This model's fit lies at a limit, where its parameters mean little, "
            "so the sliders start at ordinary values."
        )
    elif fitted is not None:
        with suppress(DataError):
            values = fitted_values(fitted).checked()
    return View(workspace, settings, values, (values, *pins), pins, fitted, note)


def follow_link(workspace: Workspace, fields: Mapping[str, str]) -> Workspace:
    """The view that a link's fields describe. It shows no data, since a link carries none."""
    if "model" not in fields:
        raise DataError("It names no model. Write it as ?model=weibull&scale=1&shape=2.")
    model = get_model(fields["model"][:40])
    values = Values.of_fields(fields) if set(model.names) & set(fields) else usual_values(model)
    if workspace.get(FitSettings).model != model.name:
        workspace = with_model(workspace, model.name)
    elif view_of(workspace).values == values:
        # A reload: the address says only what is already in view.
        return workspace
    settings = workspace.get(ExplorerSettings)
    return workspace.put(replace(settings, values=values.query, framed=(), with_data=False))


def _readable(queries: tuple[str, ...]) -> tuple[Values, ...]:
    """Leaves out a blank, and whatever an edit has spoiled in a saved file."""
    found = []
    for query in queries:
        with suppress(DataError):
            found.append(Values.of_query(query))
    return tuple(found)


def _beside(values: Values, workspace: Workspace, pins: tuple[Values, ...]) -> Values:
    """The same shape, with lifetimes like those of the data if they are shown, or of the pins."""
    if workspace.get(ExplorerSettings).with_data:
        age = float(f"{workspace.data.last_time:.1g}")
    elif pins:
        age = reference_age(pins[-1])
    else:
        return values
    log_factor = math.log(age / reference_age(values))
    return Values.near(values.model, values.model.stretched(values.coordinates, log_factor))
