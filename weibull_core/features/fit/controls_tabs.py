"""The Fit page's tabs. Only the open one is computed."""

from collections.abc import Callable

import streamlit as st

from weibull_core.analysis.three_parameter import COMPARED
from weibull_core.charts.curves import CURVES
from weibull_core.features.fit import (
    content_checks,
    content_curves,
    content_estimates,
    content_three_parameter,
    content_weibayes,
    controls,
)
from weibull_core.features.fit.settings import ONE_SAMPLE_EXTRAS, FitView, profiled_parameter
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.ui import state
from weibull_core.ui.display import guarded, show
from weibull_core.ui.layout import side_by_side
from weibull_core.workspace.current_fit import FitSettings, current_fit, current_structure

_KEY = "fit.tab"


def tabs(before_contents: Callable[[], None]) -> None:
    """`before_contents` runs once the tab bar is up, so that slow work never hides it."""
    offered = dict(_TABS)
    if state.workspace().get(FitSettings).model != "weibull_3p":
        del offered["three_parameters"]
    if current_structure(state.workspace()) == "stress":
        offered = {name: tab for name, tab in offered.items() if name not in ONE_SAMPLE_EXTRAS}
    titles = [title for title, _ in offered.values()]
    places = st.tabs(titles, key=_KEY, on_change="rerun")
    before_contents()
    for (name, (_, draw)), place in zip(offered.items(), places, strict=True):
        if place.open:
            with place, guarded():
                draw()
                add_to_report(f"fit_{name}")


def known_shape() -> None:
    st.number_input(
        "Known shape (β)",
        format="%g",
        value=None,
        step=0.5,
        placeholder="From similar units",
        width=220,
        **state.bind(FitView, "known_shape"),
    )
    workspace = state.workspace()
    with guarded():
        details = content_weibayes.details(workspace)
        show(content_weibayes.conclusion(workspace))
        side_by_side(details)
    if workspace.data.failures:
        st.caption("To use a known shape on every page, enter it under Fix parameters.")


def _curves() -> None:
    workspace = state.workspace()
    columns = [*st.columns(2, gap="large"), *st.columns(2, gap="large")]
    # They lie below the first screen, so each is drawn once, with its band.
    for kind, column in zip(CURVES, columns, strict=True):
        with column, st.spinner("Finding the band", show_time=True):
            show(content_curves.curve(workspace, kind))


def _covariance() -> None:
    with st.container(horizontal=True, gap="large"):
        for block in content_estimates.covariance(current_fit(state.workspace(), "mle")):
            with st.container(width="content"):
                show(block)


def _profile() -> None:
    best = content_checks.maxima(state.workspace())[0]
    if best.free:
        st.radio(
            "Parameter",
            best.free,
            format_func=lambda name: best.model.parameter(name).label,
            horizontal=True,
            **state.bind(FitView, "profiled", profiled_parameter(state.workspace(), best)),
        )
    with guarded("Profiling"):
        show(content_checks.profile(state.workspace()))


def _methods() -> None:
    with guarded("Fitting by each method"):
        show(content_checks.methods(state.workspace()))


def _time_on_test() -> None:
    with st.container(width=640):
        show(content_curves.time_on_test(state.workspace()))


def _three_parameters() -> None:
    with st.container(horizontal=True):
        controls.positions_choice(FitView, "compared_positions", "Points in this comparison")
        st.number_input(
            "Hold the location at",
            format="%g",
            value=None,
            placeholder="Estimated",
            width=200,
            **state.bind(FitView, "held_location"),
        )
        st.selectbox(
            "R(t) by",
            list(COMPARED),
            format_func=COMPARED.__getitem__,
            width=260,
            **state.bind(FitView, "compared_method"),
        )
    with guarded("Comparing the methods"):
        workspace = state.workspace()
        side_by_side(content_three_parameter.location_charts(workspace))
        show(content_three_parameter.estimates(workspace))
        side_by_side(content_three_parameter.reliability(workspace))


_TABS: dict[str, tuple[str, Callable[[], None]]] = {
    "curves": ("Curves", _curves),
    "covariance": ("Covariance", _covariance),
    "profile": ("Profile likelihood", _profile),
    "methods": ("Methods", _methods),
    "time_on_test": ("Time on test", _time_on_test),
    "known_shape": ("Known shape", known_shape),
    "three_parameters": ("Three-parameter methods", _three_parameters),
}
