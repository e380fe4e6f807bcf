"""The Bayes page's answer and its tabs. Only the open tab is computed."""

from collections.abc import Callable

import streamlit as st

from weibull_core import formatting
from weibull_core.errors import DataError, FitError
from weibull_core.features.bayes import content as sections
from weibull_core.features.bayes import content_estimates, content_reliability, controls_priors
from weibull_core.features.bayes.results import QUANTITIES, usual_time
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.inference.bayes.propriety import ImproperPosterior
from weibull_core.reports.blocks import Lead, Notice
from weibull_core.ui import choices, state
from weibull_core.ui.cautions import show_answer
from weibull_core.ui.display import guarded, show
from weibull_core.ui.layout import side_by_side
from weibull_core.ui.text import literal
from weibull_core.workspace.current_fit import current_model

_NEEDS = {"b_life": ("percent",), "residual_life": ("age",), "conditional": ("age", "time")}


def answer() -> bool:
    """Says whether there is a posterior to show more of."""
    try:
        with st.spinner("Integrating the posterior", show_time=True):
            workspace = state.workspace()
            blocks = [*sections.conclusion(workspace), content_reliability.curve(workspace)]
    except ImproperPosterior as error:
        show([Lead("These priors are too vague for this model and data."), Notice(str(error))])
        controls_priors.way_out()
    except (DataError, FitError) as error:
        show(Notice(str(error), "error"))
    else:
        show_answer(blocks)
        add_to_report("bayes")
        return True
    return False


def tabs() -> None:
    offered = dict(_TABS)
    if current_model(state.workspace()).name in ("weibull", "length_biased_weibull"):
        offered["Length-biased or ordinary"] = _length_bias
    places = st.tabs(list(offered), key="bayes.tab", on_change="rerun")
    for draw, place in zip(offered.values(), places, strict=True):
        if place.open:
            with place, guarded():
                draw()


def _what_to_estimate() -> None:
    workspace = state.workspace()
    chosen, unit = workspace.get(BayesSettings), workspace.data.unit
    with st.container(horizontal=True):
        choices.level_input("Credible level", BayesSettings, width=150)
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
            shown = usual_time(workspace.data) if stored is None else stored
            st.number_input(
                literal(formatting.titled(labels[field], "" if field == "percent" else unit)),
                format="%g",
                step=1.0,
                width=160,
                **state.bind(BayesSettings, field, shown),
            )


def _estimates() -> None:
    _what_to_estimate()
    with guarded("Summarising the posterior"):
        show(content_estimates.estimates(state.workspace()))


def _means() -> None:
    with guarded("Summarising the posterior"):
        show(content_estimates.means(state.workspace()))


def _marginals() -> None:
    side_by_side(sections.marginals(state.workspace()), across=2)


def _pairs() -> None:
    charts = sections.pairs(state.workspace())
    side_by_side(charts, across=2)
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
        show(content_reliability.table(state.workspace()))


def _length_bias() -> None:
    _times_choice()
    with guarded("Integrating both posteriors"):
        show(content_reliability.length_bias(state.workspace()))
    st.checkbox(
        "Include this in the report's Bayes section",
        **state.bind(BayesSettings, "compare_length_bias"),
    )


_TABS: dict[str, Callable[[], None]] = {
    "Estimates": _estimates,
    "Means and risks": _means,
    "Marginals": _marginals,
    "Pairs": _pairs,
    "MLE, Bayes and Lindley": _methods,
}
