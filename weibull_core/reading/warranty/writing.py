"""The life data of a warranty table as such a table again."""

from typing import Any

import numpy as np
import pandas as pd

from weibull_core.data.calendar import periods_of
from weibull_core.data.life_data import LifeData
from weibull_core.reading.sources import from_frame
from weibull_core.reading.table import Table


def is_warranty_table(data: LifeData) -> bool:
    columns = data.extra_columns.keys() - {"group"}
    return columns == {"in_service", "batch"} and not (data.lower % 1).any()


def as_warranty_table(data: LifeData) -> tuple[Table, dict[str, Any]]:
    """By calendar period, and with the options that read it back."""
    assert data.in_service is not None
    labels = {"Shipment": data.batch} | ({} if data.group is None else {"Group": data.group})
    keys = pd.DataFrame({**labels, "start": data.in_service})
    shipment = keys.groupby(list(keys), sort=False).ngroup().to_numpy()
    first = np.unique(shipment, return_index=True)[1]
    periods = periods_of(data.in_service[first].tolist())
    start = np.array([period.number for period in periods])
    age = np.ceil(data.last_ages).astype(int)
    opens, closes = start + data.entry[first].astype(int), start.copy()
    np.maximum.at(closes, shipment, start[shipment] + age)
    numbers = np.arange(opens.min(), closes.max())
    returns = np.where((numbers >= opens[:, None]) & (numbers < closes[:, None]), 0.0, np.nan)
    failed = ~data.is_running
    column = start[shipment] + age - 1 - opens.min()
    np.add.at(returns, (shipment[failed], column[failed]), data.count[failed])
    names = [periods[0]._replace(number=int(number)).name(data.unit) for number in numbers]
    frame = keys.iloc[first, :-1].reset_index(drop=True)
    frame["Shipped"] = np.bincount(shipment, data.count)
    options = {
        "layout": "warranty",
        "shipment": "Shipment",
        "shipped": "Shipped",
        "group": "" if data.group is None else "Group",
        "returns_by": "calendar",
        "returns_are": "separate",
        "returns_at": "end" if data.is_exact.any() else None,
        "warranty": int(age.max()) if closes.min() < closes.max() else None,
    }
    return from_frame(frame.join(pd.DataFrame(returns, columns=names))), options
