"""Lives and reliability, the failures to expect, and the spares to hold."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from weibull_core import formatting
from weibull_core.analysis.advice.cautions import about_model
from weibull_core.analysis.predicting.forecast import Forecast
from weibull_core.analysis.progress import Progress
from weibull_core.features.feature import Part, Row, on_request
from weibull_core.features.predict import charts, content_life
from weibull_core.features.predict.results import current_forecast, current_spares
from weibull_core.features.predict.settings import (
    ForecastSettings,
    SparesSettings,
    fleet_asked,
)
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
from weibull_core.reports.refusals import each_or_notice
from weibull_core.workspace.current_fit import current_fit
from weibull_core.workspace.workspace import Workspace

Answer = Callable[[Workspace], list[Block]]
TITLE = "Predictions"
_USUAL_SERVICE_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)


def part(key: str, title: str, blocks: Answer, record: Callable[[Workspace], Row]) -> Part:
    """A question about the future, whose answer also goes on the report's first page."""
    return Part(
        key,
        title,
        lambda workspace: Section(TITLE, each_or_notice(workspace, [blocks])),
        on_request,
        headlines=lambda workspace: _headlines(workspace, blocks),
        record=lambda workspace: [record(workspace)],
    )


def life_section(workspace: Workspace) -> Section:
    return Section(TITLE, each_or_notice(workspace, [_life]))


def _life(workspace: Workspace) -> list[Block]:
    return [
        *content_life.conclusion(workspace),
        *content_life.answers(workspace),
        *content_life.running_unit(workspace),
    ]


def failures_ahead(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    found, unit = current_forecast(workspace, progress), workspace.data.unit
    level, several = formatting.percent(found.level), len(found.summary) > 1
    span = f"{found.lower:,} to {found.upper:,}"
    span = span if found.upper > found.lower else f"exactly {found.lower:,}"
    names = ["expected", "lower", "upper"]
    columns = [formatting.titled("Time from now", unit), "Expected by then", "Lower", "Upper"]
    drawn = [Chart("Failures from now on", charts.cumulative_failures(found, unit))]
    if several:
        names += [f"period_{name}" for name in names]
        columns += ["Expected in the period", "Lower", "Upper"]
        drawn.append(Chart("Failures in each period", charts.failures_by_period(found, unit)))
    table = Table(
        "Failures by period",
        tuple(columns),
        tuple(found.summary[names].itertuples(name=None)),
        f"{level} two-sided prediction intervals, each for its own count.",
    )
    return [
        Lead(
            f"Expect {_failures(found.expected)} in the next "
            f"{formatting.with_unit(found.horizon, unit)}: {span}, with {level} confidence."
        ),
        Text(
            f"That is among {_fleet(workspace, found.units)}, if each stays in use and none is "
            "replaced. The interval allows for chance and for the uncertainty of the parameters."
        ),
        *map(Notice, found.notes),
        *content_life.method_notice(workspace),
        *drawn,
        *_by_mode(found),
        table,
    ]


def _by_mode(found: Forecast) -> list[Block]:
    if not found.by_mode or not found.expected:
        return []
    rows = tuple(
        (mode, count, Number(count / found.expected, formatting.percent(count / found.expected, 3)))
        for mode, count in sorted(found.by_mode.items(), key=lambda item: -item[1])
    )
    return [Table("Failures by mode", ("Mode", "Expected", "Share"), rows)]


@dataclass(frozen=True)
class SparesAnswer:
    conclusion: tuple[Block, ...]
    cover: Chart
    by_level: Table


def spares_blocks(workspace: Workspace) -> list[Block]:
    answer = spares(workspace)
    return [*answer.conclusion, answer.cover, answer.by_level]


def spares(workspace: Workspace) -> SparesAnswer:
    found = current_spares(workspace)

    def row(level: float) -> tuple[Cell, ...]:
        stock = found.stock(level)
        if stock is None:
            return _percent(level), Number(None, "no bound"), None
        return _percent(level), stock, _percent(round(float(found.chance(stock)), 4))

    conclusion: tuple[Block, ...] = (
        Lead(
            f"Stock {formatting.counted(found.needed, 'spare')} to be "
            f"{formatting.percent(found.service_level)} sure of not running out in the next "
            f"{formatting.with_unit(found.horizon, workspace.data.unit)}."
        ),
        Text(
            f"Expect {_failures(found.expected)} among {_fleet(workspace, found.units)} and their "
            "replacements. Each failed unit is replaced at once by a new one, and spares do not "
            "age in store. The stock allows for chance and for the uncertainty of the parameters."
        ),
        *map(Notice, found.notes),
        *content_life.method_notice(workspace),
    )
    return SparesAnswer(
        conclusion,
        Chart("How far a stock goes", charts.stock_cover(found)),
        Table(
            "Spares by service level",
            ("Service level", "Spares", "Chance that they suffice"),
            tuple(map(row, sorted({*_USUAL_SERVICE_LEVELS, found.service_level}))),
        ),
    )


def _percent(fraction: float) -> Number:
    return Number(fraction, formatting.percent(fraction) if fraction < 1 else "> 99.99%")


def _failures(expected: float) -> str:
    if expected < 0.001:
        return "almost no failures"
    text = formatting.number(expected, 2 if expected < 10 else 3)
    return f"{text} {'failure' if text == '1' else 'failures'}"


def _fleet(workspace: Workspace, units: int) -> str:
    asked, data = fleet_asked(workspace), workspace.data
    if not asked.is_other_fleet(data):
        return f"the {formatting.counted(units, 'running unit')}"
    if not asked.age:
        return formatting.counted(units, "new unit")
    return f"{formatting.counted(units, 'unit')} aged {formatting.with_unit(asked.age, data.unit)}"


def _headlines(workspace: Workspace, answer: Answer) -> list[Block]:
    """The answer in a sentence, and whether it has warnings."""
    blocks = each_or_notice(workspace, [answer])
    said: list[Block] = [Text(block.text) for block in blocks if isinstance(block, Lead)]
    # The first page has the doubts about the model already.
    known = about_model(current_fit(workspace, "mle")) if said else ()
    warnings = [b for b in blocks if isinstance(b, Notice) and b.level != "info"]
    if said and any(warning.text not in known for warning in warnings):
        text = "These forecasts come with warnings: see Predictions."
        said.append(Notice(Note("forecast_warnings", text)))
    return said


def forecast_record(workspace: Workspace) -> Row:
    level = formatting.percent(workspace.get(ForecastSettings).level)
    return "Forecast", f"{level} prediction intervals"


def spares_record(workspace: Workspace) -> Row:
    level = formatting.percent(workspace.get(SparesSettings).service_level)
    return "Spares", f"{level} service level"
