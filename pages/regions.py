"""Which parameter values do the data allow together?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.regions import content, controls
from weibull_core.reports.blocks import Formula, Lead
from weibull_core.ui import state
from weibull_core.ui.display import guarded, progress_bar, show
from weibull_core.ui.layout import side_by_side
from weibull_core.workspace.current_fit import current_fit

shell.enter()
with st.spinner("Fitting", show_time=True):
    fitted = current_fit(state.workspace(), "mle")
view, fitted = controls.controls(fitted)
workspace = state.workspace()
formula = Formula.of(fitted.model)

if view == "solid":
    with guarded("Tracing the surface"):
        show([*content.solid_blocks(workspace), formula])
elif view == "all":
    with guarded():
        with progress_bar("Tracing the regions") as progress:
            pairs = content.all_pairs(workspace, progress)
        show(Lead(pairs.headline))
        side_by_side(pairs.charts, across=3)
        show([pairs.meaning, formula])
else:
    with guarded():
        with progress_bar("Tracing the regions") as progress:
            blocks = content.pair_blocks(workspace, progress)
        show(blocks)
