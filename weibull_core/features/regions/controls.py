"""The controls of the Regions page."""

from functools import partial

import streamlit as st

from weibull_core import formatting
from weibull_core.estimation.result import Fit
from weibull_core.features.regions.results import held_values
from weibull_core.features.regions.settings import LEVELS, RegionSettings, among, estimated
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.ui import state

_VIEWS = {"pair": "One pair", "all": "All pairs", "solid": "Three together"}
_AXES = {"auto": "Automatic", "linear": "Linear", "log": "Logarithmic"}
_DF = {2: "2 df: both values together", 1: "1 df: shadows are the intervals"}


def controls(fitted: Fit) -> str:
    """Draw the controls that apply to this fit, and give the view to show."""
    settings, names = state.workspace().get(RegionSettings), estimated(fitted)
    view = settings.view if len(names) > 2 else "pair"
    if len(names) < 2:
        return view
    field, count = ("triple", 3) if view == "solid" else ("pair", 2)
    shown = () if view == "all" else among(fitted, getattr(settings, field), count)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(names) > 2:
            st.segmented_control(
                "View",
                list(_VIEWS),
                format_func=_VIEWS.__getitem__,
                required=True,
                **state.bind(RegionSettings, "view", view),
            )
        for place, title in enumerate(("X axis", "Y axis", "Z axis")[: len(shown)]):
            st.selectbox(
                title,
                names,
                format_func=lambda name: fitted.model.parameter(name).label,
                width=150,
                **state.view(
                    f"regions.{field}.{place}", shown[place], partial(_put, field, shown, place)
                ),
            )
        st.pills(
            "Levels" if view == "pair" else "Levels (the highest is drawn)",
            sorted({*LEVELS, *settings.levels}),
            selection_mode="multi",
            format_func=formatting.percent,
            **state.bind(RegionSettings, "levels", tuple(settings.levels_for(fitted))),
        )
        if view != "solid":
            st.toggle("Wald ellipse", **state.bind(RegionSettings, "wald"))
        add_to_report("regions" if view == "pair" else f"regions_{view}")
    with st.expander("Axes, degrees of freedom and the other parameters"):
        _more(fitted, view, shown)
    return view


def _more(fitted: Fit, view: str, shown: tuple[str, ...]) -> None:
    scales = {"x_axis": "X scale", "y_axis": "Y scale"} if view == "pair" else {"x_axis": "Scales"}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for field, title in scales.items():
            st.selectbox(
                title,
                list(_AXES),
                format_func=_AXES.__getitem__,
                width=150,
                help="A location and μ can be negative, so their axes stay linear.",
                **state.bind(RegionSettings, field),
            )
        if view != "solid":
            st.selectbox(
                "Degrees of freedom",
                list(_DF),
                format_func=_DF.__getitem__,
                width=280,
                help="WeibullR draws 1 df contours. The papers on the modified Weibull use 2.",
                **state.bind(RegionSettings, "df"),
            )
    if len(estimated(fitted)) <= len(shown):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.toggle(
            "Hold the other parameters",
            help="Takes them as known, as the papers do, instead of maximising over them at each "
            "point. The region then ignores their uncertainty.",
            **state.bind(RegionSettings, "hold_others"),
        )
        for name, value in held_values(
            fitted, state.workspace().get(RegionSettings), shown
        ).items():
            st.number_input(
                fitted.model.parameter(name).label,
                step=abs(value) / 10 or 0.01,
                format="%.6g",
                width=190,
                **state.view(f"regions.held.{name}", float(value), partial(_hold, name)),
            )


def _put(field: str, shown: tuple[str, ...], place: int, name: str) -> None:
    """Put a parameter on an axis. If it was on another, the two change places."""
    swap = {shown[place]: name, name: shown[place]}
    state.update(RegionSettings, **{field: tuple(swap.get(old, old) for old in shown)})


def _hold(name: str, value: float | None) -> None:
    held = dict(state.workspace().get(RegionSettings).held) | {name: value}
    state.update(RegionSettings, held=tuple(item for item in held.items() if item[1] is not None))
