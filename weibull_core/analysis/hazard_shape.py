"""The shape of a hazard, read from the curve itself and not from rules about its parameters."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.display import Displayed
from weibull_core.errors import DataError
from weibull_core.estimation.result import Fit
from weibull_core.formatting import listed, with_unit
from weibull_core.models import numerics
from weibull_core.models.component import Composed, by_name
from weibull_core.models.distribution import Distribution
from weibull_core.models.failing import overall_hazard
from weibull_core.models.family import Family

Kind = Literal["constant", "rising", "falling", "bathtub", "upside-down bathtub", "more turns"]
KINDS: tuple[Kind, ...] = (
    "constant",
    "rising",
    "falling",
    "bathtub",
    "upside-down bathtub",
    "more turns",
)

# A move of ln h smaller than this is no move: far above rounding, far below what a chart shows.
_LEAST_MOVE = 1e-4
# ln H from the first failure in a billion to where no unit is left; closest where units fail.
_LOG_H = np.append(np.linspace(np.log(1e-9), -7, 5, endpoint=False), np.linspace(-7, 5.3, 20))
_OWN_LOG_H = np.linspace(-3, 2.5, 12)
_EVEN_AGES = np.linspace(0, 1, 40)
_ZOOM = np.linspace(0, 1, 13)


class Turn(NamedTuple):
    """A peak or a trough of the hazard."""

    age: float
    hazard: float
    is_peak: bool


@dataclass(frozen=True, repr=False)
class HazardShape(Displayed):
    """`turns` are in order of age. `start` is the age before which nothing fails."""

    kind: Kind
    turns: tuple[Turn, ...] = ()
    start: float = 0.0

    @property
    def name(self) -> str:
        """The engineer's word for the shape, such as "Wear-out"."""
        return _NAMES[self.kind]

    def sentence(self, unit: str = "") -> str:
        """What the shape means to an engineer."""
        return f"{self.name}: the hazard {self.course(unit)}."

    def course(self, unit: str = "") -> str:
        """What the hazard does, such as "rises with age"."""
        ages = [with_unit(turn.age, unit) for turn in self.turns]
        if self.kind == "more turns":
            steps = [
                f"{'rises' if turn.is_peak else 'falls'} until age {age}"
                for turn, age in zip(self.turns, ages, strict=True)
            ]
            last = "falls" if self.turns[-1].is_peak else "rises"
            text = listed([*steps, f"then {last}"])
        else:
            text = _COURSES[self.kind].format(*ages)
        if self.start > 0:
            text += f", with no failures before age {with_unit(self.start, unit)}"
        return text

    def _headline(self) -> str:
        return self.sentence()


_NAMES = {
    "constant": "Random failures",
    "rising": "Wear-out",
    "falling": "Early failures",
    "bathtub": "Bathtub",
    "upside-down bathtub": "Upside-down bathtub",
    "more turns": "Several phases",
}
_COURSES = {
    "constant": "does not change with age",
    "rising": "rises with age",
    "falling": "falls with age",
    "bathtub": "falls until age {}, then rises",
    "upside-down bathtub": "rises until age {}, then falls",
}


def hazard_shape(
    distribution: Distribution, ages: tuple[float, float] | None = None
) -> HazardShape:
    """Whether a hazard is constant, rises, falls or turns, and at which ages.

    Parameters
    ----------
    distribution
        A single distribution.
    ages
        The first and last age to look at, such as those that the data cover. By default, the whole
        life.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> wc.hazard_shape(life).kind
    'rising'
    """
    if not isinstance(distribution, Distribution):
        raise DataError(
            f"A hazard's shape needs a distribution, not a {type(distribution).__name__}. "
            "Pass distribution(...), or a fit's .distribution."
        )
    if distribution.coordinates.ndim != 1:
        raise DataError("This is a batch of distributions. Give a single one.")
    return hazard_shapes(distribution, ages)[0]


def fitted_shape(fitted: Fit) -> HazardShape:
    """The shape over the ages that the data cover: from before the first failure to the end."""
    data = fitted.sample
    first = float(data.upper[data.has_failed].min(initial=np.inf))
    first = first / 2 if first < 0.9 * data.last_time else 0.0
    # A failure-free time is an estimate like any other, often with bounds that reach 0.
    return replace(hazard_shape(fitted.distribution, (first, data.last_time)), start=0.0)


