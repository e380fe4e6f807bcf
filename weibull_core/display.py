"""How a result shows itself: one line at the prompt, and tables in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

import pandas as pd

from weibull_core import formatting
from weibull_core.notes import Note

Table = pd.DataFrame | Mapping[str, Any]
"""A frame, or one row of named values."""

_MOST_ROWS = 24
# Only differences between these matter, so they keep their decimals.
_CRITERIA = frozenset({"loglik", "aic", "aicc", "delta_aicc", "bic"})


class Displayed:
    """A base for results. Give `_headline`, and `_tables` if there is more to show.

    The result's `notes`, if it has any, are added to both forms. A dataclass needs `repr=False`.
    """

    def _headline(self) -> str:
        """The answer in a few words of plain text."""
        raise NotImplementedError

    def _tables(self) -> Iterable[Table]:
        return ()

    def _shown_notes(self) -> Sequence[str]:
        return getattr(self, "notes", ())

    def __repr__(self) -> str:
        codes = dict.fromkeys(note.code for note in self._shown_notes() if isinstance(note, Note))
        noted = f"; notes: {', '.join(codes)}" if codes else ""
        return f"{type(self).__name__}({self._headline()}{noted})"

    def _repr_html_(self) -> str:
        parts = [f"<p><strong>{escape(formatting.capitalised(self._headline()))}</strong></p>"]
        parts += map(_html_table, self._tables())
        if notes := self._shown_notes():
            parts.append(f"<ul>{''.join(f'<li>{escape(note)}</li>' for note in notes)}</ul>")
        # The classes keep a notebook from typesetting the dollar signs in users' labels.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _html_table(table: Table) -> str:
    frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame([table])
    is_labelled = any(frame.index.names) or not isinstance(frame.index, pd.RangeIndex)
    labels = [name or "" for name in frame.index.names] if is_labelled else []
    names = [*labels, *frame.columns]
    rows = []
    for label, *values in frame.head(_MOST_ROWS).itertuples(name=None):
        keys = (label if isinstance(label, tuple) else (label,)) if is_labelled else ()
        cells = [f"<th>{_text(key)}</th>" for key in keys]
        cells += [f"<td>{_text(*cell)}</td>" for cell in zip(values, frame.columns, strict=True)]
        rows.append("".join(cells))
    if len(frame) > _MOST_ROWS:
        rest = formatting.counted(len(frame) - _MOST_ROWS, "more row")
        rows.append(f'<td colspan="{len(names)}">and {rest}</td>')
    head = "".join(f"<th>{_text(name)}</th>" for name in names)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _text(value: object, column: object = None) -> str:
    if value is None or value is pd.NA:
        return formatting.MISSING
    if isinstance(value, bool) or not isinstance(value, Real):
        return escape(str(value))
    if isinstance(value, Integral):
        return f"{int(value):,}"
    return (formatting.fixed if column in _CRITERIA else formatting.number)(float(value))
