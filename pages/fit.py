"""What are the parameters, how sure are they, and does the curve follow the data?"""

import streamlit as st

from weibull_core.errors import DataError, FitError
from weibull_core.features import shell
from weibull_core.features.fit import controls, controls_answer, controls_tabs
from weibull_core.features.papers import controls as papers
from weibull_core.ui import state
from weibull_core.workspace.current_fit import current_structure

shell.enter()
papers.comparison("fit")
controls.settings_bar()
workspace = state.workspace()
try:
    add_bounds = controls_answer.answer(workspace)
except (DataError, FitError) as error:
    controls_answer.refusal(workspace, error)
    is_one_sample = current_structure(workspace) != "stress"
    if isinstance(error, FitError) and is_one_sample and not workspace.data.has_intervals:
        st.divider()
        controls_tabs.known_shape()
else:
    controls_tabs.tabs(before_contents=add_bounds)
