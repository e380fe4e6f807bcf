"""`weibull-workbench fit --by COLUMN`: fit every group of a file."""

import argparse

from weibull_core import formatting
from weibull_core.analysis.advice.pooling import about_pooling_within_groups
from weibull_core.analysis.executors import cluster
from weibull_core.analysis.fleet import GroupFits, fit_each_mode, fit_groups
from weibull_core.commands import file_flags, jobs, printing
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.models.registry import get_model
from weibull_core.notes import Note
from weibull_core.workspace.workspace import Origin


def add_to(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--by", metavar="COLUMN", help="fit each group in this column separately")
    parser.add_argument(
        "--by-mode",
        action="store_true",
        help="fit each failure mode, and the system that they make",
    )
    jobs.add_scheduler(parser)


def is_asked_for(options: argparse.Namespace) -> bool:
    if options.by is None and options.scheduler is not None:
        raise DataError("A single fit needs no scheduler. Add --by COLUMN, or drop --scheduler.")
    return options.by is not None


def run(options: argparse.Namespace) -> int:
    if options.read_group not in (None, options.by):
        raise DataError("--by and --group name different columns. Give only --by.")
    options.read_group = options.by
    data, origin = file_flags.read_file(options)
    found = _fit_by_mode(data, options) if options.by_mode else _fit_each(data, options)
    if not found.fits:
        label, reason = next(iter(found.errors.items()))
        raise FitError(f"No group has an estimate. The first, {label!r}: {reason}")
    cautions = about_pooling_within_groups(data, options.by_mode)
    print((_json if options.json else _text)(found, origin, cautions))
    return 0


def _fit_each(data: LifeData, options: argparse.Namespace) -> GroupFits:
    with cluster(options.scheduler) as executor:
        return fit_groups(
            data,
            options.model,
            dict(options.fix),
            executor=executor,
            method=options.method,
            positions=options.positions,
            negative_location=options.negative_location,
        )


def _fit_by_mode(data: LifeData, options: argparse.Namespace) -> GroupFits:
    if options.method != "mle" or options.scheduler is not None:
        raise DataError("--by-mode takes neither --method nor --scheduler. Drop them.")
    groups = {"": data} if data.groups_are_modes else data.by_group()
    return fit_each_mode(
        groups,
        get_model(options.model),
        dict(options.fix),
        negative_location=options.negative_location,
    )


def _json(found: GroupFits, origin: Origin, cautions: list[Note]) -> str:
    groups = []
    for label, data in found.groups.items():
        if label in found.fits:
            record = printing.fit_record(found.fits[label], origin)
            del record["assumptions"]
        else:
            record = {"model": found.model.name, "params": None, "loglik": None}
            record |= {"status": "no_estimate", "units": data.units, "failures": data.failures}
            record["notes"] = [found.errors[label]]
        groups.append({"group": label, **record})
    document = {"groups": groups, "assumptions": list(origin.notes)}
    document["cautions"] = printing.caution_records(cautions)
    return printing.as_json(document)


def _text(found: GroupFits, origin: Origin, cautions: list[Note]) -> str:
    model = found.model
    rows = [["group", "units", "failures", *model.names, "loglik", "status"]]
    notes = [f"Caution: {note}" for note in cautions] + [f"Note: {note}" for note in origin.notes]
    for label, data in found.groups.items():
        name = label if label.isprintable() and label else repr(label)
        if (fitted := found.fits.get(label)) is None:
            cells = [formatting.MISSING] * (len(model.names) + 1) + ["no estimate"]
            notes.append(f"{name}: {found.errors[label]}")
        else:
            values = fitted.distribution.formatted_params()
            cells = [values[parameter] for parameter in model.names]
            cells += [formatting.fixed(fitted.loglik, 4), fitted.status]
            notes += [f"{name}: {note}" for note in fitted.notes]
        rows.append([name, f"{data.units:,}", f"{data.failures:,}", *cells])
    heading = (
        f"{origin.name}: {formatting.counted(len(found.groups), 'group')}, "
        f"{len(found.errors):,} without an estimate"
    )
    return "\n".join(
        [heading, f"{model.full_title}: {model.formula}", printing.aligned(rows), *notes]
    )
