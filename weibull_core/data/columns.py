"""The columns that life data may carry beside their times: one record for each."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from weibull_core.arrays import Mask, read_only
from weibull_core.data.calendar import periods_of
from weibull_core.errors import DataError

Labels = NDArray[np.object_]
Column = NDArray[Any] | pd.DataFrame
"""Has a value, or several, for each row. Both kinds give some of their rows by `take`."""

MASKED = "unknown"
"""The mode of a failure whose cause was not found."""


def _labels(given: Any, rows: int, what: str) -> Labels:
    values = np.asarray(given, dtype=object)
    if values.shape != (rows,):
        raise DataError(f"There are {values.size} {what} for {rows} rows. Give one for each.")
    codes, labels = pd.factorize(values)
    # A missing label has code -1, which picks the last entry.
    return np.array([*map(str, labels), ""], dtype=object)[codes]


def _groups(given: Any, is_running: Mask) -> Labels:
    return read_only(_labels(given, len(is_running), "group labels"))


def _modes(given: Any, is_running: Mask) -> Labels:
    modes = _labels(given, len(is_running), "failure modes")
    modes[modes == ""] = MASKED
    modes[is_running] = ""
    return read_only(modes)


def _in_service(given: Any, is_running: Mask) -> Labels:
    texts = _labels(given, len(is_running), "in-service periods")
    periods_of(pd.unique(texts).tolist())
    return read_only(texts)


def _batches(given: Any, is_running: Mask) -> Labels:
    return read_only(_labels(given, len(is_running), "batch labels"))


def _covariates(given: Any, is_running: Mask) -> pd.DataFrame | None:
    if not isinstance(given, pd.DataFrame | Mapping):
        raise DataError(
            f"The covariates are a {type(given).__name__}. "
            "Give a DataFrame, or a dict with a list for each name."
        )
    columns: dict[str, pd.Series] = {}
    for name, values in given.items():
        if str(name) in columns:
            raise DataError(f"Two covariates are named {str(name)!r}. Rename one.")
        if np.shape(values) != is_running.shape:
            raise DataError(
                f"There are {np.size(values)} values of {str(name)!r} for {len(is_running)} rows. "
                "Give one for each."
            )
        columns[str(name)] = _covariate(pd.Series(values).reset_index(drop=True))
    return pd.DataFrame(columns) if columns else None


def _covariate(values: pd.Series) -> pd.Series:
    """Floats, with NaN where one is missing; or text, with None."""
    kind = pd.api.types.infer_dtype(values)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal") or values.isna().all():
        numbers = values.to_numpy(float, na_value=np.nan)
        if np.isinf(numbers).any():
            raise DataError("A covariate is infinite. Correct it, or leave the value empty.")
        return pd.Series(numbers)
    text = _labels(values, len(values), "values")
    is_blank = text == ""
    text[is_blank] = None
    return pd.Series(text, dtype=float if is_blank.all() else object)


EXTRA_COLUMNS: Mapping[str, Callable[[Any, Mask], Column | None]] = {
    "group": _groups,
    "mode": _modes,
    "covariates": _covariates,
    "in_service": _in_service,
    "batch": _batches,
}
"""What checks and tidies each, given the running rows. Each is a field of `LifeData`."""
