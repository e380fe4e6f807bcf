"""The choice of a regression's terms and of the levels that it leaves out."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import streamlit as st

from weibull_core.data.levels import Levels
from weibull_core.models.term_names import Written
from weibull_core.models.terms import (
    KIND_TITLES,
    TEMPERATURE_UNITS,
    THERMAL,
    Value,
    condition_text,
)
from weibull_core.models.usual_terms import MOST_LEVELS, temperature_unit
from weibull_core.ui import state
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import FitSettings, current_structure, with_structure
from weibull_core.workspace.stress import StressSettings

_KINDS = {"": "No term"} | KIND_TITLES


def chosen_terms() -> dict[str, Written]:
    workspace = state.workspace()
    own = workspace.get(StressSettings).own_terms(workspace.data)
    return {column: Written.of(text) for column, text in own.items()}


def unit_of(column: str, term: Written) -> str:
    return term.unit or temperature_unit(column) if term.kind in THERMAL else ""


def change(**changes: object) -> None:
    """Another regression has other maxima, and with other terms it has other parameters."""
    state.update(StressSettings, **changes)
    workspace = state.workspace()
    if current_structure(workspace) == "stress":
        if "terms" in changes or "products" in changes:
            state.store(with_structure(workspace, "stress"))
        state.update(FitSettings, maximum=0)


def set_use(column: str, value: Value | None) -> None:
    use = dict(state.workspace().get(StressSettings).use) | {column: value}
    change(use=tuple((name, given) for name, given in use.items() if given is not None))


def change_term(column: str, field: str, value: Any) -> None:
    terms = chosen_terms()
    term = replace(terms.get(column, Written("")), **{field: value})
    unit, squared = (
        term.unit if term.kind in THERMAL else "",
        term.squared and term.kind != "factor",
    )
    terms[column] = Written(term.kind, unit, squared)
    if field == "kind" and value in ("", "factor"):
        set_use(column, None)
    change(terms=tuple((name, term.text) for name, term in terms.items() if term.kind))


def term_choices() -> None:
    workspace, terms = state.workspace(), chosen_terms()
    assert workspace.data.covariates is not None
    for name, values in workspace.data.covariates.items():
        column = str(name)
        term, edit = terms.get(column, Written("")), partial(partial, change_term, column)
        kinds = ["", "factor"] if values.dtype == object else list(_KINDS)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox(
                literal(f"Term for {column}"),
                kinds,
                format_func=_KINDS.__getitem__,
                width=260,
                **state.view(
                    f"stress.kind.{column}", term.kind if term.kind in kinds else "", edit("kind")
                ),
            )
            if term.kind in THERMAL:
                unit = unit_of(column, term)
                st.selectbox(
                    "Unit",
                    list(TEMPERATURE_UNITS),
                    format_func=TEMPERATURE_UNITS.__getitem__,
                    placeholder="Choose",
                    width=120,
                    **state.view(
                        f"stress.unit.{column}",
                        unit if unit in TEMPERATURE_UNITS else None,
                        edit("unit"),
                    ),
                )
            if term.kind not in ("", "factor"):
                st.checkbox(
                    "Add its square",
                    **state.view(f"stress.squared.{column}", term.squared, edit("squared")),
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
            placeholder="No products",
            help="A product lets the effect of one stress depend on another.",
            **state.view("stress.products", chosen, lambda new: change(products=tuple(new))),
        )


def left_out_choice() -> None:
    workspace, columns = state.workspace(), tuple(chosen_terms())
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
        placeholder="Every level is used",
        help="For a level at which another failure mechanism acts. Keep a level at which nothing "
        "failed: it holds information.",
        **state.view(
            "stress.left_out",
            [pairs for pairs in options if any(level.items() <= set(pairs) for level in left_out)],
            lambda new: change(left_out=tuple(new)),
        ),
    )
