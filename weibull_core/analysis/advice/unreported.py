"""Failures that stop at one age while the units run on, as claims do when a warranty ends."""

import numpy as np

from weibull_core import formatting
from weibull_core.data.life_data import LifeData
from weibull_core.notes import Note

# The ages just before the last failure, and just after it, as a share of its age.
_WINDOW = 0.25
_BY_CHANCE = 1e-3


def about_unreported(data: LifeData) -> list[Note]:
    """For units with in-service dates. The reader settles where a table's returns stop."""
    failed = ~data.is_running & (data.count > 0)
    if data.in_service is None or data.batch is not None or not failed.any():
        return []
    last = float(data.upper[failed].max())
    before, after = (
        data.count @ (data.last_ages.clip(start, stop) - data.entry.clip(start, stop))
        for start, stop in (((1 - _WINDOW) * last, last), (last, (1 + _WINDOW) * last))
    )
    recent = data.count[failed & (data.upper > (1 - _WINDOW) * last) & (data.upper < last)].sum()
    # At a steady rate, failures would fall in the two windows as the time in service does.
    if not before > 0 or recent * np.log1p(after / before) < -np.log(_BY_CHANCE):
        return []
    older = formatting.counted(int(data.count[data.lower > last].sum()), "unit")
    text = (
        f"Failures stop abruptly at {formatting.with_unit(last, data.unit)}, though {older} ran "
        "past that age. If a warranty ends there and later failures are not reported, this fit "
        "expects far too few. Give the warranty's months where the file is read: on the Data "
        "page, or as the option warranty."
    )
    return [Note("unreported", text)]
