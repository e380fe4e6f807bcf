"""The one way in for files, pasted cells and data frames."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from weibull_core.data.life_data import LifeData


def read(source: Any, **options: Any) -> LifeData:
    """Life data from a path, bytes or a DataFrame."""
    if not isinstance(source, pd.DataFrame):
        content = source if isinstance(source, bytes) else Path(source).read_bytes()
        source = pd.read_csv(io.BytesIO(content))
    unit = options.get("unit", "")
    if "lower" in source:
        return LifeData(source["lower"], source["upper"].fillna(np.inf), source["count"], unit=unit)
    times = source.select_dtypes("number").iloc[:, 0]
    failed = source["state"].str.startswith("F") if "state" in source else True
    return LifeData(times, np.where(failed, times, np.inf), group=source.get("group"), unit=unit)
