"""An answer with one warning in sight. Any others are a click deeper."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

import streamlit as st

from weibull_core import formatting
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Notice
from weibull_core.reports.urgency import rank
from weibull_core.ui.display import show
from weibull_core.ui.layout import show_paired
from weibull_core.ui.offers import offer_button

Remedy = Callable[[Notice], None]
# These say which units an answer is about, so they stay in sight and hide no warning.
_SCOPE = ("at_use_condition", "predicts_length_biased", "length_biased", "independent_modes")


def offered_remedy(notice: Notice) -> None:
    if isinstance(notice.text, Note) and notice.text.offer:
        offer_button(notice.text.offer)


def show_answer(blocks: Iterable[Block], remedy: Remedy = offered_remedy) -> None:
    """As `show_paired`, but of each run of warnings only the most urgent is in sight."""
    for are_warnings, run in groupby(blocks, _is_warning):
        if are_warnings:
            _warn([block for block in run if isinstance(block, Notice)], remedy)
        else:
            show_paired(list(run))


def show_without_remedy(notice: Notice) -> None:
    show(Notice(Note(notice.code, notice.text), notice.level))


@contextmanager
def more_cautions(count: int) -> Iterator[None]:
    label = formatting.counted(count, "more caution")
    with st.popover(label, type="tertiary"), st.container(width=640):
        yield


def _is_warning(block: Block) -> bool:
    return isinstance(block, Notice) and block.level == "warning"


def _warn(warnings: Sequence[Notice], remedy: Remedy) -> None:
    show(Notice(each.text, "info") for each in warnings if each.code in _SCOPE)
    doubts = [each for each in warnings if each.code not in _SCOPE]
    if not doubts:
        return
    first, *others = sorted(doubts, key=lambda doubt: rank(doubt.code))
    show_without_remedy(first)
    if not others:
        remedy(first)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        remedy(first)
        with more_cautions(len(others)):
            for warning in others:
                show_without_remedy(warning)
                remedy(warning)
