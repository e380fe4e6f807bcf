"""How many units must I test, and for how long?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.plan import content_demonstration, content_precision, controls
from weibull_core.ui import state
from weibull_core.ui.display import guarded
from weibull_core.ui.layout import show_paired

shell.enter()
demonstration, precision = st.tabs(
    ["Demonstrate a reliability", "Estimate a life"], key="plan.tab", on_change="rerun"
)

if demonstration.open:
    with demonstration:
        controls.demonstration()
        with guarded():
            show_paired(content_demonstration.blocks(state.workspace()))

if precision.open:
    with precision:
        controls.precision()
        with guarded("Simulating the test"):
            show_paired(content_precision.blocks(state.workspace()))
