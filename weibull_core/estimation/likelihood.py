"""The one log-likelihood, for batches of parameters and of data sets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from weibull_core.arrays import Floats, Indices, chunks
from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Rows, Tally
from weibull_core.errors import FitError
from weibull_core.estimation.compress import compress
from weibull_core.models.axes import Point, Span
from weibull_core.models.model import Model
from weibull_core.models.special import log1mexp

# Work on this many values at a time: it fits the processor's cache, and bounds the memory.
_CHUNK = 12_000
_IMPOSSIBLE = -1e280
# A truncated likelihood subtracts cumulative hazards. Past this size, too few digits are left.
_LARGEST_ENTRY_HAZARD = 1e6


class _Kind(Enum):
    EXACT = auto()
    RUNNING = auto()
    INTERVAL = auto()
    ENTERED = auto()


@dataclass(frozen=True)
class _Term:
    """Some rows of one kind. Intervals hold their lower ends, then their upper ends."""

    kind: _Kind
    time: Floats
    log_time: Floats
    count: Floats
    design: Floats | None


def likelihood_of(model: Model, data: LifeData | Tally, bins: int | None = None) -> Likelihood:
    """The one way to a likelihood, so that no model is given rows without the columns it needs.

    With `bins`, it is that of a smaller stand-in for the data.
    """
    tally = tally_for(model, data) if isinstance(data, LifeData) else data
    if model.family.row_curves is not None and not tally.has_design:
        raise FitError(
            f"The {model.title} model needs each row's failure mode or covariates, and this "
            "analysis works on lifetimes alone. Choose a plain model for it."
        )
    return Likelihood(model, tally if bins is None else compress(tally, bins))


def tally_for(model: Model, data: LifeData) -> Tally:
    """The data's rows, with what the model needs of their other columns."""
    if (curves := model.family.row_curves) is None:
        return data.tally
    design = curves.design(data.extra_columns)
    return Tally.of_rows(data.lower, data.upper, data.count.astype(float), data.entry, design)


