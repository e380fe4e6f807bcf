"""Controls for the choices that several pages share."""

from typing import Literal

import streamlit as st

from weibull_core import formatting
from weibull_core.inference.intervals import METHOD_NAMES
from weibull_core.models.registry import MODELS
from weibull_core.ui import state
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, with_model
from weibull_core.workspace.workspace import Settings

_SIDES = {"both": "Two-sided", "lower": "Lower only", "upper": "Upper only"}
_METHODS = {"auto": "Automatic"} | {
    key: formatting.capitalised(name) for key, name in METHOD_NAMES.items()
}

# Everyday models, then those for more than one kind of unit or cause, then the research families.
_PURPOSES = {
    "weibull": "the usual choice",
    "lognormal": "fatigue, electronics",
    "exponential": "a constant hazard",
    "weibull_3p": "a failure-free period",
    "loglogistic": "a long tail",
    "gamma": "damage in stages",
    "frechet": "a very long tail",
    "limited_weibull": "only some can fail",
    "weibull_mixture": "two populations",
    "competing_weibull": "two causes, bathtub",
    "exponentiated_weibull": "bathtub or hump",
    "modified_weibull": "chance and wear",
    "new_generalized_weibull": "flexible",
    "beta_weibull": "flexible",
    "beta_frechet": "flexible, a long tail",
    "length_biased_weibull": "a sample that favours long lives",
}


def with_time_unit(label: str) -> str:
    """A widget's label, with the data's unit as plain text."""
    return literal(formatting.titled(label, state.workspace().data.unit))


def model_menu() -> list[str]:
    """The models' names, by purpose. The special cases of the larger families come last."""
    return list(dict.fromkeys([*_PURPOSES, *MODELS]))


def _with_purpose(name: str) -> str:
    model = MODELS[name]
    purpose = _PURPOSES.get(name, "a special case" if model.pins else "")
    return f"{model.full_title} · {purpose}" if purpose else model.full_title


def model_choice() -> None:
    st.selectbox(
        "Model",
        model_menu(),
        format_func=_with_purpose,
        label_visibility="collapsed",
        width=420,
        **state.view(
            "model",
            state.workspace().get(FitSettings).model,
            lambda name: state.store(with_model(state.workspace(), name)),
        ),
    )


def level_input(
    label: str,
    kind: type[Settings],
    field: str = "level",
    highest: float = 99.9,
    width: int | Literal["stretch"] = "stretch",
) -> None:
    """A fraction, typed as a percentage. The range stretches to hold one from a saved file."""
    shown = round(100.0 * getattr(state.workspace().get(kind), field), 8)
    st.number_input(
        f"{label} (%)",
        min_value=min(50.0, shown),
        max_value=max(highest, shown),
        step=1.0,
        format="%g",
        width=width,
        **state.view(
            f"{kind.key}.{field}",
            shown,
            lambda percent: state.update(kind, **{field: round(percent / 100, 10)}),
        ),
    )


def bounds_popover() -> None:
    with st.popover("Bounds"), st.container(width=640):
        _bound_choices()


def _bound_choices() -> None:
    level, side, method = st.columns(3)
    with level:
        level_input("Confidence level", BoundSettings)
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
