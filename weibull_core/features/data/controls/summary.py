"""What was read: the counts, a first fit, the event plot and the assumptions."""

import numpy as np
import pandas as pd
import streamlit as st

from weibull_core import formatting
from weibull_core.analysis.warranty.history import is_table
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.features.data.charts import event_caption, event_plot, has_event_plot
from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.features.fit.controls_structure import offer_structure
from weibull_core.reading.examples import EXAMPLES_AND_LOG
from weibull_core.reading.findings import listed
from weibull_core.reports.blocks import Chart, Lead, Notice, Text, cell_text
from weibull_core.reports.cells import parameter_cell
from weibull_core.ui import state
from weibull_core.ui.display import show
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import current_fit, current_structure

_MOST_GROUPS = 1000
_OWN_ANSWERS = {"modes": "See the failure modes", "stress": "See life against stress"}
_ONWARD = ":material/arrow_forward:"


def headline(draft: Draft, data: LifeData) -> None:
    show(Lead(data.describe()))
    if data.mode is not None and data.failures:
        show(Text(_failures_by_mode(data)))
    about_example(draft)
    if data.plan and not draft.imposed:
        show(Text(f"{data.plan.describe()}.", small=True))


def _failures_by_mode(data: LifeData) -> str:
    failures = pd.Series(data.count).groupby(np.asarray(data.mode)).sum().drop("", errors="ignore")
    ranked = failures.sort_values(ascending=False, kind="stable").items()
    return f"Failures by mode: {listed(f'{mode} ({count:,})' for mode, count in ranked)}."


def about_example(draft: Draft) -> None:
    origin = draft.origin
    if origin.is_example:
        about = (
            each.description for each in EXAMPLES_AND_LOG.values() if each.title == origin.name
        )
        text = f"This is an example, not your data. {next(about, '')} Source: {origin.credit}"
        show(Text(text, small=True))


def first_fit() -> None:
    if offer_structure("A single curve", is_next_step=True):
        return
    if (structure := current_structure(state.workspace())) != "single":
        st.page_link(f"pages/{structure}.py", label=_OWN_ANSWERS[structure], icon=_ONWARD)
        return
    try:
        with st.spinner("Fitting"):
            fitted = current_fit(state.workspace())
    except (DataError, FitError) as error:
        show(Notice(f"There is no fit yet. {error}", "info"))
        return
    values = [
        f"{each.label} = {cell_text(parameter_cell(fitted.distribution, each.name))}"
        for each in fitted.model.parameters
    ]
    text = f"{fitted.model.full_title} fit: {', '.join(values)}."
    if fitted.status != "converged":
        text = f"The {fitted.model.full_title} fit needs care with these data."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(literal(text), width="content")
        st.page_link("pages/fit.py", label="See the fit", icon=_ONWARD)
        if is_table(state.workspace().data):
            st.page_link("pages/predict.py", label="Forecast the returns", icon=_ONWARD)


def group_filter(draft: Draft) -> None:
    data = draft.reading.data
    if data is None or data.group is None:
        return
    labels = pd.unique(data.group).tolist()
    if 1 < len(labels) <= _MOST_GROUPS:
        st.multiselect(
            "Groups to use",
            labels,
            format_func=formatting.group_name,
            placeholder="All groups, pooled",
            **state.view(
                "data.groups",
                list(draft.groups),
                lambda chosen: session.change(lambda shown: shown.using(groups=tuple(chosen))),
            ),
        )


def events(data: LifeData) -> None:
    if has_event_plot(data):
        show(Chart("", state.workspace().cached(event_plot, data), event_caption(data)))


def assumptions(draft: Draft) -> None:
    if draft.notes:
        notes = "\n".join(f"- {literal(note)}" for note in draft.notes)
        st.markdown(f"**Assumed or changed in reading**\n{notes}")
    if draft.reading.resembles and any(map(draft.settings.get, ("lifetimes", "runouts"))):
        st.button(
            "Ask me again what the table is",
            on_click=session.tell,
            kwargs={"lifetimes": None, "runouts": None},
            key="data.ask_again",
        )
    if draft.settings.get("skip_rows"):
        st.button(
            "Put the rows back",
            on_click=session.tell,
            kwargs={"skip_rows": None},
            key="data.unskip",
        )
