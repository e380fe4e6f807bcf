"""What `fit` works on: a table of life data, or a saved analysis that the flags may revise."""

import argparse
from dataclasses import replace
from pathlib import Path

from weibull_core.commands import file_flags, stress_flags
from weibull_core.errors import DataError
from weibull_core.estimation.failure_modes import check_modes
from weibull_core.models.registry import get_model
from weibull_core.workspace import saved
from weibull_core.workspace.current_fit import (
    FitSettings,
    current_structure,
    with_level,
    with_model,
    with_structure,
)
from weibull_core.workspace.workspace import Workspace


def workspace(options: argparse.Namespace) -> Workspace:
    if (work := saved_analysis(options)) is None:
        options.read_covariates = options.read_covariates or stress_flags.columns(options) or None
        work = Workspace(*file_flags.read_file(options))
    if not work.has_lifetimes:
        raise DataError("This analysis is of a log of repairs. Use the subcommand repairs.")
    work = with_level(work, options.level)
    if options.by_mode and current_structure(work) != "modes":
        check_modes(work.data)
        work = with_structure(work, "modes")
    work = stress_flags.applied(with_model_flag(work, options), options)
    flags = {
        "fixed": tuple(options.fix),
        "negative_location": options.negative_location,
        "method": options.method,
        "positions": options.positions,
    }
    given = {name: value for name, value in flags.items() if value}
    return work.put(replace(work.get(FitSettings), **given, maximum=0)) if given else work


def with_model_flag(work: Workspace, options: argparse.Namespace) -> Workspace:
    """Naming the model that a saved analysis has already keeps what was chosen for it."""
    if options.model in (None, work.get(FitSettings).model):
        return work
    return with_model(work, get_model(options.model).name)


def fill_defaults(options: argparse.Namespace) -> None:
    """These flags have none of their own, so that a saved analysis keeps its choices."""
    for name in ("model", "method", "positions"):
        if getattr(options, name) is None:
            setattr(options, name, getattr(FitSettings, name))


def saved_analysis(options: argparse.Namespace) -> Workspace | None:
    if not saved.is_analysis_file(Path(options.file)):
        return None
    if any(value for name, value in vars(options).items() if name.startswith("read_")):
        raise DataError(
            "A saved analysis holds data that are read already. "
            "Drop the flags for reading, or give the original file."
        )
    # Here, so that a command that needs no feature does not wait for them all to load.
    from weibull_core.features import saving

    return saving.load_file(Path(options.file))
