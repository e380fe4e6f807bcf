"""The censoring scheme: the one that the test followed, or one imposed on complete data."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from weibull_core.data.life_data import LifeData
from weibull_core.features.data.controls import inputs, session
from weibull_core.features.data.draft import SCHEME_OPTIONS, Draft, Imposed
from weibull_core.reading.options import SCHEMES
from weibull_core.ui import state

_NEEDS = {
    "type_i": ("n", "end"),
    "renewal": ("n", "end"),
    "type_ii": ("n",),
    "progressive": ("removals",),
    "grouped": ("survivors",),
}
_BY_LAYOUT = {"renewal": "renewal", "inspections": "grouped"}
_SUGGESTED_FAILURES = 30
_MENU, _BOX = 310, 155


def censoring_scheme(draft: Draft) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _declared(draft)
        data = draft.chosen
        if draft.imposed or (
            data and not (data.running or data.has_intervals or data.is_truncated)
        ):
            _imposed(draft)


def _declared(draft: Draft) -> None:
    scheme = draft.settings.get("scheme") or ""
    st.selectbox(
        "Censoring scheme of the test",
        ["", *SCHEMES],
        width=_MENU,
        format_func=lambda name: SCHEMES.get(name, "As in the table, which lists every unit"),
        help="Declare one if the table lists only the failures, and type in the rest. If the "
        "table lists every unit, the estimate is the same, but simulations follow the scheme.",
        **state.view("data.scheme", scheme, _declare),
    )
    needed = _NEEDS.get(scheme or _BY_LAYOUT.get(draft.reading.layout, ""), ())
    given = [name for name in SCHEME_OPTIONS[1:] if draft.settings.get(name) is not None]
    for name in dict.fromkeys([*needed, *given]):
        with st.container(width=_BOX if name in ("n", "end") else _MENU):
            inputs.typed_option(name)


def _declare(scheme: str) -> None:
    unused = [name for name in SCHEME_OPTIONS if name not in _NEEDS.get(scheme, ())]
    changes = dict.fromkeys(unused) | {"scheme": scheme or None}
    session.change(lambda draft: replace(draft, imposed=None).told(**changes))


def _imposed(draft: Draft) -> None:
    imposed = draft.imposed
    st.selectbox(
        "Or impose one on these complete data",
        ["", *SCHEMES],
        width=_MENU,
        format_func=lambda name: SCHEMES.get(name, "No: use every lifetime"),
        help="Shows what a shorter test would have told you.",
        **state.view("data.imposed", imposed.scheme if imposed else "", _impose),
    )
    if imposed is None:
        return

    def field(name: str) -> dict[str, Any]:
        return state.view(f"data.imposed.{name}", getattr(imposed, name), partial(_change, name))

    most = max(draft.chosen.units if draft.chosen else 1, imposed.n)
    row = st.container(horizontal=True, width=2 * _MENU + 15)
    if imposed.scheme in ("type_i", "renewal"):
        row.number_input("Stop at time", 0.0, step=1.0, format="%g", **field("end"))
    elif imposed.scheme == "type_ii":
        row.number_input("Stop at failure number", 1, most, **field("n"))
    elif imposed.scheme == "grouped":
        row.text_input("Inspect at times", **field("values"))
    else:
        row.text_input("Withdraw at each failure", **field("values"))
    if imposed.scheme == "renewal":
        row.number_input("Positions", 1, **field("n"))
    if imposed.is_random:
        chance = "Decides which units are used or withdrawn."
        row.number_input("Seed", 0, help=chance, width=130, **field("seed"))


def _impose(scheme: str) -> None:
    data = session.draft().chosen
    imposed = _suggested(scheme, data) if scheme and data else None
    session.change(lambda draft: draft.using(imposed=imposed))


def _change(name: str, entered: Any) -> None:
    if imposed := session.draft().imposed:
        session.change(lambda draft: draft.using(imposed=replace(imposed, **{name: entered})))


def _suggested(scheme: str, data: LifeData) -> Imposed:
    """A plan that sees about half of the failures, as a place to start."""
    quantiles = np.quantile(
        data.lower, [0.2, 0.4, 0.5, 0.6, 0.8], weights=data.count, method="inverted_cdf"
    )
    times = [float(f"{time:.3g}") for time in quantiles]
    half = max(data.units // 2, 1)
    if scheme == "grouped":
        inspections = dict.fromkeys(f"{time:g}" for time in (*times[:2], *times[3:]))
        return Imposed(scheme, values=", ".join(inspections))
    if scheme == "progressive":
        failures = min(half, _SUGGESTED_FAILURES)
        each, rest = divmod(data.units - failures, failures)
        return Imposed(scheme, values=f"{each}, " * (failures - 1) + str(each + rest))
    return Imposed(scheme, n=max(half // 2, 1) if scheme == "renewal" else half, end=times[2])
