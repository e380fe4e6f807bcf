"""What the commands that make many fits share: a scheduler, progress, and tables."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import pandas as pd

from weibull_core.analysis.progress import Progress

if TYPE_CHECKING:
    from weibull_core.reports.blocks import Block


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


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """Rows for JSON, which has no NaN or infinity."""
    return [
        {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in row.items()}
        for row in table.to_dict("records")
    ]


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def plain_text(blocks: Iterable[Block]) -> str:
    """All but the charts."""
    from weibull_core.reports.blocks import Chart, Table, cell_text

    parts = []
    for block in blocks:
        if isinstance(block, Table):
            body = aligned([block.columns, *([cell_text(c) for c in row] for row in block.rows)])
            parts.append(f"\n{block.title}\n{body}\n{block.caption}".rstrip())
        elif not isinstance(block, Chart):
            parts.append(block.text)
    return "\n".join(parts)
