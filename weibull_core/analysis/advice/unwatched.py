"""Failures that a fit puts at ages when nobody was looking, because units entered late."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.models.distribution import Distribution
from weibull_core.notes import Note

NOTICEABLE_SHARE = 0.01
# Fewer units than this, none of which failed, hardly limit the share that can have failed.
_HANDFUL = 10


class Unwatched(NamedTuple):
    """The `share` of units that fail at unwatched ages, most of them from `since` to `until`."""

    share: float
    since: float = 0.0
    until: float = 0.0


def unwatched(data: LifeData, fitted: Distribution) -> Unwatched:
    if not data.is_truncated:
        return Unwatched(0.0)
    since, until = _gaps(data)
    shares = fitted.cdf(until) - fitted.cdf(since)
    most = int(np.argmax(shares))
    return Unwatched(float(shares.sum()), float(since[most]), float(until[most]))


def _gaps(data: LifeData) -> tuple[Floats, Floats]:
    """The spans of age with no unit under watch. The first starts at 0, and may be empty."""
    rows = np.flatnonzero(data.count > 0)
    rows = rows[np.argsort(data.entry[rows], kind="stable")]
    entry, exit_ = data.entry[rows], data.last_ages[rows]
    handful = entry[data.count[rows].cumsum().searchsorted(min(_HANDFUL, data.units / 10))]
    first = handful if handful < data.tally.first_failure else entry[0]
    covered = np.maximum(np.maximum.accumulate(exit_)[:-1], first)
    is_gap = entry[1:] > covered
    return np.append(0, covered[is_gap]), np.append(first, entry[1:][is_gap])


def about_unwatched(data: LifeData, fitted: Distribution) -> list[Note]:
    found = unwatched(data, fitted)
    if not found.share > NOTICEABLE_SHARE:
        return []
    until = formatting.with_unit(found.until, data.unit)
    span = f"from {formatting.number(found.since)} to {until}" if found.since else f"before {until}"
    is_empty = found.since or found.until == data.entry[data.count > 0].min()
    text = (
        f"{'No' if is_empty else 'Hardly any'} unit was watched {span}. This fit has "
        f"{formatting.percent(found.share, 2)} of units failing at such ages, which the data "
        "cannot check. B-lives and the reliability of new units rest on that; forecasts for units "
        "past those ages do not."
    )
    return [Note("unwatched", text)]
