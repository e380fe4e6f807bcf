"""How does life change with stress, and what is it in use?"""

import streamlit as st

from weibull_core.features import shell
from weibull_core.features.stress import content, content_terms, controls, figures, results
from weibull_core.ui import state
from weibull_core.ui.display import guarded, show
from weibull_core.ui.layout import roomy, side_by_side

shell.enter()
if not results.has_covariates(state.workspace()):
    controls.offer_example()
elif not controls.ask_for_units():
    controls.bar()
    workspace = state.workspace()
    fit = results.current_regression(workspace)
    with st.spinner("Finding the bounds", show_time=True):
        show(content.answer(workspace))
    with st.spinner("Checking the model", show_time=True):
        controls.warnings(fit)
    paper, relationship = roomy("stress").columns(2, gap="large")
    with paper, guarded("Finding the band"):
        show(figures.levels_plot(workspace, fit))
    with relationship, guarded("Finding the band"):
        show(figures.life_stress_plot(workspace, fit, figures.term_drawn(workspace, fit)))
        controls.axis_choice(fit)
    titles = ["Coefficients and models", "Acceleration factors", "Tests", "Residuals", "Formula"]
    estimates, factors, tests, residuals, formula = st.tabs(
        titles, key="stress.tab", on_change="rerun"
    )
    for tab, tables in (
        (estimates, (content.coefficients, content.models)),
        (factors, (content.levels,)),
        (tests, (content.tests,)),
        (formula, (content_terms.formula,)),
    ):
        if tab.open:
            with tab, guarded("Working"):
                for table in tables:
                    show(table(workspace))
    if residuals.open:
        with residuals, guarded():
            side_by_side(figures.residual_plots(workspace, fit))
