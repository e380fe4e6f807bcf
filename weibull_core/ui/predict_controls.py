"""The Predict page's questions, each as one row of controls."""

import streamlit as st

from weibull_core.analysis.chosen.predictions import ForecastSettings, LifeSettings, SparesSettings
from weibull_core.analysis.predicting.forecast import MOST_PERIODS
from weibull_core.analysis.workspace import Settings
from weibull_core.ui import choices, state
from weibull_core.ui.text import literal

_WIDTH = 200
_MOST_UNITS = 10**12


def life() -> None:
    time, age, further = state.update(LifeSettings).times(state.workspace().data)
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
        with st.popover("Bounds"), st.container(width=640):
            choices.bound_choices()


def failures_ahead() -> None:
    state.update(ForecastSettings)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _time_ahead()
        periods = min(max(state.workspace().get(ForecastSettings).periods, 1), MOST_PERIODS)
        st.number_input(
            "Periods",
            1,
            MOST_PERIODS,
            width=130,
            **state.bind(ForecastSettings, "periods", periods),
        )
        _percent("Confidence (%)", ForecastSettings, "level")
        _fleet()


def spares() -> None:
    state.update(SparesSettings)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _time_ahead()
        _percent("Service level (%)", SparesSettings, "service_level")
        _fleet()


def _time_ahead() -> None:
    workspace = state.workspace()
    shown = workspace.get(ForecastSettings).time_ahead(workspace.data)
    _time("Time ahead", ForecastSettings, "horizon", shown)


def _fleet() -> None:
    workspace = state.workspace()
    asked, running = workspace.get(ForecastSettings), workspace.data.running
    if running:
        st.selectbox(
            "Fleet",
            [False, True],
            format_func=lambda other: "Other units" if other else f"The {running:,} still running",
            width=220,
            **state.bind(ForecastSettings, "other_fleet"),
        )
    if asked.is_other_fleet(workspace.data):
        units = min(max(asked.units, 1), _MOST_UNITS)
        st.number_input(
            "Units", 1, _MOST_UNITS, width=170, **state.bind(ForecastSettings, "units", units)
        )
        _time("Their age", ForecastSettings, "age", asked.age)


def _time(label: str, kind: type[Settings], field: str, shown: float) -> None:
    data = state.workspace().data
    st.number_input(
        literal(f"{label} ({data.unit})" if data.unit else label),
        step=10.0 ** (int(f"{data.last_time:e}".split("e")[1]) - 1),
        format="%g",
        width=_WIDTH,
        **state.bind(kind, field, float(shown)),
    )


def _percent(label: str, kind: type[Settings], field: str) -> None:
    stored = getattr(state.workspace().get(kind), field)
    st.number_input(
        label,
        min_value=50.0,
        max_value=99.99,
        step=1.0,
        format="%g",
        width=160,
        **state.view(
            f"{kind.key}.{field}",
            min(max(round(100.0 * stored, 8), 50.0), 99.99),
            lambda percent: state.update(kind, **{field: round(percent / 100, 10)}),
        ),
    )
