"""The Fit page's controls: method, paper, fixed parameters, bounds and the maximum shown."""

import math
from functools import partial

import streamlit as st

from weibull_core import formatting
from weibull_core.estimation.fitting import METHODS
from weibull_core.estimation.probability_paper import PAPERS
from weibull_core.estimation.ranks import POSITIONS, has_ranks
from weibull_core.estimation.result import Fit
from weibull_core.features.fit.settings import FitView, current_paper
from weibull_core.ui import choices, state
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import FitSettings, current_methods, current_model


def settings_bar() -> None:
    """One row, so that the answer starts high on the page."""
    workspace = state.workspace()
    settings = workspace.get(FitSettings)
    offered = current_methods(workspace)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Method",
            offered,
            format_func=METHODS.__getitem__,
            width=290,
            placeholder="Choose a method",
            **state.view(
                "fit.method",
                settings.method if settings.method in offered else None,
                _choose_method,
            ),
        )
        st.selectbox(
            "Probability paper",
            list(PAPERS),
            format_func=lambda name: PAPERS[name].title,
            width=150,
            **state.bind(FitView, "paper", current_paper(workspace)),
        )
        if has_ranks(workspace.data):
            positions_choice(FitSettings, "positions")
        fixed_popover()
        choices.bounds_popover()


def fixed_popover() -> None:
    settings = state.workspace().get(FitSettings)
    held = f" ({len(settings.fixed)})" if settings.fixed else ""
    with st.popover(f"Fix parameters{held}", key="fit.parameters"):
        _parameters(settings)


def positions_choice(kind: type[FitSettings | FitView], field: str, label: str = "Points") -> None:
    st.selectbox(
        label,
        list(POSITIONS),
        format_func=lambda name: formatting.capitalised(POSITIONS[name]),
        width=220,
        **state.bind(kind, field),
    )


def maximum_choice(maxima: tuple[Fit, ...]) -> None:
    def label(number: int) -> str:
        name = "Best" if number == 0 else f"Other {number}"
        return f"{name} (log-likelihood {formatting.fixed(maxima[number].loglik)})"

    stored = state.workspace().get(FitSettings).maximum
    st.radio(
        "Maximum shown",
        range(len(maxima)),
        format_func=label,
        horizontal=True,
        **state.bind(FitSettings, "maximum", stored if 0 <= stored < len(maxima) else 0),
    )


def negative_location_offer() -> None:
    st.button("Allow a negative location", on_click=_allow_negative, args=(True,))


def spacings_offer() -> None:
    st.button("Use the maximum spacings estimate", on_click=_choose_method, args=("mps",))


def _choose_method(method: str) -> None:
    state.update(FitSettings, method=method, maximum=0)


def _allow_negative(allowed: bool) -> None:
    state.update(FitSettings, negative_location=allowed, maximum=0)


def _parameters(settings: FitSettings) -> None:
    model, fixed = current_model(state.workspace()), dict(settings.fixed)
    st.caption("Enter a value to hold a parameter at it. Clear the box to estimate it again.")
    for parameter in model.parameters:
        is_never = fixed.get(parameter.name) == math.inf
        st.number_input(
            literal(f"Fix {parameter.label}"),
            format="%g",
            value=None,
            placeholder=formatting.NEVER if is_never else "Estimated",
            **state.view(
                f"fit.fixed.{model.name}.{parameter.name}",
                None if is_never else fixed.get(parameter.name),
                partial(_fix, parameter.name),
            ),
        )
    if model.family.is_shifted:
        st.toggle(
            "Negative location allowed",
            help="A negative location means that ageing began before time 0, as in storage.",
            **state.view("fit.negative_location", settings.negative_location, _allow_negative),
        )


def _fix(name: str, value: float | None) -> None:
    fixed = dict(state.workspace().get(FitSettings).fixed) | {name: value}
    kept = tuple(sorted((key, held) for key, held in fixed.items() if held is not None))
    state.update(FitSettings, fixed=kept, maximum=0)
