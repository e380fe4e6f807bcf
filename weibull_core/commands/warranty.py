"""`weibull-workbench warranty`: forecast the returns of the next months."""

import argparse
from collections.abc import Callable
from dataclasses import replace

from weibull_core.analysis.warranty.history import History
from weibull_core.commands import file_flags, fit_source, printing, report_flags
from weibull_core.data.checks import MOST_PERIODS
from weibull_core.errors import DataError
from weibull_core.features.report.settings import ReportSettings
from weibull_core.features.warranty.settings import WarrantySettings
from weibull_core.models.registry import MODELS
from weibull_core.workspace.current_fit import with_level
from weibull_core.workspace.workspace import Workspace


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    about = "forecast returns by calendar month, and flag bad shipments"
    parser = add_parser("warranty", help=about, description=f"{about.capitalize()}.")
    add = parser.add_argument
    add("file", metavar="FILE", help="a warranty table, dated lifetimes, or a saved analysis")
    add("--model", help=f"weibull by default; one of: {', '.join(MODELS)}")
    add("--ahead", type=int, metavar="PERIODS", help="how far to forecast (default 12)")
    add("--cover", type=float, metavar="PERIODS", help="the warranty, if not the table's own")
    add("--planned", metavar="UNITS", help='the shipments to come, as "900 900 1200"')
    add("--cost", type=float, help="the cost of a claim")
    add("--back-test", type=int, metavar="PERIODS", help="also hide so many, and forecast them")
    add("--level", type=float, help="the intervals' confidence level (default 0.95)")
    add("--json", action="store_true", help="print the results as JSON")
    report_flags.add_to(parser)
    file_flags.add_to(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    # Here, so that the other subcommands do not wait for the pages' content to load.
    from weibull_core.commands import warranty_answer

    report_flags.check(options)
    work = fit_source.saved_analysis(options) or Workspace(*file_flags.read_file(options))
    History.of(work.data)
    work = fit_source.with_model_flag(work, options)
    work = with_level(work, options.level).put(_asked(work.get(WarrantySettings), options))
    report = work.get(ReportSettings)
    work = work.put(replace(report, added=tuple(sorted({*report.added, "warranty"}))))
    if options.json:
        answer = printing.as_json(warranty_answer.record(work))
    else:
        answer = warranty_answer.text(work)
    report_flags.write(work, options)
    print(answer)
    return 0


def _asked(saved: WarrantySettings, options: argparse.Namespace) -> WarrantySettings:
    for flag, periods in (("--ahead", options.ahead), ("--back-test", options.back_test)):
        if periods is not None and not 1 <= periods <= MOST_PERIODS:
            raise DataError(f"{flag} is {periods}. Give a number from 1 to {MOST_PERIODS}.")
    reported = options.read_warranty and float(options.read_warranty)
    flags = {
        "periods": options.ahead,
        "level": options.level,
        "warranty": reported if options.cover is None else options.cover,
        "shipments": options.planned,
        "cost": options.cost,
        "back_test": True if options.back_test else None,
        "hidden": options.back_test,
    }
    return replace(saved, **{name: value for name, value in flags.items() if value is not None})
