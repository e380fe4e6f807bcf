"""The Predict page's questions, each as one row of controls."""

import streamlit as st

from weibull_core import formatting
from weibull_core.data.checks import MOST_PERIODS
from weibull_core.features.predict.settings import (
    MOST_UNITS,
    ForecastSettings,
    LifeSettings,
    SparesSettings,
    fleet_asked,
)
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.ui import choices, state
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import at_use_condition, current_structure
from weibull_core.workspace.workspace import Settings

_WIDTH, _HIGHEST = 200, 99.99


def life() -> None:
    time, age, further = (
        state.workspace().get(LifeSettings).times(at_use_condition(state.workspace()).data)
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "B-life: failed (%)",
            step=1.0,
            format="%g",
            width=160,
            **state.bind(LifeSettings, "percent"),
        )
        _time("Reliability at", LifeSettings, "time", time)
        _time("A running unit's age", LifeSettings, "age", age)
        _time("Its further time", LifeSettings, "further", further)
        choices.bounds_popover()
        add_to_report("predict")


def failures_ahead() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _time_ahead()
        st.number_input(
            "Periods", 1, MOST_PERIODS, width=130, **state.bind(ForecastSettings, "periods")
        )
        choices.level_input("Confidence", ForecastSettings, highest=_HIGHEST, width=160)
        _fleet()
        add_to_report("forecast")


def spares() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _time_ahead()
        choices.level_input("Service level", SparesSettings, "service_level", _HIGHEST, 160)
        _fleet()
        add_to_report("spares")


def _time_ahead() -> None:
    workspace = state.workspace()
    shown = workspace.get(ForecastSettings).time_ahead(at_use_condition(workspace).data)
    _time("Time ahead", ForecastSettings, "horizon", shown)


def _fleet() -> None:
    workspace = state.workspace()
    asked, running = fleet_asked(workspace), workspace.data.running
    if running and current_structure(workspace) != "stress":
        st.selectbox(
            "Fleet",
            [False, True],
            format_func=lambda other: "Other units" if other else f"The {running:,} still running",
            width=220,
            **state.bind(ForecastSettings, "other_fleet"),
        )
    if asked.is_other_fleet(workspace.data):
        st.number_input("Units", 1, MOST_UNITS, width=170, **state.bind(ForecastSettings, "units"))
        _time("Their age", ForecastSettings, "age", asked.age)


def _time(label: str, kind: type[Settings], field: str, shown: float) -> None:
    data = at_use_condition(state.workspace()).data
    st.number_input(
        literal(formatting.titled(label, data.unit)),
        step=10.0 ** (int(f"{data.last_time:e}".split("e")[1]) - 1),
        format="%g",
        width=_WIDTH,
        **state.bind(kind, field, float(shown)),
    )
