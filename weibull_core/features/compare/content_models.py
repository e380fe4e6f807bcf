"""Which model fits best: the ranking, the curves, and the tests."""

from __future__ import annotations

import math

from weibull_core import formatting
from weibull_core.analysis.advice.rivals import DIFFERENT_ANSWER
from weibull_core.analysis.advice.rule import CLEAR_LEAD
from weibull_core.analysis.advice.unwatched import about_unwatched
from weibull_core.analysis.comparing.distances import DISTANCES
from weibull_core.analysis.comparing.ranking import Comparison
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.charts.curves import CURVES
from weibull_core.errors import FitError
from weibull_core.estimation.notes import about_curve
from weibull_core.estimation.result import Fit
from weibull_core.features.compare import figures
from weibull_core.features.compare.results import (
    bootstrapped,
    current_comparison,
    in_focus,
    simulated_test,
)
from weibull_core.features.compare.settings import CompareSettings
from weibull_core.models.registry import MODELS
from weibull_core.notes import Note
from weibull_core.reports.blocks import (
    Block,
    Cell,
    Chart,
    Lead,
    Notice,
    Number,
    Section,
    Table,
    Text,
)
from weibull_core.reports.cells import TEST_COLUMNS, decimals, p_cell, ratio_test_cells
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.workspace import Workspace

TITLE = "Comparison of models"
_FLAGS = {
    "boundary": "On a bound: a simpler model",
    "limit": "Limit: no peak",
    "unbounded": "Unbounded: its sub-model",
}
_MOST_CONTENDERS = 5


def section(workspace: Workspace) -> Section:
    parts = (conclusion, contenders, charts, ranking, nested_tests, goodness)
    return Section(TITLE, each_or_notice(workspace, parts))


def conclusion(workspace: Workspace) -> list[Block]:
    found, data = current_comparison(workspace), workspace.data
    said: list[Block] = [Lead(found.recommendation), Text(found.reason), *map(Notice, found.notes)]
    if (best := found.recommended) is None:
        return said
    said += map(Notice, [*about_curve(best), *about_unwatched(data, best.distribution)])
    lives = [_b10(fit) for fit in found.contenders[:_MOST_CONTENDERS]]
    if max(lives) > DIFFERENT_ANSWER * min(lives):
        latest = formatting.with_unit(max(lives), data.unit)
        text = (
            f"The contenders' B10 lives run from {formatting.number(min(lives))} to "
            f"{latest if max(lives) < math.inf else formatting.NEVER}, so the choice matters."
        )
        said.append(Notice(Note("contenders_differ", text)))
    lowest = min(found.fits.values(), key=lambda fit: fit.aic)
    objection = found.objections.get(lowest.model.name)
    if objection is not None and lowest.aic < best.aic - CLEAR_LEAD:
        text = (
            f"The {lowest.model.title} curve follows the data far better, but is not advised: it "
            f"{formatting.uncapitalised(objection)}. So the recommended model may miss something. "
            "Look at the plot, and test the goodness of fit."
        )
        said.append(Notice(Note("better_but_not_advised", text)))
    return said


def contenders(workspace: Workspace) -> list[Block]:
    """The recommended model beside those that come close, and beside the Weibull."""
    found, unit = current_comparison(workspace), workspace.data.unit
    if (best := found.recommended) is None:
        return []
    shown = dict.fromkeys([*found.contenders[:_MOST_CONTENDERS], found.fits.get("weibull", best)])
    rows = tuple(
        (
            fit.model.title,
            len(fit.free),
            decimals(fit.aic - best.aic, 1),
            *(_life_cell(fit, percent) for percent in (1, 10, 50)),
            "Recommended" if fit is best else "",
        )
        for fit in shown
    )
    lives = (formatting.titled(f"B{percent} life", unit) for percent in (1, 10, 50))
    caption = "ΔAIC is from the recommended model, and lower is better."
    return [Table("Contenders", ("Model", "Parameters", "ΔAIC", *lives, "Note"), rows, caption)]


def charts(workspace: Workspace) -> list[Block]:
    found, kind = current_comparison(workspace), workspace.get(CompareSettings).curve
    return [
        Chart("Weibull probability plot", figures.models_on_paper(workspace, found)),
        Chart(CURVES[kind], figures.models_over_time(workspace, found, kind)),
    ]


