"""Which parameter values do the data allow together?"""

import streamlit as st

from weibull_core.analysis.chosen.fit import likelihood_fit
from weibull_core.reports.blocks import Formula
from weibull_core.reports.sections import regions
from weibull_core.ui import region_controls, shell, state
from weibull_core.ui.display import guarded, progress_bar, show
from weibull_core.ui.layout import side_by_side

shell.enter()
with st.spinner("Fitting", show_time=True):
    fitted = likelihood_fit(state.workspace())
view = region_controls.controls(fitted)
workspace = state.workspace()
formula = Formula.of(fitted.model)

if view == "solid":
    with guarded("Tracing the surface"):
        show([*regions.solid_blocks(workspace), formula])
elif view == "all":
    with guarded():
        with progress_bar("Tracing the regions") as progress:
            lead, *charts, note = regions.all_pairs_blocks(workspace, progress)
        show(lead)
        side_by_side(charts, across=3)
        show([note, formula])
else:
    with guarded():
        with progress_bar("Tracing the regions") as progress:
            blocks = regions.pair_blocks(workspace, progress)
        show(blocks)
