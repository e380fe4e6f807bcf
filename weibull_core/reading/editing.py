"""Tables as the user corrects them, and life data as a table again."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog
from weibull_core.reading.options import LAYOUTS
from weibull_core.reading.repair_log.options import LAYOUT
from weibull_core.reading.sources import from_frame
from weibull_core.reading.strings import texts
from weibull_core.reading.table import Table
from weibull_core.reading.warranty.writing import as_warranty_table, is_warranty_table

_NAMES = {"count": "number of units", "entry": "entry age", "mode": "failure mode"}
_NAMES["in_service"] = "in service"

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


def as_table(data: LifeData) -> tuple[Table, dict[str, Any]]:
    """A table with only the columns that these data need, and the options that read it back."""
    if is_warranty_table(data):
        return as_warranty_table(data)
    covariates = pd.DataFrame() if data.covariates is None else data.covariates
    roles: dict[str, Any] = {}
    if data.is_interval.any():
        roles = {"lower": data.lower, "upper": np.where(data.is_running, np.nan, data.upper)}
    else:
        status = np.array(["Failed", "Running"], object)[data.is_running.astype(int)]
        roles = {"time": data.lower, "status": status}
    if (data.count != 1).any():
        roles["count"] = data.count
    if data.is_truncated:
        roles["entry"] = data.entry
    extra = data.extra_columns
    roles |= {role: extra[role] for role in extra if role not in ("covariates", "batch")}
    options: dict[str, Any] = dict.fromkeys(LAYOUTS["times"].takes, "")
    if twin := _covariate_with_groups(data):
        options["group"] = twin
        del roles["group"]
    for role in roles:
        options[role] = _NAMES.get(role, role)
        while options[role] in covariates:
            options[role] += "*"
    frame = pd.DataFrame({options[role]: held for role, held in roles.items()})
    table = from_frame(frame if covariates.empty else frame.join(covariates))
    options |= {"covariates": table.names[len(roles) :], "lifetimes": True}
    return table, options | {"unit": data.unit, "decimal": "point"}


def log_as_table(log: RepairLog) -> tuple[Table, dict[str, Any]]:
    """As `as_table`, for a repair log."""
    table = from_frame(log.to_rows().rename(columns={"age": "time"}))
    options: dict[str, Any] = {role: role for role in table.names}
    return table, options | {"layout": LAYOUT, "clock": "age", "unit": log.unit, "decimal": "point"}


def _covariate_with_groups(data: LifeData) -> str:
    """The covariate that the groups were read from, so that one cell still corrects both."""
    if data.group is None or data.covariates is None:
        return ""
    groups = texts(data.group)
    columns = from_frame(data.covariates).columns
    return next((column.name for column in columns if column.cells.equals(groups)), "")
