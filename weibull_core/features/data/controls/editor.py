"""The table as it stands in the file, open to correction, and its rows as they were read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from weibull_core.arrays import Indices
from weibull_core.data.life_data import LifeData
from weibull_core.features.data.controls import session
from weibull_core.features.data.draft import Draft
from weibull_core.reading.editing import Cells, edited
from weibull_core.reading.table import Table
from weibull_core.reports.blocks import Text
from weibull_core.reports.single_table import frame_csv
from weibull_core.ui import downloads
from weibull_core.ui.display import show

_ROWS, _PROBLEM_ROWS, _HEIGHT = 1000, 200, 510
_EDITOR_STATE, _FIRST_ROW = "data.editor_state", "data.first_row"


@dataclass
class _EditorState:
    """The editor reports all its changes against the table that it was first given: `base`."""

    number: int
    base: Table
    latest: Table
    places: Indices
    first_row: int
    faulty_rows: Indices

    @property
    def key(self) -> str:
        return f"data.editor.{self.number}"


def tables(draft: Draft) -> None:
    own, read = st.tabs(["Your table", "As it was read"])
    with own:
        _editor(draft)
    with read:
        if draft.data:
            st.dataframe(
                _as_read(draft.data, _ROWS), hide_index=True, height=_HEIGHT, placeholder=""
            )
            if len(draft.data) > _ROWS:
                show(Text(f"The first {_ROWS:,} of {len(draft.data):,} rows.", small=True))
            _offer("rows-as-read", partial(_as_read, draft.data))
        elif draft.log:
            systems = draft.log.to_frame().head(_ROWS).rename(columns=str.capitalize)
            st.dataframe(systems, hide_index=True, height=_HEIGHT, placeholder="")
            if draft.log.systems > _ROWS:
                show(Text(f"The first {_ROWS:,} of {draft.log.systems:,} systems.", small=True))
            _offer("systems", draft.log.to_frame)
        else:
            show(Text("Nothing is read yet.", small=True))


def _editor(draft: Draft) -> None:
    if not draft.table.columns:
        return
    editing = _editor_state(draft)
    base, places = editing.base, editing.places
    # Columns go by position, since a name may be anything, "row" included.
    cells = {str(index): column.at(places) for index, column in enumerate(base.columns)}
    labels = {
        str(index): st.column_config.TextColumn(name) for index, name in enumerate(base.names)
    }
    row = st.column_config.NumberColumn("Row", disabled=True, format="%d", width=55, pinned=True)
    st.data_editor(
        pd.DataFrame(cells, dtype=object).assign(row=base.rows[places]),
        column_order=["row", *cells],
        column_config={"row": row} | labels,
        num_rows="dynamic",
        hide_index=True,
        height=_HEIGHT,
        placeholder="",
        key=editing.key,
        on_change=_apply,
        args=(editing,),
    )
    text = "Double-click a cell to correct it. Add rows at the foot; select rows to delete them."
    if draft.received:
        text += " These are the rows as they were read: the file itself is not kept, and row "
        text += "numbers in the notes are the file's."
    show(Text(text, small=True))
    if len(base) > _ROWS:
        label = f"{_ROWS:,} of {len(base):,} rows are shown. Start at row"
        st.number_input(label, 1, step=_ROWS, key=_FIRST_ROW)
    _offer("table", partial(_as_written, draft.table))


def _offer(name: str, frame: Callable[[], pd.DataFrame]) -> None:
    file = f"{name}.csv"
    downloads.offer(
        "Save as CSV",
        file,
        lambda: frame_csv(frame()),
        file,
        "text/csv",
        type="tertiary",
        icon=None,
    )


def _as_written(table: Table) -> pd.DataFrame:
    places = np.arange(len(table))
    cells = {index: column.at(places) for index, column in enumerate(table.columns)}
    return pd.DataFrame(cells, dtype=object).set_axis(table.names, axis=1)


def _editor_state(draft: Draft) -> _EditorState:
    table, first_row = draft.table, st.session_state.get(_FIRST_ROW, 1)
    faulty = [problem.rows[:_PROBLEM_ROWS] for problem in draft.reading.problems]
    faulty_rows = np.concatenate([np.zeros(0, int), *faulty])
    old: _EditorState | None = st.session_state.get(_EDITOR_STATE)
    if old and old.latest is table and old.key in st.session_state and old.first_row == first_row:
        hidden = np.isin(faulty_rows, old.base.rows) & ~np.isin(
            faulty_rows, old.base.rows[old.places]
        )
        # Rows keep their places while they are being edited.
        is_settled = old.base is not table or np.array_equal(old.faulty_rows, faulty_rows)
        if is_settled and not hidden.any():
            return old
    start = min(int(np.searchsorted(table.rows, first_row)), max(len(table) - _ROWS, 0))
    places = np.arange(start, min(start + _ROWS, len(table)))
    first = np.flatnonzero(np.isin(table.rows, faulty_rows))
    places = np.concatenate([first, np.setdiff1d(places, first)])[: max(_ROWS, len(first))]
    editing = _EditorState(
        old.number + 1 if old else 0, table, table, places, first_row, faulty_rows
    )
    st.session_state[_EDITOR_STATE] = editing
    return editing


def _cells(row: dict[str, Any]) -> Cells:
    return {int(key): str(value or "") for key, value in row.items() if key.isdigit()}


def _apply(editing: _EditorState) -> None:
    changes, places = st.session_state[editing.key], editing.places
    editing.latest = edited(
        editing.base,
        {int(places[int(row)]): _cells(cells) for row, cells in changes["edited_rows"].items()},
        places[changes["deleted_rows"]].tolist(),
        [_cells(row) for row in changes["added_rows"]],
    )
    session.change(lambda draft: draft.with_table(editing.latest))


def _as_read(data: LifeData, most: int | None = None) -> pd.DataFrame:
    rows = slice(most)
    within, running = data.is_interval[rows], data.is_running[rows]
    kinds = np.select([running, within], ["Still running", "Failed between"], "Failed")
    frame = pd.DataFrame(
        {"Units": data.count[rows], "What happened": kinds, "Time": data.lower[rows]}
    )
    if within.any():
        frame["and"] = np.where(within, data.upper[rows], np.nan)
    if data.is_truncated:
        frame["Watched from"] = data.entry[rows]
    if data.batch is not None:
        frame["Shipment"] = data.batch[rows]
    elif data.in_service is not None:
        frame["In service"] = data.in_service[rows]
    if data.group is not None:
        frame["Group"] = data.group[rows]
    if data.mode is not None:
        frame["Failure mode"] = data.mode[rows]
    if data.covariates is not None:
        for name, values in data.covariates.iloc[rows].items():
            frame[f"{name} (covariate)" if name in frame else name] = values
    return frame
