"""The record: how the report's numbers were made, and code that makes the fit again."""

from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from platform import python_version

from weibull_core import formatting
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import METHODS
from weibull_core.estimation.ranks import POSITIONS, has_ranks
from weibull_core.estimation.result import Fit
from weibull_core.features.feature import Part, Row
from weibull_core.features.report import reproduce
from weibull_core.inference.intervals import Bounds
from weibull_core.reports.blocks import Block, Code, Section, Table, Text
from weibull_core.reports.cells import bounds_name
from weibull_core.version import __version__
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_bounds,
    current_fit,
    current_model,
    mle_or_none,
)
from weibull_core.workspace.workspace import Workspace


def section(workspace: Workspace, parts: Iterable[Part]) -> Section:
    """`parts` are the report's other sections."""
    of_parts = [row for part in parts for row in part.record(workspace)]
    if not workspace.has_lifetimes:
        return Section("Record", (Table("", ("", ""), (*of_parts, ("Software", _software()))),))
    try:
        fitted = current_fit(workspace)
    except (DataError, FitError):
        fitted = None
    bounded = {} if fitted is None else _bounded(workspace)
    rows = (
        *_fit_rows(workspace, fitted, bounded),
        *of_parts,
        ("Random seed", f"{workspace.get(BoundSettings).seed}, for simulated bounds and tests"),
        ("Software", _software()),
        ("Data digest", workspace.data.digest),
    )
    caption = "The digest is the SHA-256 of the rows of data. It changes if any number does."
    blocks: list[Block] = [Table("", ("", ""), rows, caption)]
    if fitted is not None:
        method = next((found.method for found in bounded.values()), "")
        blocks += [
            Text("These lines of Python reproduce the fit:"),
            Code(reproduce.script(workspace, list(bounded), method)),
        ]
    return Section("Record", tuple(blocks))


def _bounded(workspace: Workspace) -> dict[str, Bounds]:
    found: dict[str, Bounds] = {}
    if (mle := mle_or_none(workspace)) is not None:
        for name in mle.free:
            with suppress(DataError, FitError):
                found[name] = current_bounds(workspace, mle, name)
    return found


def _fit_rows(workspace: Workspace, fitted: Fit | None, bounded: dict[str, Bounds]) -> list[Row]:
    chosen = workspace.get(FitSettings)
    model = current_model(workspace)
    rows = [
        ("Model", f"{model.full_title}: {model.formula}"),
        ("Estimation", METHODS[chosen.method]),
        ("Held fixed", formatting.assigned(chosen.fixed, 12) or "Nothing"),
    ]
    if "location" in model.names:
        rows.append(("Location", "May be negative" if chosen.negative_location else "0 or more"))
    rows.append(("Status", "No estimate" if fitted is None else fitted.status.capitalize()))
    if has_ranks(workspace.data):
        rows.append(("Plotted points", formatting.capitalised(POSITIONS[chosen.positions])))
    if bounded:
        first = next(iter(bounded.values()))
        rows.append(("Confidence", bounds_name(first, workspace.get(BoundSettings))))
    return rows


def _software() -> str:
    return (
        f"Weibull Workbench {__version__}, on Python {python_version()} with "
        f"NumPy {version('numpy')} and SciPy {version('scipy')}"
    )
