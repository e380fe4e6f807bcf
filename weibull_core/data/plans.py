"""Test plans: what each one lets us see of the lifetimes on test."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.checks import positive_times, whole_counts, whole_number
from weibull_core.data.tally import Rows, Tally
from weibull_core.errors import DataError

Draw = Callable[[tuple[int, ...]], Floats]
"""Gives independent lifetimes in an array of the given shape."""

_MOST_REPLACEMENTS = 10_000


@dataclass(frozen=True)
class Plan(ABC):
    """A way to run a life test on `n` units, or on `n` positions if failed units are replaced."""

    n: int

    def __post_init__(self) -> None:
        self._set("n", whole_number(self.n, "number of units on test"))

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    @abstractmethod
    def describe(self) -> str:
        """The plan in a few words, without the time unit."""

    @abstractmethod
    def run(self, draw: Draw, replicates: int, rng: np.random.Generator) -> Tally:
        """Run the test `replicates` times on lifetimes from `draw`."""


@dataclass(frozen=True)
class Complete(Plan):
    """A test in which every unit runs until it fails.

    Parameters
    ----------
    n
        The number of units on test.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.Complete(20).describe()
    'Complete: all 20 units ran to failure'
    """

    def describe(self) -> str:
        return f"Complete: all {self.n:,} units ran to failure"

    def run(self, draw: Draw, replicates: int, rng: np.random.Generator) -> Tally:
        return Tally(exact=_one_each(draw((replicates, self.n))))


@dataclass(frozen=True)
class TypeI(Plan):
    """A test that stops at a set time. Failed units are not replaced.

    Parameters
    ----------
    n
        The number of units on test.
    end
        One time for all units, or one for each.

    Examples
    --------
    >>> import weibull_core as wc
    >>> bearings = wc.example("ball_bearings")
    >>> wc.impose(bearings, wc.TypeI(23, end=60))
    LifeData(23 units: 11 failed, 12 running)
    """

    end: float | Sequence[float]

    def __post_init__(self) -> None:
        super().__post_init__()
        shared = np.ndim(self.end) == 0
        ends = positive_times(self.end, "end times", None if shared else self.n).tolist()
        self._set("end", ends[0] if shared else tuple(ends))

    def describe(self) -> str:
        end = f"at {self.end:g}" if isinstance(self.end, float) else "each at its own time"
        return f"Type I without replacement: {self.n:,} units, stopped {end}"

    def run(self, draw: Draw, replicates: int, rng: np.random.Generator) -> Tally:
        lives = draw((replicates, self.n))
        ends = np.broadcast_to(np.asarray(self.end, float), lives.shape)
        failed = lives <= ends
        if isinstance(self.end, float):
            running = Rows(ends[:, :1], (~failed).sum(axis=1, keepdims=True).astype(float))
        else:
            running = Rows(ends, (~failed).astype(float))
        return Tally(exact=_packed(np.minimum(lives, ends), failed), running=running)


@dataclass(frozen=True)
class Renewal(Plan):
    """Type I with replacement: each position gets a new unit on failure.

    Parameters
    ----------
    n
        The number of positions.
    end
        The time at which the test stops.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.Renewal(5, end=100).describe()
    'Type I with replacement: 5 positions, stopped at 100'
    """

    end: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("end", float(positive_times(self.end, "end times", 1)[0]))

    def describe(self) -> str:
        return f"Type I with replacement: {self.n:,} positions, stopped at {self.end:g}"

    def run(self, draw: Draw, replicates: int, rng: np.random.Generator) -> Tally:
        remaining = np.full((replicates, self.n), self.end)
        active = np.ones(remaining.shape, bool)
        rounds: list[Rows] = []
        while active.any():
            if len(rounds) > _MOST_REPLACEMENTS:
                raise DataError(
                    f"A position needs more than {_MOST_REPLACEMENTS:,} replacements "
                    f"to reach {self.end:g}. Choose an earlier end."
                )
            lives = np.full(remaining.shape, self.end)
            lives[active] = draw((int(active.sum()),))
            failed = active & (lives <= remaining)
            remaining[failed] -= lives[failed]
            rounds.append(_packed(np.minimum(lives, self.end), failed))
            active = failed & (remaining > 0)
        times = np.hstack([kind.time for kind in rounds])
        seen = np.hstack([kind.count for kind in rounds]) > 0
        running = Rows(np.where(remaining > 0, remaining, self.end), (remaining > 0).astype(float))
        return Tally(exact=_packed(times, seen), running=running)


@dataclass(frozen=True)
class TypeII(Plan):
    """A test that stops at a set failure.

    Parameters
    ----------
    n
        The number of units on test.
    r
        The number of failures to wait for.

    Examples
    --------
    >>> import weibull_core as wc
    >>> bearings = wc.example("ball_bearings")
    >>> wc.impose(bearings, wc.TypeII(23, r=10))
    LifeData(23 units: 10 failed, 13 running)
    """

    r: int

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("r", whole_number(self.r, "number of failures"))
        check_enough_units(self.r, self.n)

    def describe(self) -> str:
        return f"Type II: {self.n:,} units, stopped at failure {self.r:,}"

    def run(self, draw: Draw, replicates: int, rng: np.random.Generator) -> Tally:
        first = np.sort(draw((replicates, self.n)), axis=1)[:, : self.r]
        if self.r == self.n:
            return Tally(exact=_one_each(first))
        running = Rows(first[:, -1:], np.full((replicates, 1), float(self.n - self.r)))
        return Tally(exact=_one_each(first), running=running)


@dataclass(frozen=True)
class ProgressiveTypeII(Plan):
    """A test in which running units are withdrawn at random after each failure.

    Parameters
    ----------
    n
        The number of units on test.
    removals
        The number withdrawn at each failure. With the failures, they add up to `n`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> bearings = wc.example("ball_bearings")
    >>> wc.impose(bearings, wc.ProgressiveTypeII(23, removals=[5, 0, 0, 14]))
    LifeData(23 units: 4 failed, 19 running)
    """

    removals: Sequence[int]

    def __post_init__(self) -> None:
        super().__post_init__()
        removals = whole_counts(self.removals, "numbers withdrawn").tolist()
        if len(removals) + sum(removals) != self.n:
            raise DataError(
                f"{len(removals):,} failures and {sum(removals):,} withdrawn units do not add up "
                f"to the {self.n:,} on test. Give one number for each failure, and withdraw "
                "all remaining units at the last."
            )
        self._set("removals", tuple(removals))

    def describe(self) -> str:
        return (
            f"Progressive Type II: {self.n:,} units, {len(self.removals):,} failures, "
            f"{sum(self.removals):,} withdrawn"
        )

    def run(self, draw: Draw, replicates: int, rng: np.random.Generator) -> Tally:
        # After a shuffle, withdrawing the first units still on test is a random choice.
        lives = rng.permuted(draw((replicates, self.n)), axis=1)
        failures = np.empty((replicates, len(self.removals)))
        on_test = np.ones(lives.shape, bool)
        for stage, withdrawn in enumerate(self.removals):
            failing = np.arange(replicates), np.where(on_test, lives, np.inf).argmin(axis=1)
            failures[:, stage] = lives[failing]
            on_test[failing] = False
            if withdrawn:
                on_test &= on_test.cumsum(axis=1) > withdrawn
        removals = np.array(self.removals, float)
        counts = np.tile(removals[removals > 0], (replicates, 1))
        return Tally(exact=_one_each(failures), running=Rows(failures[:, removals > 0], counts))


@dataclass(frozen=True)
class Grouped(Plan):
    """A test in which failures are only counted, at inspections.

    Parameters
    ----------
    n
        The number of units on test.
    inspections
        The times of the inspections, earliest first.

    Examples
    --------
    >>> import weibull_core as wc
    >>> bearings = wc.example("ball_bearings")
    >>> wc.impose(bearings, wc.Grouped(23, inspections=[40, 80, 120]))
    LifeData(23 units: 20 failed, 3 running)
    """

    inspections: Sequence[float]

    def __post_init__(self) -> None:
        super().__post_init__()
        times = positive_times(self.inspections, "inspection times")
        if not len(times) or (np.diff(times) <= 0).any():
            raise DataError("The inspection times must rise. List each once, earliest first.")
        self._set("inspections", tuple(times.tolist()))

    def describe(self) -> str:
        return (
            f"Grouped: {self.n:,} units, {len(self.inspections):,} inspections "
            f"up to {self.inspections[-1]:g}"
        )

    def run(self, draw: Draw, replicates: int, rng: np.random.Generator) -> Tally:
        cells = len(self.inspections) + 1
        cell = np.searchsorted(self.inspections, draw((replicates, self.n)))
        cell += cells * np.arange(replicates)[:, None]
        counts = np.bincount(cell.ravel(), minlength=cells * replicates).astype(float)
        counts = counts.reshape(replicates, cells)
        edges = np.tile([0.0, *self.inspections], (replicates, 1))
        return Tally(
            running=Rows(edges[:, -1:], counts[:, -1:]),
            interval=Rows(edges[:, :-1], counts[:, :-1], edges[:, 1:]),
        )


def check_enough_units(failures: int, n: int) -> None:
    if failures > n:
        raise DataError(
            f"There are {failures:,} failures but only {n:,} units on test. "
            "Count the failed units too in the number on test."
        )


def _one_each(times: Floats) -> Rows:
    return Rows(times, np.ones(times.shape))


def _packed(times: Floats, seen: np.ndarray) -> Rows:
    """Move the rows that were seen to the front, and drop the columns that hold none."""
    order = np.argsort(~seen, axis=1, kind="stable")[:, : seen.sum(axis=1).max()]
    return Rows(np.take_along_axis(times, order, 1), np.take_along_axis(seen, order, 1) * 1.0)
