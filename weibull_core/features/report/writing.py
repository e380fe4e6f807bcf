"""Write a report to a file, from Python or the command."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from weibull_core.data.repair_log import RepairLog
from weibull_core.errors import DataError
from weibull_core.estimation.result import Fit
from weibull_core.features.report.settings import ReportSettings
from weibull_core.reports.formats import format_of
from weibull_core.workspace.current_fit import with_level, workspace_of
from weibull_core.workspace.workspace import Origin, Workspace


def write_report(
    source: Fit | RepairLog | str | PathLike[str],
    path: str | PathLike[str],
    *,
    title: str | None = None,
    notes: str | None = None,
    level: float | None = None,
) -> None:
    """Write the report of a fit, a repair log or a saved analysis.

    Parameters
    ----------
    source
        A fit, a repair log, or the path of a saved analysis.
    path
        The file to write. It ends in .pdf, .html, .xlsx or .json.
    title, notes
        Your own words, for the top of the report.
    level
        The confidence level of the bounds: 0.95, unless the saved analysis has its own.

    Examples
    --------
    >>> import weibull_core as wc
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "bearings.json")
    ...     wc.write_report(wc.fit(wc.example("ball_bearings")), path, title="Bearings")
    ...     "Bearings" in path.read_text(encoding="utf-8")
    True
    """
    if isinstance(source, Fit):
        workspace = workspace_of(source)
    elif isinstance(source, RepairLog):
        workspace = Workspace.of(source, Origin("The log"))
    elif isinstance(source, str | PathLike):
        # Here, because the features need Plotly, which importing the package must not load.
        from weibull_core.features import saving

        check_targets([Path(path)], Path(source))
        workspace = saving.load_file(Path(source))
    else:
        raise DataError(
            f"The source is a {type(source).__name__}. Pass the result of fit(...) or "
            "read_repairs(...), or the path of a saved analysis."
        )
    write_files(revised(with_level(workspace, level), title, notes), [Path(path)])


def revised(workspace: Workspace, title: str | None, notes: str | None) -> Workspace:
    """With those of the two that are given."""
    chosen = workspace.get(ReportSettings)
    return workspace.put(
        replace(
            chosen,
            title=chosen.title if title is None else title,
            notes=chosen.notes if notes is None else notes,
        )
    )


def check_targets(paths: Iterable[Path], source: Path) -> None:
    """Refuse at once what would otherwise fail after the work, or destroy the input."""
    for path in paths:
        format_of(path)
        if path.exists() and source.exists() and path.samefile(source):
            raise DataError(f"The report would overwrite its own input, {path}. Give another name.")


def write_files(workspace: Workspace, paths: Iterable[Path]) -> None:
    formats = {path: format_of(path) for path in paths}
    # Here, because the report needs Plotly, and importing the package must not load it.
    from weibull_core.features.report.content import build

    report = build(workspace)
    for path, kind in formats.items():
        content = kind.write(report)
        try:
            path.write_bytes(content)
        except OSError as error:
            raise DataError(
                f"{path} cannot be written: {error.strerror}. Choose another place or name."
            ) from None
