"""The Compare page's two questions: which model, and whether the groups differ."""

import streamlit as st

from weibull_core import formatting
from weibull_core.analysis.chosen import comparison as chosen
from weibull_core.analysis.chosen.comparison import MOST_DRAWN, CompareSettings, GroupSettings
from weibull_core.analysis.chosen.fit import FitSettings, with_model
from weibull_core.analysis.comparing.ranking import Comparison
from weibull_core.charts.curves import CURVES
from weibull_core.models.registry import MODELS
from weibull_core.reports.blocks import Lead, Text
from weibull_core.reports.sections import compare, groups
from weibull_core.ui import choices, state
from weibull_core.ui.display import guarded, progress_bar, show
from weibull_core.ui.layout import show_paired


def models() -> None:
    asked = state.update(CompareSettings)
    answer = st.container()
    controls = st.container(horizontal=True, vertical_alignment="center")
    with controls, st.popover("Models to compare"), st.container(width=640):
        _models("Fit only these", "models", list(MODELS), asked.models, "All models")
    workspace = state.workspace()
    with answer, progress_bar("Fitting every model") as progress:
        found = chosen.chosen_comparison(workspace, progress)
        show(compare.conclusion(workspace))
    with controls:
        _curve_choices(found)
    with guarded("Drawing the curves"):
        show_paired(compare.charts(workspace))
    with guarded("Measuring the distances"):
        show(compare.ranking(workspace))

    st.divider()
    _models(
        "Test the goodness of fit of",
        "bootstrapped",
        list(found.fits),
        asked.bootstrapped,
        "Choose models to get p-values by simulation",
    )
    with guarded(), progress_bar("Simulating and fitting data sets") as progress:
        show(compare.goodness(workspace, progress))
    st.divider()
    _pair_choices(found)
    with guarded(), progress_bar("Simulating and fitting both models") as progress:
        show(compare.nested_tests(workspace, progress))


def _models(
    label: str, field: str, offered: list[str], picked: tuple[str, ...], empty: str, most: int = 0
) -> None:
    st.multiselect(
        label,
        offered,
        format_func=lambda name: MODELS[name].title,
        placeholder=empty,
        max_selections=most or None,
        width=640,
        **state.bind(CompareSettings, field, [name for name in picked if name in offered]),
    )


def _curve_choices(found: Comparison) -> None:
    workspace = state.workspace()
    with st.popover("Curves"), st.container(width=640):
        drawn = tuple(chosen.drawn_models(workspace, found))
        _models("Draw", "drawn", list(found.fits), drawn, "The leading models", MOST_DRAWN)
        st.radio(
            "Beside the paper",
            list(CURVES),
            format_func=CURVES.__getitem__,
            horizontal=True,
            **state.bind(CompareSettings, "curve"),
        )
    best = found.recommended
    if best is not None and best.model.name != workspace.get(FitSettings).model:
        st.button(
            f"Use the {best.model.title} model",
            on_click=lambda: state.store(with_model(state.workspace(), best.model.name)),
        )


def _pair_choices(found: Comparison) -> None:
    workspace = state.workspace()
    offered = [
        pair
        for pair in compare.shown_pairs(workspace)
        if found.tests[pair].statistic
        and all(found.fits[name].status != "unbounded" for name in pair)
    ]
    picked = [pair for pair in workspace.get(CompareSettings).simulated if pair in offered]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "Simulate the likelihood-ratio test of",
            offered,
            format_func=lambda pair: " within ".join(MODELS[name].title for name in pair),
            placeholder="Choose pairs, above all where chi-square does not hold",
            width=640,
            **state.bind(CompareSettings, "simulated", picked),
        )
        st.toggle("Every nested pair", **state.bind(CompareSettings, "all_pairs"))


def between_groups() -> None:
    if state.workspace().data.group is None:
        show(Lead("These data have no groups to compare."))
        show(
            Text(
                "On the Data page, choose the column that names each unit's group, such as its "
                "supplier, design or stress. The glass capacitors example has four voltages."
            )
        )
        return
    with progress_bar("Fitting and testing the groups") as progress:
        found = chosen.chosen_groups(state.workspace(), progress)
    state.update(GroupSettings)
    workspace = state.workspace()
    show(groups.conclusion(workspace))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            f"Groups to draw (up to {MOST_DRAWN})",
            list(found.fits),
            format_func=formatting.group_name,
            max_selections=MOST_DRAWN,
            width=640,
            **state.bind(GroupSettings, "drawn", chosen.drawn_groups(workspace, found)),
        )
        choices.bounds_popover()
    with guarded("Tracing the regions"):
        show_paired([*groups.paper(workspace), *groups.regions(workspace)])
    tests, chances = st.columns([3, 2], gap="large")
    with tests:
        show(groups.hypotheses(workspace))
    with chances:
        show(groups.outlasting(workspace))
    with progress_bar("Finding the bounds") as progress:
        show(groups.estimates(workspace, progress))
