"""The controls of the Regions page."""

from functools import partial

import streamlit as st

from weibull_core import formatting
from weibull_core.analysis.characteristic_life import restatable
from weibull_core.estimation.result import Fit
from weibull_core.features.regions.results import held_values, region_fit
from weibull_core.features.regions.settings import LEVELS, RegionSettings, among, estimated
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.models.life_form import LIFE, life_form
from weibull_core.ui import state

_VIEWS = {"pair": "One pair", "all": "All pairs", "solid": "Three together"}
_AXES = {"auto": "Automatic", "linear": "Linear", "log": "Logarithmic"}
_DF = {2: "2 df: both values together", 1: "1 df: shadows are the intervals"}


def controls(chosen: Fit) -> tuple[str, Fit]:
    """Draw the controls that apply to this fit. Gives the view to show, and the fit on its axes."""
    settings, names = state.workspace().get(RegionSettings), estimated(chosen)
    view = settings.view if len(names) > 2 else "pair"
    if len(names) < 2:
        return view, chosen
    field, count = ("triple", 3) if view == "solid" else ("pair", 2)
    fitted, coefficient = region_fit(state.workspace(), field), restatable(chosen)
    labels = {name: chosen.model.parameter(name).label for name in names}
    twins = {coefficient: LIFE, LIFE: coefficient} if coefficient else {}
    if coefficient:
        labels[LIFE] = life_form(chosen.model).parameter(LIFE).label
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
                list(labels),
                format_func=labels.__getitem__,
                width=max(150, min(60 + 7 * max(map(len, labels.values())), 280)),
                **state.view(
                    f"regions.{field}.{place}",
                    shown[place],
                    partial(_put, field, shown, twins, place),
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
    more, adding = st.columns([4, 1])
    with more.expander("Axes, degrees of freedom and the other parameters"):
        _more(fitted, view, shown)
    with adding:
        add_to_report("regions" if view == "pair" else f"regions_{view}")
    return view, fitted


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


def _put(field: str, shown: tuple[str, ...], twins: dict[str, str], place: int, name: str) -> None:
    """Put a parameter on an axis. If it or its twin was on another, the two change places."""
    shown = tuple(name if old == twins.get(name) else old for old in shown)
    swap = {shown[place]: name, name: shown[place]}
    state.update(RegionSettings, **{field: tuple(swap.get(old, old) for old in shown)})


def _hold(name: str, value: float | None) -> None:
    held = dict(state.workspace().get(RegionSettings).held) | {name: value}
    state.update(RegionSettings, held=tuple(item for item in held.items() if item[1] is not None))
