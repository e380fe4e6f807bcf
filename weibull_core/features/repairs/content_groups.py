"""Whether groups of systems differ in their repairs."""

from weibull_core import formatting
from weibull_core.analysis.repairs.groups import RepairComparison
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.features.repairs import charts, results
from weibull_core.features.repairs.content import bound_cell, notices
from weibull_core.reports.blocks import Block, Chart, Lead, Table
from weibull_core.reports.cells import p_text
from weibull_core.workspace.workspace import Workspace


def verdict(found: RepairComparison, is_cost: bool) -> str:
    what = "cost" if is_cost else "repairs"
    if found.p_value is None:
        return "The groups cannot be compared: no repair came at an age when two were watched."
    if found.p_value >= SIGNIFICANT:
        return f"The groups do not clearly differ in their {what} ({p_text(found.p_value)})."
    ratios = found.summary["observed"] / found.summary["expected"]
    return (
        f"The groups differ in the amount or the timing of their {what} ({p_text(found.p_value)}). "
        f"Age for age, {formatting.group_name(str(ratios.idxmax()))} has the most: "
        f"{formatting.number(ratios.max(), 3)} times its share."
    )


def groups(workspace: Workspace) -> list[Block]:
    found, is_cost = results.comparison(workspace), results.is_cost(workspace)
    log = results.whole_log(workspace)
    rows = tuple(
        (formatting.group_name(label), *numbers, bound_cell(upper))
        for label, *numbers, upper in found.summary.itertuples(name=None)
    )
    mean = f"For each system by {formatting.with_unit(found.age, log.unit)}"
    total = log.cost_name if is_cost else "Repairs"
    table = Table(
        "The groups",
        ("Group", "Systems", total, "Expected if alike", mean, "Lower", "Upper"),
        rows,
        f"{formatting.percent(found.level)} two-sided bounds, at the greatest age that every group "
        "has reached. The test is Lawless and Nadeau's, of how many repairs come and how early.",
    )
    chart = Chart("Mean cumulative function of each group", charts.group_chart(found))
    return [Lead(verdict(found, is_cost)), *notices(found.notes), chart, table]
