"""Blocks on the screen, side by side."""

from collections.abc import Sequence
from itertools import groupby

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from weibull_core.reports.blocks import Block, Chart
from weibull_core.ui.display import show

STYLE = """
@media (max-width: 960px) {
  [class*="st-key-wb-roomy"] [data-testid="stColumn"] { min-width: 100%; }
}
"""


def roomy(name: str) -> DeltaGenerator:
    """A place for charts with many curves, which on a tablet take a row each."""
    return st.container(key=f"wb-roomy-{name}")


def side_by_side(blocks: Sequence[Block], across: int | None = None) -> None:
    """In rows of `across` equal columns, or all in one row."""
    across = across or len(blocks) or 1
    for first in range(0, len(blocks), across):
        for column, block in zip(st.columns(across, gap="medium"), blocks[first:], strict=False):
            with column:
                show(block)


def show_paired(blocks: Sequence[Block]) -> None:
    """As `show`, but neighbouring charts share a row."""
    for are_charts, run in groupby(blocks, lambda block: isinstance(block, Chart)):
        (side_by_side if are_charts else show)(list(run))
