"""Do the groups differ: their fits, plots and regions, the tests, and which outlasts which."""

from __future__ import annotations

from itertools import combinations, islice

from weibull_core import formatting
from weibull_core.analysis.comparing.groups import GroupComparison
from weibull_core.analysis.predicting import extrapolation
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.errors import FitError
from weibull_core.estimation.probability_paper import PAPERS, paper_for
from weibull_core.features.compare import figures
from weibull_core.features.compare.results import current_groups, drawn_groups
from weibull_core.features.regions.charts import overlay
from weibull_core.formatting import group_name
from weibull_core.inference.targets import BLife
from weibull_core.models.registry import MODELS
from weibull_core.notes import Note
from weibull_core.reports import cells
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
from weibull_core.reports.cells import TEST_COLUMNS, p_text, ratio_test_cells
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_bounds,
    has_bounds,
)
from weibull_core.workspace.workspace import Workspace

TITLE = "Comparison of groups"
_HYPOTHESES = {
    "common_distribution": "The same distribution",
    "common_shape": "The same shape",
    "common_scale": "The same scale, given one shape",
}
# When this many pairs of units would both outlive the data, the tails decide who lasts longer.
_UNSEEN_PAIRS = 0.25
_MOST_REASONS = 5


def section(workspace: Workspace) -> Section:
    parts = (conclusion, paper, regions, hypotheses, outlasting, estimates)
    return Section(TITLE, each_or_notice(workspace, parts))


def conclusion(workspace: Workspace) -> list[Block]:
    found, asked = current_groups(workspace), workspace.get(FitSettings)
    said: list[Block] = [Lead(_verdict(found)), *map(Notice, found.notes)]
    shape = found.tests.get("common_shape")
    if shape is not None and shape.p_value is not None:
        text = (
            "The shapes differ ({}), so the groups may fail in different ways, and which lasts "
            "longer can depend on the age."
            if shape.p_value < SIGNIFICANT
            else "Their shapes could be the same ({})."
        )
        said.append(Text(text.format(p_text(shape.p_value))))
    if found.errors:
        said.append(
            Notice(
                Note(
                    "unfitted_groups",
                    f"Of the {len(found.groups):,} groups, {len(found.errors):,} cannot be fitted "
                    "alone. The answer above includes them, by testing their scales.",
                ),
                "info",
            )
        )
    if asked.model != found.model.name:
        reason = f"The {MODELS[asked.model].title} model has more than one scale and one shape"
        said.append(
            Notice(
                Note("other_model", f"{reason}, so the groups are compared with the Weibull."),
                "info",
            )
        )
    elif asked.fixed or asked.method != "mle":
        said.append(Text("Groups are fitted by maximum likelihood, with nothing fixed.", True))
    return said


def _verdict(found: GroupComparison) -> str:
    p_value, groups = found.p_value, f"{len(found.groups):,} groups"
    if p_value is None:
        return f"These data cannot tell whether the {groups} differ."
    if p_value >= SIGNIFICANT:
        return f"The data show no clear difference between the {groups} ({p_text(p_value)})."
    verdict, life = f"The {groups} differ ({p_text(p_value)})", _life(found)
    if found.errors:
        return f"{verdict}."
    lives = {label: float(life.value(fit.distribution)) for label, fit in found.fits.items()}
    worst, best = min(lives, key=lives.__getitem__), max(lives, key=lives.__getitem__)
    return (
        f"{verdict}: the {life.label()} runs from {formatting.number(lives[worst])} "
        f"(group {group_name(worst)}) to "
        f"{formatting.with_unit(lives[best], found.pooled.data.unit)} (group {group_name(best)})."
    )


def paper(workspace: Workspace) -> list[Block]:
    found = current_groups(workspace)
    drawn, groups = len(drawn_groups(workspace, found)), len(found.groups)
    if not drawn:
        return []
    title = f"{PAPERS[paper_for(found.model.name)].title} probability plot"
    caption = f"{drawn} of the {groups:,} groups." if drawn < groups else ""
    return [Chart(title, figures.groups_on_paper(workspace, found), caption)]


def regions(workspace: Workspace) -> list[Block]:
    found, level = current_groups(workspace), workspace.get(BoundSettings).level
    drawn, missing = figures.group_regions(workspace, found)
    if not drawn:
        return []
    caption = "Groups whose regions lie apart differ. Groups whose regions overlap may differ too."
    if missing:
        caption += f" No region could be found for {formatting.listed(missing)}."
    figure = overlay(drawn, workspace.data.unit).update_layout(height=figures.HEIGHT)
    return [Chart(f"{formatting.percent(level)} likelihood-ratio regions", figure, caption)]


