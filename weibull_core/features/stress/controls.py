"""The Stress page's controls: the use condition, the terms and the levels left out."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import streamlit as st

from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.data.levels import Levels
from weibull_core.errors import DataError, FitError
from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.features.stress import figures, results
from weibull_core.features.stress.settings import StressView
from weibull_core.models.term_names import MOST_LEVELS, Written, temperature_unit
from weibull_core.models.terms import (
    TEMPERATURE_UNITS,
    THERMAL,
    Value,
    condition_text,
    value_text,
)
from weibull_core.reports.blocks import Lead, Text
from weibull_core.ui import choices, state
from weibull_core.ui.display import show
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import FitSettings, current_structure, with_structure
from weibull_core.workspace.stress import StressSettings

_KINDS = {
    "": "No term",
    "arrhenius": "Arrhenius",
    "eyring": "Eyring",
    "power": "Inverse power",
    "linear": "Linear",
    "factor": "Factor",
}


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
        "Open an example with stresses",
        key="stress.example",
        on_click=lambda: session.change(lambda _: Draft.of_example("capacitor_test")),
    )


def _terms() -> dict[str, Written]:
    workspace = state.workspace()
    own = workspace.get(StressSettings).own_terms(workspace.data)
    return {column: Written.of(text) for column, text in own.items()}


def _unit(column: str, term: Written) -> str:
    return term.unit or temperature_unit(column) if term.kind in THERMAL else ""


def ask_for_units() -> bool:
    """Says whether a temperature's unit is still missing."""
    unknown = [c for c, term in _terms().items() if term.kind in THERMAL and not _unit(c, term)]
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
            **state.view(f"stress.ask.{column}", None, partial(_change_term, column, "unit")),
        )
    return bool(unknown)


def bar() -> None:
    """One row, drawn whether or not there is a fit, so that a wrong choice can be put right."""
    state.update(StressView)
    fitted: Mapping[str, Value] = {}
    with suppress(DataError, FitError), st.spinner("Fitting", show_time=True):
        fitted = results.current_regression(state.workspace()).use
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for column, term in _terms().items():
            _use_value(column, term, fitted.get(column))
        st.number_input(
            "B-life (%)", step=1.0, format="%g", width=130, **state.bind(StressView, "percent")
        )
        with st.popover("Terms and levels", key="stress.terms"), st.container(width=620):
            _term_choices()
            _left_out_choice()
        choices.bounds_popover()
        st.toggle(
            "Use on the other pages",
            help="Makes this the current fit, so that Fit, Regions, Predict, the Explorer and the "
            "report's summary work at the use condition.",
            **state.view(
                "stress.current",
                current_structure(state.workspace()) == "stress",
                lambda on: state.store(
                    with_structure(state.workspace(), "stress" if on else "single")
                ),
            ),
        )


def _use_value(column: str, term: Written, mildest: Value | None) -> None:
    workspace = state.workspace()
    assert workspace.data.covariates is not None
    given, values = (
        dict(workspace.get(StressSettings).use).get(column),
        workspace.data.covariates[column],
    )
    unit = TEMPERATURE_UNITS.get(_unit(column, term))
    label = literal(f"{column} in use ({unit})" if unit else f"{column} in use")
    view = partial(state.view, f"stress.use.{term.kind}.{column}", save=partial(_set_use, column))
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


def _change(**changes: object) -> None:
    """Another regression has other maxima, and with other terms it has other parameters."""
    state.update(StressSettings, **changes)
    workspace = state.workspace()
    if current_structure(workspace) == "stress":
        if "terms" in changes or "products" in changes:
            state.store(with_structure(workspace, "stress"))
        state.update(FitSettings, maximum=0)


def _set_use(column: str, value: Value | None) -> None:
    use = dict(state.workspace().get(StressSettings).use) | {column: value}
    _change(use=tuple((name, given) for name, given in use.items() if given is not None))


