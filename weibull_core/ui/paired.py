"""Blocks on the screen, with charts side by side."""

from collections.abc import Sequence
from itertools import groupby

import streamlit as st

from weibull_core.reports.blocks import Block, Chart
from weibull_core.ui.display import show


def show_paired(blocks: Sequence[Block]) -> None:
    """As `show`, but neighbouring charts share a row."""
    for are_charts, run in groupby(blocks, lambda block: isinstance(block, Chart)):
        neighbours = list(run)
        if not are_charts:
            show(neighbours)
            continue
        for column, chart in zip(st.columns(len(neighbours), gap="large"), neighbours, strict=True):
            with column:
                show(chart)
