"""One reading of one table: what every step needs at hand."""

from dataclasses import dataclass, field

import numpy as np

from weibull_core.arrays import Mask
from weibull_core.errors import DataError
from weibull_core.reading.findings import Findings, rows_named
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

    def leave_out_as_told(self) -> bool:
        """False if a row that stays has more cells than there are columns."""
        options = self.options
        if options.last_row is not None:
            self._leave_out(self.table.rows > options.last_row)
        if options.skip_rows:
            self._leave_out(np.isin(self.table.rows, options.skip_rows))
        overfull = np.isin(self.table.rows, self.table.overfull)
        if options.skip_bad_rows:
            self._leave_out(overfull)
        elif overfull.any():
            cause = (
                "the row has more cells than there are column names, as when a number has the "
                "separator in it. Correct the row, or name every column."
            )
            self.flag(overfull, self.table.columns[-1], cause)
            return False
        return True

    def leave_out_bad_rows(self) -> None:
        bad = np.concatenate([problem.rows for problem in self.findings.problems])
        self.findings.problems.clear()
        self._leave_out(np.isin(self.table.rows, bad))

    def _leave_out(self, rows: Mask) -> None:
        if rows.all() and len(rows):
            raise DataError(
                "Every row would be left out. Correct the rows, or choose other columns."
            )
        if rows.any():
            verb = "is" if rows.sum() == 1 else "are"
            named = rows_named(self.table.rows[rows])
            self.findings.assume(f"{named} {verb} left out, as you chose.")
            self.table = self.table.keep(~rows)
            self.roles = {role: self.table.column(old.name) for role, old in self.roles.items()}
            self.samples = [self.table.column(old.name) for old in self.samples]