def _change_term(column: str, field: str, value: Any) -> None:
    terms = _terms()
    term = replace(terms.get(column, Written("")), **{field: value})
    unit, squared = (
        term.unit if term.kind in THERMAL else "",
        term.squared and term.kind != "factor",
    )
    terms[column] = Written(term.kind, unit, squared)
    if field == "kind" and value in ("", "factor"):
        _set_use(column, None)
    _change(terms=tuple((name, term.text) for name, term in terms.items() if term.kind))


def _term_choices() -> None:
    workspace, terms = state.workspace(), _terms()
    assert workspace.data.covariates is not None
    for name, values in workspace.data.covariates.items():
        column = str(name)
        term, change = terms.get(column, Written("")), partial(partial, _change_term, column)
        kinds = ["", "factor"] if values.dtype == object else list(_KINDS)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox(
                literal(f"Term for {column}"),
                kinds,
                format_func=_KINDS.__getitem__,
                width=260,
                **state.view(
                    f"stress.kind.{column}", term.kind if term.kind in kinds else "", change("kind")
                ),
            )
            if term.kind in THERMAL:
                unit = _unit(column, term)
                st.selectbox(
                    "Unit",
                    list(TEMPERATURE_UNITS),
                    format_func=TEMPERATURE_UNITS.__getitem__,
                    placeholder="Choose",
                    width=120,
                    **state.view(
                        f"stress.unit.{column}",
                        unit if unit in TEMPERATURE_UNITS else None,
                        change("unit"),
                    ),
                )
            if term.kind not in ("", "factor"):
                st.checkbox(
                    "Add its square",
                    **state.view(f"stress.squared.{column}", term.squared, change("squared")),
                )
    if len(terms) > 1:
        chosen = [p for p in workspace.get(StressSettings).products if terms.keys() >= set(p)]
        st.multiselect(
            "Products",
            list(
                dict.fromkeys(
                    [*chosen, *(p for p in combinations(terms, 2) if p[::-1] not in chosen)]
                )
            ),
            format_func=" × ".join,
            placeholder="None",
            help="A product lets the effect of one stress depend on another.",
            **state.view("stress.products", chosen, lambda new: _change(products=tuple(new))),
        )


def _left_out_choice() -> None:
    workspace, columns = state.workspace(), tuple(_terms())
    if not columns:
        return
    levels = workspace.cached(Levels, workspace.data, columns)
    if len(levels) > MOST_LEVELS:
        return
    options = [tuple(levels.condition(level).items()) for level in range(len(levels))]
    left_out = workspace.get(StressSettings).levels_left_out(workspace.data)
    st.multiselect(
        "Levels left out",
        options,
        format_func=lambda pairs: condition_text(dict(pairs)),
        placeholder="None",
        help="For a level at which another failure mechanism acts. Keep a level at which nothing "
        "failed: it holds information.",
        **state.view(
            "stress.left_out",
            [pairs for pairs in options if dict(pairs) in left_out],
            lambda new: _change(left_out=tuple(new)),
        ),
    )


def leaving_out(fit: RegressionFit) -> None:
    """The one-step remedy for a level that departs, and the way back."""
    workspace = state.workspace()
    settings, departure = workspace.get(StressSettings), fit.checks.departure
    with st.container(horizontal=True):
        if departure is not None:
            more = (*settings.left_out, tuple(departure.condition.items()))
            label = literal(f"Leave out {condition_text(departure.condition)}")
            st.button(label, on_click=partial(_change, left_out=more))
        if settings.levels_left_out(workspace.data):
            st.button("Use every level again", on_click=partial(_change, left_out=()))


def axis_choice(fit: RegressionFit) -> None:
    if len(fit.use) > 1:
        shown = figures.term_drawn(state.workspace(), fit).column
        st.selectbox(
            "Plot life against", list(fit.use), width=260, **state.bind(StressView, "along", shown)
        )
