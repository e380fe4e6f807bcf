"""Was my file read as I meant it?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.data.controls import (
    columns,
    editor,
    obstacles,
    scheme,
    session,
    sources,
    summary,
    warranty,
)
from weibull_core.features.papers import controls as papers
from weibull_core.features.repairs import controls_reading
from weibull_core.reading.repair_log.reader import LogReading

shell.enter()
draft = session.draft()
sources.welcome()
sources.choose_source()
papers.choose_paper()

# All that comes and goes is on the left, so that the table stays under the user's cursor.
left, right = st.columns([3, 2], gap="large")
with left:
    with st.container():
        session.show_failure()
        if draft.data:
            summary.headline(draft, draft.data)
        elif draft.log:
            controls_reading.headline(draft, draft.log)
        else:
            obstacles.headline(draft)
        fit_place = st.container()
        warranty.convention(draft)
        session.offer_earlier_settings()
        summary.assumptions(draft)
    if not isinstance(draft.reading, LogReading) and draft.reading.layout != "warranty":
        scheme.censoring_scheme(draft)
    summary.group_filter(draft)
    if draft.data:
        summary.events(draft.data)
    elif draft.log:
        controls_reading.events(draft.log)
    else:
        obstacles.show_obstacles(draft)
with right:
    editor.tables(draft)

st.subheader("How the table is read", anchor=False)
if isinstance(draft.reading, LogReading):
    controls_reading.roles(draft, draft.reading)
else:
    columns.layout_and_roles(draft)
    with st.container():
        columns.status_values(draft)
columns.file_settings(draft)

if draft.data:
    with fit_place:
        summary.first_fit()
elif draft.log:
    with fit_place:
        controls_reading.first_answer()
