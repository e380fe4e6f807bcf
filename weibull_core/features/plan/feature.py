"""The Plan feature, as the registry lists it."""

from collections.abc import Callable

from weibull_core.analysis.deciding.demonstration import Demonstration
from weibull_core.analysis.deciding.sample_size import SampleSize
from weibull_core.features.feature import Feature, Kinds, Part, Row, on_request
from weibull_core.features.plan import charts, content_demonstration, content_precision
from weibull_core.features.plan.settings import DemonstrationSettings, PrecisionSettings
from weibull_core.reports.blocks import Block, Lead, Section, Text
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.workspace import Workspace


def _part(
    key: str,
    title: str,
    blocks: Callable[[Workspace], list[Block]],
    record: Callable[[Workspace], list[Row]],
) -> Part:
    def section(workspace: Workspace) -> Section:
        return Section("Test plans", each_or_notice(workspace, [blocks]))

    def headlines(workspace: Workspace) -> list[Block]:
        return [Text(block.text) for block in section(workspace).blocks if isinstance(block, Lead)]

    return Part(key, title, section, on_request, headlines=headlines, record=record)


def _of_demonstration(plan: Demonstration) -> Kinds:
    return {"units": lambda: charts.units_by_time(plan), "pass": lambda: charts.pass_chance(plan)}


def _of_sample_size(found: SampleSize) -> Kinds:
    simulated = {"estimates": lambda: charts.simulated_estimates(found)}
    return {"units": lambda: charts.precision_by_units(found)} | (
        {} if found.achieved is None else simulated
    )


FEATURE = Feature(
    "plan",
    "Plan",
    settings=(DemonstrationSettings, PrecisionSettings),
    parts=(
        _part(
            "demonstration",
            "Demonstration test",
            content_demonstration.blocks,
            content_demonstration.record,
        ),
        _part(
            "precision",
            "Test to estimate a life",
            content_precision.blocks,
            content_precision.record,
        ),
    ),
    figures={Demonstration: _of_demonstration, SampleSize: _of_sample_size},
    needs_lifetimes=False,
)
