"""Lives and reliability, the failures to expect, and the spares to hold."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from weibull_core import formatting
from weibull_core.analysis.advice.cautions import about_model
from weibull_core.analysis.predicting.forecast import Forecast
from weibull_core.analysis.progress import Progress
from weibull_core.features.feature import Row
from weibull_core.features.predict import charts, content_life
from weibull_core.features.predict.results import current_forecast, current_spares
from weibull_core.features.predict.settings import (
    ForecastSettings,
    LifeSettings,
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

TITLE = "Predictions"
_USUAL_SERVICE_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)


def section(workspace: Workspace) -> Section:
    """The questions that the user opened, or the lives if they opened none."""
    parts = _forecasts_opened(workspace)
    if workspace.has(LifeSettings) or not parts:
        parts.insert(0, _life)
    return Section(TITLE, each_or_notice(workspace, parts))


def _forecasts_opened(workspace: Workspace) -> list[Callable[[Workspace], list[Block]]]:
    asked = {ForecastSettings: failures_ahead, SparesSettings: _spares_blocks}
    return [part for kind, part in asked.items() if workspace.has(kind)]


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


def _spares_blocks(workspace: Workspace) -> list[Block]:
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


def headlines(workspace: Workspace) -> list[Block]:
    """The forecast and the stock in a sentence each, with their warnings, for the first page."""
    blocks = each_or_notice(workspace, _forecasts_opened(workspace))
    said: list[Block] = [Text(block.text) for block in blocks if isinstance(block, Lead)]
    # The first page has the doubts about the model already.
    known = about_model(current_fit(workspace, "mle")) if said else ()
    warnings = [b for b in blocks if isinstance(b, Notice) and b.level != "info"]
    if said and any(warning.text not in known for warning in warnings):
        text = "These forecasts come with warnings: see Predictions."
        said.append(Notice(Note("forecast_warnings", text)))
    return said


def record(workspace: Workspace) -> list[Row]:
    rows = []
    if workspace.has(ForecastSettings):
        level = formatting.percent(workspace.get(ForecastSettings).level)
        rows.append(("Forecast", f"{level} prediction intervals"))
    if workspace.has(SparesSettings):
        level = formatting.percent(workspace.get(SparesSettings).service_level)
        rows.append(("Spares", f"{level} service level"))
    return rows
