"""`weibull-workbench study`: run a simulation study and print its results."""

import argparse
import sys
from collections.abc import Callable
from typing import Any

from weibull_core.analysis.executors import cluster, run_jobs
from weibull_core.analysis.simulating.presets import PRESETS, Preset
from weibull_core.analysis.simulating.sampling import SCHEMES
from weibull_core.analysis.simulating.study_grid import GridDesign, StudyGrid
from weibull_core.analysis.simulating.study_targets import NOTATION
from weibull_core.commands import jobs, printing
from weibull_core.commands.fit import assignment
from weibull_core.errors import DataError
from weibull_core.models.distribution import distribution
from weibull_core.models.registry import MODELS

_OWN_DESIGN = (
    "model",
    "true",
    "known",
    "scheme",
    "n",
    "observed",
    "end",
    "inspections",
    "level",
    "target",
)


def register(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser(
        "study",
        help="simulate how well a test plan estimates the parameters",
        description="Simulate how well a test plan estimates the parameters.",
        epilog="Example: study --true scale=1000 shape=2 --n 20 50 --observed 0.5 0.8",
    )
    many: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add = parser.add_argument
    add("--model", help=f"one of: {', '.join(MODELS)} (default: weibull)")
    add("--true", type=assignment, metavar="NAME=VALUE", help="each true value", **many)
    add("--known", metavar="NAME", help="parameters that are not estimated", **many)
    add("--target", metavar="QUANTITY", help=f"also report: {NOTATION}", **many)
    add("--scheme", choices=SCHEMES, help="the test plan (default: type_ii, or type_i with --end)")
    add("--n", type=int, metavar="UNITS", help="the sample sizes", **many)
    add("--observed", type=float, metavar="SHARE", help="the shares that fail, up to 1", **many)
    add("--end", type=float, metavar="TIME", help="end times, in place of shares", **many)
    add("--inspections", type=int, help="the number in a grouped test (default: 5)")
    add("--level", type=float, help="of the intervals whose coverage is counted (default: 0.95)")
    add("--preset", choices=PRESETS, help="run a paper's study in place of your own")
    add("--replicates", type=int, help="for each size and level (default: 1000, or the paper's)")
    add("--seed", type=int, default=0, help="the same seed gives the same results (default: 0)")
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print every figure as JSON")
    formats.add_argument("--csv", action="store_true", help="print every figure as CSV")
    jobs.add_scheduler(parser)
    parser.set_defaults(run=run)


def _design(options: argparse.Namespace) -> GridDesign | Preset:
    given = {name: value for name in _OWN_DESIGN if (value := getattr(options, name)) is not None}
    if options.preset:
        if given:
            raise DataError(f"A preset has its own design. Leave out --{', --'.join(given)}.")
        return PRESETS[options.preset](options.seed, options.replicates)
    if not options.true or not options.n:
        raise DataError(
            "A study needs true values and sample sizes, as in --true scale=1000 shape=2 "
            "--n 20 50. Or choose a paper's study with --preset."
        )
    return GridDesign.checked(
        distribution(given.get("model", "weibull"), **dict(options.true)),
        given.get("scheme", "type_i" if options.end else "type_ii"),
        options.n,
        options.observed,
        options.end,
        given.get("inspections", 5),
        given.get("known", ()),
        1000 if options.replicates is None else options.replicates,
        options.seed,
        given.get("level", 0.95),
        given.get("target", ()),
    )


def run(options: argparse.Namespace) -> int:
    design: Any = _design(options)
    to_run = design.jobs()
    with cluster(options.scheduler) as executor, jobs.progress() as progress:
        results = design.collect(to_run, run_jobs(to_run, executor, progress))
    if options.json:
        records = results.to_frame().to_dict("records")
        print(printing.as_json({"seed": options.seed, "rows": records}))
    elif options.csv:
        results.to_frame().to_csv(sys.stdout, index=False, lineterminator="\n")
    else:
        print(_text(results))
    return 0


def _text(results: Any) -> str:
    # The blocks bring in Plotly, which the other subcommands need not wait for.
    from weibull_core.features.simulate import content_papers, content_study

    if isinstance(results, StudyGrid):
        return printing.plain_text(content_study.view(results).blocks)
    return "\n\n".join(
        f"{name}\n{printing.plain_text(content_papers.view(results, case).blocks)}"
        for case, name in enumerate(content_papers.cases(results))
    )
