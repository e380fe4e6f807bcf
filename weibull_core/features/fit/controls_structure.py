"""The way from one curve through all the rows to the fit that the data are there for."""

import streamlit as st

from weibull_core import formatting
from weibull_core.features.modes.results import has_modes
from weibull_core.features.stress.results import is_main_answer
from weibull_core.ui import state
from weibull_core.ui.offers import offer_button
from weibull_core.workspace.current_fit import current_structure

_UNUSED = {"stress": ("stresses", is_main_answer), "modes": ("failure modes", has_modes)}


def offer_structure(subject: str, is_next_step: bool) -> bool:
    """Says whether the current fit leaves modes or stresses unused. A next step opens its page."""
    workspace = state.workspace()
    is_pooled = workspace.data.failures > 0 and current_structure(workspace) == "single"
    unused = {offer: what for offer, (what, has) in _UNUSED.items() if is_pooled and has(workspace)}
    if unused:
        with st.container(horizontal=True, vertical_alignment="center"):
            pooled = formatting.listed(list(unused.values()))
            st.markdown(f"{subject} pools the {pooled}.", width="content")
            for offer in unused:
                offer_button(offer, is_next_step, stays=not is_next_step)
    return bool(unused)
