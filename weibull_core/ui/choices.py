"""Controls for the choices that several pages share."""

import streamlit as st

from weibull_core.analysis.chosen.fit import BoundSettings, FitSettings, with_model
from weibull_core.inference.intervals import METHOD_NAMES
from weibull_core.models.registry import MODELS
from weibull_core.ui import state

_SIDES = {"both": "Two-sided", "lower": "Lower only", "upper": "Upper only"}
_METHODS = {"auto": "Automatic"} | {
    key: name[0].upper() + name[1:] for key, name in METHOD_NAMES.items()
}


def model_choice() -> None:
    st.selectbox(
        "Model",
        list(MODELS),
        format_func=lambda name: MODELS[name].full_title,
        label_visibility="collapsed",
        width=360,
        **state.view(
            "model",
            state.workspace().get(FitSettings).model,
            lambda name: state.store(with_model(state.workspace(), name)),
        ),
    )


def bound_choices() -> None:
    level, side, method = st.columns(3)
    level.number_input(
        "Confidence level (%)",
        min_value=50.0,
        max_value=99.9,
        step=1.0,
        format="%g",
        **state.view(
            "bounds.level",
            round(100 * state.workspace().get(BoundSettings).level, 8),
            lambda percent: state.update(BoundSettings, level=round(percent / 100, 10)),
        ),
    )
    side.selectbox(
        "Sides", list(_SIDES), format_func=_SIDES.__getitem__, **state.bind(BoundSettings, "side")
    )
    method.selectbox(
        "Method of bounds",
        list(_METHODS),
        format_func=_METHODS.__getitem__,
        help="Automatic uses calibrated bounds below 30 failures where they apply, and profile "
        "likelihood bounds otherwise. Wald bounds are what most other tools print; with few "
        "failures they are too narrow.",
        **state.bind(BoundSettings, "method"),
    )
