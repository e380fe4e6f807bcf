"""What the writers agree on in laying out blocks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from weibull_core.reports.blocks import Block, Formula, Lead, Notice, Section, Table, Text

if TYPE_CHECKING:
    from weibull_core.reports.report import Report

_MOST_LINES, _LINE_LENGTH = 8, 105


def answer_first(report: Report, is_crowded: bool = False) -> Report:
    """Notes that would push the answer out of sight become the first section."""
    lines = sum(1 + len(line) // _LINE_LENGTH for line in report.notes.splitlines())
    if lines <= (0 if is_crowded else _MOST_LINES):
        return report
    notes = Section("Notes", (Text(report.notes),))
    return replace(report, notes="", sections=(notes, *report.sections))


def numeric_columns(table: Table) -> list[bool]:
    """Which columns hold numbers, and so are set to the right."""
    return [
        any(not isinstance(row[column], str | None) for row in table.rows)
        for column in range(len(table.columns))
    ]


def passages(blocks: Sequence[Block]) -> list[list[Block]]:
    """Runs that should share a page: a chart, table or code, with the words that lead up to it."""
    found: list[list[Block]] = [[]]
    is_open = True
    for block in blocks:
        if not is_open:
            found.append([])
        found[-1].append(block)
        # Small print and notices belong to what they follow.
        if not (isinstance(block, Notice) or (isinstance(block, Text) and block.small)):
            is_open = isinstance(block, Lead | Text | Formula)
    return found
