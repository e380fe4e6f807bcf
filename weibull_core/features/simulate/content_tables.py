"""A grid of studies as tables, each figure with its simulation error."""

import math
from collections.abc import Iterable
from itertools import combinations_with_replacement

from numpy.typing import ArrayLike

from weibull_core import formatting
from weibull_core.analysis.simulating.replicates import INTERVALS
from weibull_core.analysis.simulating.study import COVARIANCES, Study
from weibull_core.analysis.simulating.study_grid import StudyGrid
from weibull_core.reports.blocks import Cell, Number, Table

STATISTICS = {
    "bias": "Bias",
    "relative_bias": "Relative bias",
    "mse": "MSE",
    "relative_mse": "Relative MSE",
    "relative_rmse": "Relative root MSE",
}
ERRORS = "± is one standard error of the simulation."


def with_error(value: float, error: float, as_percent: bool = False) -> Cell:
    """For example 0.0294 ± 0.0005: only the digits that the simulation has settled."""
    if math.isnan(value):
        return None
    factor, sign = (100, "%") if as_percent else (1, "")
    shown, spread = value * factor, error * factor
    if not (math.isfinite(shown) and 0 < spread < math.inf):
        return Number(value, formatting.number(shown) + sign)
    power = math.floor(math.log10(max(abs(shown), spread)))
    power = 0 if -4 < power < 6 else max(power, -300)
    shown, spread = shown / 10.0**power, spread / 10.0**power
    decimals = min(1 - math.floor(math.log10(spread)), 10)
    figure, doubt = (
        formatting.fixed(round(v, decimals), max(decimals, 0)) for v in (shown, spread)
    )
    if power:
        return Number(value, f"({figure} ± {doubt})×{formatting.power_of_ten(power)}{sign}", error)
    return Number(value, f"{figure}{sign} ± {doubt}", error)


def level_text(grid: StudyGrid, level: float, unit: str = "") -> str:
    if grid.varies == "end":
        return f"stopped at {formatting.with_unit(level, unit)}"
    return f"{formatting.percent(level)} observed"


def _by_cell(
    grid: StudyGrid,
    title: str,
    columns: Iterable[str],
    rows: Iterable[tuple[tuple[int, float], Iterable[Cell]]],
    caption: str,
) -> Table:
    by_end = grid.varies == "end"
    return Table(
        title,
        ("Units", "End" if by_end else "Observed", *columns),
        tuple(
            (n, level if by_end else Number(level, formatting.percent(level)), *cells)
            for (n, level), cells in rows
        ),
        caption,
    )


def _figures(study: Study, name: str, keys: Iterable[str], as_percent: bool = False) -> list[Cell]:
    row = study.summary.to_dict("index")[name]
    return [with_error(row[key], row[f"{key}_se"], as_percent) for key in keys]


def _quantity(grid: StudyGrid) -> str:
    return "Quantity" if grid.first.targets else "Parameter"


def accuracy(grid: StudyGrid) -> Table:
    rows = (
        (cell, (str(name), row["mean"], row["median"], *_figures(study, str(name), STATISTICS)))
        for cell, study in grid.studies.items()
        for name, row in study.summary.to_dict("index").items()
    )
    return _by_cell(
        grid,
        "Accuracy of the estimates",
        (_quantity(grid), "Mean", "Median", *STATISTICS.values()),
        rows,
        f"For a true value θ, the relative figures are bias/|θ|, MSE/θ² and √MSE/|θ|. {ERRORS}",
    )


def coverage(grid: StudyGrid) -> Table:
    keys = [f"{kind}_coverage" for kind in INTERVALS]
    rows = (
        (cell, (name, *_figures(study, name, keys, as_percent=True)))
        for cell, study in grid.studies.items()
        for name in study.summary.index
    )
    return _by_cell(
        grid,
        f"How often a {formatting.percent(grid.first.level)} interval holds the truth",
        (_quantity(grid), "Profile likelihood", "Wald", "Symmetric Wald"),
        rows,
        "Wald intervals are on the log scale for positive quantities; symmetric ones are "
        "estimate ± z·se. An estimate on a bound has neither, and counts as a miss.",
    )


def covariances(grid: StudyGrid) -> Table:
    rows = []
    for cell, study in grid.studies.items():
        entries = study.covariances.to_dict("index")
        for first, second in combinations_with_replacement(study.parameters, 2):
            entry = entries[first, second]
            name = f"Var({first})" if first == second else f"Cov({first}, {second})"
            figures = (with_error(entry[kind], entry[f"{kind}_se"]) for kind in COVARIANCES)
            rows.append((cell, (name, *figures)))
    return _by_cell(
        grid,
        "Covariance of the estimates",
        ("Entry", "Empirical", "Asymptotic, at the estimates", "Asymptotic, at the truth"),
        rows,
        "At the estimates, the mean observed information of the converged fits is inverted; with "
        "few failures, extreme estimates pull it far down. At the truth, the Fisher information "
        f"is inverted. {ERRORS}",
    )


def outcomes(grid: StudyGrid) -> Table:
    return _by_cell(
        grid,
        "What became of the replicates",
        ("Replicates", "Converged", "On a bound", "At a limit", "Only a spike", "No estimate"),
        ((cell, (s.replicates, *s.outcomes.values())) for cell, s in grid.studies.items()),
        "The statistics cover the replicates that converged or lay on a bound. At a limit, the "
        "likelihood rises out of the family, so the parameters have no finite estimate.",
    )


def hazard(study: Study, times: ArrayLike, unit: str = "") -> Table:
    table = study.hazard(times).reset_index().to_numpy().tolist()
    return Table(
        "Hazard at the mean estimate",
        (formatting.titled("Time", unit), "True hazard", "At the mean estimate"),
        tuple((time, truth, with_error(value, error)) for time, truth, value, error in table),
        ERRORS,
    )
