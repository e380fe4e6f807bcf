"""The flags that say how to read a file."""

import argparse
from pathlib import Path

from weibull_core.analysis.workspace import Origin
from weibull_core.data.life_data import LifeData
from weibull_core.reading.reader import read


def add_to(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--failed", help="the status value that means failure")


def read_file(options: argparse.Namespace) -> tuple[LifeData, Origin]:
    given = {} if options.failed is None else {"failed": options.failed}
    return read(options.file, **given), Origin(Path(options.file).name)
