"""The `weibull-workbench` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout

from weibull_core.commands import dashboard, fit, repairs, study, warranty
from weibull_core.commands.code_pages import Spelling, readable
from weibull_core.errors import DataError, FitError
from weibull_core.version import __version__

_SUBCOMMANDS = (fit, warranty, repairs, study)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="weibull-workbench",
        description="Life-data analysis. With no subcommand this opens the dashboard, and passes "
        "any flags on to Streamlit, such as --server.port 8600.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    subcommands = parser.add_subparsers(required=True, metavar="SUBCOMMAND")
    for module in _SUBCOMMANDS:
        module.register(subcommands.add_parser)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or (
        arguments[0].startswith("--") and arguments[0] not in ("--help", "--version")
    ):
        return dashboard.launch(arguments)
    with redirect_stdout(Spelling(sys.stdout)), redirect_stderr(Spelling(sys.stderr)):
        return _run(_parser().parse_args(arguments))


def _run(options: argparse.Namespace) -> int:
    for name, value in vars(options).items():
        # A path must keep its bytes.
        if isinstance(value, str) and name != "file":
            setattr(options, name, readable(value))
    try:
        status = int(options.run(options))
        sys.stdout.flush()
        return status
    except (DataError, FitError) as error:
        print(f"weibull-workbench: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


if __name__ == "__main__":
    sys.exit(main())
