"""Life in use, how far it can be believed, and the tables behind it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from weibull_core import formatting
from weibull_core.analysis.advice.cautions import cautions
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.analysis.stress.doubts import one_sided_bound, reach_text
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.errors import FitError
from weibull_core.estimation.regression import log_factors
from weibull_core.estimation.result import Fit
from weibull_core.features.stress import content_terms, figures, results
from weibull_core.inference.stress_targets import AccelerationFactor
from weibull_core.inference.targets import BLife, MeanLife, Target
from weibull_core.models.registry import MODELS
from weibull_core.models.terms import THERMAL, condition_text, value_text
from weibull_core.notes import Note
from weibull_core.reports.blocks import (
    Block,
    Cell,
    Lead,
    Notice,
    Number,
    Section,
    Table,
    Text,
    cell_text,
)
from weibull_core.reports.cells import (
    TEST_COLUMNS,
    bound_cells,
    bounds_name,
    decimals,
    is_never,
    ratio_test_cells,
    said_by_row,
    target_cell,
)
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.current_fit import BoundSettings, current_bounds, current_structure
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Workspace

TITLE = "Life against stress"
_MOST_LEVELS_LISTED, _MOST_PLOTS = 16, 4


class _Bounded:
    """Cells of bounds for one table, and the caption that says what they are."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._said = workspace, dict[str, list[str]]()

    def __call__(self, fit: Fit, target: str | Target, row: str = "") -> tuple[Cell, Cell]:
        chosen = self._workspace.get(BoundSettings)
        try:
            found = current_bounds(self._workspace, fit, target)
        except FitError as error:
            self._said.setdefault(str(error), []).append(row)
            return None, None
        self._said.setdefault(f"{bounds_name(found, chosen)}.", []).append(row)
        return bound_cells(found, chosen, never=is_never(fit.distribution, target))

    @property
    def caption(self) -> str:
        are_named = all(map(all, self._said.values()))
        return " ".join(said_by_row(self._said) if are_named else self._said)


def answer(workspace: Workspace) -> list[Block]:
    """Life in use with its bounds, and what the terms say."""
    fit, life = results.current_regression(workspace), results.life_asked(workspace)
    unit = workspace.data.unit
    age = f"{cell_text(target_cell(fit.distribution, life))} {unit}".strip()
    if is_never(fit.distribution, life):
        age = "never reached"
    lead = f"At {condition_text(fit.use)}, the {life.label()} is {age}."
    said = [_bounds_sentence(workspace, fit, life), *_effects(fit)]
    return [Lead(lead), Text(" ".join(filter(None, said)))]


def _bounds_sentence(workspace: Workspace, fit: RegressionFit, life: BLife) -> str:
    lower, upper = _Bounded(workspace)(fit, life)
    ends = [
        f"{word} {cell_text(end)}"
        for word, end in (("at least", lower), ("at most", upper))
        if isinstance(end, float) and end > 0
    ]
    level = formatting.percent(workspace.get(BoundSettings).level)
    return f"With {level} confidence it is {' and '.join(ends)}." if ends else ""


def _effects(fit: RegressionFit) -> list[str]:
    """What each term does, unless it is in a product, and how far use lies outside the test."""
    relationship, said = fit.scaling.relationship, []
    entangled = {part for product in relationship.products for part in product.parts}
    for name, term in zip(fit.scaling.names, relationship.term_of.values(), strict=True):
        if term in entangled or math.isinf(value := fit.params[name]):
            continue
        if term.kind in THERMAL:
            whose = "" if fit.model.parameter(name).symbol == "Eₐ" else f" of {term.name}"
            said.append(f"The activation energy{whose} is {formatting.number(value, 2)} eV.")
        elif term.kind == "power":
            said.append(f"Life goes as {term.name} to the power {formatting.number(value, 3)}.")
    # A far extrapolation is among the cautions.
    return said if fit.reach.is_far else [*said, reach_text(fit.reach, fit.use)]


def warnings(workspace: Workspace) -> list[Notice]:
    fit = results.current_regression(workspace)
    return [*_choices(workspace), *map(Notice, workspace.cached(cautions, fit))]


def _choices(workspace: Workspace) -> list[Notice]:
    fit, settings = results.current_regression(workspace), workspace.get(StressSettings)
    notices = []
    if unset := [column for column in fit.use if column not in dict(settings.use)]:
        text = (
            f"No use value is given for {formatting.listed(unset)}, so this takes the mildest "
            "condition tested."
        )
        notices.append(Notice(Note("no_use_given", text), "info"))
    if left_out := settings.levels_left_out(workspace.data):
        units = formatting.counted(workspace.data.units - fit.data.units, "unit")
        levels = "; ".join(map(condition_text, left_out))
        notices.append(Notice(Note("left_out", f"Left out, with {units}: {levels}."), "info"))
    return notices


def models(workspace: Workspace) -> list[Block]:
    life, bounded, unit = results.life_asked(workspace), _Bounded(workspace), workspace.data.unit
    rows: list[tuple[Cell, ...]] = []
    refusals: list[Block] = []
    for name, fit in results.side_by_side(workspace).items():
        if isinstance(fit, str):
            refusals.append(Text(f"{MODELS[name].title}: no estimate. {fit}", small=True))
            continue
        asked, median, mean = (
            target_cell(fit.distribution, t) for t in (life, BLife(50), MeanLife())
        )
        title = MODELS[name].title
        rows.append((title, asked, *bounded(fit, life, title), median, mean, decimals(fit.aic)))
    columns = ("Model", life.label(), "Lower", "Upper", "Median", "Mean", "AIC")
    caption = f"{bounded.caption} An AIC that is lower by 6 or more is a clearly better fit."
    title = formatting.titled("Life in use, by model", unit)
    return [Table(title, columns, tuple(rows), caption), *refusals]


