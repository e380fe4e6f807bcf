"""How a table of shipments and returns is read."""

from functools import partial

import streamlit as st

from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.reading.options import HELP, RETURNS_ARE, RETURNS_AT, RETURNS_BY
from weibull_core.ui import state

_COLUMNS = {"shipment": "Shipment", "shipped": "Number shipped", "group": "Group"}
_MENUS = {"returns_by": ("Returns are by", RETURNS_BY), "returns_are": ("Counts are", RETURNS_ARE)}
_WIDTH, _LONGEST = 190, 5000


def convention(draft: Draft) -> None:
    """It stands by the first fit, since it can double a forecast."""
    if draft.reading.layout == "warranty" and draft.data:
        st.radio(
            "A returned unit failed",
            list(RETURNS_AT),
            format_func=RETURNS_AT.__getitem__,
            horizontal=True,
            help="The table gives only the period of a return. Taking the period's end makes "
            "the ages too great, and so the shape and the forecasts, but matches Weibull++.",
            **session.option("returns_at", default="interval"),
        )


def _set_column(role: str, name: str) -> None:
    session.tell(layout="warranty", **{role: name})


def settings(draft: Draft) -> None:
    for role, label in _COLUMNS.items():
        st.selectbox(
            label,
            ["", *draft.table.names],
            format_func=lambda name: name or "(none)",
            help=HELP[role],
            width=_WIDTH,
            **state.view(
                f"data.warranty.{role}",
                draft.settings.get(role) or draft.reading.roles.get(role, ""),
                partial(_set_column, role),
            ),
        )
    for name, (label, choices) in _MENUS.items():
        st.selectbox(
            label,
            list(choices),
            index=None,
            format_func=choices.__getitem__,
            placeholder="Automatic",
            width=_WIDTH,
            **session.option(name),
        )
    length("Warranty (periods)", "Automatic")


def length(label: str, placeholder: str) -> None:
    st.number_input(
        label,
        1,
        _LONGEST,
        None,
        placeholder=placeholder,
        help=HELP["warranty"],
        width=_WIDTH,
        **session.option("warranty"),
    )
