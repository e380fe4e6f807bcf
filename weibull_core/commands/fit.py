"""`weibull-workbench fit`: fit a file and print the estimate."""

import argparse
import json
from collections.abc import Callable

from weibull_core.analysis.chosen_fit import FitSettings, chosen_fit
from weibull_core.analysis.workspace import Workspace
from weibull_core.commands import file_flags, fleet, printing
from weibull_core.estimation.fitting import METHODS
from weibull_core.estimation.ranks import POSITIONS
from weibull_core.models.registry import MODELS


def assignment(text: str) -> tuple[str, float]:
    """Reads NAME=VALUE."""
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=NUMBER, as in shape=2") from None


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser("fit", help="fit a model to a file", description="Fit a model to a file.")
    parser.add_argument("file", metavar="FILE", help="the life data")
    parser.add_argument("--model", default="weibull", help=f"one of: {', '.join(MODELS)}")
    parser.add_argument(
        "--fix",
        type=assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="hold a parameter at a value; may be repeated",
    )
    parser.add_argument("--method", choices=METHODS, default="mle", help="how to estimate")
    parser.add_argument(
        "--positions",
        choices=POSITIONS,
        default="median",
        help="plotting positions for rrx, rry and jiang_murthy",
    )
    parser.add_argument("--negative-location", action="store_true", help="allow a location below 0")
    parser.add_argument("--json", action="store_true", help="print the estimate as JSON")
    fleet.add_to(parser)
    file_flags.add_to(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if fleet.is_asked_for(options):
        return fleet.run(options)
    data, origin = file_flags.read_file(options)
    settings = FitSettings(
        options.model,
        tuple(options.fix),
        options.negative_location,
        method=options.method,
        positions=options.positions,
    )
    fitted = chosen_fit(Workspace(data, origin).put(settings))
    if options.json:
        print(json.dumps(printing.fit_record(fitted, origin), indent=2, allow_nan=False))
    else:
        print(printing.fit_text(fitted, origin))
    return 0
