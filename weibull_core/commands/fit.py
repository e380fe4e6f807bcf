"""`weibull-workbench fit`: fit a file and print the answer."""

import argparse
from collections.abc import Callable

from weibull_core.commands import (
    file_flags,
    fit_source,
    fleet,
    printing,
    report_flags,
    stress_flags,
)
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import METHODS
from weibull_core.estimation.ranks import POSITIONS
from weibull_core.models.registry import MODELS
from weibull_core.workspace.current_fit import current_fit


def assignment(text: str) -> tuple[str, float]:
    """Reads NAME=VALUE."""
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=NUMBER, as in shape=2") from None


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser("fit", help="fit a model to a file", description="Fit a model to a file.")
    parser.add_argument("file", metavar="FILE", help="the life data, or a saved analysis")
    parser.add_argument("--model", help=f"weibull by default; one of: {', '.join(MODELS)}")
    parser.add_argument(
        "--fix",
        type=assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="hold a parameter at a value; may be repeated",
    )
    parser.add_argument("--method", choices=METHODS, help="how to estimate (default mle)")
    parser.add_argument(
        "--positions",
        choices=POSITIONS,
        help="plotting positions for rrx, rry and jiang_murthy (default median)",
    )
    parser.add_argument("--negative-location", action="store_true", help="allow a location below 0")
    parser.add_argument("--level", type=float, help="the bounds' confidence level (default 0.95)")
    parser.add_argument("--json", action="store_true", help="print the answer as JSON")
    report_flags.add_to(parser)
    stress_flags.add_to(parser)
    fleet.add_to(parser)
    file_flags.add_to(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    report_flags.check(options)
    if options.by_mode and stress_flags.is_asked_for(options):
        raise DataError("A fit is by mode or against stress. Drop --by-mode, or the terms.")
    if fleet.is_asked_for(options):
        if options.report:
            raise DataError("A report is about one fit. Drop --by, or drop --report.")
        if stress_flags.is_asked_for(options):
            raise DataError("--by fits each group alone, with no stress. Drop --by, or the terms.")
        if options.level is not None:
            raise DataError("--by gives no bounds, so it has no level. Drop --level, or drop --by.")
        fit_source.fill_defaults(options)
        return fleet.run(options)
    # Here, so that --by and the other subcommands do not wait for the pages' content to load.
    from weibull_core.commands import fit_answer

    workspace = fit_source.workspace(options)
    try:
        current_fit(workspace)
    except FitError:
        # The report still shows the data, and says why there is no estimate.
        report_flags.write(workspace, options)
        raise
    report_flags.write(workspace, options)
    if options.json:
        print(printing.as_json(fit_answer.record(workspace)))
    else:
        print(fit_answer.text(workspace))
    return 0
