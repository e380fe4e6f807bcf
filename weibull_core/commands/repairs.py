"""`weibull-workbench repairs`: say whether the systems of a log are getting better or worse."""

import argparse
from collections.abc import Callable
from dataclasses import replace

from weibull_core.commands import file_flags, fit_source, printing, report_flags
from weibull_core.features.repairs.settings import RepairSettings
from weibull_core.reading.repair_log.options import HELP, LogOptions
from weibull_core.workspace.current_fit import with_level
from weibull_core.workspace.workspace import Workspace


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    about = "find the trend in a log of repairs, and forecast them"
    parser = add_parser("repairs", help=about, description=f"{about.capitalize()}.")
    parser.add_argument("file", metavar="FILE", help="the log, or a saved analysis of one")
    parser.add_argument("--ahead", type=float, metavar="TIME", help="how far to forecast")
    parser.add_argument("--level", type=float, help="the bounds' confidence level (default 0.95)")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    report_flags.add_to(parser)
    file_flags.add_to(parser, LogOptions, HELP)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    # Here, so that the other subcommands do not wait for the pages' content to load.
    from weibull_core.commands import repairs_answer

    report_flags.check(options)
    work = fit_source.saved_analysis(options) or Workspace.of(*file_flags.read_log(options))
    work = with_level(work, options.level)
    if options.ahead is not None:
        work = work.put(replace(work.get(RepairSettings), horizon=options.ahead))
    if options.json:
        answer = printing.as_json(repairs_answer.record(work))
    else:
        answer = repairs_answer.text(work)
    report_flags.write(work, options)
    print(answer)
    return 0
