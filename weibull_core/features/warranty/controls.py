"""The tab of returns: its row of controls, and the answers below it."""

import math

import streamlit as st

from weibull_core.analysis.warranty.history import History
from weibull_core.data.checks import MOST_PERIODS
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.features.warranty import content, results
from weibull_core.features.warranty.settings import WarrantySettings
from weibull_core.reports.blocks import Block, Table
from weibull_core.ui import choices, state
from weibull_core.ui.cautions import show_answer
from weibull_core.ui.display import guarded, progress_bar, show

TITLE = "Warranty returns"


def titles() -> list[str]:
    """The tab is there only for data with a calendar."""
    return [TITLE] if results.has_calendar(state.workspace()) else []


def tab() -> None:
    with guarded():
        history = results.current_history(state.workspace())
        _question(history)
        with guarded(), progress_bar("Forecasting") as progress:
            show_answer(content.returns_ahead(state.workspace(), progress))
        with guarded():
            _with_table_folded(content.shipments(state.workspace()))
        if _back_test(history):
            with guarded(), progress_bar("Forecasting the past") as progress:
                _with_table_folded(content.back_test(state.workspace(), progress))


def _question(history: History) -> None:
    noun, own = history.noun, history.warranty / history.period_length
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            f"{noun.capitalize()}s ahead",
            1,
            MOST_PERIODS,
            width=130,
            **state.bind(WarrantySettings, "periods"),
        )
        st.number_input(
            f"Warranty ({noun}s)",
            value=None,
            step=1.0,
            format="%g",
            placeholder="No limit" if own == math.inf else f"{own:g}, as read",
            width=200,
            **state.bind(WarrantySettings, "warranty"),
        )
        st.text_input(
            "Planned shipments",
            placeholder="Such as 900, 900, 1200",
            help=f"The units of each {noun} after the last in the data, or one number for all.",
            width=220,
            **state.bind(WarrantySettings, "shipments"),
        )
        st.number_input(
            "Cost of a claim",
            value=None,
            step=10.0,
            format="%g",
            width=180,
            **state.bind(WarrantySettings, "cost"),
        )
        choices.level_input("Confidence", WarrantySettings, highest=99.99, width=140)
        add_to_report("warranty")


def _back_test(history: History) -> bool:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        is_asked = st.toggle(
            f"Back-test: hide the last {history.noun}s, and forecast them",
            **state.bind(WarrantySettings, "back_test"),
        )
        if is_asked:
            st.number_input(
                f"{history.noun.capitalize()}s to hide",
                1,
                MOST_PERIODS,
                width=140,
                **state.bind(WarrantySettings, "hidden"),
            )
    return is_asked


def _with_table_folded(blocks: list[Block]) -> None:
    for block in blocks:
        if isinstance(block, Table):
            with st.expander(f"{block.title}, as a table"):
                show(block)
        else:
            show(block)