class Likelihood:
    """The log-likelihood of a model, without combinatorial constants.

    It computes in a working unit of time, in which the last age that a unit is known to have
    reached is 1. So the user's unit changes nothing. Impossible parameters give minus
    infinity, never NaN or a warning.
    """

    def __init__(self, model: Model, tally: Tally) -> None:
        self.model = model
        self.tally = tally
        self.is_batch = tally.size > 1
        self.time_scale, first = _ends(tally)
        relative = first / self.time_scale
        self.span = Span(float(np.log(relative)) if relative < 1 - 1e-9 else -1.0, relative)
        self.log_time_scale = float(np.log(self.time_scale))
        self._terms = [
            term
            for kind, block in zip(_Kind, tally.kinds, strict=True)
            for term in self._split(kind, block)
        ]
        self._unit_offset = -tally.exact.count.sum(axis=1) * self.log_time_scale

    def _split(self, kind: _Kind, block: Rows) -> Iterator[_Term]:
        for rows in chunks(block.rows, _CHUNK // 2):
            time = block.time[:, rows]
            design = None if block.design is None else block.design[:, None, rows]
            if block.upper is not None:
                time = np.hstack([time, block.upper[:, rows]])
                design = None if design is None else np.concatenate([design, design], axis=2)
            time = time[:, None, :] / self.time_scale
            with np.errstate(divide="ignore"):
                yield _Term(kind, time, np.log(time), block.count[:, rows, None], design)

    def compressed(self, bins: int) -> Likelihood:
        """This one, or that of a stand-in with about `bins` failures. A batch stays as it is."""
        tally = self.tally if self.is_batch else compress(self.tally, bins)
        return self if tally is self.tally else likelihood_of(self.model, tally)

    def unpinned(self) -> Likelihood:
        """That of the model's whole family."""
        return likelihood_of(self.model.unpinned, self.tally) if self.model.pins else self

    @property
    def first_failure(self) -> float:
        """The age, in the user's unit, by which a unit is known to have failed."""
        return self.span.latest_location * self.time_scale

    def __call__(self, coordinates: Floats, datasets: Indices | None = None) -> Floats:
        """The log-likelihood at each point of `coordinates`, whose last axis is the parameters.

        With a batch of data sets, item i of the first axis goes with data set `datasets[i]`,
        which is i by default.
        """
        coordinates = np.asarray(coordinates, float)
        shape = coordinates.shape[:-1]
        rows = shape[0] if self.is_batch else int(np.prod(shape))
        if not coordinates.size:
            return np.empty(shape)
        datasets = np.arange(rows) if datasets is None or not self.is_batch else datasets
        point = self.model.to_point(coordinates.reshape(rows, -1, coordinates.shape[-1]))
        with np.errstate(all="ignore"):
            values = self.rescaled(self.model.family.stretch(point, -self.log_time_scale), datasets)
        return (values + self.unit_offset(datasets)[:, None]).reshape(shape)

    def unit_offset(self, datasets: Indices) -> Floats:
        """What turns the result of `rescaled` into the log-likelihood in the user's unit."""
        return self._unit_offset[datasets] if len(self._unit_offset) > 1 else self._unit_offset

    def rescaled(self, point: Point, datasets: Indices) -> Floats:
        """The log-likelihood in the working unit, for coordinates of shape (rows, points)."""
        columns = [point[name] for name in self.model.family.names]
        rows, points = shape = np.broadcast(*columns).shape
        total = np.zeros(shape)
        for term in self._terms:
            at_once = max(_CHUNK // term.time.shape[-1], 1)
            if rows * points <= at_once:
                total += self._sum(term, [c[..., None] for c in columns], datasets)
                continue
            full = [np.broadcast_to(c, shape)[..., None] if c.ndim else c for c in columns]
            for some in chunks(rows, at_once // points):
                for few in chunks(points, at_once):
                    part = [column[some, few] if column.ndim else column for column in full]
                    total[some, few] += self._sum(term, part, datasets[some])
        return np.where((total > _IMPOSSIBLE / 2) & (total < np.inf), total, -np.inf)

    def _sum(self, term: _Term, columns: list[Floats], datasets: Indices) -> Floats:
        family = self.model.family
        which = datasets if self.is_batch else slice(None)
        log_time, count = term.log_time[which], term.count[which]
        if family.is_shifted:
            *columns, location = columns
            log_time = np.log(np.maximum(term.time[which] - location, 0))
        curves = family.row_curves
        if curves is None:
            curve = family.log_pdf if term.kind is _Kind.EXACT else family.log_sf
            values = curve(log_time, *columns)
        else:
            assert term.design is not None
            design = term.design[which]
            curve = curves.log_pdf if term.kind is _Kind.EXACT else curves.log_sf
            values = curve(log_time, design, *columns)
        if term.kind is _Kind.ENTERED:
            values = np.where(values > -_LARGEST_ENTRY_HAZARD, -values, np.nan)
        elif term.kind is _Kind.INTERVAL:
            half = count.shape[1]
            lower = np.where(term.time[which][..., :half] > 0, values[..., :half], 0.0)
            values = lower + log1mexp(lower - values[..., half:])
            if curves is not None and curves.log_share is not None:
                ends = log_time[..., :half], log_time[..., half:]
                values = values + curves.log_share(*ends, design[:, :, :half], *columns)
        # A finite floor lets a padding row, of count 0, add nothing.
        return (np.fmax(values, _IMPOSSIBLE) @ count)[..., 0]


def _ends(tally: Tally) -> tuple[float, float]:
    """The last age known to be reached, and the first known to be missed: the data pin both."""
    exact, running, interval, _ = tally.kinds
    reached = max(float(block.time.max(initial=0)) for block in (exact, running, interval))
    missed = exact.time[exact.count > 0]
    if interval.upper is not None:
        missed = np.concatenate([missed, interval.upper[interval.count > 0]])
    first = float(missed.min()) if len(missed) else reached
    if reached <= first:
        reached = float(missed.max(initial=reached)) or 1.0
    return reached, first or reached
