"""The Modes page's controls: each mode's model, the life asked for, and the modes switched off."""

from functools import partial

import streamlit as st

from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.features.modes.results import by_mode, removed_modes
from weibull_core.features.modes.settings import ModeSettings
from weibull_core.models.registry import MODELS
from weibull_core.models.system import objection_to
from weibull_core.reports.blocks import Lead, Text
from weibull_core.ui import choices, state
from weibull_core.ui.display import show
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import FitSettings, current_structure, with_structure


def nothing_to_show() -> None:
    show(Lead("These data do not name two or more failure modes."))
    show(
        Text(
            "On the Data page, choose the column that gives each failure's cause. If the causes "
            "are not known, the competing Weibull can tell two of them apart by age alone."
        )
    )
    st.button(
        "Open an example, in place of the current data",
        key="modes.example",
        on_click=lambda: session.change(lambda _: Draft.of_example("simulated_pumps")),
    )


def settings_bar() -> None:
    workspace = state.workspace()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "B-life (%)", format="%g", step=1.0, width=130, **state.bind(ModeSettings, "percent")
        )
        with st.popover("Model for each mode"):
            _models()
        choices.bounds_popover()
        st.toggle(
            "Use this system on the other pages",
            help="Fit, Regions, Predict and the report then work from it.",
            **state.view("modes.current", current_structure(workspace) == "modes", _make_current),
        )


def switches() -> None:
    workspace = state.workspace()
    modes = workspace.data.modes
    st.multiselect(
        "Switch off",
        modes,
        max_selections=len(modes) - 1,
        placeholder="Choose modes to design out",
        **state.bind(ModeSettings, "removed", removed_modes(workspace)[: len(modes) - 1]),
    )


def _make_current(wanted: bool) -> None:
    state.store(with_structure(state.workspace(), "modes" if wanted else "single"))


def _models() -> None:
    workspace = state.workspace()
    offered = [name for name in choices.model_menu() if not objection_to(MODELS[name])]
    settings = by_mode(workspace).get(FitSettings)
    for place, mode in enumerate(workspace.data.modes):
        shown = dict(settings.mode_models).get(mode, settings.model)
        st.selectbox(
            literal(mode),
            offered,
            format_func=lambda name: MODELS[name].title,
            width=320,
            **state.view(
                f"modes.model.{place}", shown if shown in offered else None, partial(_choose, mode)
            ),
        )


def _choose(mode: str, model: str) -> None:
    workspace = state.workspace()
    # The system's parameters change, so what was chosen for them goes.
    if current_structure(workspace) == "modes":
        state.store(with_structure(workspace, "modes"))
    own = dict(workspace.get(FitSettings).mode_models) | {mode: model}
    state.update(FitSettings, mode_models=tuple(own.items()))
