"""Tables as the user corrects them, and life data as a table again."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from weibull_core.data.life_data import LifeData
from weibull_core.reading.sources import from_frame
from weibull_core.reading.strings import texts
from weibull_core.reading.table import Table

Cells = Mapping[int, str]
"""New text by column position."""


def edited(
    table: Table, changed: Mapping[int, Cells], deleted: Collection[int], added: Sequence[Cells]
) -> Table:
    """Rows are given by position, and keep their numbers. Added rows are numbered on."""
    columns = []
    for index, column in enumerate(table.columns):
        cells = column.cells
        if places := sorted(place for place, row in changed.items() if index in row):
            chosen = np.zeros(len(table), bool)
            chosen[places] = True
            new = texts([changed[place][index].strip() for place in places])
            cells = pc.replace_with_mask(cells, chosen, new)
        below = texts([row.get(index, "").strip() for row in added])
        columns.append(replace(column, cells=pa.concat_arrays([cells, below])))
    rows = np.append(table.rows, table.rows.max(initial=0) + 1 + np.arange(len(added)))
    overfull = set(table.overfull) - set(table.rows[list(changed)].tolist())
    keep = ~np.all([column.empty for column in columns], axis=0)
    keep[list(deleted)] = False
    return replace(table, columns=tuple(columns), rows=rows, overfull=tuple(overfull)).keep(keep)


def as_table(data: LifeData) -> Table:
    """A table that reads back as these data, with only the columns that they need."""
    if data.is_interval.any():
        frame = pd.DataFrame({"lower": data.lower, "upper": data.upper}).replace(np.inf, np.nan)
    else:
        status = np.array(["Failed", "Running"], object)[data.is_running.astype(int)]
        frame = pd.DataFrame({"time": data.lower, "status": status})
    if (data.count != 1).any():
        frame["number of units"] = data.count
    if data.is_truncated:
        frame["entry age"] = data.entry
    if data.group is not None:
        frame["group"] = data.group
    return from_frame(frame)
