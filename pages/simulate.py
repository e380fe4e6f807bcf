"""How well would this test plan estimate the parameters?"""

import streamlit as st

from weibull_core.analysis.chosen.simulation import SimulationSettings
from weibull_core.ui import shell, simulate_views, state

VIEWS = {
    "study": ("Study a test plan", simulate_views.study),
    "sample": ("Draw a sample", simulate_views.one_sample),
    "papers": ("The papers' studies", simulate_views.papers),
}

shell.enter()
view = state.workspace().get(SimulationSettings).view
st.segmented_control(
    "What to do",
    list(VIEWS),
    format_func=lambda key: VIEWS[key][0],
    required=True,
    label_visibility="collapsed",
    **state.bind(SimulationSettings, "view"),
)
VIEWS[view][1]()