def hypotheses(workspace: Workspace) -> list[Block]:
    found = current_groups(workspace)
    rows = tuple(
        (title, *ratio_test_cells(found.tests[name]))
        for name, title in _HYPOTHESES.items()
        if name in found.tests
    )
    caption = f"A p-value below {SIGNIFICANT:g} says that the groups do not all have it."
    if found.errors and "common_shape" in found.tests:
        caption += " The first two leave out the groups that cannot be fitted alone."
    return [Table("Likelihood-ratio tests", ("The groups have", *TEST_COLUMNS), rows, caption)]


def outlasting(workspace: Workspace) -> list[Block]:
    found, level = current_groups(workspace), workspace.get(BoundSettings).level
    rows: list[tuple[Cell, ...]] = []
    unseen = False
    for first, second in combinations(drawn_groups(workspace, found), 2):
        chance, lower, upper = found.outlasts(first, second, level)
        if chance < 0.5:
            first, second, chance, lower, upper = second, first, 1 - chance, 1 - upper, 1 - lower
        shares = (Number(share, formatting.percent(share, 3)) for share in (chance, lower, upper))
        rows.append((group_name(first), group_name(second), *shares))
        ours, theirs = found.fits[first], found.fits[second]
        last = min(ours.data.last_time, theirs.data.last_time)
        unseen |= bool(ours.distribution.sf(last) * theirs.distribution.sf(last) > _UNSEEN_PAIRS)
    if not rows:
        return []
    caption = f"50% is no difference. {formatting.percent(level)} two-sided Wald bounds."
    if unseen:
        caption += " Many units outlive the data, so these chances are extrapolated."
    columns = ("A unit of", "outlasts one of", "Chance", "Lower", "Upper")
    return [Table("Which lasts longer", columns, tuple(rows), caption)]


def estimates(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    found, chosen = current_groups(workspace), workspace.get(BoundSettings)
    life, drawn, unit = _life(found), drawn_groups(workspace, found), workspace.data.unit
    ends: dict[str, tuple[Cell, Cell]] = {}
    kinds: dict[str, None] = {}
    problems = {}
    for done, label in enumerate(drawn):
        if progress is not None and not has_bounds(workspace, found.fits[label], life):
            progress(done / len(drawn))
        try:
            bounds = current_bounds(workspace, found.fits[label], life)
            ends[label] = cells.bound_cells(bounds, chosen)
            kinds[cells.bounds_name(bounds, chosen)] = None
        except FitError as error:
            problems[str(error)] = Notice(str(error))
    rows = []
    for label, data in found.groups.items():
        values: list[Cell] = [None] * (len(found.model.names) + 1)
        note = "Cannot be fitted alone" if data.failures else "No failures"
        if (fit := found.fits.get(label)) is not None:
            values = [cells.parameter_cell(fit.distribution, name) for name in fit.params]
            values.append(float(life.value(fit.distribution)))
            note = extrapolation.about_target(fit, life)
        rows.append(
            (
                group_name(label),
                data.units,
                data.failures,
                *values,
                *ends.get(label, (None, None)),
                note,
            )
        )
    columns = ("Group", "Units", "Failures", *(p.titled(unit) for p in found.model.parameters))
    columns += (formatting.titled(life.label(), unit), "Lower", "Upper", "Note")
    kept = len(columns) - (not any(row[-1] for row in rows))
    whose = ", for the groups that are drawn" if len(drawn) < len(found.fits) else ""
    caption = f"{formatting.listed(list(kinds))}{whose}." if kinds else ""
    title = f"{found.model.title} fit of each group"
    table = Table(title, columns[:kept], tuple(row[:kept] for row in rows), caption)
    return [table, *problems.values(), *_why_unfitted(found)]


def _why_unfitted(found: GroupComparison) -> list[Text]:
    """The first few reasons, for groups that have failures and yet no fit."""
    reasons = (
        Text(f"Group {group_name(label)}: {reason}", small=True)
        for label, reason in found.errors.items()
        if found.groups[label].failures
    )
    return list(islice(reasons, _MOST_REASONS))


def _life(found: GroupComparison) -> BLife:
    """The B-life that the data reach, or come nearest to."""
    failed = found.pooled.distribution.cdf(found.pooled.data.last_time)
    return BLife(50 if failed > 0.5 else 10 if failed > 0.05 else 1)
