"""One reading of one table: what every step needs at hand."""

from dataclasses import dataclass, field

from weibull_core.arrays import Mask
from weibull_core.reading.findings import Findings
from weibull_core.reading.meanings import Kind
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.recognition.kinds import Resemblance
from weibull_core.reading.table import Column, Table


@dataclass
class Job:
    """The fields from `layout` on are filled in as the reading goes."""

    table: Table
    options: ReadOptions
    findings: Findings
    layout: str = "times"
    roles: dict[str, Column] = field(default_factory=dict)
    meanings: dict[str, Kind] = field(default_factory=dict)
    samples: list[Column] = field(default_factory=list)
    covariates: list[Column] = field(default_factory=list)
    resembles: Resemblance | None = None

    def flag(self, bad: Mask, column: Column, cause: str, *options: str) -> None:
        """Record a problem in the `bad` rows, and the options that would settle it."""
        if bad.any():
            self.findings.problems.append(self.table.problem(bad, column, cause, options))
