"""The flags that ask for a report."""

import argparse
from pathlib import Path

from weibull_core.errors import DataError
from weibull_core.features.report import writing
from weibull_core.reports.formats import FORMATS
from weibull_core.workspace.workspace import Workspace


def add_to(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("writing a report")
    group.add_argument(
        "--report",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help=f"write a report, of the kind that its name ends in: {', '.join(FORMATS)}; "
        "may be repeated",
    )
    group.add_argument("--title", help="the report's title")
    group.add_argument("--notes", help="your own words, for its first page")


def check(options: argparse.Namespace) -> None:
    writing.check_targets(options.report, Path(options.file))
    given = [name for name in ("title", "notes") if getattr(options, name) is not None]
    if given and not options.report:
        raise DataError(f"--{given[0]} applies to a report. Add one, as in --report out.pdf.")


def write(workspace: Workspace, options: argparse.Namespace) -> None:
    if options.report:
        titled = writing.revised(workspace, options.title, options.notes)
        writing.write_files(titled, options.report)
