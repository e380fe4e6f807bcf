"""The flags that say how to read a file: one for each of the reader's options."""

import argparse
import shlex
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from weibull_core.commands.code_pages import readable
from weibull_core.data.life_data import LifeData
from weibull_core.data.repair_log import RepairLog
from weibull_core.reading.options import HELP, ReadOptions
from weibull_core.reading.reader import examine
from weibull_core.reading.repair_log.options import NAMES
from weibull_core.reading.repair_log.reader import examine_log
from weibull_core.workspace.workspace import Origin

# Keeps the reader's options apart from the subcommand's own.
_PREFIX = "read_"


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _as_flag(option: str, value: Any) -> str:
    if value is None or value is True:
        return _flag(option)
    values = value if isinstance(value, list | tuple) else [value]
    return " ".join(f"{_flag(option)} {shlex.quote(str(each))}" for each in values or [""])


def add_to(
    parser: argparse.ArgumentParser,
    kind: type[ReadOptions] = ReadOptions,
    helps: Mapping[str, str] = HELP,
) -> None:
    group = parser.add_argument_group(
        "reading the file",
        "Each flag overrides a guess. Give a column by its name or its number from 1, "
        "or '' for none.",
    )
    for option in (each for each in fields(kind) if each.name in helps):
        about = option.metadata
        text = helps[option.name][0].lower() + helps[option.name][1:].rstrip(".")
        how: dict[str, Any] = {"metavar": option.name.upper()}
        if about["choices"]:
            text += f": {', '.join(about['choices'])}"
        if about["many"]:
            how["action"] = "append"
            text += "; may be repeated"
        elif option.default is False:
            how = {"action": "store_true"}
        group.add_argument(_flag(option.name), dest=_PREFIX + option.name, help=text, **how)


def read_file(options: argparse.Namespace) -> tuple[LifeData, Origin]:
    reading = examine(options.file, **{name: getattr(options, _PREFIX + name) for name in HELP})
    name = readable(Path(options.file).name)
    return reading.require(_as_flag), Origin(name, notes=reading.assumptions)


def read_log(options: argparse.Namespace) -> tuple[RepairLog, Origin]:
    reading = examine_log(
        options.file, **{name: getattr(options, _PREFIX + name) for name in NAMES}
    )
    name = readable(Path(options.file).name)
    return reading.require_log(_as_flag), Origin(name, notes=reading.assumptions)
