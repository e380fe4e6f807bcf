"""What a batch of climbs within a likelihood set is after, and where they ended."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask

Height = Callable[[Floats, Indices], Floats]
"""Takes coordinates (rows, points, parameters) and the rows' numbers; gives (rows, points)."""


@dataclass(frozen=True)
class Goals:
    """What each row climbs. `unit` is a large change in its height, and `end` an endless one."""

    height: Height
    floor: Floats
    estimate: Floats
    unit: Floats
    end: Floats
    race: Indices
    """Rows with the same number are rivals, of which only the highest is wanted."""

    def of(self, rows: Indices) -> Goals:
        return Goals(
            lambda coordinates, some: self.height(coordinates, rows[some]),
            self.floor[rows],
            self.estimate[rows],
            self.unit[rows],
            self.end[rows],
            self.race[rows],
        )

    @classmethod
    def joined(cls, parts: Sequence[Goals]) -> Goals:
        sizes = [len(part.floor) for part in parts]
        owners, own = np.repeat(range(len(parts)), sizes), np.concatenate([*map(np.arange, sizes)])

        def height(coordinates: Floats, rows: Indices) -> Floats:
            found = np.empty((len(rows), coordinates.shape[1]))
            for number in np.unique(owners[rows]):
                some = owners[rows] == number
                shared = coordinates if len(coordinates) == 1 else coordinates[some]
                found[some] = parts[number].height(shared, own[rows[some]])
            return found

        fields = ((part.floor, part.estimate, part.unit, part.end) for part in parts)
        floor, estimate, unit, end = map(np.concatenate, zip(*fields, strict=True))
        return cls(height, floor, estimate, unit, end, np.arange(len(floor)))

    def way_to(self, height: Floats, rows: Indices) -> Floats:
        """How far some heights are from their estimates, as a measure for their accuracy."""
        unit = self.unit[rows]
        distance = np.abs(height - self.estimate[rows]) / unit
        distance = np.where(np.isfinite(distance), distance, 1)
        # Far out, a bound is wanted to a few digits of its logarithm.
        return unit * np.minimum(distance, np.maximum(distance / 20, 1))


class Extremes(NamedTuple):
    coordinates: Floats
    height: Floats
    met_spike: Mask
    """By row and parameter: whether the climb was drawn toward that parameter's spike."""
