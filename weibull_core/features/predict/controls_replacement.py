"""The Predict page's tab on when to replace."""

import streamlit as st

from weibull_core.features.predict import content_replacement as content
from weibull_core.features.predict.settings_replacement import ReplacementSettings
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.ui import choices, state
from weibull_core.ui.cautions import show_answer
from weibull_core.ui.display import guarded
from weibull_core.ui.layout import side_by_side

_COSTS = {
    "planned_cost": ("Cost of a planned replacement", "Only the ratio of the costs moves the age."),
    "failure_cost": ("Cost of a failure", "All of it: the replacement, downtime and damage."),
}


def tab() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for field, (label, hint) in _COSTS.items():
            bound = state.bind(ReplacementSettings, field)
            st.number_input(label, step=1.0, format="%g", help=hint, width=240, **bound)
        choices.level_input("Confidence", ReplacementSettings, width=160)
        add_to_report(content.PART.key)
    with guarded("Weighing the costs"):
        show_answer(content.conclusion(state.workspace()))
        side_by_side(content.figures(state.workspace()), across=2)
        side_by_side(content.tables(state.workspace()), across=2)
