"""How well would this test plan estimate the parameters?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.papers import controls as papers
from weibull_core.features.simulate import controls_views
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.ui import state

VIEWS = {
    "study": ("Study a test plan", controls_views.study),
    "sample": ("Draw a sample", controls_views.one_sample),
    "papers": ("The papers' studies", controls_views.papers),
}

shell.enter()
above = st.container()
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
with above:  # Last, because it needs the study.
    papers.comparison("simulate")
