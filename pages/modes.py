"""Which failure mode limits life, and what would removing it gain?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.modes import content, controls
from weibull_core.features.modes.results import has_modes
from weibull_core.ui import state
from weibull_core.ui.cautions import show_answer
from weibull_core.ui.display import guarded, show
from weibull_core.ui.layout import roomy, show_paired

shell.enter()
if not has_modes(state.workspace()):
    controls.nothing_to_show()
else:
    controls.settings_bar()
    with st.spinner("Fitting each mode", show_time=True):
        show_answer(content.conclusion(state.workspace()))
    with roomy("modes"):
        show_paired(content.figures(state.workspace()))
    gained, modes = st.columns(2, gap="large")
    with modes:
        show(content.shares(state.workspace()))
    with gained:
        controls.switches()
        with guarded("Finding the bounds"):
            show(content.gains(state.workspace()))
    with modes, guarded("Finding the bounds"):
        show(content.fits(state.workspace()))
