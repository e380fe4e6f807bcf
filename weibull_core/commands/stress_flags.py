"""The flags of `fit` that make it a regression: terms, and a use condition."""

import argparse
from contextlib import suppress
from dataclasses import replace

from weibull_core.commands import file_flags
from weibull_core.errors import DataError
from weibull_core.models.term_names import Written
from weibull_core.models.terms import KINDS, PRODUCT, Value
from weibull_core.workspace.current_fit import current_structure, with_structure
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Workspace


def _pair(text: str) -> tuple[str, str]:
    column, sign, value = text.rpartition("=")
    if not (sign and column.strip() and value.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} needs a column, then =, then a value")
    return column.strip(), value.strip()


def add_to(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "life against stress", "With any of these, the answer is that at the use condition."
    )
    group.add_argument(
        "--stress", action="store_true", help="use the terms that the columns' names suggest"
    )
    group.add_argument(
        "--term",
        type=_pair,
        action="append",
        default=[],
        metavar="COLUMN=KIND",
        help=f"one of: {', '.join(KINDS)}; or such as arrhenius:K, power+squared or A*B=product; "
        "may be repeated",
    )
    group.add_argument(
        "--use",
        type=_pair,
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="the value in use (default: the mildest tested); may be repeated",
    )


def is_asked_for(options: argparse.Namespace) -> bool:
    return bool(options.stress or options.term or options.use)


def _own_terms(options: argparse.Namespace) -> dict[str, str]:
    return {column: kind for column, kind in options.term if Written.of(kind).kind != PRODUCT}


def columns(options: argparse.Namespace) -> list[str]:
    """The covariates to read: those named, and the rest too, so that none is pooled unsaid."""
    named, found = list(_own_terms(options)), None
    if named:
        with suppress(DataError):
            found = file_flags.read_file(options)[0].covariates
    return list(dict.fromkeys([*named, *(() if found is None else found.columns)]))


def applied(workspace: Workspace, options: argparse.Namespace) -> Workspace:
    if not is_asked_for(options):
        return workspace
    data, chosen = workspace.data, workspace.get(StressSettings)
    if data.covariates is None:
        raise DataError("No column of stresses was found. Name one, as in --term volts=power.")
    if options.term:
        own = _own_terms(options)
        crossed = (column.split("*") for column, _ in options.term if column not in own)
        products = tuple(tuple(map(str.strip, names)) for names in crossed)
        _check_known([*own], list(data.covariates.columns), "is no covariate")
        _check_known([name for names in products for name in names], [*own], "has no term")
        chosen = replace(chosen, terms=tuple(own.items()), products=products)
    _check_known([column for column, _ in options.use], [*chosen.own_terms(data)], "has no term")
    use: dict[str, Value] = dict(chosen.use)
    for column, text in options.use:
        use[column] = text if data.covariates[column].dtype == object else _number(column, text)
    if options.term or current_structure(workspace) != "stress":
        workspace = with_structure(workspace, "stress")
    return workspace.put(replace(chosen, use=tuple(use.items())))


def _check_known(names: list[str], known: list[str], fault: str) -> None:
    for name in names:
        if name not in known:
            raise DataError(f"The column {name!r} {fault}. Choose from: {', '.join(known)}.")


def _number(column: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise DataError(f"--use has {column}={text}. Give a number.") from None
