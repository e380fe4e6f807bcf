"""The highest value of a function over the points whose log-likelihood is above a floor."""

from __future__ import annotations

import numpy as np

from weibull_core.arrays import Floats, Mask
from weibull_core.inference.edge_climb import EdgeClimb
from weibull_core.inference.goals import Extremes, Goals
from weibull_core.inference.profiler import Profiler

# A climb ends once a step gains less than this share of the way from the estimate.
_TOLERANCE = 2e-4
# ln of the cumulative hazard that a term adds, and a change that is as good as none.
_EFFECTS, _LEVEL = np.array([-20.0, -15, -12, -10, -8.5, -7, -5.5, -4]), 0.01


@np.errstate(all="ignore")
def climb_within(
    profiler: Profiler, goals: Goals, starts: Floats, tolerance: float = _TOLERANCE
) -> Extremes:
    """From starts in the set. A parameter stays on its bound only if the height needs it there.

    The slope of a spike offers slack that the data do not. So a climb that is drawn up one is made
    again with that parameter held, and counts for nothing if it ends on a spike all the same.
    """
    model, rows = profiler.model, np.arange(len(starts))
    if not len(rows):
        return Extremes(starts, np.empty(0), np.zeros(starts.shape, bool))
    heights = goals.height(starts[:, None], rows)[:, 0]
    origins = _off_plateaus(profiler, goals, starts, heights)
    found = Extremes(origins.copy(), heights.copy(), np.zeros(starts.shape, bool))
    cutoffs = [
        model.index(s.parameter) for s in model.family.spikes_in(profiler.free) if s.is_cutoff
    ]
    while len(rows):
        ends = _climb_by_face(
            profiler, goals.of(rows), origins[rows], found.met_spike[rows], tolerance
        )
        found.coordinates[rows], found.height[rows] = ends.coordinates, ends.height
        found.met_spike[rows] |= ends.met_spike
        # A cutoff is an edge of the set like any other, so the climb goes on along it.
        at_cutoff = ends.met_spike[:, cutoffs].any(axis=1)
        origins[rows[at_cutoff]] = ends.coordinates[at_cutoff]
        rows = rows[ends.met_spike.any(axis=1)]
    found.height[found.met_spike.any(axis=1) & profiler.is_spike(found.coordinates)] = -np.inf
    # A start just below the floor may have to come down, but not by much.
    failed = ~(found.height > heights - _LEVEL * goals.way_to(heights, np.arange(len(starts))))
    found.coordinates[failed], found.height[failed] = starts[failed], heights[failed]
    return found


def _climb_by_face(
    profiler: Profiler, goals: Goals, starts: Floats, held: Mask, tolerance: float
) -> Extremes:
    """Each row keeps its `held` parameters, and those that are on their bounds."""
    model = profiler.model
    found = Extremes(starts.copy(), np.full(len(starts), -np.inf), np.zeros(starts.shape, bool))
    faces = np.hstack([np.isinf(starts), held]) @ 2.0 ** np.arange(2 * starts.shape[1])
    for face in np.unique(faces):
        rows = np.flatnonzero(faces == face)
        moving = (name for name in profiler.free if not held[rows[0], model.index(name)])
        if free := [name for name in moving if name not in model.at_bounds(starts[rows[0]])]:
            ends = EdgeClimb(profiler, goals.of(rows), starts[rows], free).run(tolerance)
            for whole, part in zip(found, ends, strict=True):
                whole[rows] = part
    return found


def _off_plateaus(profiler: Profiler, goals: Goals, starts: Floats, heights: Floats) -> Floats:
    """A term that has vanished shows no slope, so it is raised until it only just matters."""
    model, likelihood, starts = profiler.model, profiler.likelihood, starts.copy()
    for name in profiler.free:
        if (bound := model.parameter(name).bound) is None:
            continue
        column, here = model.index(name), starts[:, None]
        ladder = model.off_bound(here, name, _EFFECTS, likelihood.log_time_scale)
        row, rung = np.nonzero(np.sign(bound) * (here - ladder)[..., column] > 0)
        points = ladder[row, rung]
        lowest = np.maximum(likelihood(starts), goals.floor) - _LEVEL
        is_level = likelihood(points) - profiler.disorder(points) > lowest[row]
        row, points = row[is_level], points[is_level]
        if not len(row):
            continue
        lowest = heights - _LEVEL * goals.unit
        is_level = goals.height(points[:, None], row)[:, 0] > lowest[row]
        # A row's rungs come in rising order, so the highest is the one that stays.
        starts[row[is_level]] = points[is_level]
    return starts
