"""The Stress page's controls: the use condition, and the remedy for each warning."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import streamlit as st

from weibull_core import formatting
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.errors import DataError, FitError
from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.features.fit.controls import fixed_popover
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.features.stress import content, figures, results
from weibull_core.features.stress.controls_terms import (
    change,
    change_term,
    chosen_terms,
    left_out_choice,
    set_use,
    term_choices,
    unit_of,
)
from weibull_core.features.stress.settings import StressView
from weibull_core.models.term_names import Written
from weibull_core.models.terms import (
    TEMPERATURE_UNITS,
    THERMAL,
    Value,
    condition_text,
    value_text,
)
from weibull_core.models.usual_terms import MOST_LEVELS
from weibull_core.reports.blocks import Lead, Notice, Text
from weibull_core.ui import choices, state
from weibull_core.ui.cautions import offered_remedy, show_answer
from weibull_core.ui.display import show
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import current_structure, with_structure
from weibull_core.workspace.stress import StressSettings


def offer_example() -> None:
    show(
        [
            Lead("This page needs the conditions at which each unit ran."),
            Text(
                "Give the table a column for each stress, such as a temperature, a voltage or a "
                "load. If it has one already, make it a covariate on the Data page."
            ),
        ]
    )
    st.button(
        "Open an example, in place of the current data",
        key="stress.example",
        on_click=lambda: session.change(lambda _: Draft.of_example("capacitor_test")),
    )


def ask_for_units() -> bool:
    """Says whether a temperature's unit is still missing."""
    unknown = [
        c for c, term in chosen_terms().items() if term.kind in THERMAL and not unit_of(c, term)
    ]
    for column in unknown:
        show(
            [
                Lead(f"In which unit is {column}?"),
                Text("Its name does not say, and a wrong unit changes life in use enormously."),
            ]
        )
        st.radio(
            literal(f"Unit of {column}"),
            list(TEMPERATURE_UNITS),
            None,
            format_func=TEMPERATURE_UNITS.__getitem__,
            horizontal=True,
            label_visibility="collapsed",
            **state.view(f"stress.ask.{column}", None, partial(change_term, column, "unit")),
        )
        st.button(
            "It is not a temperature at which the units ran",
            key=f"stress.no_temperature.{column}",
            type="tertiary",
            on_click=partial(change_term, column, "kind", "linear"),
        )
    return bool(unknown)


def bar() -> None:
    """One row, drawn whether or not there is a fit, so that a wrong choice can be put right."""
    fitted: Mapping[str, Value] = {}
    with suppress(DataError, FitError), st.spinner("Fitting", show_time=True):
        fitted = results.current_regression(state.workspace()).use
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for column, term in chosen_terms().items():
            _use_value(column, term, fitted.get(column))
        st.number_input(
            "B-life (%)", step=1.0, format="%g", width=130, **state.bind(StressView, "percent")
        )
        with st.popover("Terms and levels", key="stress.terms"), st.container(width=620):
            term_choices()
            left_out_choice()
        if current_structure(state.workspace()) == "stress":
            fixed_popover()
        choices.bounds_popover()
        st.toggle(
            "Use on the other pages",
            help="Makes this the current fit, so that Fit, Regions, Predict, the Explorer and the "
            "report's summary work at the use condition. You can then also fix a coefficient.",
            **state.view(
                "stress.current",
                current_structure(state.workspace()) == "stress",
                lambda on: state.store(
                    with_structure(state.workspace(), "stress" if on else "single")
                ),
            ),
        )
        add_to_report("stress")


def _use_value(column: str, term: Written, mildest: Value | None) -> None:
    workspace = state.workspace()
    assert workspace.data.covariates is not None
    given, values = (
        dict(workspace.get(StressSettings).use).get(column),
        workspace.data.covariates[column],
    )
    unit = TEMPERATURE_UNITS.get(unit_of(column, term))
    label = literal(f"{column} in use ({unit})" if unit else f"{column} in use")
    view = partial(state.view, f"stress.use.{term.kind}.{column}", save=partial(set_use, column))
    placeholder = "Mildest tested" if mildest is None else f"{value_text(mildest)} (mildest)"
    if term.kind == "factor":
        levels = sorted(values.dropna().unique().tolist())[:MOST_LEVELS]
        st.selectbox(
            label,
            levels,
            None,
            format_func=value_text,
            placeholder=placeholder,
            width=200,
            **view(given if given in levels else None),
        )
    else:
        shown = given if isinstance(given, float) else None
        st.number_input(
            label,
            value=None,
            step=1.0,
            format="%g",
            placeholder=placeholder,
            width=200,
            **view(shown),
        )


def warnings(fit: RegressionFit) -> None:
    """Each with its one-step remedy beneath it."""
    notices = content.warnings(state.workspace())
    for choice in (notice for notice in notices if notice.level == "info"):
        show(choice)
        if choice.code == "left_out":
            st.button("Use every level again", on_click=partial(change, left_out=()))
    show_answer((notice for notice in notices if notice.level != "info"), partial(_remedy, fit))


def _remedy(fit: RegressionFit, notice: Notice) -> None:
    checks, left_out = fit.checks, state.workspace().get(StressSettings).left_out
    offered_remedy(notice)
    if notice.code == "departing_level" and checks.departure is not None:
        level = checks.departure.condition
        st.button(
            literal(f"Leave out {condition_text(level)}"),
            key="stress.leave_out",
            on_click=partial(change, left_out=(*left_out, tuple(level.items()))),
        )
    elif notice.code == "pooled" and notice.text in fit.doubts:
        added = {name: term.text for name, term in chosen_terms().items()} | checks.overlooked
        st.button(
            literal(f"Add a term for {formatting.listed(list(checks.overlooked))}"),
            key="stress.add_terms",
            on_click=partial(change, terms=tuple(added.items())),
        )


def axis_choice(fit: RegressionFit) -> None:
    if len(fit.use) > 1:
        shown = figures.term_drawn(state.workspace(), fit).column
        st.selectbox(
            "Plot life against", list(fit.use), width=260, **state.bind(StressView, "along", shown)
        )
