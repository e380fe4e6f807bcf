"""The units that a test needs to estimate a B-life, and the simulation that confirms them."""

from __future__ import annotations

import math
from contextlib import suppress

from weibull_core import formatting
from weibull_core.analysis.deciding.sample_size import SampleSize
from weibull_core.errors import DataError, FitError
from weibull_core.features.feature import Row
from weibull_core.features.plan import charts
from weibull_core.features.plan.results import current_sample_size, precision_values
from weibull_core.reports.blocks import Block, Cell, Chart, Lead, Notice, Number, Table, Text
from weibull_core.workspace.workspace import Workspace

_STRETCHES = (0.5, 1.0, 2.0, 4.0)


def blocks(workspace: Workspace) -> list[Block]:
    found, values = current_sample_size(workspace), precision_values(workspace)
    unit, name = workspace.data.unit, found.target.label()
    lead = (
        f"Test {formatting.counted(found.units, 'unit')} for "
        f"{formatting.with_unit(found.test_time, unit)}, to estimate the {name} within a factor "
        f"of {formatting.number(found.factor)}."
    )
    meaning = (
        f"If the {name} is {formatting.with_unit(values.life, unit)} and the shape "
        f"{formatting.number(values.shape)}, about {formatting.number(found.expected_failures, 2)} "
        f"will fail, and {formatting.percent(found.level)} of such tests give an estimate from "
        f"{formatting.number(values.life / found.factor, 3)} to "
        f"{formatting.number(values.life * found.factor, 3)}."
    )
    drawn = [Chart("The precision that more units buy", charts.precision_by_units(found))]
    if found.achieved is not None:
        drawn.append(Chart("Estimates from simulated tests", charts.simulated_estimates(found)))
    return [
        Lead(lead),
        Text(f"{meaning} {_confirmation(found)}".strip()),
        *(
            Notice(note, "info" if note.code == "not_simulated" else "warning")
            for note in found.notes
        ),
        *drawn,
        _other_lengths(workspace),
    ]


def _confirmation(found: SampleSize) -> str:
    if found.achieved is None:
        return ""
    said = (
        f"In {len(found.ratios):,} simulated tests, {formatting.percent(found.achieved, 3)} did so."
    )
    if found.units == found.formula_units:
        return said
    return f"{said} The {found.formula_units:,} units of the large-sample formula fell short."


def _achieved(found: SampleSize) -> Cell:
    if (share := found.achieved) is None:
        return Number(None, "not simulated")
    error = math.sqrt(share * (1 - share) / len(found.ratios))
    return Number(share, f"{share:.1%} ± {100 * error:.1f}", error)


def _other_lengths(workspace: Workspace) -> Table:
    rows = []
    for stretch in _STRETCHES:
        with suppress(DataError, FitError):
            found = current_sample_size(workspace, stretch)
            failures = Number(
                found.expected_failures, formatting.number(found.expected_failures, 2)
            )
            rows.append(
                (found.test_time, found.units, failures, found.formula_units, _achieved(found))
            )
    columns = "Units", "Expected failures", "Units by the formula", "Simulated within the factor"
    return Table(
        "A shorter or longer test",
        (formatting.titled("Test time", workspace.data.unit), *columns),
        tuple(rows),
        "Both parameters are estimated. A simulated test with no estimate counts as a miss. "
        "± is one standard error of the simulation.",
    )


def record(workspace: Workspace) -> list[Row]:
    return [("Test to estimate a life", "Expected information, confirmed by simulated tests")]
