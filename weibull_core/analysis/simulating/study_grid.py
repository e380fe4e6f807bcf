"""Studies over a grid of sample sizes and censoring levels."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.analysis.executors import run_jobs
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.simulating.replicates import Chunk, Design, Replicates
from weibull_core.analysis.simulating.sampling import check_truth, plan_for
from weibull_core.analysis.simulating.study import COVARIANCES, Study, main_columns, notes_on
from weibull_core.analysis.simulating.study_targets import Targets, checked
from weibull_core.data.checks import numbers
from weibull_core.display import Displayed, Table
from weibull_core.errors import DataError
from weibull_core.models.distribution import Distribution
from weibull_core.notes import Note

Cell = tuple[int, float]
"""A sample size, and the share observed or the end time."""


@dataclass(frozen=True, eq=False, repr=False)
class StudyGrid(Displayed):
    """`studies` holds a `Study` for each size and level. The tables stack theirs."""

    studies: Mapping[Cell, Study]
    varies: str
    """What the level is: "observed" or "end"."""

    @property
    def first(self) -> Study:
        """For what every cell shares."""
        return next(iter(self.studies.values()))

    def _stacked(self, table: Callable[[Study], pd.DataFrame]) -> pd.DataFrame:
        tables = {cell: table(study) for cell, study in self.studies.items()}
        return pd.concat(tables, names=["n", self.varies])

    @cached_property
    def summary(self) -> pd.DataFrame:
        return self._stacked(lambda study: study.summary)

    @cached_property
    def covariances(self) -> pd.DataFrame:
        return self._stacked(lambda study: study.covariances)

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        return self._stacked(lambda study: pd.DataFrame([study.outcomes])).droplevel(-1)

    def hazard(self, times: ArrayLike) -> pd.DataFrame:
        return self._stacked(lambda study: study.hazard(times))

    @property
    def notes(self) -> tuple[Note, ...]:
        unruly: dict[str, list[int]] = {}
        for (n, _), study in self.studies.items():
            for name in study.ruled_by_outliers:
                unruly.setdefault(name, []).append(n)
        return notes_on(
            {str(name): int(count) for name, count in self.outcomes.sum().items()},
            (f"{name} (up to n = {max(sizes):,})" for name, sizes in unruly.items()),
            dict.fromkeys(name for study in self.studies.values() for name in study.endless),
        )

    def to_frame(self) -> pd.DataFrame:
        """One flat row for each cell and quantity, with the covariances and the outcomes."""

        def flat(study: Study) -> pd.DataFrame:
            table = study.summary.copy()
            for kind in COVARIANCES:
                for other in study.parameters:
                    column = study.covariances.xs(other, level="with")
                    table[f"{kind}_cov_{other}"] = column[kind]
                    table[f"{kind}_cov_{other}_se"] = column[f"{kind}_se"]
            return table.assign(replicates=study.replicates, **study.outcomes)

        return self._stacked(flat).reset_index()

    def _headline(self) -> str:
        studies = formatting.counted(len(self.studies), "study", "studies")
        return f"{studies} of {self.first.truth!r}"

    def _tables(self) -> list[Table]:
        return [main_columns(self.summary)]


@dataclass(frozen=True, eq=False)
class GridDesign:
    designs: Mapping[Cell, Design]
    varies: str

    @classmethod
    def checked(
        cls,
        truth: Distribution,
        scheme: str,
        sizes: ArrayLike,
        observed: ArrayLike | None = None,
        ends: ArrayLike | None = None,
        inspections: int = 5,
        known: str | Iterable[str] = (),
        replicates: int = 1000,
        seed: int = 0,
        level: float = 0.95,
        targets: Targets = (),
    ) -> GridDesign:
        if observed is not None and ends is not None:
            raise DataError("Both shares observed and end times are given. Give one of the two.")
        given = ends if ends is not None else 1.0 if observed is None else observed
        known = known if isinstance(known, str) else tuple(known)
        check_truth(truth)
        designs, targets = {}, checked(targets, truth)
        for n in np.unique(numbers(sizes, "sample sizes")).tolist():
            for at in np.unique(numbers(given, "censoring levels")).tolist():
                share, end = (at, None) if ends is None else (1.0, at)
                plan = plan_for(truth, scheme, n, share, end, inspections)
                designs[plan.n, at] = Design.checked(
                    truth, plan, known, replicates, seed, level, targets
                )
        if not designs:
            raise DataError("The grid is empty. Give at least one size and one censoring level.")
        return cls(designs, "observed" if ends is None else "end")

    @property
    def seed(self) -> int:
        return next(iter(self.designs.values())).seed

    def jobs(self) -> list[Chunk]:
        """The cells take turns, so that a study that is stopped has results for all of them."""
        every = (chunk for design in self.designs.values() for chunk in design.chunks())
        return sorted(every, key=lambda chunk: chunk.number)

    def collect(self, jobs: Sequence[Chunk], results: Sequence[Replicates]) -> StudyGrid:
        """The studies from the first jobs, as many as there are results."""
        parts: dict[Design, list[Replicates]] = {}
        for job, result in zip(jobs, results, strict=False):
            parts.setdefault(job.design, []).append(result)
        studies = {
            cell: Study(design, Replicates.joined(parts[design]))
            for cell, design in self.designs.items()
            if design in parts
        }
        return StudyGrid(studies, self.varies)

    def run(self, executor: Executor | None = None, progress: Progress | None = None) -> StudyGrid:
        jobs = self.jobs()
        return self.collect(jobs, run_jobs(jobs, executor, progress))


def study_grid(
    truth: Distribution,
    scheme: str,
    sizes: ArrayLike,
    observed: ArrayLike | None = None,
    *,
    ends: ArrayLike | None = None,
    inspections: int = 5,
    known: str | Iterable[str] = (),
    replicates: int = 1000,
    seed: int = 0,
    level: float = 0.95,
    targets: Targets = (),
    executor: Executor | None = None,
) -> StudyGrid:
    """A `study` for each sample size and each level of censoring.

    Parameters
    ----------
    truth
        The distribution of the lifetimes.
    scheme
        "complete", "type_i", "renewal", "type_ii", "progressive" or "grouped".
    sizes
        The numbers of units on test.
    observed
        The shares of the units that are seen to fail.
    ends
        End times in place of shares, for a test that stops at a time.
    inspections
        Their number, in a grouped test.
    known, replicates, seed, level, targets, executor
        As for `study`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> life = wc.distribution("weibull", scale=1000, shape=2)
    >>> list(wc.study_grid(life, "type_ii", [10, 20], [0.5], replicates=50).studies)
    [(10, 0.5), (20, 0.5)]
    """
    return GridDesign.checked(
        truth, scheme, sizes, observed, ends, inspections, known, replicates, seed, level, targets
    ).run(executor)
