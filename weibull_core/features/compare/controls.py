"""The Compare page's two questions: which model, and whether the groups differ."""

import streamlit as st

from weibull_core import formatting
from weibull_core.analysis.comparing.ranking import Comparison
from weibull_core.charts.curves import CURVES
from weibull_core.features.compare import content_groups, content_models
from weibull_core.features.compare.results import (
    MOST_DRAWN,
    current_comparison,
    current_groups,
    drawn_groups,
    drawn_models,
)
from weibull_core.features.compare.settings import CompareSettings, GroupSettings
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.models.registry import MODELS
from weibull_core.reports.blocks import Lead, Text
from weibull_core.ui import choices, state
from weibull_core.ui.cautions import show_answer
from weibull_core.ui.display import guarded, progress_bar, show
from weibull_core.ui.layout import roomy, show_paired
from weibull_core.ui.offers import offer_button
from weibull_core.workspace.current_fit import current_model, current_structure


def models() -> None:
    asked = state.workspace().get(CompareSettings)
    answer = st.container()
    controls = st.container(horizontal=True, vertical_alignment="center")
    with controls, st.popover("Models to compare"), st.container(width=640):
        _models("Fit only these", "models", choices.model_menu(), asked.models, "All models")
    workspace = state.workspace()
    with answer, progress_bar("Fitting every model") as progress:
        found = current_comparison(workspace, progress)
        show_answer(content_models.conclusion(workspace))
    with controls:
        _curve_choices(found)
        add_to_report("compare")
    show(content_models.contenders(workspace))
    with roomy("models"), guarded("Drawing the curves"):
        show_paired(content_models.charts(workspace))

    ranking = st.expander("Every model, ranked", key="compare.ranking", on_change="rerun")
    if ranking.open:
        with ranking, guarded("Measuring the distances"):
            show(content_models.ranking(workspace))
    tests = st.expander(
        "Tests of fit, and of nested models",
        expanded=bool(asked.bootstrapped or asked.simulated),
        key="compare.tests",
        on_change="rerun",
    )
    if tests.open:
        with tests:
            _tests(found, asked)


def _tests(found: Comparison, asked: CompareSettings) -> None:
    _models(
        "Test the goodness of fit of",
        "bootstrapped",
        list(found.fits),
        asked.bootstrapped,
        "Choose models to get p-values by simulation",
    )
    with guarded(), progress_bar("Simulating and fitting data sets") as progress:
        show(content_models.goodness(state.workspace(), progress))
    st.divider()
    _pair_choices(found)
    with guarded(), progress_bar("Simulating and fitting both models") as progress:
        show(content_models.nested_tests(state.workspace(), progress))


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
        drawn = tuple(drawn_models(workspace, found))
        _models("Draw", "drawn", list(found.fits), drawn, "The leading models", MOST_DRAWN)
        st.radio(
            "Beside the paper",
            list(CURVES),
            format_func=CURVES.__getitem__,
            horizontal=True,
            **state.bind(CompareSettings, "curve"),
        )
    best = found.recommended
    # Advice for the pooled rows is none for a regression.
    is_pooled = current_structure(workspace) != "stress"
    if best is not None and is_pooled and best.model is not current_model(workspace):
        offer_button(best.model.name)


def _pair_choices(found: Comparison) -> None:
    workspace = state.workspace()
    offered = [
        pair
        for pair in content_models.shown_pairs(workspace)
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
        found = current_groups(state.workspace(), progress)
    workspace = state.workspace()
    show(content_groups.conclusion(workspace))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            f"Groups to draw (up to {MOST_DRAWN})",
            list(found.fits),
            format_func=formatting.group_name,
            max_selections=MOST_DRAWN,
            width=640,
            **state.bind(GroupSettings, "drawn", drawn_groups(workspace, found)),
        )
        choices.bounds_popover()
        add_to_report("groups")
    with guarded("Tracing the regions"):
        show_paired([*content_groups.paper(workspace), *content_groups.regions(workspace)])
    tests, chances = st.columns([3, 2], gap="large")
    with tests:
        show(content_groups.hypotheses(workspace))
    with chances:
        show(content_groups.outlasting(workspace))
    with progress_bar("Finding the bounds") as progress:
        show(content_groups.estimates(workspace, progress))
