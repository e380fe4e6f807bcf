"""A caution's remedy as a button."""

from collections import Counter

import streamlit as st

from weibull_core.models.registry import MODELS
from weibull_core.ui import state
from weibull_core.workspace.current_fit import (
    FitSettings,
    current_structure,
    with_model,
    with_structure,
)

_PAGES = {
    "modes": ("modes", "Fit by failure mode"),
    "stress": ("stress", "Fit life against stress"),
    "groups": ("compare", "Compare the groups"),
    "models": ("compare", "Find a better model"),
}


def begin_run() -> None:
    """Follow an offer that leads to a page. A button's callback cannot do that itself."""
    st.session_state["offers.drawn"] = Counter()
    if route := st.session_state.pop("offers.route", None):
        st.switch_page(f"pages/{route}.py")


def offer_button(offer: str, is_next_step: bool = False, stays: bool = False) -> None:
    """For a `Note`'s offer. Several notices on a page may make the same one."""
    drawn = st.session_state["offers.drawn"]
    drawn[offer] += 1
    st.button(
        _label(offer),
        key=f"offer.{offer}.{drawn[offer]}",
        type="primary" if is_next_step else "secondary",
        on_click=_accept,
        args=(offer, stays),
    )


def _label(offer: str) -> str:
    if offer not in MODELS:
        return _PAGES[offer][1]
    if current_structure(state.workspace()) != "single" and _is_single_curve(offer):
        return f"Use a single {MODELS[offer].title} curve"
    return f"Use the {MODELS[offer].title} model"


def _is_single_curve(model: str) -> bool:
    """A regression's rival is another regression. Its own model is offered as a single curve."""
    workspace = state.workspace()
    return current_structure(workspace) != "stress" or model == workspace.get(FitSettings).model


def _accept(offer: str, stays: bool) -> None:
    if offer in MODELS:
        workspace = state.workspace()
        if _is_single_curve(offer):
            workspace = with_structure(workspace, "single")
        state.store(with_model(workspace, offer))
        return
    if not stays:
        st.session_state["offers.route"] = _PAGES[offer][0]
    if offer in ("modes", "stress"):
        state.store(with_structure(state.workspace(), "modes" if offer == "modes" else "stress"))
    elif offer in ("groups", "models"):
        st.session_state["compare.tab"] = offer.capitalize()
