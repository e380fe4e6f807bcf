"""Mahmoud and Mandouh: a simulation of the beta-Weibull's estimates under Type II censoring."""

from __future__ import annotations

from collections.abc import Callable

from weibull_core import formatting
from weibull_core.analysis.simulating.study import Study
from weibull_core.analysis.simulating.study_grid import StudyGrid
from weibull_core.errors import FitError
from weibull_core.features.papers.paper import Comparison, Paper, paired, printed_row
from weibull_core.features.simulate.content_tables import ERRORS, with_error
from weibull_core.features.simulate.studies import OwnStudy, runs
from weibull_core.reports.blocks import Cell, Number, Table
from weibull_core.workspace.workspace import Workspace

# For the increasing hazard, by units and share observed. From their Table 2, the relative bias of c
# and a, and their MSEs; from Table 4, the variances of c and a, and their covariance.
_PRINTED = {
    (20, 0.8): ("0.0841 0.0910", "0.1144 0.3326", "0.0587 0.1507 -0.0116"),
    (30, 0.8): ("0.0527 0.0583", "0.0593 0.1806", "0.0390 0.1070 -0.0080"),
    (50, 0.8): ("0.0289 0.0274", "0.0294 0.0848", "0.0234 0.0661 -0.0049"),
    (100, 0.8): ("0.0136 0.0136", "0.0134 0.0384", "0.0117 0.0341 -0.0025"),
    (150, 0.8): ("0.0093 0.0107", "0.0085 0.0259", "0.0078 0.0230 -0.0016"),
    (20, 0.9): ("0.0646 0.0921", "0.0738 0.3191", "0.0445 0.1531 -0.0088"),
    (30, 0.9): ("0.0411 0.0595", "0.4110 0.1779", "0.0296 0.1074 -0.0060"),
    (50, 0.9): ("0.0229 0.0281", "0.0213 0.0838", "0.0177 0.0661 -0.0036"),
    (100, 0.9): ("0.0132 0.0138", "0.0101 0.0384", "0.0089 0.0340 -0.0018"),
    (150, 0.9): ("0.0071 0.0111", "0.0062 0.0257", "0.0059 0.0229 -0.0012"),
}


def _accuracy(study: Study, key: str) -> list[Cell]:
    """The paper gives the size of a bias, without its sign."""
    rows = study.summary.to_dict("index")
    return [with_error(abs(rows[name][key]), rows[name][f"{key}_se"]) for name in ("c", "a")]


def _covariance(study: Study) -> list[Cell]:
    rows = study.covariances.to_dict("index")
    entries = (rows[pair] for pair in (("c", "c"), ("a", "a"), ("c", "a")))
    return [with_error(entry["asymptotic"], entry["asymptotic_se"]) for entry in entries]


def _table(
    grid: StudyGrid,
    title: str,
    names: tuple[str, ...],
    place: int,
    cells: Callable[[Study], list[Cell]],
) -> Table:
    rows = []
    for (n, share), theirs in _PRINTED.items():
        if study := grid.studies.get((n, share)):
            pairs = zip(printed_row(theirs[place]), cells(study), strict=True)
            observed = Number(share, formatting.percent(share))
            rows.append((n, observed, *(cell for pair in pairs for cell in pair)))
    fewest = min(study.replicates for study in grid.studies.values())
    caption = f"The paper draws 10,000 samples for each row, and we draw {fewest:,}. {ERRORS}"
    return Table(title, ("Units", "Observed", *paired(*names)), tuple(rows), caption)


def _compare(workspace: Workspace) -> list[Comparison]:
    run = runs(workspace)[OwnStudy.name]
    while run.is_due:
        run.advance()
    if (grid := run.results()) is None:
        raise FitError("The study was stopped before it had any results. Continue it on Simulate.")
    return [
        Comparison(
            _table(
                grid, "Mean squared error (Table 2)", ("c", "a"), 1, lambda s: _accuracy(s, "mse")
            ),
            (
                "Two simulations agree only within their errors, and these do, but for one slip: "
                "0.4110, for c with 30 units and 90% observed. The paper's own relative MSE there "
                "makes it 0.0411.",
                "The paper also has 70% and 100% observed, and two more hazard shapes. To run "
                "all of it, choose “The papers' studies” on the Simulate page.",
            ),
        ),
        Comparison(
            _table(
                grid,
                "Relative bias (Table 2)",
                ("c", "a"),
                0,
                lambda s: _accuracy(s, "relative_bias"),
            ),
            ("These agree within the errors of the two simulations.",),
        ),
        Comparison(
            _table(grid, "Covariance (Table 4)", ("Var(c)", "Var(a)", "Cov"), 2, _covariance),
            (
                "The printed figures are the inverse of the mean observed information, and so are "
                "ours. The estimates themselves scatter more widely, most of all with few units.",
            ),
        ),
    ]


PAPER = Paper(
    "mahmoud_mandouh",
    "Mahmoud and Mandouh",
    "Maximum Likelihood Estimation of Two Unknown Parameter of Beta-Weibull Distribution under "
    "Type II Censored Samples",
    "A simulation of how well Type II tests estimate the beta-Weibull's c = a = 1.5, with "
    "b = λ = 0.5 known.",
    route="simulate",
    rests_on=("study",),
    compare=_compare,
)
