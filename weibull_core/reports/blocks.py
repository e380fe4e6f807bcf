"""The pieces that pages and reports are made of. All text in them is plain, never markup."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Literal

import plotly.graph_objects as go

from weibull_core import formatting
from weibull_core.charts.ticks import spell_ticks
from weibull_core.models.model import Model
from weibull_core.notes import Note


@dataclass(frozen=True)
class Number:
    """A value that reads in a special way, such as "95%" or "no bound".

    `error` is the standard error of one that was simulated.
    """

    value: float | None
    text: str
    error: float | None = None


Cell = str | int | float | Number | None


def printable(text: str) -> str:
    """Without the control characters that XML, and so SVG, cannot hold."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]", "", text)


def cell_value(cell: Cell) -> str | float | None:
    """The text or the finite number that a cell holds, if it holds one."""
    value = cell.value if isinstance(cell, Number) else cell
    return value if value is None or isinstance(value, str) or math.isfinite(value) else None


def cell_error(cell: Cell) -> float | None:
    return cell.error if isinstance(cell, Number) else None


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Number):
        return cell.text
    return f"{cell:,}" if isinstance(cell, int) else formatting.number(cell)


@dataclass(frozen=True)
class Lead:
    """The answer in a sentence."""

    text: str


@dataclass(frozen=True)
class Text:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Notice:
    text: str
    level: Literal["info", "warning", "error"] = "warning"

    @property
    def code(self) -> str:
        """That of the text, where it is a `Note`."""
        return self.text.code if isinstance(self.text, Note) else ""


@dataclass(frozen=True)
class Formula:
    """The same formula as plain text and as LaTeX. Never holds users' text."""

    text: str
    latex: str

    @classmethod
    def of(cls, model: Model) -> Formula:
        return cls(model.formula, model.latex)


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    figure: go.Figure
    caption: str = ""

    def __post_init__(self) -> None:
        spell_ticks(self.figure)


@dataclass(frozen=True)
class Code:
    text: str


Block = Lead | Text | Notice | Formula | Table | Chart | Code


def kind_of(block: Block) -> str:
    return type(block).__name__.lower()


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
