"""What are the parameters, how sure are they, and does the curve follow the data?"""

import streamlit as st

from weibull_core.errors import DataError, FitError
from weibull_core.ui import fit_answer, fit_controls, fit_tabs, shell, state

shell.enter()
fit_controls.settings_bar()
workspace = state.workspace()
try:
    add_bounds = fit_answer.answer(workspace)
except (DataError, FitError) as error:
    fit_answer.refusal(workspace, error)
    if isinstance(error, FitError) and not workspace.data.has_intervals:
        st.divider()
        fit_tabs.known_shape()
else:
    fit_tabs.tabs(before_contents=add_bounds)
