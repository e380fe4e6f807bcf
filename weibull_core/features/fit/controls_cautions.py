"""The caution that matters most, with its remedy. The others are one click deeper."""

from collections.abc import Sequence

import streamlit as st

from weibull_core.features.fit import content_checks, controls
from weibull_core.notes import Note
from weibull_core.reports.blocks import Notice
from weibull_core.ui.cautions import more_cautions, show_without_remedy
from weibull_core.ui.display import show
from weibull_core.ui.offers import offer_button
from weibull_core.workspace.current_fit import FitSettings, current_fit, current_structure
from weibull_core.workspace.workspace import Workspace

_NEED_ANOTHER_MODEL = (
    *("misfit", "unwatched", "wall", "other_answer", "missed_turn"),
    *("unbounded", "limit", "barely_identified", "collinear"),
)
_ABOUT_MAXIMA = ("lower_maximum", "other_maxima")


def cautions(workspace: Workspace, notices: Sequence[Notice], is_draft: bool) -> None:
    """A draft has no remedies, since Streamlit lets a run draw each widget only once."""
    if not notices:
        return
    first, *others = notices
    note = first.text if isinstance(first.text, Note) else Note("", first.text)
    show_without_remedy(first)
    if is_draft:
        return
    codes = {notice.code for notice in notices}
    is_spaced = first.code in ("unbounded", "spacings_estimate") and "spacings_estimate" in codes
    is_negative = first.code == "negative_location_fits_better"
    with st.container(horizontal=True, vertical_alignment="center"):
        if note.offer:
            offer_button(note.offer)
        elif is_spaced:
            controls.spacings_offer()
        elif is_negative:
            controls.negative_location_offer()
        elif first.code in _ABOUT_MAXIMA:
            _maxima(workspace)
        elif first.code in _NEED_ANOTHER_MODEL and current_structure(workspace) == "single":
            offer_button("models")
        if not others:
            return
        with more_cautions(len(others)):
            show(others)
            if "spacings_estimate" in codes and not is_spaced:
                controls.spacings_offer()
            if current_fit(workspace).prefers_negative_location and not is_negative:
                controls.negative_location_offer()
            if first.code not in _ABOUT_MAXIMA:
                _maxima(workspace)


def _maxima(workspace: Workspace) -> None:
    is_mle = workspace.get(FitSettings).method == "mle"
    if is_mle and len(maxima := content_checks.maxima(workspace)) > 1:
        controls.maximum_choice(maxima)
