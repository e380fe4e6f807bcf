"""A study in progress, which can be stopped and taken up again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from weibull_core.analysis.simulating.presets import Preset
from weibull_core.analysis.simulating.study_grid import GridDesign


class Run:
    """`goal` is the number of fits at which it rests: all of them, unless it was stopped."""

    def __init__(self, design: GridDesign | Preset, unit: str = "") -> None:
        self.design, self.unit = design, unit
        self._jobs: list[Any] = design.jobs()
        self._results: list[Any] = []
        self._collected: tuple[int, Any] = (0, None)
        self.total: int = sum(job.size for job in self._jobs)
        self.goal = self.total

    @property
    def done(self) -> int:
        return sum(job.size for job in self._jobs[: len(self._results)])

    @property
    def is_finished(self) -> bool:
        return len(self._results) == len(self._jobs)

    @property
    def is_due(self) -> bool:
        return self.done < min(self.goal, self.total)

    def advance(self, pulse: Callable[[], None] = lambda: None) -> None:
        """Do the next job. If `pulse` raises, only that job's work is lost."""
        number = len(self._results)
        result = self._jobs[number](pulse)
        # A script that was told to rerun may still be finishing a job in its own thread. That must
        # neither count twice, nor change the results of a run that is shown as stopped.
        if self.is_due:
            self._results[number : number + 1] = [result]

    def results(self) -> Any:
        """What the design makes of the jobs that are done; None before the first."""
        results = self._results[:]
        if self._collected[0] != len(results):
            self._collected = len(results), self.design.collect(self._jobs, results)
        return self._collected[1]
