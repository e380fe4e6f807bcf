"""How the values of columns follow each other, row by row."""

import numpy as np
from numpy.typing import NDArray

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.reading.meanings import FALSE, Kind, key, meaning
from weibull_core.reading.profiles import Profile


def settles(codes: Indices, other: Indices | Mask) -> bool:
    """Whether rows with the same code always have the same value of `other`."""
    return len(np.unique(np.c_[codes, other], axis=0)) == len(np.unique(codes))


def cross(lower: Profile, upper: Profile) -> bool:
    """Whether the first is above the second too often for the two to be bounds."""
    return bool((lower.numbers > upper.numbers).sum() > max(1, len(lower.numbers) / 5))


def is_span(span: Profile, start: Profile, end: Profile) -> bool:
    """Whether one column is the difference of two others, and not a copy of the last."""
    fits = np.isclose(span.numbers, end.numbers - start.numbers, rtol=1e-3)
    return bool((fits & (start.numbers > 0)).mean() > 0.9)


def seems_running(status: Profile, rows: Indices) -> Mask:
    """The rows that a status marks as running by the commonest conventions. Only a hint."""
    coded = status.column.cells.take(rows).dictionary_encode()
    labels = coded.dictionary.to_pylist()
    if status.is_flag:
        marks = [(key(label) in FALSE) != (status.says == Kind.RUNNING) for label in labels]
    else:
        marks = [meaning(label) == Kind.RUNNING or label == "0" for label in labels]
    return np.array(marks, bool)[np.array(coded.indices)]


def trend(values: Floats, within: Mask | None = None) -> float:
    """The share of steps that go the commoner way. `within` picks the steps that count."""
    steps = np.diff(values) if within is None else np.diff(values)[within]
    up, down = int((steps > 0).sum()), int((steps < 0).sum())
    return max(up, down) / (up + down) if 2 * (up + down) > len(steps) else 0.0


def is_even(values: Floats, tolerance: float = 0.02) -> bool:
    """Whether the values go up or down in equal steps."""
    steps = np.diff(values)
    return len(steps) > 1 and steps[0] != 0 and np.allclose(steps, np.median(steps), tolerance, 0)


def digits(values: Floats) -> NDArray[np.int_]:
    """How many significant digits each value has: 2 for 1,500."""
    mantissas = (f"{abs(value):.9e}".partition("e")[0] for value in values)
    return np.array([len(mantissa.replace(".", "").rstrip("0")) for mantissa in mantissas], int)
