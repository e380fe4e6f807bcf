"""Do these machines fail more often as they age?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.repairs import content, content_groups, controls, results
from weibull_core.ui import state
from weibull_core.ui.display import guarded, show
from weibull_core.ui.layout import show_paired

shell.enter()
workspace = state.workspace()

if workspace.log is None:
    controls.offer_example()
else:
    answer = st.container()
    controls.choices_row()
    with answer, guarded("Looking for a trend"):
        show(content.conclusion(workspace))
    names = ["So far", "Power law", "Repairs ahead", "Groups", "As lifetimes"]
    if not results.has_groups(workspace):
        names.remove("Groups")
    tabs = dict(zip(names, st.tabs(names, key="repairs.tab", on_change="rerun"), strict=True))
    name = next((name for name in names if tabs[name].open), names[0])
    with tabs[name], guarded():
        if name == "So far":
            show_paired([content.mean_chart(workspace), content.event_chart(workspace)])
            show(content.mean_table(workspace))
        elif name == "Power law":
            table, chart = st.columns([3, 2], gap="large")
            with table:
                show(content.power_law(workspace))
            with chart, guarded("Tracing the region"):
                show(content.region_chart(workspace))
        elif name == "Repairs ahead":
            controls.time_ahead()
            show_paired(content.repairs_ahead(workspace))
        elif name == "Groups":
            show(content_groups.groups(workspace))
        else:
            controls.as_lifetimes()
