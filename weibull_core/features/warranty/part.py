"""The returns in a report, and their figures. The Predict feature lists both."""

from collections.abc import Callable, Mapping
from typing import Any

from weibull_core import formatting
from weibull_core.analysis.warranty.back_test import BackTest
from weibull_core.analysis.warranty.batches import BatchCheck
from weibull_core.analysis.warranty.history import is_table
from weibull_core.analysis.warranty.returns import ReturnsForecast
from weibull_core.features.feature import Kinds, Part, Row
from weibull_core.features.warranty import charts, content, results
from weibull_core.features.warranty.settings import WarrantySettings
from weibull_core.notes import Note
from weibull_core.reports.blocks import Block, Lead, Notice, Section, Text
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.workspace import Workspace

TITLE = "Warranty returns"


def blocks(workspace: Workspace) -> tuple[Block, ...]:
    answers: list[Callable[[Workspace], list[Block]]] = [content.returns_ahead, content.shipments]
    answers += [content.back_test] if workspace.get(WarrantySettings).back_test else []
    return each_or_notice(workspace, answers)


def _headlines(workspace: Workspace) -> list[Block]:
    found = blocks(workspace)
    leads = [block.text for block in found if isinstance(block, Lead)]
    said: list[Block] = []
    if is_table(workspace.data) and found and isinstance(found[0], Lead):
        said.append(Lead(leads.pop(0)))
    said += [Text(" ".join(leads))] if leads else []
    if any(isinstance(block, Notice) and block.level != "info" for block in found):
        text = f"The forecast of returns comes with warnings: see {TITLE}."
        said.append(Notice(Note("returns_warnings", text)))
    return said


def _record(workspace: Workspace) -> list[Row]:
    asked = workspace.get(WarrantySettings)
    planned = f"; planned shipments: {asked.shipments}" if asked.shipments.strip() else ""
    return [("Returns", f"{formatting.percent(asked.level)} prediction intervals{planned}")]


PART = Part(
    "warranty",
    TITLE,
    lambda workspace: Section(TITLE, blocks(workspace)),
    by_default=lambda workspace: is_table(workspace.data),
    applies=results.has_calendar,
    headlines=_headlines,
    record=_record,
)
FIGURES: Mapping[type, Callable[[Any], Kinds]] = {
    ReturnsForecast: lambda found: {"periods": lambda: charts.by_period(found)},
    BackTest: lambda found: {"periods": lambda: charts.by_period(found)},
    BatchCheck: lambda found: {"shipments": lambda: charts.by_shipment(found)},
}
