"""Array types and small tools that every layer shares."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Lock an array, so that a result that holds it can be shared and cached."""
    array.flags.writeable = False
    return array


def chunks(length: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` items that cover `length` items."""
    size = max(size, 1)
    return (slice(start, min(start + size, length)) for start in range(0, length, size))


def json_ready(value: Any) -> Any:
    """In plain Python types, with None for the NaN and infinities that JSON lacks."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: json_ready(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
