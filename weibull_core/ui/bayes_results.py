"""The Bayes page's answer and its tabs. Only the open tab is computed."""

from collections.abc import Callable

import streamlit as st

from weibull_core.analysis.chosen import bayes
from weibull_core.analysis.chosen.bayes import QUANTITIES, BayesSettings
from weibull_core.errors import DataError, FitError
from weibull_core.inference.propriety import ImproperPosterior
from weibull_core.reports.blocks import Block, Lead, Notice
from weibull_core.reports.sections import bayes as sections
from weibull_core.reports.sections import bayes_estimates, bayes_reliability
from weibull_core.ui import bayes_priors, state
from weibull_core.ui.display import guarded, show

_NEEDS = {"b_life": ("percent",), "residual_life": ("age",), "conditional": ("age", "time")}


def answer() -> bool:
    """Says whether there is a posterior to show more of."""
    try:
        with st.spinner("Integrating the posterior", show_time=True):
            workspace = state.workspace()
            blocks = [*sections.conclusion(workspace), bayes_reliability.curve(workspace)]
    except ImproperPosterior as error:
        show([Lead("These priors are too vague for this model and data"), Notice(str(error))])
        bayes_priors.way_out()
    except (DataError, FitError) as error:
        show(Notice(str(error), "error"))
    else:
        # From here on, the report includes this page.
        state.update(BayesSettings)
        show(blocks)
        return True
    return False


def tabs() -> None:
    places = st.tabs(list(_TABS), key="bayes.tab", on_change="rerun")
    for draw, place in zip(_TABS.values(), places, strict=True):
        if place.open:
            with place, guarded():
                draw()


def _estimates() -> None:
    workspace = state.workspace()
    chosen = workspace.get(BayesSettings)
    with st.container(horizontal=True):
        st.number_input(
            "Credible level (%)",
            min_value=50.0,
            max_value=99.9,
            step=1.0,
            format="%g",
            width=150,
            **state.view(
                "bayes.level",
                min(max(round(100 * chosen.level, 8), 50.0), 99.9),
                lambda percent: state.update(BayesSettings, level=round(percent / 100, 10)),
            ),
        )
        st.selectbox(
            "Also estimate",
            list(QUANTITIES),
            format_func=QUANTITIES.__getitem__,
            width=220,
            **state.bind(BayesSettings, "quantity"),
        )
        labels = {"percent": "Percent failed", "age": "Age reached", "time": "At time"}
        if chosen.quantity == "conditional":
            labels["time"] = "Further time"
        for field in _NEEDS.get(chosen.quantity, ("time",)):
            stored = getattr(chosen, field)
            shown = bayes.usual_time(workspace.data) if stored is None else stored
            st.number_input(
                labels[field],
                format="%g",
                step=1.0,
                width=160,
                **state.bind(BayesSettings, field, shown),
            )
    with guarded("Summarising the posterior"):
        show(bayes_estimates.estimates(workspace))


def _in_two_columns(blocks: list[Block]) -> None:
    for start in range(0, len(blocks), 2):
        for column, block in zip(st.columns(2), blocks[start : start + 2], strict=False):
            with column:
                show(block)


def _marginals() -> None:
    _in_two_columns(sections.marginals(state.workspace()))


def _pairs() -> None:
    charts = sections.pairs(state.workspace())
    _in_two_columns(charts)
    if not charts:
        st.caption("With one free parameter there is no pair to draw.")


def _times_choice() -> None:
    st.text_input(
        "Times in the table",
        placeholder="Spread over the data. Or list your own: 10 50 100",
        width=420,
        **state.bind(BayesSettings, "times"),
    )


def _methods() -> None:
    _times_choice()
    with guarded("Estimating R(t)"):
        show(bayes_reliability.table(state.workspace()))


def _length_bias() -> None:
    _times_choice()
    state.update(BayesSettings, compare_length_bias=True)
    with guarded("Integrating both posteriors"):
        show(bayes_reliability.length_bias(state.workspace()))


_TABS: dict[str, Callable[[], None]] = {
    "Estimates": _estimates,
    "Marginals": _marginals,
    "Pairs": _pairs,
    "MLE, Bayes and Lindley": _methods,
    "Length-biased or ordinary": _length_bias,
}
