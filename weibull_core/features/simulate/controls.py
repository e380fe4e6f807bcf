"""The simulation page's controls: the truth, and the plan of a sample or of a study."""

import math
from functools import partial

import numpy as np
import streamlit as st

from weibull_core import formatting
from weibull_core.analysis.simulating.sampling import (
    MOST_INSPECTIONS,
    MOST_LIFETIMES,
    SCHEMES,
    STOPPED_BY_TIME,
)
from weibull_core.analysis.simulating.study_targets import NOTATION
from weibull_core.features.simulate.results import true_values
from weibull_core.features.simulate.settings import MOST_REPLICATES, SimulationSettings
from weibull_core.reports.blocks import Formula
from weibull_core.ui import choices, state
from weibull_core.ui.choices import with_time_unit
from weibull_core.ui.display import show
from weibull_core.workspace.allowed import HIGHEST_SEED
from weibull_core.workspace.current_fit import current_model

bind = partial(state.bind, SimulationSettings)


def settings() -> SimulationSettings:
    return state.workspace().get(SimulationSettings)


def truth() -> None:
    model = current_model(state.workspace())
    with st.spinner("Fitting"):
        values, source = true_values(state.workspace())

    idle = model.idle(np.array([p.coordinates(values[p.name]) for p in model.parameters]))

    def save(name: str, value: float | None) -> None:
        blank = math.inf if model.parameter(name).may_be_never else values[name]
        typed = values | {name: blank if value is None else value}
        state.update(SimulationSettings, truth=tuple(typed.items()))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for parameter in model.parameters:
            name = parameter.name
            shown = None if name in idle or math.isinf(values[name]) else values[name]
            blank = formatting.NEVER if parameter.may_be_never else None
            st.number_input(
                f"True {parameter.label}",
                value=None if blank or name in idle else "min",
                placeholder=formatting.NO_EFFECT if name in idle else blank,
                disabled=name in idle,
                format="%g" if abs(shown or 0) < 1e10 else "%.3e",  # Or it would be cut off.
                step=float(f"{abs(shown or 0) / 10:.0e}") or 0.1,
                help=parameter.meaning.capitalize(),
                width=170,
                **state.view(f"simulate.truth.{name}", shown, partial(save, name)),
            )
        show(Formula.of(model))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(source, width="content")
        if settings().truth:
            st.button("Use the current fit", type="tertiary", on_click=_follow_the_fit)


def _follow_the_fit() -> None:
    state.update(SimulationSettings, truth=())


def _scheme() -> str:
    st.selectbox(
        "Test plan",
        list(SCHEMES),
        format_func=SCHEMES.__getitem__,
        width=240,
        **bind("scheme"),
    )
    return settings().scheme


def seed() -> None:
    st.number_input("Seed", min_value=0, max_value=HIGHEST_SEED, width=130, **bind("seed"))


def sample_plan() -> None:
    blank = "80% fail"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scheme = _scheme()
        label = "Positions" if scheme == "renewal" else "Units on test"
        st.number_input(label, min_value=1, max_value=MOST_LIFETIMES, width=150, **bind("units"))
        if scheme == "type_ii":
            st.number_input(
                "Stop at failure",
                1,
                MOST_LIFETIMES,
                value=None,
                placeholder=blank,
                width=190,
                **bind("failures"),
            )
        elif scheme in ("type_i", "renewal"):
            st.number_input(
                with_time_unit("End time"),
                value=None,
                format="%g",
                placeholder=f"When {blank}",
                width=230,
                **bind("end"),
            )
        elif scheme == "progressive":
            st.text_input(
                "Units withdrawn at each failure",
                placeholder="A fifth, spread evenly",
                help="One number for each failure, such as 2, 0, 0, 5. With the failures, they "
                "add up to the units on test.",
                width=320,
                **bind("removals"),
            )
        elif scheme == "grouped":
            st.text_input(
                with_time_unit("Inspection times"),
                placeholder=f"Five, until {blank}",
                width=320,
                **bind("inspection_times"),
            )
        seed()


def study_plan() -> None:
    model = current_model(state.workspace())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scheme = _scheme()
        st.text_input("Sample sizes", width=150, **bind("sizes"))
        by_time = scheme in STOPPED_BY_TIME
        if scheme != "complete":
            st.text_input(
                "Observed (%)",
                help="The shares of the units that are seen to fail. A test that stops at a time "
                "stops when that share of its first units is expected to have failed.",
                disabled=by_time and bool(settings().ends.strip()),
                width=130,
                **bind("observed"),
            )
        if by_time:
            st.text_input(with_time_unit("Or end times"), width=150, **bind("ends"))
        if scheme == "grouped":
            st.number_input("Inspections", 1, MOST_INSPECTIONS, width=90, **bind("inspections"))
        st.multiselect(
            "Known parameters",
            model.names,
            placeholder="All estimated",
            width=200,
            **bind("known", tuple(name for name in settings().known if name in model.names)),
        )
        st.text_input(
            "Also report",
            placeholder="B10, R(500), mean",
            help=f"Quantities beside the parameters. Write {NOTATION}.",
            width=170,
            **bind("targets"),
        )
        st.number_input("Replicates", 2, MOST_REPLICATES, step=500, width=110, **bind("replicates"))
        with st.popover("More"):
            seed()
            choices.level_input("Level of the intervals", SimulationSettings)