def coefficients(workspace: Workspace) -> list[Block]:
    fit, bounded = results.current_regression(workspace), _Bounded(workspace)
    errors, level = fit.standard_errors, workspace.get(BoundSettings).level
    rows = []
    for parameter in fit.model.parameters:
        name, value = parameter.name, fit.params[parameter.name]
        estimate, is_coefficient = target_cell(fit.distribution, name), name in fit.scaling.names
        ends: tuple[Cell, ...]
        if name not in fit.free or name in fit.pinned:
            ends = (Number(None, "fixed" if name in fit.fixed else "held"),) * 2
        elif is_coefficient and math.isinf(value):
            ends = workspace.cached(one_sided_bound, fit, name, level), Number(None, "no bound")
            estimate, ends = Number(None, "no estimate"), ends if value > 0 else ends[::-1]
        else:
            ends = bounded(fit, name, name)
        meaning = parameter.meaning
        if parameter.time_power and not meaning.endswith("in use"):
            meaning += ", in use"
        rows.append((parameter.label, estimate, errors.get(name), *ends, meaning))
    columns = ("Parameter", "Estimate", "Std. error", "Lower", "Upper", "Meaning")
    return [Table("Coefficients", columns, tuple(rows), bounded.caption)]


def levels(workspace: Workspace) -> list[Block]:
    """Each level, or of many the range from the shortest life to the longest."""
    fit, life = results.current_regression(workspace), results.life_asked(workspace)
    tested, bounded = fit.checks.levels, _Bounded(workspace)
    by_life = np.argsort(log_factors(fit)[tested.first_row])
    listed = set(
        by_life[np.linspace(0, len(tested) - 1, _MOST_LEVELS_LISTED).round().astype(int)].tolist()
    )
    rows = []
    for level in sorted(listed):
        condition = tested.condition(level)
        factor = AccelerationFactor(condition)
        value = float(factor.value(fit.distribution))
        cells: tuple[Cell, ...] = (float(life.value(fit.distribution)) / value, value)
        if not fit.has_estimate_at(condition):
            cells = (Number(None, "no estimate"),) * 2
        ends = (1.0, 1.0) if condition == fit.use else bounded(fit, factor)
        counts = int(tested.units[level]), int(tested.failures[level])
        rows.append((*map(value_text, condition.values()), *counts, *cells, *ends))
    caption = f"The factor is life in use ÷ life at that level. {bounded.caption}"
    if len(listed) < len(tested):
        caption += (
            f" These are {len(listed)} of {len(tested):,} levels, from the harshest to the mildest."
        )
    lives = formatting.titled(life.label(), fit.data.unit)
    columns = (*fit.use, "Units", "Failed", lives, "Acceleration factor", "Lower", "Upper")
    return [Table("The levels tested", columns, tuple(rows), caption)]


def tests(workspace: Workspace) -> list[Block]:
    checks = results.current_regression(workspace).checks
    named = {
        "The levels have one shape": checks.common_shape,
        "Their lives follow the terms": checks.relationship,
        **{f"{name} has no effect": test for name, test in checks.terms.items()},
    }
    rows = tuple(
        (claim, *(ratio_test_cells(test) if test.df else (None, None, None, test.method)))
        for claim, test in named.items()
    )
    caption = (
        f"A p-value below {SIGNIFICANT:g} speaks against the claim. The model needs the first two "
        "to hold. A term whose claim stands may still matter, if the test is small."
    )
    return [Table("Likelihood-ratio tests", ("Claim", *TEST_COLUMNS), rows, caption)]


def section(workspace: Workspace) -> Section:
    fit = results.current_regression(workspace)
    terms = sorted(fit.scaling.relationship.terms, key=lambda term: term.is_factor)
    blocks = (
        *answer(workspace),
        *warnings(workspace),
        figures.levels_plot(workspace, fit),
        *(figures.life_stress_plot(workspace, fit, term) for term in terms[:_MOST_PLOTS]),
        *each_or_notice(workspace, (models, coefficients, levels, tests, content_terms.formula)),
        *figures.residual_plots(workspace, fit),
    )
    return Section(TITLE, blocks)


def headlines(workspace: Workspace) -> Sequence[Block]:
    """Life in use on the first page, unless the summary is that of the regression already."""
    if current_structure(workspace) == "stress":
        return each_or_notice(workspace, [beside_summary])
    blocks = each_or_notice(workspace, [answer])
    said = " ".join(block.text for block in blocks if isinstance(block, Lead | Text))
    if not said:
        return []
    see = "Read the cautions under" if results.current_regression(workspace).doubts else "See"
    return [Text(f"With the stresses taken into account: {said} {see} {TITLE}.")]


def beside_summary(workspace: Workspace) -> list[Block]:
    """What the Fit page's answer leaves unsaid of a regression."""
    said = " ".join(_effects(results.current_regression(workspace)))
    return [*([Text(said)] if said else []), *_choices(workspace)]