def ranking(workspace: Workspace) -> list[Block]:
    found, unit = current_comparison(workspace), workspace.data.unit
    summary = found.summary.to_dict("index")
    defined = [key for key in DISTANCES if found.summary[key].notna().any()]
    short = {"kolmogorov_smirnov": "K-S", "anderson_darling": "A-D", "msd": "MSD"}
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            fit.model.title,
            len(fit.free),
            *(decimals(summary[name][key]) for key in ("aicc", "delta_aicc", "bic", "loglik")),
            *(decimals(summary[name][key], _places(found, key)) for key in defined),
            _life_cell(fit, 10),
            _remark(found, fit),
        )
        for name, fit in found.fits.items()
    )
    columns: tuple[str, ...] = ("Model", "Parameters", "AICc", "ΔAICc", "BIC", "Log-likelihood")
    columns += (*map(short.__getitem__, defined), formatting.titled("B10", unit), "Note")
    caption = "Lower is better, but for the log-likelihood. " + (
        "K-S (Kolmogorov-Smirnov), A-D (Anderson-Darling) and MSD (mean squared difference) are "
        "distances from the Kaplan-Meier curve."
        if len(defined) > 1
        else "K-S (Kolmogorov-Smirnov) is the widest gap from Turnbull's curve at the inspections. "
        "Anderson-Darling and MSD need exact failure times."
    )
    sound = sum(fit.is_sound for fit in found.fits.values())
    blocks: list[Block] = []
    if sound:
        blocks.append(Table("Models, by AICc", columns, rows[:sound], caption))
    if rows[sound:]:
        never = "Their curves can be compared, but they are never recommended."
        caption = never if sound else f"{never} {caption}"
        blocks.append(Table("Models with no sound estimate", columns, rows[sound:], caption))
    if found.errors:
        reasons = tuple((MODELS[name].title, reason) for name, reason in found.errors.items())
        blocks.append(Table("Models with no fit", ("Model", "Reason"), reasons))
    return blocks


def shown_pairs(workspace: Workspace) -> list[tuple[str, str]]:
    found, asked = current_comparison(workspace), workspace.get(CompareSettings)
    focus = in_focus(workspace, found)
    return [
        pair
        for pair in found.tests
        if asked.all_pairs or pair in asked.simulated or any(name in focus for name in pair)
    ]


def nested_tests(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    found, asked = current_comparison(workspace), workspace.get(CompareSettings)
    rows, problems = [], {}
    for pair in shown_pairs(workspace):
        test, (simple, full) = found.tests[pair], map(found.fits.__getitem__, pair)
        try:
            if pair in asked.simulated:
                test = simulated_test(workspace, simple, full, progress)
        except FitError as error:
            problems[str(error)] = Notice(str(error))
        rows.append((simple.model.title, full.model.title, *ratio_test_cells(test)))
    if not rows:
        return [Text("No model here is a special case of another, so there is no test.")]
    caption = (
        f"A p-value below {SIGNIFICANT:g} says that the fuller model's extra terms are needed."
    )
    if not asked.all_pairs:
        caption += " Shown are the pairs with the recommended model or the one in use."
    columns = ("Simpler model", "Fuller model", *TEST_COLUMNS)
    return [Table("Likelihood-ratio tests", columns, tuple(rows), caption), *problems.values()]


def goodness(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    found, asked = current_comparison(workspace), workspace.get(CompareSettings).bootstrapped
    rows: list[tuple[Cell, ...]] = []
    names: tuple[str, ...] = ()
    notices = {}
    for fit in (found.fits[name] for name in asked if name in found.fits):
        try:
            result = bootstrapped(workspace, fit, progress)
        except FitError as error:
            notices[str(error)] = Notice(f"{fit.model.title}: {error}")
            continue
        notices |= {note: Notice(note) for note in result.notes}
        names, p_values = tuple(DISTANCES[key] for key in result.p_values), result.p_values
        # One statistic decides, since the least of three p-values would reject too often.
        deciding = p_values.get("anderson_darling", p_values["kolmogorov_smirnov"])
        verdict = "Rejected" if deciding < SIGNIFICANT else "Not rejected"
        rows.append((fit.model.title, *map(p_cell, p_values.values()), result.replicates, verdict))
    if not rows:
        return list(notices.values())
    caption = (
        "From data sets simulated under each fit with the same censoring, and fitted afresh. The "
        f"verdict is {names[min(1, len(names) - 1)]}'s at {formatting.percent(SIGNIFICANT)}. "
        "With few failures, even a wrong model is seldom rejected."
    )
    columns = ("Model", *names, "Data sets", "Verdict")
    return [Table("Goodness of fit: p-values", columns, tuple(rows), caption), *notices.values()]


def _remark(found: Comparison, fit: Fit) -> str:
    if fit is found.recommended:
        return "Recommended"
    return _FLAGS.get(fit.status) or found.objections.get(fit.model.name, "")


def _life_cell(fit: Fit, percent: float) -> Cell:
    life = float(fit.distribution.ppf(percent / 100))
    return life if life < math.inf else Number(None, formatting.NEVER)


def _b10(fit: Fit) -> float:
    return float(fit.distribution.ppf(0.1))


def _places(found: Comparison, key: str) -> int:
    """Decimals that show three digits of a column's least value."""
    least = float(found.summary[key].min())
    return min(max(2 - math.floor(math.log10(least)), 0), 12) if 0 < least < math.inf else 4