@np.errstate(all="ignore")
def hazard_shapes(
    batch: Distribution, ages: tuple[float, float] | None = None
) -> list[HazardShape]:
    """The shape of each distribution in a batch, flattened."""
    if ages is not None and not 0 <= ages[0] < ages[1] < np.inf:
        raise DataError(f"The ages are {ages}. Give two finite ages from 0 up, the lower first.")
    family = batch.model.family
    columns, start = _columns(batch)
    log_t = _grid(family, columns, start, ages)
    direction, row, at, is_peak = _walk(numerics.log_hazard(family, log_t, columns))

    # Ages on the grid can coincide, so a turn's neighbours are the nearest that differ from it.
    grid, here = log_t[row], log_t[row, at][:, None]
    low = np.where(grid < here - 1e-12, grid, grid[:, :1]).max(axis=1)
    high = np.where(grid > here + 1e-12, grid, grid[:, -1:]).min(axis=1)
    sign = np.where(is_peak, 1.0, -1.0)
    log_age, log_hazard = _zoom(family, [column[row] for column in columns], low, high, sign)

    turns: list[list[Turn]] = [[] for _ in start]
    found = zip(start[row, 0] + np.exp(log_age), np.exp(log_hazard), is_peak, strict=True)
    for index, (age, hazard, peak) in zip(row, found, strict=True):
        turns[index].append(Turn(float(age), float(hazard), bool(peak)))
    return [
        HazardShape(_kind(last, len(its)), tuple(its), float(first))
        for last, its, first in zip(direction, turns, start[:, 0], strict=True)
    ]


@np.errstate(all="ignore")
def hazard_kinds(batch: Distribution) -> list[Kind]:
    """Only the kind of each shape over the whole life, which saves finding where the turns are."""
    family = batch.model.family
    columns, start = _columns(batch)
    log_t = _grid(family, columns, start, None)
    direction, row, _, _ = _walk(numerics.log_hazard(family, log_t, columns))
    return list(map(_kind, direction, np.bincount(row, minlength=len(start))))


def _kind(last_direction: float, turns: int) -> Kind:
    if turns > 1:
        return "more turns"
    if turns:
        return "bathtub" if last_direction > 0 else "upside-down bathtub"
    return "rising" if last_direction > 0 else "falling" if last_direction < 0 else "constant"


def _columns(batch: Distribution) -> tuple[list[Floats], Floats]:
    """The family's coordinates without a location, and the location. Each is (batch, 1)."""
    rows = batch.coordinates.reshape(-1, 1, batch.coordinates.shape[-1])
    columns = list(np.broadcast_arrays(*batch.model.to_point(rows).values()))
    start = columns.pop() if batch.model.family.is_shifted else np.zeros(rows.shape[:2])
    return columns, start


def _grid(
    family: Family, columns: list[Floats], start: Floats, ages: tuple[float, float] | None
) -> Floats:
    """Sorted values of ln(age − start): some follow the failures, and some are evenly spread."""
    log_h = np.log(overall_hazard(np.exp(_LOG_H), family.log_never(*columns)))
    by_failures = subdivided(numerics.log_quantile(family, log_h, columns), 5)
    low, high = by_failures[:, :1], by_failures[:, -1:]
    if isinstance(family, Composed) and family.fraction:
        # A small component makes a bump that can fall between the quantiles of the whole.
        point = by_name(family.parameters, columns)
        own = [part.log_quantile(_OWN_LOG_H, point) for part in family.components]
        by_failures = np.hstack([by_failures, *own])
    if ages is not None:
        high = np.log(ages[1] - start)
        low = np.where(ages[0] > start, np.log(ages[0] - start), np.minimum(low, high - 7))
    even = low + (high - low) * _EVEN_AGES
    return np.sort(np.concatenate([by_failures.clip(low, high), even], axis=1), axis=1)


def subdivided(nodes: Floats, parts: int) -> Floats:
    """Each row with its gaps cut into equal parts, which costs less than more quantiles."""
    inner = nodes[:, :-1, None] + np.diff(nodes)[..., None] * np.arange(parts) / parts
    return np.hstack([inner.reshape(len(nodes), -1), nodes[:, -1:]])


def _walk(curves: Floats) -> tuple[Floats, Indices, Indices, Mask]:
    """Each curve's last direction; then the row, column and sense of every turn.

    An extreme counts as a turn once the curve has come back from it by more than the least move.
    """
    direction = np.zeros(len(curves))
    extreme = np.full(len(curves), np.nan)
    extreme_at = np.zeros(len(curves), np.intp)
    turns = np.zeros(curves.shape)
    for column, value in enumerate(curves.T):
        move = value - extreme
        moved = (np.abs(move) > _LEAST_MOVE) & (move * direction <= 0)
        if moved.any():
            turns[moved, extreme_at[moved]] = direction[moved]
            direction = np.where(moved, np.sign(move), direction)
        further = (move * direction > 0) | ~np.isfinite(extreme)
        extreme = np.where(further, value, extreme)
        extreme_at = np.where(further, column, extreme_at)
    row, at = np.nonzero(turns)
    return direction, row, at, turns[row, at] > 0


def _zoom(
    family: Family, columns: list[Floats], low: Floats, high: Floats, sign: Floats
) -> tuple[Floats, Floats]:
    """ln age and ln h where `sign` times the hazard is highest between `low` and `high`."""
    rows = np.arange(len(low))
    if not len(rows):
        return low, low
    for _ in range(8):
        log_t = low[:, None] + (high - low)[:, None] * _ZOOM
        values = numerics.log_hazard(family, log_t, columns)
        best = np.nan_to_num(sign[:, None] * values, nan=-np.inf).argmax(axis=1)
        low, high = (log_t[rows, (best + side).clip(0, len(_ZOOM) - 1)] for side in (-1, 1))
    return log_t[rows, best], values[rows, best]
