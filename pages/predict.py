"""B10 life, reliability at a time, the failures and spares to expect, and when to replace."""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.predict import content, content_life, controls, controls_replacement
from weibull_core.features.warranty import controls as warranty
from weibull_core.ui import state
from weibull_core.ui.cautions import show_answer
from weibull_core.ui.display import guarded, progress_bar, show

shell.enter()
*returns, life, ahead, spares, replacement = st.tabs(
    [*warranty.titles(), "Life and reliability", "Failures ahead", "Spares", "When to replace"],
    key="predict.tab",
    on_change="rerun",
)

if returns and returns[0].open:
    with returns[0]:
        warranty.tab()

if life.open:
    with life, guarded():
        controls.life()
        with st.spinner("Fitting", show_time=True):
            show_answer(content_life.conclusion(state.workspace()))
        table, chart = st.columns([2, 1], gap="large")
        with table, progress_bar("Finding the bounds") as progress:
            show(content_life.answers(state.workspace(), progress))
        with chart, guarded("Finding the band"):
            show(content_life.running_unit(state.workspace()))

if ahead.open:
    with ahead:
        controls.failures_ahead()
        with guarded(), progress_bar("Forecasting") as progress:
            show_answer(content.failures_ahead(state.workspace(), progress))

if spares.open:
    with spares:
        controls.spares()
        with guarded("Following the replacements"):
            answer = content.spares(state.workspace())
            show_answer(answer.conclusion)
            chart, table = st.columns([3, 2], gap="large")
            with chart:
                show(answer.cover)
            with table:
                show(answer.by_level)

if replacement.open:
    with replacement:
        controls_replacement.tab()
