"""What the commands that make many fits share: a scheduler, and progress."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from weibull_core.analysis.progress import Progress


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="send the work to the Dask scheduler at this address, such as tcp://HOST:8786",
    )


@contextmanager
def progress() -> Iterator[Progress | None]:
    """A running percentage, on a terminal only."""
    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield lambda done: print(f"\r{done:.0%}", end="", file=sys.stderr, flush=True)
    finally:
        print("\r    \r", end="", file=sys.stderr)
