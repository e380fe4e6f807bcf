"""A demonstration test: its size, who passes it, and what a wrong shape would cost."""

from __future__ import annotations

import math

from weibull_core import formatting
from weibull_core.analysis.deciding.demonstration import Demonstration
from weibull_core.data.checks import positive_number
from weibull_core.features.feature import Row
from weibull_core.features.plan import charts
from weibull_core.features.plan.results import current_demonstration, demonstration_values
from weibull_core.reports.blocks import Block, Cell, Chart, Lead, Notice, Number, Table, Text
from weibull_core.workspace.workspace import Workspace

_LIKELY = 0.9


def blocks(workspace: Workspace) -> list[Block]:
    plan, unit = current_demonstration(workspace), workspace.data.unit
    life = positive_number(demonstration_values(workspace).true_life, "true life")
    chances = (
        f"A product whose true {charts.life_name(plan)} is {formatting.with_unit(life, unit)} "
        f"passes {_percent(float(plan.pass_chance(life))).text} of the time. To pass "
        f"{formatting.percent(_LIKELY)} of the time it needs "
        f"{formatting.with_unit(plan.life_to_pass(_LIKELY), unit)}. Allowing more failures takes "
        "more testing, but fails fewer good products."
    )
    return [
        Lead(_lead(plan, unit)),
        Text(chances),
        *map(Notice, plan.notes),
        Chart("Plans that show the claim, by failures allowed", charts.units_by_time(plan, unit)),
        Chart("The chance that a product passes", charts.pass_chance(plan, unit, life)),
        _by_failures(plan, life, unit),
        _wrong_shape(plan, unit),
    ]


def _long_enough(time: float) -> Number:
    """Rounded up, so that the test as it is printed still shows the claim."""
    if not 0 < time < math.inf:
        return Number(None, formatting.MISSING)
    step = 10.0 ** (math.floor(math.log10(time)) - 3)
    return Number(time, formatting.number(math.ceil(time / step - 1e-9) * step))


def _lead(plan: Demonstration, unit: str) -> str:
    claim, length = plan.claim, f"{_long_enough(plan.test_time).text} {unit}".strip()
    allowed = {0: "none fails", 1: "at most 1 fails"}.get(
        plan.failures, f"at most {plan.failures:,} fail"
    )
    return (
        f"Test {formatting.counted(plan.units, 'unit')} for {length}. If {allowed}, that shows "
        f"{formatting.percent(claim.reliability)} reliability at "
        f"{formatting.with_unit(claim.time, unit)}, with {formatting.percent(claim.level)} "
        "confidence."
    )


def _percent(chance: float) -> Number:
    text = formatting.percent(chance, 3)
    return Number(chance, "< 0.01%" if chance < 1e-4 else "> 99.99%" if chance > 0.9999 else text)


def _by_failures(plan: Demonstration, life: float, unit: str) -> Table:
    rows = tuple(
        (
            other.failures,
            other.units,
            _long_enough(other.test_time),
            other.units * other.test_time,
            _percent(other.confidence),
            _percent(float(other.pass_chance(life))),
            other.life_to_pass(_LIKELY),
        )
        for other in plan.alternatives()
    )
    name = charts.life_name(plan)
    columns = (
        "Failures allowed",
        "Units",
        formatting.titled("Test time", unit),
        formatting.titled("Total on test", unit),
        "Confidence",
        f"Passes with a {name} of {formatting.number(life)}",
        f"{name} to pass {formatting.percent(_LIKELY)} of the time",
    )
    return Table("Allowing more failures", columns, rows)


def _wrong_shape(plan: Demonstration, unit: str) -> Block:
    if plan.test_time == plan.claim.time:
        return Text("The test lasts just as long as the claim, so a wrong shape costs nothing.")

    def row(shape: float, sure: float, shown: float, units: float, time: float) -> tuple[Cell, ...]:
        assumed = " (assumed)" if shape == plan.shape else ""
        return (
            Number(shape, formatting.number(shape, 3) + assumed),
            _percent(sure),
            Number(shown, formatting.percent(shown)),
            int(units) if units < math.inf else Number(None, "over 10¹²"),
            _long_enough(time),
        )

    columns = (
        "True shape",
        "Confidence in the claim",
        f"Reliability shown at {formatting.percent(plan.claim.level)} confidence",
        "Units needed",
        formatting.titled("Or test time needed", unit),
    )
    rows = tuple(row(*values) for values in plan.wrong_shape().itertuples(name=None))
    caption = "What a pass of this plan would really show, and what would mend the plan."
    return Table("If the shape is wrong", columns, rows, caption)


def record(workspace: Workspace) -> list[Row]:
    shape = formatting.number(demonstration_values(workspace).shape)
    return [("Demonstration test", f"Binomial, with a Weibull shape of {shape} taken as known")]
